//! The experiment that shuffles the species' labels once, scores every site, and reduces the sites'
//! values to a few statistics of the whole table, such as the slope along a gradient.

use super::{
    DrawRuns, Experiment, MeasureSpec, Recorder, SimulationRequest, scoring::Scoring, weights_for,
    work::weighting_work,
};
use crate::{
    Result,
    community::whole_table::{Labels, TableScorer},
    control::Control,
    error::require,
    measure::{Dimension, TieRule},
    memory,
    null::{MOST_BLOCKS, SpeciesClasses, Visitor},
    pool::{AbundanceForm, Communities, Species},
    random::Random,
    simd::{ByShuffle, SHUFFLES},
};

/// How many times faster a scorer of whole tables is than scoring site by site.
const TABLE_SCORER_GAIN: f64 = 5.0;

/// Reduces one number for each site to some statistics of the table.
pub trait TableStatistic: Sync {
    /// The number of statistics.
    fn width(&self) -> usize;

    /// `values` is NaN at the sites that are left out. A statistic without a value is left NaN.
    fn compute(&self, values: &[f64], out: &mut [f64]) -> Result<()>;
}

/// How the sites' values y of one measure become z = (y - centre) / spread. Both are in the
/// caller's units, and stay fixed during the shuffles.
#[derive(Clone, Copy)]
pub struct Standardisation<'a> {
    /// NaN for a site that is left out.
    pub centres: &'a [f64],
    pub spreads: &'a [f64],
}

/// A statistic is one number of one [`TableStatistic`]. They are numbered by measure, and then in
/// the order of that measure's table statistics. All measures are scored on the same shuffles.
pub struct TableExperiment<'a> {
    pub specs: &'a [MeasureSpec<'a>],
    /// The table, with its abundances in the form that the measures take.
    pub sites: Communities,
    pub classes: &'a SpeciesClasses,
    /// These two have an element for each measure.
    pub standardisations: Vec<Standardisation<'a>>,
    pub statistics: Vec<Vec<&'a dyn TableStatistic>>,
    pub control: &'a Control,
    /// For each measure, its scorer of whole tables, if it has one.
    table_scorers: Vec<Option<Box<dyn TableScorer + 'a>>>,
}

impl<'a> TableExperiment<'a> {
    pub fn new(
        specs: &'a [MeasureSpec<'a>],
        sites: &Communities,
        classes: &'a SpeciesClasses,
        standardisations: Vec<Standardisation<'a>>,
        statistics: Vec<Vec<&'a dyn TableStatistic>>,
        control: &'a Control,
    ) -> Result<Self> {
        let count = sites.site_count();
        let fits = |own: &Standardisation| own.centres.len() == count && own.spreads.len() == count;
        let is_whole = standardisations.len() == specs.len()
            && statistics.len() == specs.len()
            && standardisations.iter().all(fits)
            && specs.iter().all(|spec| spec.prepared.pool.size() == classes.pool_size());
        require(is_whole, "each measure needs its statistics, and each site its null moments")?;
        sites.require_within(classes.pool_size())?;
        let per_thread = (SHUFFLES + 2) * (specs.len() * count + classes.pool_size());
        memory::require_room(2 * sites.cell_count() + memory::per_thread(per_thread))?;
        let table_scorer = |spec: &'a MeasureSpec| {
            spec.prepared.measure.table_scorer(spec.prepared.pool, sites, spec.weighted, control)
        };
        let table_scorers = specs.iter().map(table_scorer).collect::<Result<_>>()?;
        let sites = match weights_for(specs)? {
            AbundanceForm::Shares => sites.as_shares(true)?,
            _ => sites.clone(),
        };
        Ok(Self { specs, sites, classes, standardisations, statistics, control, table_scorers })
    }

    /// The predicted work of one run. A scorer of whole tables serves several shuffles at once.
    pub fn run_work(&self) -> f64 {
        let of_measure = |(spec, table_scorer): (&MeasureSpec, &Option<_>)| {
            let sizes = self.sites.iter().map(|site| site.species.len());
            let work = sizes
                .map(|size| spec.prepared.measure.score_work(size) + weighting_work(spec, size));
            work.sum::<f64>() / if table_scorer.is_some() { TABLE_SCORER_GAIN } else { 1.0 }
        };
        self.specs.iter().zip(&self.table_scorers).map(of_measure).sum()
    }

    /// The values of all measures at one site after another, in the pools' own units, when each
    /// species has the traits of `labels[species]`.
    pub fn site_values(&self, labels: &[Species]) -> Result<Vec<f64>> {
        self.values_in_shuffle(labels, &self.score_tables(&[labels.to_vec()])?, 0)
    }

    /// All the statistics of a table with these [`site_values`](Self::site_values).
    pub fn statistics_of(&self, values: &[f64]) -> Result<Vec<f64>> {
        let mut all = vec![f64::NAN; self.statistic_count()];
        let mut rest = &mut all[..];
        for (measure, statistics) in self.statistics.iter().enumerate() {
            let standardised = self.standardised(measure, values)?;
            for statistic in statistics {
                let out = rest.split_off_mut(..statistic.width()).expect("room for all");
                statistic.compute(&standardised, out)?;
            }
        }
        Ok(all)
    }

    /// For each measure that has a scorer of whole tables, its values in up to [`SHUFFLES`]
    /// shuffles.
    fn score_tables(&self, shuffles: &[Vec<Species>]) -> Result<Vec<Option<Vec<ByShuffle>>>> {
        if self.table_scorers.iter().all(Option::is_none) {
            return Ok(vec![None; self.specs.len()]);
        }
        // Spare lanes repeat the last shuffle.
        let of_species = |species: usize| -> Labels {
            std::array::from_fn(|lane| shuffles[lane.min(shuffles.len() - 1)][species])
        };
        let labels = memory::collect((0..self.classes.pool_size()).map(of_species))?;
        let scorers = self.table_scorers.iter().map(Option::as_ref);
        scorers.map(|own| own.map(|own| own.score(&labels, self.control)).transpose()).collect()
    }

    /// The [`site_values`](Self::site_values) of the shuffle that has these `labels`, and this
    /// `lane` in the `tables`. The measures without a table are scored site by site.
    fn values_in_shuffle(
        &self,
        labels: &[Species],
        tables: &[Option<Vec<ByShuffle>>],
        lane: usize,
    ) -> Result<Vec<f64>> {
        let width = self.specs.len();
        let wanted: Vec<bool> = tables.iter().map(Option::is_none).collect();
        let mut values = vec![f64::NAN; self.sites.site_count() * width];
        if wanted.contains(&true) {
            self.score_sites(labels, &wanted, &mut values)?;
        }
        for (measure, table) in tables.iter().enumerate() {
            let own_values = values[measure..].iter_mut().step_by(width);
            own_values.zip(table.iter().flatten()).for_each(|(value, site)| *value = site.0[lane]);
        }
        Ok(values)
    }

    fn score_sites(&self, labels: &[Species], wanted: &[bool], values: &mut [f64]) -> Result<()> {
        let width = self.specs.len();
        let is_weighted = self.specs.iter().any(|spec| spec.weighted);
        let quiet = self.control.quiet();
        let mut recorder = Recorder::Values { values, width };
        let mut scoring = Scoring::new(self.specs, wanted, &quiet, &mut recorder);
        let mut members = Vec::new();
        for (at, site) in self.sites.iter().enumerate() {
            if self.standardisations.iter().any(|own| !own.centres[at].is_nan()) {
                members.clear();
                members.extend(site.species.iter().map(|&species| labels[species as usize]));
                scoring.clear();
                scoring.add(&members);
                scoring.score(&[0], is_weighted.then_some(site.abundances))?;
            }
            scoring.end_run()?;
        }
        Ok(())
    }

    /// One measure's z at each site. A site that has no value in this run counts as its null mean.
    fn standardised(&self, measure: usize, values: &[f64]) -> Result<Vec<f64>> {
        let scale = self.specs[measure].prepared.scale();
        let Standardisation { centres, spreads } = self.standardisations[measure];
        let own_values = values[measure..].iter().step_by(self.specs.len());
        let standardise = |((&value, centre), spread): ((&f64, &f64), &f64)| {
            let value = if value.is_nan() { *centre } else { scale.value(value)? };
            Ok((value - centre) / spread)
        };
        own_values.zip(centres).zip(spreads).map(standardise).collect()
    }
}

impl Experiment for TableExperiment<'_> {
    fn statistic_count(&self) -> usize {
        self.statistics.iter().flatten().map(|statistic| statistic.width()).sum()
    }

    fn ties(&self, _: usize) -> TieRule {
        TieRule::of_exact_input(Dimension::Unknown)
    }

    fn block_count(&self, request: &SimulationRequest) -> usize {
        request.runs.div_ceil(SHUFFLES).min(MOST_BLOCKS)
    }

    fn prepare<'a>(&'a self, request: &'a SimulationRequest) -> Result<DrawRuns<'a>> {
        Ok(Box::new(move |runs, recorder| {
            for first in runs.clone().step_by(SHUFFLES) {
                let shuffle = |run| self.classes.shuffle(&mut Random::new(request.seed, run));
                let shuffles: Vec<_> = (first..runs.end).take(SHUFFLES).map(shuffle).collect();
                let tables = self.score_tables(&shuffles)?;
                for (lane, labels) in shuffles.iter().enumerate() {
                    let statistics =
                        self.statistics_of(&self.values_in_shuffle(labels, &tables, lane)?)?;
                    for (statistic, value) in statistics.into_iter().enumerate() {
                        if !value.is_nan() {
                            recorder.record(first + lane - runs.start, statistic, value);
                        }
                    }
                    self.control.advance(1)?;
                }
            }
            Ok(())
        }))
    }

    fn control(&self) -> &Control {
        self.control
    }
}

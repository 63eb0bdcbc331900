//! Comparing pairs of sites: the observed ones, and those of randomly drawn tables.

use std::{collections::HashMap, ops::Range};

use super::{DrawRuns, Experiment, Recorder, SimulationRequest, Tally};
use crate::{
    Result,
    beta::{CompareWithLabels, Comparison, PairDefinition, SitePairs, Values},
    control::Control,
    error::require,
    measure::TieRule,
    memory,
    null::{Design, Visitor},
    pool::{Communities, Pool, Species},
    random::Random,
};

/// The tallies of all blocks together hold at most about this many numbers, unless two blocks do.
const MOST_TALLIED: usize = 20_000_000;

/// The work of shuffling one label or one presence, and of tallying one value.
const CELL_WORK: f64 = 12.0;
const TALLY_WORK: f64 = 25.0;

/// Some measures of one family, to be computed for some pairs of sites.
pub struct PairComparison<'a> {
    pub measures: &'a [PairDefinition],
    pub comparison: Box<dyn Comparison + 'a>,
    pub pool: &'a dyn Pool,
    pub ties: TieRule,
    pub weighted: bool,
    pub sites: &'a Communities,
    pub pairs: &'a SitePairs,
}

pub struct Compared {
    /// The values of all measures for one pair after another, with NaN where there is none.
    pub values: Vec<f64>,
    /// Whether each site covers no volume, or no length of branches. It is empty for other
    /// measures.
    pub covers_nothing: Vec<bool>,
}

impl<'a> PairComparison<'a> {
    pub fn new(
        measures: &'a [PairDefinition],
        pool: &'a dyn Pool,
        weighted: bool,
        sites: &'a Communities,
        pairs: &'a SitePairs,
    ) -> Result<Self> {
        let alike =
            !measures.is_empty() && measures.iter().all(|one| one.family == measures[0].family);
        require(alike, "the measures must be of one family")?;
        sites.require_within(pool.size())?;
        pairs.require_within(sites.site_count())?;
        let comparison = measures[0].family.on(pool, weighted)?;
        let ties = TieRule::new(measures[0].facts.dimension, pool)?;
        Ok(Self { measures, comparison, pool, ties, weighted, sites, pairs })
    }

    pub fn observe(&self, control: &Control) -> Result<Compared> {
        control.begin("Comparing sites");
        self.compare(self.sites, self.pairs, control)
    }

    fn compare(
        &self,
        sites: &Communities,
        pairs: &SitePairs,
        control: &Control,
    ) -> Result<Compared> {
        let mut values = memory::reserve(pairs.count() * self.measures.len())?;
        values.resize(pairs.count() * self.measures.len(), f64::NAN);
        let out = Values { measures: self.measures, out: &mut values };
        let covers_nothing = self.comparison.compare(sites, pairs, out, control)?;
        Ok(Compared { values, covers_nothing })
    }
}

/// The experiment that draws a whole table and compares its sites. A statistic is one measure of
/// one pair that is drawn, and the statistics are numbered by pair and then by measure.
pub struct PairExperiment<'a> {
    comparison: &'a PairComparison<'a>,
    design: &'a Design,
    classes: Option<PairClasses>,
    /// Present if the design shuffles labels and the family needs no shuffled table for that.
    with_labels: Option<CompareWithLabels<'a>>,
    control: &'a Control,
}

/// When labels are shuffled and abundances do not count, pairs with the same two richnesses and the
/// same number of species in common have one null distribution. Only one of each class is drawn.
struct PairClasses {
    representatives: SitePairs,
    class_of_pair: Vec<u32>,
}

impl PairClasses {
    fn new(comparison: &PairComparison, control: &Control) -> Result<Self> {
        let PairComparison { pairs, sites, pool, .. } = comparison;
        let overlaps = pairs.overlaps(sites, pool.size(), control)?;
        let mut known = HashMap::new();
        let mut representatives = Vec::new();
        let mut class_of_pair = memory::reserve(overlaps.len())?;
        for (pair, [first, second, shared]) in pairs.iter().zip(overlaps) {
            let key = [first.min(second), first.max(second), shared];
            class_of_pair.push(*known.entry(key).or_insert_with(|| {
                representatives.push(pair.map(|site| site as u32));
                representatives.len() as u32 - 1
            }));
        }
        Ok(Self { representatives: SitePairs::Listed(representatives), class_of_pair })
    }
}

impl<'a> PairExperiment<'a> {
    pub fn new(
        comparison: &'a PairComparison<'a>,
        design: &'a Design,
        control: &'a Control,
    ) -> Result<Self> {
        let has_classes = design.shuffles_labels() && !comparison.weighted;
        let classes = has_classes.then(|| PairClasses::new(comparison, control)).transpose()?;
        let mut experiment = Self { comparison, design, classes, with_labels: None, control };
        if design.shuffles_labels() {
            experiment.with_labels =
                comparison.comparison.with_labels(comparison.sites, experiment.drawn_pairs())?;
        }
        Ok(experiment)
    }

    pub fn statistic(&self, pair: usize, measure: usize) -> usize {
        let drawn = self.classes.as_ref().map_or(pair, |own| own.class_of_pair[pair] as usize);
        drawn * self.comparison.measures.len() + measure
    }

    /// The predicted work of one run.
    pub fn run_work(&self) -> f64 {
        let PairComparison { sites, comparison, pool, .. } = self.comparison;
        let shuffled = if self.with_labels.is_some() { pool.size() } else { sites.cell_count() };
        let drawing = CELL_WORK * shuffled as f64;
        let tallying = TALLY_WORK * self.statistic_count() as f64;
        drawing + tallying + comparison.compare_work(sites, self.drawn_pairs())
    }

    fn drawn_pairs(&self) -> &SitePairs {
        self.classes.as_ref().map_or(self.comparison.pairs, |own| &own.representatives)
    }

    /// Draws only the labels of each run. They are those that the design's sampler would draw.
    fn draw_labels(
        &self,
        compare: &CompareWithLabels,
        runs: Range<usize>,
        seed: u64,
        recorder: &mut Recorder,
    ) -> Result<()> {
        let PairComparison { measures, pool, .. } = self.comparison;
        let mut values = memory::collect((0..self.statistic_count()).map(|_| f64::NAN))?;
        for (position, run) in runs.enumerate() {
            let mut labels = memory::collect(0..pool.size() as Species)?;
            Random::new(seed, run).shuffle_front(&mut labels, pool.size());
            let out = Values { measures, out: &mut values };
            compare(&labels, self.drawn_pairs(), out, &self.control.quiet())?;
            record_run(recorder, position, &values);
            self.control.advance(1)?;
        }
        Ok(())
    }
}

impl Experiment for PairExperiment<'_> {
    fn statistic_count(&self) -> usize {
        self.drawn_pairs().count() * self.comparison.measures.len()
    }

    fn ties(&self, _: usize) -> TieRule {
        self.comparison.ties
    }

    fn block_count(&self, request: &SimulationRequest) -> usize {
        let length = Tally::length(self.statistic_count(), request.observations.len());
        self.design.block_count(request.runs).min((MOST_TALLIED / length.max(1)).max(2))
    }

    fn prepare<'a>(&'a self, request: &'a SimulationRequest) -> Result<DrawRuns<'a>> {
        if let Some(compare) = &self.with_labels {
            return Ok(Box::new(move |runs, recorder| {
                self.draw_labels(compare, runs, request.seed, recorder)
            }));
        }
        let mut is_used = vec![false; self.comparison.sites.site_count()];
        self.drawn_pairs().iter().flatten().for_each(|site| is_used[site] = true);
        let sampler =
            self.design.sampler(self.comparison.pool.size(), 0, &is_used, self.control)?;
        Ok(Box::new(move |runs, recorder| {
            let pool_size = self.comparison.pool.size();
            memory::require_room(pool_size)?;
            let mut table = TableScoring {
                experiment: self,
                recorder,
                run: 0,
                members: Vec::new(),
                is_member: vec![0; pool_size.div_ceil(64)],
                abundance_of: vec![1.0; pool_size],
                rows: vec![Default::default(); is_used.len()],
            };
            sampler.draw(runs, request.seed, &mut table)
        }))
    }

    fn control(&self) -> &Control {
        self.control
    }
}

/// Puts the sites of each run together, and compares them when the run ends.
struct TableScoring<'a, 'b, 'r> {
    experiment: &'a PairExperiment<'a>,
    recorder: &'a mut Recorder<'b, 'r>,
    run: usize,
    /// The species of the site that is being drawn.
    members: Vec<Species>,
    /// A bit for each species of the pool, from which the members are read in order without a
    /// sort. All are 0 between sites.
    is_member: Vec<u64>,
    abundance_of: Vec<f64>,
    /// Each site's species in ascending order, and their abundances.
    rows: Vec<(Vec<Species>, Vec<f64>)>,
}

impl Visitor for TableScoring<'_, '_, '_> {
    fn clear(&mut self) {
        self.members.clear();
    }

    fn add(&mut self, species: &[Species]) {
        self.members.extend_from_slice(species);
    }

    fn score(&mut self, cases: &[usize], abundances: Option<&[f64]>) -> Result<()> {
        for (at, &species) in self.members.iter().enumerate() {
            self.is_member[species as usize / 64] |= 1 << (species % 64);
            self.abundance_of[species as usize] = abundances.map_or(1.0, |given| given[at]);
        }
        let (species, abundances) = &mut self.rows[cases[0]];
        species.clear();
        for (word, first) in self.is_member.iter_mut().zip((0..).step_by(64)) {
            while *word != 0 {
                species.push(first + word.trailing_zeros());
                *word &= *word - 1;
            }
        }
        abundances.clear();
        abundances.extend(species.iter().map(|&i| self.abundance_of[i as usize]));
        Ok(())
    }

    fn end_run(&mut self) -> Result<()> {
        let PairExperiment { comparison, control, .. } = self.experiment;
        let (species, abundances): (Vec<&[Species]>, Vec<&[f64]>) =
            self.rows.iter().map(|row| (&row.0[..], &row.1[..])).unzip();
        let richness = species.iter().map(|row| row.len());
        let table = Communities::new(richness, species.concat(), abundances.concat())?;
        let compared =
            comparison.compare(&table, self.experiment.drawn_pairs(), &control.quiet())?;
        record_run(self.recorder, self.run, &compared.values);
        self.run += 1;
        control.advance(1)
    }
}

/// Records the statistics of one run that have a value.
fn record_run(recorder: &mut Recorder, run: usize, values: &[f64]) {
    for (statistic, &value) in values.iter().enumerate() {
        if !value.is_nan() {
            recorder.record(run, statistic, value);
        }
    }
}

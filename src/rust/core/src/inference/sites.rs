//! The null moments of cases, and the tests of sites against them.

use super::{
    Derived, Findings, Note, NullMoments, Observations, Question, Request, TestResult, Units,
    adaptive::TailCounts, derive,
};
use crate::{
    Result,
    error::require,
    memory,
    pool::{Communities, Species},
    simulation::{
        Experiment, Host, Observation, Runner, SimulationRequest, SiteExperiment, Tally, observe,
    },
};

/// The doubles that one row of a test takes, with a fixed number of runs and with adaptive runs.
const DOUBLES_PER_ROW: usize = 12;
const DOUBLES_PER_ADAPTIVE_ROW: usize = 40;

/// Some measures under one null model.
///
/// ```
/// use ndarray::array;
/// use traitnull_core::{
///     control::Control,
///     inference::{Request, SiteAnalysis, Source},
///     measure::MPD,
///     null::{Design, Model, Subsets},
///     pool::{Communities, Points, AxisScaling, AbundanceForm},
///     simulation::{MeasureSpec, Seeded, SiteExperiment},
/// };
///
/// // Four species on one axis, and one site that holds the first two.
/// let pool = Points::new(array![[0.0], [1.0], [3.0], [7.0]].view(), AxisScaling::Common)?;
/// let sites = Communities::new([2], vec![0, 1], vec![1.0, 1.0])?;
///
/// let control = &Control::default();
/// let specs = &[MeasureSpec { prepared: MPD.on(&pool, control)?, weighted: false, axes: 0 }];
/// let subsets = Subsets::for_sites(Model::Uniform, &sites, None, AbundanceForm::None)?;
/// let design = &Design::EachSite(subsets);
/// let analysis = SiteAnalysis {
///     experiment: SiteExperiment { specs, design, control },
///     request: Request { method: None, epsilon: 0.05, runs: 99, adaptive: false, max_work: 1e12 },
///     host: &Seeded(1),
/// };
/// let test = analysis.test(&sites)?.site(0, 0)?;
///
/// let mean = test.null.mean.expect("MPD has an exact mean");
/// assert_eq!(mean.source, Source::Exact);
/// assert!((mean.value - 23.0 / 6.0).abs() < 1e-12);
/// assert!(test.ses.is_ok_and(|ses| ses < 0.0));
/// # Ok::<(), traitnull_core::Error>(())
/// ```
pub struct SiteAnalysis<'a> {
    pub experiment: SiteExperiment<'a>,
    pub request: Request,
    pub host: &'a dyn Host,
}

/// What was derived and drawn for each measure in each case of the design.
pub struct SiteFindings<'a> {
    experiment: SiteExperiment<'a>,
    /// One for each measure.
    derived: Vec<Derived>,
    findings: Findings,
}

/// [`SiteFindings`] with the sites that were tested. A row is one measure at one site, and the rows
/// go by measure and then by site.
pub struct SiteTests<'a> {
    pub nulls: SiteFindings<'a>,
    sites: &'a Communities,
    /// Each row's value, or NaN, and the case against which it is tested.
    rows: Vec<(f64, Option<usize>)>,
    /// It is empty if no p-values were wanted.
    observation_of_row: Vec<u32>,
}

impl<'a> SiteAnalysis<'a> {
    pub fn moments(&self) -> Result<SiteFindings<'a>> {
        self.find(Vec::new(), &|_| &[])
    }

    /// `sites` are those for which the design was made.
    pub fn test(&self, sites: &'a Communities) -> Result<SiteTests<'a>> {
        self.compare(sites, true)
    }

    /// The same without p-values, so that nothing is drawn where the moments are exact.
    pub fn effect_sizes(&self, sites: &'a Communities) -> Result<SiteTests<'a>> {
        self.compare(sites, false)
    }

    fn compare(&self, sites: &'a Communities, with_p_values: bool) -> Result<SiteTests<'a>> {
        let SiteExperiment { specs, design, control } = self.experiment;
        let values = observe(specs, sites, control)?;
        let row_count = specs.len() * sites.site_count();
        let per_row =
            if self.request.adaptive { DOUBLES_PER_ADAPTIVE_ROW } else { DOUBLES_PER_ROW };
        memory::require_room(per_row * row_count)?;

        let mut rows = Vec::with_capacity(row_count);
        let mut observations = Observations::for_rows(row_count)?;
        let mut site_of_observation = Vec::new();
        for (measure, (spec, values)) in specs.iter().zip(values).enumerate() {
            let cases = design.cases_of_sites(spec.weighted);
            require(cases.len() == values.len(), "the design was made for other sites")?;
            for (site, (value, case)) in values.into_iter().zip(cases).enumerate() {
                // A site must be scored by the same rule as its draws, and an empty draw is 0.
                let counts_as_zero = sites.cells_of(site).is_empty()
                    && spec.prepared.facts.defined_from == 0
                    && !design.holds_richness(site, 0);
                let value = if counts_as_zero { 0.0 } else { value };
                rows.push((value, case));
                if with_p_values {
                    observations
                        .add_row(value, case.map(|case| self.experiment.statistic(measure, case)));
                    site_of_observation.resize(observations.list.len(), site);
                }
            }
        }
        let species_of = |observation: usize| sites.site(site_of_observation[observation]).species;
        let nulls = self.find(observations.list, &species_of)?;
        Ok(SiteTests { nulls, sites, rows, observation_of_row: observations.position_of_row })
    }

    /// `species_of` gives the species of the site at which an observation was made.
    fn find<'s>(
        &self,
        observations: Vec<Observation>,
        species_of: &(dyn Fn(usize) -> &'s [Species] + Sync),
    ) -> Result<SiteFindings<'a>> {
        let SiteExperiment { specs, design, control } = self.experiment;
        // P-values need the runs for certain. Moments need them only if they cannot be derived.
        if !observations.is_empty() {
            self.experiment
                .foresee(self.request.runs, &vec![true; self.experiment.statistic_count()])?;
        }
        let derived = specs.iter().map(|spec| derive(spec, design, self.request, control));
        let mut derived = derived.collect::<Result<Vec<_>>>()?;
        let simulates_moments = self.request.simulates_moments();
        let mut findings = Findings { simulates_moments, ..Findings::default() };
        let mut is_enumerated = vec![false; self.experiment.statistic_count()];
        if self.request.adaptive {
            findings.tail_counts = vec![TailCounts::default(); observations.len()];
            is_enumerated =
                self.enumerate_cheap(&mut derived, &observations, &mut findings.tail_counts)?;
        }

        let nulls = || derived.iter().flat_map(|derived| &derived.cases);
        let lacks_sd = |null: &NullMoments| simulates_moments && null.possible && null.sd.is_none();
        let lacks_p_value = observations.iter().any(|one| !is_enumerated[one.statistic]);
        if self.request.runs > 0 && (lacks_p_value || nulls().any(lacks_sd)) {
            let is_wanted =
                |(null, &done): (&NullMoments, &bool)| lacks_sd(null) || (null.possible && !done);
            let wanted: Vec<bool> = nulls().zip(&is_enumerated).map(is_wanted).collect();
            if observations.is_empty() {
                self.experiment.foresee(self.request.runs, &wanted)?;
            }
            let seed = self.host.seed()?;
            let first_runs =
                SimulationRequest { seed, runs: self.request.runs, wanted, observations };
            let mut tally = self.tally(&first_runs)?;
            if self.request.adaptive {
                let counts = &mut findings.tail_counts;
                self.refine_tails(&first_runs, &is_enumerated, species_of, &mut tally, counts)?;
                let is_simulated: Vec<bool> = nulls().map(lacks_sd).collect();
                self.refine_sds(first_runs.seed, &is_simulated, &mut tally)?;
            }
            findings.tally = Some(tally);
        }
        Ok(SiteFindings { experiment: self.experiment, derived, findings })
    }

    pub(super) fn tally(&self, request: &SimulationRequest) -> Result<Tally> {
        Runner { experiment: &self.experiment, request }.tally(self.host)
    }
}

impl SiteFindings<'_> {
    /// The moments of one measure in one case, in the caller's units.
    pub fn moments(&self, measure: usize, case: usize) -> Result<NullMoments> {
        let units = Units::of(&self.experiment.specs[measure].prepared);
        let statistic = Some(self.experiment.statistic(measure, case));
        let derived = self.derived[measure].cases[case];
        self.findings.moments(derived, statistic, units).restored(units.scale)
    }

    /// The number of well-separated pairs of groups, if an approximation counted them.
    pub fn pairs(&self, measure: usize) -> Option<u64> {
        self.derived[measure].pairs
    }
}

impl SiteTests<'_> {
    /// The test of one measure at one site, in the caller's units.
    pub fn site(&self, measure: usize, site: usize) -> Result<TestResult> {
        let SiteFindings { experiment, derived, findings } = &self.nulls;
        let prepared = &experiment.specs[measure].prepared;
        let row = measure * self.sites.site_count() + site;
        let (value, case) = self.rows[row];
        let question = Question {
            observed: Some(value).filter(|value| !value.is_nan()),
            derived: case.map_or_else(Default::default, |case| derived[measure].cases[case]),
            statistic: case.map(|case| experiment.statistic(measure, case)),
            observation: self.observation_of_row.get(row).map(|&at| at as usize),
        };
        let mut test = findings.test(question, Units::of(prepared))?;

        let richness = self.sites.cells_of(site).len();
        if test.observed.is_none() {
            test.ses = Err(Note::of_missing_value(richness, &prepared.facts));
        } else if let Some(reason) = prepared.measure.why_constant()
            && richness <= prepared.measure.constant_up_to()
            && experiment.design.holds_richness(site, richness)
        {
            test.ses = Err(Note::Trivial(reason));
        }
        Ok(test)
    }
}

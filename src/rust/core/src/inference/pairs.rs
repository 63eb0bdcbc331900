//! Testing pairs of sites.

use super::{
    Estimate, Findings, Note, NullMoments, Observations, Question, Request, Source, TestResult,
    Units,
    plan::{LEAST_WORK_BESIDE_RUNS, MODEST_WORK_FOR_PAIRS},
};
use crate::{
    Error, Result,
    beta::{Family, PairMoments},
    control::{Control, Wait},
    moments::Moments,
    null::Design,
    simulation::{Compared, Host, PairComparison, PairExperiment, Runner, SimulationRequest},
};

/// What was observed, derived and drawn for some pairs of sites.
pub struct PairTests<'a> {
    comparison: &'a PairComparison<'a>,
    design: &'a Design,
    units: Units,
    observed: Compared,
    /// For each measure whose moments were derived, those of each pair.
    derived: Vec<Option<Vec<PairMoments>>>,
    /// `None` if there are no runs.
    experiment: Option<PairExperiment<'a>>,
    /// In the order of the observed values. It is empty if there are no runs.
    observation_of_row: Vec<u32>,
    findings: Findings,
}

/// Refuses a job on pairs of sites whose predicted `work` is over the `limit`.
pub(super) fn require_within(work: f64, limit: f64) -> Result<()> {
    if work <= limit { Ok(()) } else { Err(Error::TooManyPairs { work, limit }) }
}

impl PairComparison<'_> {
    /// Refuses the job if the observed values and `other_work` together are over the limit.
    /// Otherwise it returns their work.
    pub fn affordable_work(&self, other_work: f64, limit: f64) -> Result<f64> {
        let work = self.comparison.compare_work(self.sites, self.pairs) + other_work;
        require_within(work, limit).map(|()| work)
    }

    /// Why a pair may have no value or no effect size.
    pub fn note(&self, observed: &Compared, pair: [usize; 2]) -> Option<Note> {
        if pair.iter().any(|&site| self.sites.cells_of(site).is_empty()) {
            return Some(Note::EmptySite);
        }
        let note = if self.measures[0].family == Family::Hulls {
            Note::FlatHull
        } else {
            Note::NoBranchLength
        };
        pair.iter().any(|&site| observed.covers_nothing.get(site) == Some(&true)).then_some(note)
    }

    /// The moments of each measure, where the labels are shuffled and an algorithm is affordable.
    fn derive(
        &self,
        design: &Design,
        request: Request,
        run_work: f64,
        control: &Control,
    ) -> Result<Vec<Option<Vec<PairMoments>>>> {
        // The runs are drawn for the p-values anyway, so simulated moments cost nothing more.
        let mut budget = request.budget(MODEST_WORK_FOR_PAIRS, 0.0);
        if let Some(budget) =
            budget.as_mut().filter(|_| request.method.is_none() && request.runs >= 2)
        {
            budget.beside_runs = (request.runs as f64 * run_work).max(LEAST_WORK_BESIDE_RUNS);
        }
        control.begin("Computing moments");
        let of_measure = |measure| match budget.filter(|_| design.shuffles_labels()) {
            Some(budget) => {
                self.comparison.moments(measure, self.sites, self.pairs, budget, control)
            }
            None => Ok(None),
        };
        self.measures.iter().map(of_measure).collect()
    }
}

impl<'a> PairTests<'a> {
    pub fn new(
        comparison: &'a PairComparison<'a>,
        design: &'a Design,
        request: Request,
        host: &dyn Host,
        control: &'a Control,
    ) -> Result<Self> {
        comparison.affordable_work(0.0, request.max_work)?;
        let new_experiment = || PairExperiment::new(comparison, design, control);
        let experiment = (request.runs > 0).then(new_experiment).transpose()?;
        let run_work = experiment.as_ref().map_or(0.0, PairExperiment::run_work);
        let work = comparison.affordable_work(request.runs as f64 * run_work, request.max_work)?;
        control.foresee(Wait::Pairs, work)?;
        Self::of_experiment(comparison, design, experiment, request, host, control)
    }

    /// Like [`Self::new`], for a job that is known to be affordable. So the request's limit on work
    /// applies only to the moments. There must be an `experiment` if there are runs.
    pub(super) fn of_experiment(
        comparison: &'a PairComparison<'a>,
        design: &'a Design,
        experiment: Option<PairExperiment<'a>>,
        request: Request,
        host: &dyn Host,
        control: &'a Control,
    ) -> Result<Self> {
        let observed = comparison.observe(control)?;
        let run_work = experiment.as_ref().map_or(0.0, PairExperiment::run_work);
        let derived = comparison.derive(design, request, run_work, control)?;
        let simulates_moments = request.simulates_moments();
        let mut findings = Findings { simulates_moments, ..Findings::default() };
        let mut observation_of_row = Vec::new();
        if let Some(experiment) = &experiment {
            let measures = comparison.measures.len();
            let mut observations = Observations::for_rows(observed.values.len())?;
            for (row, &value) in observed.values.iter().enumerate() {
                observations
                    .add_row(value, Some(experiment.statistic(row / measures, row % measures)));
            }
            observation_of_row = observations.position_of_row;
            let request = &SimulationRequest {
                seed: host.seed()?,
                runs: request.runs,
                wanted: Vec::new(),
                observations: observations.list,
            };
            findings.tally = Some(Runner { experiment, request }.tally(host)?);
        }
        let dimension = comparison.measures[0].facts.dimension;
        let scale = dimension.scale(comparison.pool);
        let units = Units { dimension, ties: comparison.ties, scale };
        Ok(Self {
            comparison,
            design,
            units,
            observed,
            derived,
            experiment,
            observation_of_row,
            findings,
        })
    }

    /// The test of every pair, for one measure after another, in the caller's units.
    pub fn iter(&self) -> impl Iterator<Item = Result<TestResult>> {
        let of_measure = move |measure| {
            let pairs = self.comparison.pairs.iter().enumerate();
            pairs.map(move |(at, pair)| self.test(measure, at, pair))
        };
        (0..self.comparison.measures.len()).flat_map(of_measure)
    }

    /// `pair` holds the two sites of the pair at position `at`.
    #[inline]
    fn test(&self, measure: usize, at: usize, pair: [usize; 2]) -> Result<TestResult> {
        let PairComparison { measures, sites, weighted, .. } = self.comparison;
        let row = at * measures.len() + measure;
        let note = self.comparison.note(&self.observed, pair);
        let statistic = self.experiment.as_ref().map(|drawn| drawn.statistic(at, measure));
        let stay_identical = || {
            self.design.shuffles_labels()
                && sites.site(pair[0]).species == sites.site(pair[1]).species
        };

        let mut derived = match self.derived[measure].as_ref().filter(|_| note.is_none()) {
            Some(moments) => null_moments(moments[at]),
            None => NullMoments { possible: true, ..NullMoments::default() },
        };
        // Draws that are all alike have missed nothing if the two sites are always the same.
        derived.constant |= !weighted
            && statistic.is_some()
            && stay_identical()
            && self.findings.summary(statistic, self.units).is_some_and(|draws| draws.sd == 0.0);
        let question = Question {
            observed: Some(self.observed.values[row]).filter(|value| !value.is_nan()),
            derived,
            statistic,
            observation: self.observation_of_row.get(row).map(|&at| at as usize),
        };
        let mut test = self.findings.test(question, self.units)?;
        // Draws with a flat hull count in the null, so a pair with one is tested like any other.
        test.ses = test.ses.map_err(|cause| match (note, cause) {
            (Some(note), _) => note,
            (None, Note::NoSpread) if stay_identical() => Note::SameSpecies,
            (None, cause) => cause,
        });
        Ok(test)
    }
}

#[inline]
fn null_moments(PairMoments { mean, sd, sd_error, is_approximate }: PairMoments) -> NullMoments {
    let sd_estimate = if is_approximate {
        Estimate::new(sd, sd_error, Source::Approximate)
    } else {
        let moments = Moments { mean, sd: Some(sd), mean_error: 0.0, sd_error };
        Estimate::new(sd, moments.without_slight_errors().sd_error, Source::Exact)
    };
    NullMoments {
        mean: Some(Estimate::new(mean, 0.0, Source::Exact)),
        sd: (!sd.is_nan()).then_some(sd_estimate),
        possible: true,
        constant: sd == 0.0,
        sd_over_limit: sd.is_nan(),
    }
}

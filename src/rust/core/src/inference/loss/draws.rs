//! The moments of a loss that come from scoring its survivors: once if they are certain, and in
//! many runs otherwise.

use super::LossAnalysis;
use crate::{
    Error, Result,
    control::Wait,
    inference::{Method, NullMoments},
    null::{LossSampler, SiteLoss},
    simulation::{LossExperiment, Runner, Seeded, SimulationRequest, loss_run_work},
};

impl<'a> LossAnalysis<'a> {
    /// Fills in the `cases` that `is_certain` marks, which have only one possible set of survivors.
    pub(super) fn score_certain(
        &self,
        losses: &[SiteLoss],
        is_certain: Vec<bool>,
        cases: &mut [NullMoments],
    ) -> Result<()> {
        for (case, _) in cases.iter_mut().zip(&is_certain).filter(|(_, certain)| **certain) {
            *case = NullMoments { possible: true, constant: true, ..NullMoments::default() };
        }
        let experiment = self.experiment(losses, &is_certain);
        if self.request.method == Some(Method::Simulate) || experiment.sampler.0.is_empty() {
            return Ok(());
        }
        self.require_affordable(loss_run_work(self.spec, &experiment.sampler.0))?;
        let request =
            &SimulationRequest { seed: 0, runs: 1, wanted: is_certain, observations: vec![] };
        let values = Runner { experiment: &experiment, request }.values(&Seeded(0))?;
        for (case, value) in cases.iter_mut().zip(values).filter(|(_, value)| !value.is_nan()) {
            *case = NullMoments::of_constant(value);
        }
        Ok(())
    }

    /// Simulates the moments that the `cases` still lack, if the request allows it. A simulation
    /// that is past the limit on work is refused, unless it would give only sds.
    pub(super) fn simulate_missing(
        &self,
        losses: &[SiteLoss],
        cases: &mut [NullMoments],
    ) -> Result<()> {
        let wanted: Vec<bool> =
            cases.iter().map(|case| case.possible && case.sd.is_none()).collect();
        let experiment = self.experiment(losses, &wanted);
        if !self.request.simulates_moments() || experiment.sampler.0.is_empty() {
            return Ok(());
        }
        let runs = self.request.runs;
        let work = runs as f64 * loss_run_work(self.spec, &experiment.sampler.0);
        let affordable = self.require_affordable(work);
        if affordable.is_err() {
            cases.iter_mut().for_each(|case| case.sd_over_limit = true);
            let lacks_mean = cases.iter().any(|case| case.possible && case.mean.is_none());
            return if lacks_mean { affordable } else { Ok(()) };
        }
        self.control.foresee(Wait::Runs, work)?;
        let seed = self.host.seed()?;
        let request = &SimulationRequest { seed, runs, wanted, observations: Vec::new() };
        let tally = Runner { experiment: &experiment, request }.tally(&Seeded(seed))?;
        for (number, case) in cases.iter_mut().enumerate().filter(|&(at, _)| request.wanted[at]) {
            let draws = tally.summary(number, self.spec.prepared.facts.dimension);
            *case = NullMoments { sd_over_limit: false, ..case.filled_from(draws) };
        }
        Ok(())
    }

    pub(super) fn require_affordable(&self, work: f64) -> Result<()> {
        let limit = self.request.max_work;
        if work <= limit { Ok(()) } else { Err(Error::TooManyLosses { work, limit }) }
    }

    fn experiment<'l>(&self, losses: &[SiteLoss<'l>], wanted: &[bool]) -> LossExperiment<'l>
    where
        'a: 'l,
    {
        LossExperiment {
            spec: self.spec,
            sampler: LossSampler(
                losses.iter().filter_map(|loss| loss.restricted(wanted)).collect(),
            ),
            case_count: wanted.len(),
            control: self.control,
        }
    }
}

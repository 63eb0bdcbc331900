//! The experiment that draws the survivors of a loss at each site, and scores them by one measure.

use super::{DrawRuns, Experiment, MeasureSpec, SimulationRequest, scoring::Scoring};
use crate::{
    Result,
    control::Control,
    measure::TieRule,
    null::{LossSampler, MOST_BLOCKS, Sampler},
};

/// A statistic is one of the cases that the losses of the `sampler` are numbered by.
pub struct LossExperiment<'a> {
    pub spec: &'a MeasureSpec<'a>,
    pub sampler: LossSampler<'a>,
    pub case_count: usize,
    pub control: &'a Control,
}

impl Experiment for LossExperiment<'_> {
    fn statistic_count(&self) -> usize {
        self.case_count
    }

    fn ties(&self, _: usize) -> TieRule {
        self.spec.prepared.ties
    }

    fn block_count(&self, request: &SimulationRequest) -> usize {
        request.runs.min(MOST_BLOCKS)
    }

    fn prepare<'a>(&'a self, request: &'a SimulationRequest) -> Result<DrawRuns<'a>> {
        Ok(Box::new(move |runs, recorder| {
            let specs = std::slice::from_ref(self.spec);
            let mut scoring = Scoring::new(specs, &request.wanted, self.control, recorder);
            self.sampler.draw(runs, request.seed, &mut scoring)
        }))
    }

    fn control(&self) -> &Control {
        self.control
    }
}

//! The predicted work of one run of the experiments on sites and on losses.

use super::{MeasureSpec, SiteExperiment};
use crate::{
    Result,
    control::Wait,
    null::{Design, LocalNull, Model, SiteLoss},
};

/// The work of copying one candidate, of drawing one member with unequal chances, and of tallying
/// one value.
const CANDIDATE_WORK: f64 = 0.2;
const DRAW_WORK: f64 = 25.0;
const TALLY_WORK: f64 = 30.0;

impl SiteExperiment<'_> {
    /// Tells the control that these `runs` are to come.
    pub fn foresee(&self, runs: usize, wanted: &[bool]) -> Result<()> {
        if runs == 0 {
            return Ok(());
        }
        self.control.foresee(Wait::Runs, runs as f64 * self.run_work(wanted)?)
    }

    /// `wanted` says for each statistic whether it is to be scored.
    pub fn run_work(&self, wanted: &[bool]) -> Result<f64> {
        let mut work = TALLY_WORK * wanted.iter().filter(|&&wanted| wanted).count() as f64;
        if let Design::WholeTable(tables) = self.design {
            work += tables.run_work()?;
        }
        for (spec, wanted) in self.specs.iter().zip(wanted.chunks(self.design.case_count().max(1)))
        {
            work += match self.design {
                Design::EachSite(subsets) => {
                    let locals = subsets.local_nulls(self.pool_size(), 0, |case| wanted[case])?;
                    locals.iter().map(|local| subset_run_work(spec, local)).sum::<f64>()
                }
                Design::WholeTable(tables) => {
                    let sites = (0..wanted.len()).filter(|&site| wanted[site]);
                    let sizes = sites.map(|site| tables.table.cells_of(site).len());
                    let measure = &spec.prepared.measure;
                    sizes.map(|size| measure.score_work(size) + weighting_work(spec, size)).sum()
                }
            };
        }
        Ok(work)
    }
}

/// The work of drawing and scoring, once, all the cases that share one set of candidates.
pub fn subset_run_work(spec: &MeasureSpec, local: &LocalNull) -> f64 {
    let measure = &spec.prepared.measure;
    let mut sizes: Vec<usize> = match &local.null.model {
        Model::Bernoulli(prob) => vec![prob.iter().sum::<f64>().ceil() as usize],
        _ => local.null.sizes().collect(),
    };
    let weighting: f64 = sizes.iter().map(|&size| weighting_work(spec, size)).sum();
    // Cases of one size share their draw.
    sizes.sort_unstable();
    sizes.dedup();
    if local.null.model != Model::Uniform {
        let drawing = sizes.iter().map(|&size| DRAW_WORK * size as f64 + measure.score_work(size));
        return weighting + drawing.sum::<f64>();
    }
    // Uniform draws are nested, so one community grows through all the sizes.
    let values = sizes.iter().map(|&size| measure.value_work(size, false));
    let growing = measure.score_work(sizes[sizes.len() - 1]) + values.sum::<f64>();
    weighting + growing + CANDIDATE_WORK * local.candidate_count(spec.prepared.pool.size()) as f64
}

/// The work of drawing and scoring, once, the survivors of each of the `losses`.
pub fn loss_run_work(spec: &MeasureSpec, losses: &[SiteLoss]) -> f64 {
    let measure = &spec.prepared.measure;
    let work = |loss: &SiteLoss| match loss {
        SiteLoss::InOrder { sizes, .. } => {
            let values = sizes.iter().map(|left| TALLY_WORK + measure.value_work(left.size, false));
            values.sum::<f64>() + sizes.last().map_or(0.0, |left| measure.score_work(left.size))
        }
        SiteLoss::Independent { draws, .. } | SiteLoss::Shuffled { draws, .. } => {
            let at_size = |size: usize| DRAW_WORK * size as f64 + measure.score_work(size);
            let sizes = draws.sizes().iter();
            TALLY_WORK + sizes.map(|&(size, chance)| chance * at_size(size)).sum::<f64>()
        }
    };
    losses.iter().map(work).sum()
}

/// The work of applying one site's abundances to a community that has been built.
pub(super) fn weighting_work(spec: &MeasureSpec, size: usize) -> f64 {
    if spec.weighted { spec.prepared.measure.value_work(size, true) } else { 0.0 }
}

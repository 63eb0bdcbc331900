//! The volume of the members' convex hull, or functional richness (FRic).
//!
//! The measure is that of Cornwell, Schwilk and Ackerly (2006, Ecology 87, 1465-1471).
//! [`growing_hull`] scores a community, and [`facets`] gives the formula of the exact mean under
//! the uniform and Bernoulli models (section 4 of Staals and Tsirogiannis).
//!
//! For n species on d ≥ 2 axes, the exact mean takes O(n^d) time on most pools and O(n^d log n) on
//! any, with O(n) memory per thread. It takes far less if most species are likely to be drawn;
//! see [`shallow`]. On one axis, the hull is the range. The variance comes
//! from [`area`] in the plane, which also serves unequal chances at a fixed size, and from
//! [`facet_pairs`] on more axes. The [`contributions`] of all species take about as long as the
//! mean.

mod area;
mod contributions;
mod facet_pairs;
mod facets;
mod marginal;
mod pencils;
mod ridge;
mod ridges;
mod shallow;
mod shapley;
mod work;

use self::{
    shallow::{Purpose, ShallowWalk},
    work::RidgeWork,
};
use super::{Definition, Dimension, Facts, Measure, Needs};
use crate::{
    Result,
    community::{Scorer, growing_hull},
    control::Control,
    geometry::{AffineHull, MAX_DIMS, affine_hull},
    moments::{
        Attribution, Contribution, ExactWork, Moments,
        contributions::range,
        extremal::{
            Bernoulli, Candidates, PartlyCertain, SORTING_WORK, Uniform, line, with_better_means,
        },
    },
    null::{Model, Null},
    pool::{Points, Subpool},
};

pub const HULL_VOLUME: Definition = Definition {
    facts: Facts {
        aliases: &["fric"],
        dimension: Dimension::Volume,
        defined_from: 0,
        needs: Needs::Coordinates,
        weighted: false,
        has_shapley_values: true,
        max_axes: Some(MAX_DIMS),
        ..Facts::new("hull_volume", "convex hull volume")
    },
    prepare: |pool, _| {
        let points = pool.points()?;
        Ok(Box::new(HullVolume { points, ridge_work: RidgeWork::new(points) }))
    },
};

struct HullVolume<'a> {
    points: &'a Points,
    ridge_work: RidgeWork<'a>,
}

impl Measure for HullVolume<'_> {
    fn scorer<'a>(&'a self, control: &'a Control) -> Box<dyn Scorer + 'a> {
        growing_hull::scorer(self.points, control)
    }

    fn constant_up_to(&self) -> usize {
        self.points.dims()
    }

    fn why_constant(&self) -> Option<&'static str> {
        Some("no more species than axes")
    }

    fn score_work(&self, size: usize) -> f64 {
        growing_hull::work(self.points.dims(), size)
    }

    fn contribution_work(&self, among: Subpool, attribution: Attribution) -> Option<f64> {
        let points = among.pool.as_points()?;
        Some(match points.dims() {
            1 => SORTING_WORK * points.size() as f64,
            _ => contributions::WORK_OVER_MEAN * self.plan_contributions(points, attribution).1,
        })
    }

    fn contributions(
        &self,
        among: Subpool,
        attribution: Attribution,
        control: &Control,
    ) -> Result<Vec<Contribution>> {
        let points = among.pool.points()?;
        match affine_hull(points.iter(), points.extents()) {
            AffineHull::Flat(_) => Ok(vec![Contribution::exact(0.0); points.size()]),
            _ if points.dims() == 1 => Ok(range::contributions(points, attribution)),
            _ => {
                let (walk, _) = self.plan_contributions(points, attribution);
                contributions::of_all_species(points, attribution, walk.as_ref(), control)
            }
        }
    }

    fn exact_work(&self, among: Subpool, null: &Null) -> ExactWork {
        let Some((points, count)) = Candidates::count(among, null) else {
            return ExactWork::NONE;
        };
        let has_odds = matches!(null.model, Model::ConditionalPoisson(_));
        let mean = match points.dims() {
            1 => return line::work(points, count, null),
            _ if !has_odds || null.model.certain_among_equals().is_some() => {
                let smallest = null.sizes().filter(|&size| size > points.dims()).min();
                // Candidates that memory cannot hold are as good as too much work.
                Candidates::new(points, null, 0)
                    .map_or(f64::INFINITY, |candidates| self.plan_mean(&candidates, smallest).1)
            }
            2 => area::work(count, null, false),
            _ => return ExactWork::NONE,
        };
        let is_bernoulli = !null.model.has_fixed_size();
        let sd = match points.dims() {
            2 => area::work(count, null, true).max(mean),
            _ if has_odds => return ExactWork::of_mean(mean),
            dims => mean + facet_pairs::work(dims, count, is_bernoulli),
        };
        ExactWork { mean: Some(mean), sd: Some(sd) }
    }

    fn exact(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        let has_odds = matches!(null.model, Model::ConditionalPoisson(_));
        self.solve(among, null, &|candidates, sizes| {
            let found = match self.points.dims() {
                1 => return line::moments(candidates, sizes, control),
                2 => area::moments(candidates, sizes, true, control)?,
                _ if has_odds => return self.means(candidates, sizes, control),
                _ => facet_pairs::moments(&candidates.points, candidates.prob(), sizes, control)?,
            };
            if has_odds {
                return Ok(found);
            }
            with_better_means(found, || self.means(candidates, sizes, control))
        })
    }

    fn exact_means(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        self.solve(among, null, &|candidates, sizes| self.means(candidates, sizes, control))
    }
}

/// An algorithm for candidates that are not flat, at some sizes.
type Algorithm<'a> = &'a dyn Fn(&Candidates, &[usize]) -> Result<Vec<Moments>>;

impl HullVolume<'_> {
    fn solve(&self, among: Subpool, null: &Null, algorithm: Algorithm) -> Result<Vec<Moments>> {
        let scratch = if self.points.dims() > 1 { facets::SCRATCH_PER_SPECIES } else { 0 };
        let candidates = Candidates::new(among.pool.points()?, null, scratch)?;
        let points = &candidates.points;
        let sizes: Vec<usize> = null.sizes().collect();
        match affine_hull(points.iter(), points.extents()) {
            AffineHull::Flat(_) => Ok(vec![Moments::exact(0.0, 0.0); sizes.len()]),
            AffineHull::Simplex(_) => algorithm(&candidates, &sizes),
        }
    }

    /// The walk, if any, and the work of the sum over facets, for draws of at least `smallest`
    /// species. With no such size the mean is 0, and the fewest ridges will do.
    fn plan_mean(
        &self,
        candidates: &Candidates,
        smallest: Option<usize>,
    ) -> (Option<ShallowWalk>, f64) {
        let points = &candidates.points;
        let (certain, count) = candidates.model.possible_sizes(points.size()).into_inner();
        // In a draw of fixed size, one species' absence makes another's less likely.
        let left_out = (count - smallest.unwrap_or(count)) as f64 / (count - certain).max(1) as f64;
        let absence = (0..count).map(|species| match &candidates.model {
            Model::Bernoulli(prob) => 1.0 - prob[species],
            Model::ConditionalPoisson(odds) if odds[species].is_infinite() => 0.0,
            _ => left_out,
        });
        self.ridge_work.plan(points, absence, Purpose::Mean)
    }

    /// Like [`Self::plan_mean`]. A Shapley value averages over communities of all sizes, in which
    /// no facet is unlikely enough to be left out.
    fn plan_contributions(
        &self,
        points: &Points,
        attribution: Attribution,
    ) -> (Option<ShallowWalk>, f64) {
        let absence = (0..points.size()).map(|species| match attribution {
            Attribution::Marginal(survival) => 1.0 - survival[species],
            Attribution::Shapley => 1.0,
        });
        self.ridge_work.plan(points, absence, Purpose::Contributions)
    }

    fn means(
        &self,
        candidates: &Candidates,
        sizes: &[usize],
        control: &Control,
    ) -> Result<Vec<Moments>> {
        let points = &candidates.points;
        let smallest = sizes.iter().copied().filter(|&size| size > points.dims()).min();
        let walk = || self.plan_mean(candidates, smallest).0;
        match &candidates.model {
            _ if points.dims() == 1 => line::means(candidates, sizes, control),
            Model::Uniform => {
                let chances = Uniform { pool_size: points.size() };
                facets::means(points, &chances, sizes, walk().as_ref(), control)
            }
            Model::Bernoulli(prob) => {
                facets::means(points, &Bernoulli(prob), &[points.size()], walk().as_ref(), control)
            }
            Model::ConditionalPoisson(_) => match candidates.model.certain_among_equals() {
                Some(is_certain) => {
                    let chances = PartlyCertain::new(&is_certain, points.dims());
                    facets::means(points, &chances, sizes, walk().as_ref(), control)
                }
                None => area::moments(candidates, sizes, false, control),
            },
        }
    }
}

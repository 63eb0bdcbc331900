//! The predicted work of a sum over the facets of a hull, and the choice of the ridges to visit.
//!
//! From four axes up, a determinant whose sign needs exact arithmetic costs about a hundred times
//! more than one in floating point. Pools of categorical traits have many such determinants, so
//! their share is estimated from a fixed sample.

use std::sync::OnceLock;

use super::shallow::{Purpose, ShallowWalk};
use crate::{community::growing_hull::share_of_uncertain_signs, numeric::binomial, pool::Points};

/// The predicted work below which sampling determinants, or planning a walk, would cost more than
/// it is worth.
const WORTH_PLANNING: f64 = 1e6;

/// The work of placing one species by its angle about one ridge.
const RAY_WORK: f64 = 30.0;
/// The work of one minor of the matrix of a ridge's edges.
const MINOR_WORK: f64 = 40.0;

/// The work of one of the d³ steps of a determinant in exact integer arithmetic.
const EXACT_SIGN_WORK: f64 = 60.0;

/// The work of a ridge in a walk, which also finds its neighbours, over that of any other ridge.
const WALK_FACTOR: f64 = 1.6;

/// The prices for the subsets of one pool, on two axes or more.
pub struct RidgeWork<'a> {
    pool: &'a Points,
    share_of_uncertain_signs: OnceLock<f64>,
}

impl<'a> RidgeWork<'a> {
    pub fn new(pool: &'a Points) -> Self {
        Self { pool, share_of_uncertain_signs: OnceLock::new() }
    }

    /// The walk over `points` if that is less work than visiting every ridge, and the work of the
    /// better way. `absence` is as for [`ShallowWalk::plan`].
    pub fn plan(
        &self,
        points: &Points,
        absence: impl Iterator<Item = f64>,
        purpose: Purpose,
    ) -> (Option<ShallowWalk>, f64) {
        let ridges = binomial(points.size(), points.dims() - 1);
        let per_ridge = self.per_ridge(points.size(), ridges);
        if ridges * per_ridge < WORTH_PLANNING {
            return (None, ridges * per_ridge);
        }
        let walk = ShallowWalk::plan(points, absence, purpose, ridges / WALK_FACTOR);
        let visited = walk.as_ref().map_or(ridges, |walk| WALK_FACTOR * walk.predicted_ridges);
        (walk, visited * per_ridge)
    }

    /// The work of one of the `ridges` of `count` species.
    fn per_ridge(&self, count: usize, ridges: f64) -> f64 {
        let dims = self.pool.dims();
        let n = count as f64;
        let minors = f64::from(1 << dims);
        let work = (RAY_WORK + minors / 2.0) * n + MINOR_WORK * minors;
        if dims < 4 || ridges * work < WORTH_PLANNING {
            return work;
        }
        // A species needs an exact sign if it lies nearly on one hyperplane with the ridge and any
        // other species.
        let uncertain =
            self.share_of_uncertain_signs.get_or_init(|| share_of_uncertain_signs(self.pool));
        work + n * (n * uncertain).min(1.0) * EXACT_SIGN_WORK * (dims as f64).powi(3)
    }
}

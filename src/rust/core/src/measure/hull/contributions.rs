//! Each species' contribution to the hull volume, from one pass over the ridges.

use super::{
    marginal::Derivatives,
    ridges::Ridges,
    shallow::ShallowWalk,
    shapley::{Shares, Weights},
};
use crate::{
    Result,
    control::Control,
    geometry::factorial,
    memory,
    moments::{Attribution, Contribution, contributions::MEAN_ROUNDING},
    pool::Points,
};

/// The work of a ridge, over that of the same ridge in the sum for a mean.
pub const WORK_OVER_MEAN: f64 = 1.5;

/// The doubles that a thread needs for each species.
const SCRATCH_PER_SPECIES: usize = 128;

/// The contributions of `points` that are not flat, on two axes or more. Species that are sure to
/// be lost take part too, since they would add something if they survived.
pub fn of_all_species(
    points: &Points,
    attribution: Attribution,
    walk: Option<&ShallowWalk>,
    control: &Control,
) -> Result<Vec<Contribution>> {
    memory::require_room(memory::per_thread(SCRATCH_PER_SPECIES) * points.size())?;
    let dims = points.dims();
    let ridges = Ridges { points, apex: &points.centroid().to_vec(), walk };
    let mut totals = vec![0.0; points.size()];
    let mut add =
        |part: Vec<f64>| totals.iter_mut().zip(part).for_each(|(total, own)| *total += own);
    // No cone is larger than the box of the points.
    let mut magnitude: f64 = (0..dims).map(|axis| extent(points, axis)).product();
    match attribution {
        Attribution::Marginal(survival) => {
            ridges.sum(control, || Derivatives::new(survival), |part| add(part.totals))?;
            // Each term of a derivative needs at least d - 1 survivors.
            magnitude *= survival.iter().sum::<f64>().min(1.0).powi(dims as i32 - 1);
        }
        Attribution::Shapley => {
            let weights = Weights::new(dims, points.size());
            ridges.sum(control, || Shares::new(&weights), |part| add(part.totals))?;
        }
    }
    let error = MEAN_ROUNDING * magnitude + walk.map_or(0.0, |walk| walk.error);
    // A species never makes the hull smaller.
    let contribution = |total: f64| Contribution { value: total.max(0.0) / factorial(dims), error };
    Ok(totals.into_iter().map(contribution).collect())
}

fn extent(points: &Points, axis: usize) -> f64 {
    let values = || points.iter().map(|point| point[axis]);
    values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::hull::shallow::{Purpose, tests::safe_site};

    #[test]
    fn a_walk_gives_the_contributions_of_all_ridges_within_its_bound() {
        let control = &Control::default();
        for (points, survival) in (0..45).map(safe_site) {
            let absence = survival.iter().map(|p| 1.0 - p);
            let walk = ShallowWalk::plan(&points, absence, Purpose::Contributions, f64::INFINITY);
            let find = |walk| {
                of_all_species(&points, Attribution::Marginal(&survival), walk, control).unwrap()
            };
            for (walked, full) in find(walk.as_ref()).into_iter().zip(find(None)) {
                assert!((walked.value - full.value).abs() <= walked.error);
            }
        }
    }
}

//! The moments of the distance X from a species to the nearest species of one site that lacks it,
//! and of the product X X' for two such species, for each richness r of the site.
//!
//! The site is a uniform draw from the rest of a pool of n species. With the steps D_ik and the
//! chances q of [`crate::moments::neighbours`], E[X] is the mean over the species i of Σ_k D_ik
//! q(k). E[X²] is the same on squared distances, and E[X X'] is Σ_u T_u q(u) over the number of
//! pairs, with T from [`super::products`].
//!
//! The products take O(n²K²) time at worst for lists of K neighbours, so a large pool gets short
//! lists. The second moments are then exact for the distance *capped* at that of the K-th
//! neighbour. The *excess*, which is X less the capped X, has its second moments bounded from
//! longer lists, of which no products are needed. See `docs/between-sites.md`.

use std::collections::BTreeMap;

use super::list_length::{EXACT_MISS_CHANCE, LARGEST_MISS_CHANCE, depth_for};
use crate::{
    Result,
    control::Control,
    geometry::dot,
    moments::{
        Budget,
        neighbours::{Neighbours, OverlapIndex, for_each_list, steps_of},
    },
    numeric::{miss_probabilities, pair_count},
    pool::Pool,
};

/// The moments of the distances X and X' from two species to a site that has neither.
#[derive(Debug, Clone, Copy, Default)]
pub struct DistanceMoments {
    /// The mean of X, which is always exact.
    pub mean: f64,
    /// The mean of the capped X.
    pub capped_mean: f64,
    /// The mean square of the capped X. It is NaN if the lists are too short for this richness,
    /// and the standard deviation of any pair of sites that needs it is then NaN too.
    pub square: f64,
    /// The mean product of the capped X and X'.
    pub product: f64,
    /// An upper bound on the mean square of the excess of X.
    pub excess_square: f64,
    /// An upper bound on the mean product of the excesses of X and X'.
    pub excess_product: f64,
    /// Whether X exceeds its cap with more than a negligible chance.
    pub is_approximate: bool,
}

/// The [`DistanceMoments`] for each of the ascending `richnesses`, in a pool of two species or
/// more. `capped` holds the lists of K neighbours and their sums T_u, unless only the means are
/// wanted.
pub fn by_richness(
    pool: &dyn Pool,
    richnesses: &[usize],
    capped: Option<(&Neighbours, &[f64])>,
    budget: Budget,
    control: &Control,
) -> Result<BTreeMap<usize, DistanceMoments>> {
    let (lists, unions) = capped.unzip();
    let exact_depth = depth_for(pool.size(), richnesses[0], EXACT_MISS_CHANCE);
    let steps = MeanSteps::new(pool, exact_depth, lists, control)?;
    let cap = lists.map_or(0, Neighbours::depth);
    let sums = PoolSums { pool_size: pool.size(), cap, steps, unions };
    Ok(richnesses.iter().map(|&richness| (richness, sums.moments(richness, budget))).collect())
}

/// The sums over the pool from which the moments at every richness follow.
struct PoolSums<'a> {
    pool_size: usize,
    /// K, the number of neighbours at which distances are capped.
    cap: usize,
    steps: MeanSteps,
    /// The sums T_u of the products of capped steps, unless only the means are computed.
    unions: Option<&'a [f64]>,
}

impl PoolSums<'_> {
    fn moments(&self, richness: usize, budget: Budget) -> DistanceMoments {
        let size = self.pool_size;
        let steps = &self.steps;
        let missed: Vec<f64> =
            miss_probabilities(size - 1, richness).take(steps.distance.len()).collect();
        let mean = dot(&steps.distance, &missed);

        let list_missed = miss_probabilities(size - 1, richness).nth(self.cap).unwrap_or(0.0);
        let is_approximate = self.cap < size - 1 && list_missed > EXACT_MISS_CHANCE;
        let is_accurate_enough =
            !is_approximate || (budget.may_approximate && list_missed <= LARGEST_MISS_CHANCE);
        let Some(unions) = self.unions.filter(|_| is_accurate_enough) else {
            return DistanceMoments { mean, square: f64::NAN, ..DistanceMoments::default() };
        };

        let products = unions
            .iter()
            .zip(miss_probabilities(size - 2, richness))
            .map(|(sum, chance)| sum * chance);
        let excess_square = dot(&steps.squared_excess, &missed);
        DistanceMoments {
            mean,
            capped_mean: dot(&steps.distance[..self.cap], &missed),
            square: dot(&steps.squared_distance[..self.cap], &missed),
            product: products.sum::<f64>() / pair_count(size),
            excess_square,
            excess_product: self.excess_product_bound(richness, excess_square),
            is_approximate,
        }
    }

    /// The smaller of two upper bounds on the mean product of two species' excesses.
    fn excess_product_bound(&self, richness: usize, excess_square: f64) -> f64 {
        let size = self.pool_size;
        let steps = &self.steps;
        // The first bound applies the Cauchy-Schwarz inequality to the pairs whose lists overlap.
        // For the other pairs, the site must miss both capped lists, and also the longer of the
        // two uncapped ones. A list may hold the other species, which is known to be absent, so
        // each list counts as one shorter than it is.
        let missed = miss_probabilities(size - 2, richness);
        let both_lists_missed = missed.clone().nth((2 * self.cap).saturating_sub(2)).unwrap_or(0.0);
        let mut overlapping = 0.0;
        let mut disjoint = 0.0;
        for (step, chance) in (1..steps.distance.len()).zip(missed).skip(self.cap - 1) {
            overlapping += steps.overlapping_squared_excess[step] * chance;
            disjoint += steps.distance[step] * chance.min(both_lists_missed).sqrt();
        }
        let from_lists = overlapping + disjoint * disjoint * size as f64 / (size - 1) as f64;

        // The second applies that inequality to all pairs. Knowing that one more species is absent
        // raises no chance by more than a factor of (n - 1) / (n - 1 - r).
        let from_squares =
            excess_square * (size - 1) as f64 / (size - 1).saturating_sub(richness).max(1) as f64;
        from_lists.min(from_squares)
    }
}

/// The increase of some functions of the distance at each step, averaged over the species.
struct MeanSteps {
    distance: Vec<f64>,
    squared_distance: Vec<f64>,
    squared_excess: Vec<f64>,
    /// As `squared_excess`, but with each species multiplied by the fraction of the others whose
    /// lists overlap its own.
    overlapping_squared_excess: Vec<f64>,
}

impl MeanSteps {
    /// Takes the steps to the first `depth` neighbours. If there are more neighbours, one last step
    /// reaches the pool's diameter, so that the excess is never underestimated.
    fn new(
        pool: &dyn Pool,
        depth: usize,
        capped_lists: Option<&Neighbours>,
        control: &Control,
    ) -> Result<Self> {
        let size = pool.size();
        let cap = capped_lists.map_or(depth, Neighbours::depth);
        let fractions = match capped_lists {
            Some(lists) if cap < size - 1 => overlapping_fractions(lists, control)?,
            _ => vec![0.0; size],
        };
        let mut fractions = fractions.into_iter();
        let zeros = || vec![0.0; depth + 1];
        let mut means = Self {
            distance: zeros(),
            squared_distance: zeros(),
            squared_excess: zeros(),
            overlapping_squared_excess: zeros(),
        };
        for_each_list(pool, depth, control, |list| {
            let farthest = if depth < size - 1 { pool.diameter_bound() } else { list[depth - 1].0 };
            let list = [list, &[(farthest, 0)]].concat();
            let fraction = fractions.next().unwrap_or(0.0);
            for (at, (step, &(distance, _))) in steps_of(&list).zip(&list).enumerate() {
                // This step's increase of (distance - origin)², over the number of species.
                let squared_from =
                    |origin: f64| step * (2.0 * (distance - origin) - step) / size as f64;
                let excess = if at >= cap { squared_from(list[cap - 1].0) } else { 0.0 };
                means.distance[at] += step / size as f64;
                means.squared_distance[at] += squared_from(0.0);
                means.squared_excess[at] += excess;
                means.overlapping_squared_excess[at] += fraction * excess;
            }
        })?;
        Ok(means)
    }
}

/// For each species, the fraction of the other species whose lists overlap its own.
fn overlapping_fractions(lists: &Neighbours, control: &Control) -> Result<Vec<f64>> {
    let size = lists.size();
    let one_species = 1.0 / (size - 1) as f64;
    let index = OverlapIndex::new(lists)?;
    let mut scratch = index.scratch();
    let mut fractions = vec![0.0; size];
    for species in 0..size {
        control.check()?;
        for overlap in index.overlaps_after(species, &mut scratch) {
            fractions[species] += one_species;
            fractions[overlap.other as usize] += one_species;
        }
    }
    Ok(fractions)
}

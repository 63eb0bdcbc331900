//! The exact variance of MNTD when s of a pool's n species are drawn uniformly, with or without
//! abundances.
//!
//! Let X and X' be the distances from two different members to their nearest other members. Let F
//! be the sum of the squared abundance shares, which is 1/s without abundances. Then
//!
//! ```text
//! Var[MNTD] = F E[X²] + (1 - F) E[X X'] - E[X]².
//! ```
//!
//! [`crate::moments::neighbours`] writes each distance as a sum of steps, and sums the products of
//! steps once for all sizes. That takes O(n⁴) time at worst, and less for large s, which needs only
//! about 28 n/s neighbours of each species. See `docs/neighbours.md`.

use crate::{
    Result,
    control::{Control, map_cases},
    moments::{
        DISTANCE_SUM_ROUNDING,
        neighbours::{Neighbours, PairPresence, union_sums, union_work},
        sd_error_from_variance,
    },
    null::{Case, Null},
    numeric::{miss_probabilities, pair_count, sum},
    pool::Pool,
};

/// A product of steps is left out if the draw misses all the neighbours that it needs absent with
/// less than this chance, which changes no digit of the sd.
const NEGLIGIBLE_UNION_CHANCE: f64 = 1e-22;

/// A job of more than this work first tries shorter lists, which take about a quarter of the time.
const SMALL_WORK: f64 = 1e8;
const FIRST_UNION_CHANCE: f64 = 1e-12;

/// The shorter lists are kept if the bound on every sd's error is within this fraction of that sd.
const FIRST_TOLERANCE: f64 = 1e-6;

/// The most entries in all lists of neighbours together. More would take gigabytes.
const MOST_ENTRIES: f64 = 5e7;

/// A list of K neighbours overlaps the lists of about this many times K other species.
const OVERLAPS_PER_NEIGHBOUR: f64 = 6.0;

/// The number of neighbours that the smallest draw needs, which is enough for the larger ones.
fn depth(pool: &dyn Pool, null: &Null, least_chance: f64) -> usize {
    let size = pool.size();
    let smallest_draw = null.sizes().min().unwrap_or(2);
    miss_probabilities(size - 2, smallest_draw - 2)
        .take(size - 1)
        .take_while(|&chance| chance >= least_chance)
        .count()
}

/// The length of the lists that are tried first.
fn first_depth(pool: &dyn Pool, null: &Null) -> usize {
    let full = depth(pool, null, NEGLIGIBLE_UNION_CHANCE);
    if work_of_lists(pool, full) <= SMALL_WORK {
        full
    } else {
        depth(pool, null, FIRST_UNION_CHANCE)
    }
}

/// The predicted work of [`sds`], which is infinite if the lists would take too much memory.
pub fn work(pool: &dyn Pool, null: &Null) -> f64 {
    let fits = work_of_lists(pool, depth(pool, null, NEGLIGIBLE_UNION_CHANCE)).is_finite();
    if fits { work_of_lists(pool, first_depth(pool, null)) } else { f64::INFINITY }
}

fn work_of_lists(pool: &dyn Pool, depth: usize) -> f64 {
    let n = pool.size() as f64;
    if n * depth as f64 > MOST_ENTRIES {
        return f64::INFINITY;
    }
    // A list ends at the other species, which is halfway down a whole one on average.
    let steps = depth as f64 * (1.0 - depth as f64 / (2.0 * n));
    let overlapping = n.min(OVERLAPS_PER_NEIGHBOUR * depth as f64);
    Neighbours::work(pool, depth) + union_work(n * overlapping / 2.0, steps)
}

/// The standard deviation of MNTD for each case of `null`, with a bound on its error.
pub fn sds(pool: &dyn Pool, null: &Null, control: &Control) -> Result<Vec<(f64, f64)>> {
    let first = first_depth(pool, null);
    let full = depth(pool, null, NEGLIGIBLE_UNION_CHANCE);
    let found = sds_from_lists(pool, null, first, control)?;
    if first == full || found.iter().all(|&(sd, error)| error <= FIRST_TOLERANCE * sd) {
        return Ok(found);
    }
    sds_from_lists(pool, null, full, control)
}

fn sds_from_lists(
    pool: &dyn Pool,
    null: &Null,
    depth: usize,
    control: &Control,
) -> Result<Vec<(f64, f64)>> {
    let mut lists = Neighbours::new(pool, depth, control)?;
    // Shifting all distances changes no variance, and leaves less to cancel.
    lists.subtract_least();
    let sums = StepSums::new(&lists, control)?;
    map_cases(&null.cases, control, |case| sums.sd(pool, case))
}

/// Sums over the pool that serve every size of draw. Entry k of each counts towards its expected
/// value when the draw misses k given species.
struct StepSums {
    /// The steps of the distance X, summed over the species.
    steps: Vec<f64>,
    /// The steps of X², summed over the species.
    squares: Vec<f64>,
    /// The products of the steps of X and X', summed over the pairs of species.
    products: Vec<f64>,
}

impl StepSums {
    fn new(lists: &Neighbours, control: &Control) -> Result<Self> {
        let depth = lists.depth();
        let products = union_sums(lists, PairPresence::BothDrawn, depth, control)?;
        let mut steps = vec![0.0; depth];
        let mut squares = vec![0.0; depth];
        for species in 0..lists.size() {
            let mut distance = 0.0;
            let totals = steps.iter_mut().zip(&mut squares);
            for ((step_total, square_total), step) in totals.zip(lists.steps(species)) {
                *step_total += step;
                *square_total += step * (2.0 * distance + step);
                distance += step;
            }
        }
        Ok(Self { steps, squares, products })
    }

    /// The standard deviation for one case, and a bound on its error.
    fn sd(&self, pool: &dyn Pool, case: &Case) -> (f64, f64) {
        let size = pool.size();
        let depth = self.steps.len();
        let has_equal_shares =
            || case.shares.iter().all(|shares| shares.iter().all(|&f| f == shares[0]));
        if case.size == size && has_equal_shares() {
            return (0.0, 0.0);
        }
        // The expected value of a sum, given that `known` particular species are drawn.
        let expected = |sums: &[f64], known: usize| {
            let chances = miss_probabilities(size - known, case.size - known);
            sum(sums.iter().zip(chances).map(|(sum, chance)| sum * chance))
        };
        let mean = expected(&self.steps, 1) / size as f64;
        let mean_square = expected(&self.squares, 1) / size as f64;
        let mean_product = expected(&self.products, 2) / pair_count(size);
        let squared_shares = match &case.shares {
            Some(shares) => sum(shares.iter().map(|f| f * f)),
            None => 1.0 / case.size as f64,
        };
        let second_moment = squared_shares * mean_square + (1.0 - squared_shares) * mean_product;
        let variance = (second_moment - mean * mean).max(0.0);

        let chance_left_out = if depth < size - 1 {
            miss_probabilities(size - 2, case.size - 2).nth(depth).unwrap_or(0.0)
        } else {
            0.0
        };
        let error = 4.0 * DISTANCE_SUM_ROUNDING * second_moment
            + 3.0 * chance_left_out * pool.diameter_bound().powi(2);
        if variance < error {
            (0.0, (2.0 * error).sqrt())
        } else {
            (variance.sqrt(), sd_error_from_variance(variance, error))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{pool::Points, random::Random};

    #[test]
    fn shorter_lists_give_the_sd_within_its_reported_error() {
        let control = &Control::default();
        let pool = &Points::on_small_lattice(400, &mut Random::new(1, 0));
        let null = &Null::uniform([80, 120]);
        let full = depth(pool, null, NEGLIGIBLE_UNION_CHANCE);
        assert!(first_depth(pool, null) < full);
        let exact = sds_from_lists(pool, null, full, control).unwrap();
        let chosen = sds(pool, null, control).unwrap();
        let too_short = sds_from_lists(pool, null, 60, control).unwrap();
        for ((exact, chosen), too_short) in exact.into_iter().zip(chosen).zip(too_short) {
            assert!(chosen.1 <= FIRST_TOLERANCE * chosen.0);
            assert!((chosen.0 - exact.0).abs() <= chosen.1 + exact.1);
            assert!((too_short.0 - exact.0).abs() <= too_short.1 + exact.1);
        }
    }
}

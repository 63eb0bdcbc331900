//! The exact mean of MNTD when each species i enters the draw S independently with probability p_i,
//! given that S has at least two species.
//!
//! MNTD divides by the size |S|, which ties the species together. Writing 1/|S| as the integral of
//! z^(|S|-1) over (0, 1) makes them independent again, with probabilities t_i = p_i z / (1 - p_i +
//! p_i z). Let F(z) = E[z^|S|], let (k) be the k-th nearest neighbour of species i, and let d_i(k)
//! be its distance. Then
//!
//! ```text
//! E[MNTD; |S| ≥ 2] = ∫ F(z)/z Σ_i t_i Σ_k d_i(k) t_(k) Π_(j<k) (1 - t_(j)) dz.
//! ```
//!
//! The same integral with every distance set to 1 is P(|S| ≥ 2), and the mean is the ratio of the
//! two. The integrand is a polynomial with positive terms, so Gauss-Legendre quadrature gives it to
//! within rounding. Sorting the neighbours of n species takes O(n² log n) time. See
//! `docs/pairwise.md`.

use std::f64::consts::PI;

use super::{
    NEGLIGIBLE_NEIGHBOUR_CHANCE,
    neighbours::{by_distance, sorting_work, sum_over_species},
};
use crate::{Result, control::Control, memory, pool::Pool};

/// The predicted work of one neighbour at one node of the quadrature.
const NODE_WORK: f64 = 0.5;

/// The largest number of nodes, which is exact for polynomials up to degree 127. On the interval
/// that is integrated, the terms of higher degree are negligible.
const MOST_NODES: usize = 64;

/// F(z) is at most exp(-(1-z) Σp). The integral leaves out the z at which (1-z) Σp exceeds this.
const NEGLIGIBLE_EXPONENT: f64 = 50.0;

/// The predicted work of [`mean`].
pub fn work(pool: &dyn Pool, prob: &[f64]) -> f64 {
    let n = pool.size() as f64;
    let visited = (-NEGLIGIBLE_NEIGHBOUR_CHANCE.ln() / prob.iter().sum::<f64>()).min(1.0);
    let summing = visited * NODE_WORK * MOST_NODES as f64;
    sorting_work(pool) + n * n * summing
}

/// The mean of MNTD, where `prob` holds each species' probability of being drawn.
pub fn mean(pool: &dyn Pool, prob: &[f64], control: &Control) -> Result<f64> {
    let start = (1.0 - NEGLIGIBLE_EXPONENT / prob.iter().sum::<f64>()).max(0.0);
    let nodes = gauss_legendre(prob.len().div_ceil(2).min(MOST_NODES), start, 1.0);
    let count = nodes.len();

    // Tiny probabilities would underflow in pairs. The scale drops out of the final ratio.
    let mut descending = prob.to_vec();
    descending.sort_unstable_by(|a, b| b.total_cmp(a));
    let scale = descending[0].sqrt() * descending[1].sqrt();
    // The tables hold t_i / scale and 1 - t_i, with a row for each species and a column per node.
    let table = |numerator: &dyn Fn(f64, f64) -> f64| {
        memory::collect((0..prob.len() * count).map(|at| {
            let p = prob[at / count];
            let z = nodes[at % count].0;
            numerator(p, z) / (1.0 - p + p * z)
        }))
    };
    let present = table(&|p, z| p / scale * z)?;
    let absent = table(&|p, _| 1.0 - p)?;

    let sums = sum_over_species(pool, 2 * count, control, |species, distances, sums| {
        if prob[species] == 0.0 {
            return;
        }
        let others = (0..prob.len()).filter(|&other| other != species && prob[other] > 0.0);
        let (distance_sums, chances) = sums.split_at_mut(count);
        let own = &present[species * count..][..count];
        let mut nearer_absent = vec![1.0; count];
        for other in by_distance(distances, others) {
            let present = &present[other * count..][..count];
            let absent = &absent[other * count..][..count];
            for node in 0..count {
                let chance = own[node] * present[node] * nearer_absent[node];
                distance_sums[node] += chance * distances[other];
                chances[node] += chance;
                nearer_absent[node] *= absent[node];
            }
            // The first node has the least z, and so the largest chance that all are absent.
            if nearer_absent[0] < NEGLIGIBLE_NEIGHBOUR_CHANCE {
                break;
            }
        }
    })?;

    let weight = |&(z, weight): &(f64, f64)| {
        weight / z * prob.iter().map(|p| 1.0 - p + p * z).product::<f64>()
    };
    let integral =
        |values: &[f64]| nodes.iter().map(weight).zip(values).map(|(w, v)| w * v).sum::<f64>();
    Ok(integral(&sums[..count]) / integral(&sums[count..]))
}

/// The nodes, ascending, and the weights of Gauss-Legendre quadrature from `start` to `end`. The
/// nodes are the roots of the Legendre polynomial of degree `count`, found by Newton's method.
fn gauss_legendre(count: usize, start: f64, end: f64) -> Vec<(f64, f64)> {
    let n = count as f64;
    let half_width = (end - start) / 2.0;
    let node = |index: usize| {
        let mut x = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
        let mut slope = 1.0;
        for _ in 0..8 {
            // Legendre's recurrence gives the polynomials of degrees k - 1 and k at x.
            let mut previous = 1.0;
            let mut value = x;
            for k in (2..=count).map(|k| k as f64) {
                let next = ((2.0 * k - 1.0) * x * value - (k - 1.0) * previous) / k;
                previous = value;
                value = next;
            }
            slope = n * (x * value - previous) / (x * x - 1.0);
            x -= value / slope;
        }
        let weight = 2.0 * half_width / ((1.0 - x * x) * slope * slope);
        (start + half_width * (x + 1.0), weight)
    };
    (0..count).map(node).collect()
}

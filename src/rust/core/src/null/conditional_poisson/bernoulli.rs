//! Bernoulli draws, as a random size followed by a conditional Poisson draw of that size.

use super::{ConditionalPoissonDraws, NEGLIGIBLE_RELATIVE_CHANCE};
use crate::{Result, control::Control, null::odds, pool::Species, random::Random};

/// A sampler of the Bernoulli model, conditional on a draw's holding some least number of species.
///
/// With odds w_i = p_i / (1 - p_i), the probability of size k is proportional to their elementary
/// symmetric polynomial e_k. The size is picked from that distribution, and the members after it.
/// Rejecting the draws that are too small would never end on tiny probabilities.
pub struct BernoulliDraws {
    given_size: ConditionalPoissonDraws,
    sizes: Vec<(usize, f64)>,
    neglected: f64,
}

impl BernoulliDraws {
    /// Prepares draws of at least `least` species, where species i is present with probability
    /// `prob[i]`. At least that many species must have a positive probability.
    pub fn new(prob: &[f64], least: usize, control: &Control) -> Result<Self> {
        // Bernstein's inequality leaves a negligible chance beyond this size.
        let variance: f64 = prob.iter().map(|p| p * (1.0 - p)).sum();
        let largest = (prob.iter().sum::<f64>() + 10.0 * variance.sqrt()) as usize + least + 40;
        let given_size = ConditionalPoissonDraws::new(&odds(prob), largest, control)?;

        let certain = given_size.certain.len();
        let smallest = least.max(certain);
        let root = given_size.nodes.len().checked_sub(1).map(|root| given_size.splits_of(root));
        // The ratios P(size + 1) / P(size), from the smallest size on.
        let splits = root.into_iter().flatten().skip(smallest - certain);
        let ratios: Vec<f64> = splits.map(|split| split.ratio * given_size.scale).collect();
        let chances = chances_relative_to_mode(&ratios);
        let total: f64 = chances.iter().sum();

        // The chance of the largest size stands in for that of the sizes beyond it.
        let is_truncated = largest < prob.iter().filter(|&&p| p > 0.0).count();
        let beyond_largest = if is_truncated { chances[chances.len() - 1] / total } else { 0.0 };
        let unlikely = chances.iter().filter(|&&chance| chance < NEGLIGIBLE_RELATIVE_CHANCE);
        let neglected = unlikely.sum::<f64>() / total + beyond_largest;

        let mut sizes = Vec::new();
        for (size, chance) in (smallest..).zip(chances) {
            if chance >= NEGLIGIBLE_RELATIVE_CHANCE {
                sizes.push((size, chance / total));
            }
        }
        Ok(Self { given_size, sizes, neglected })
    }

    /// Each size whose probability is not negligible, in ascending order, with that probability.
    pub fn sizes(&self) -> &[(usize, f64)] {
        &self.sizes
    }

    /// The total probability of the sizes that [`sizes`](Self::sizes) leaves out.
    pub fn neglected(&self) -> f64 {
        self.neglected
    }

    /// Replaces `out` by a draw.
    pub fn draw(&self, random: &mut Random, out: &mut Vec<Species>) {
        self.given_size.draw(self.draw_size(random), random, out);
    }

    /// The number of species in a draw.
    pub fn draw_size(&self, random: &mut Random) -> usize {
        let mut remaining = random.unit();
        let reached = self.sizes.iter().find(|(_, chance)| {
            remaining -= chance;
            remaining < 0.0
        });
        // Rounding can leave the probabilities just short of summing to 1.
        reached.unwrap_or(&self.sizes[0]).0
    }
}

/// The values P(k) / P(mode) of a distribution, from its decreasing ratios P(k + 1) / P(k).
fn chances_relative_to_mode(ratios: &[f64]) -> Vec<f64> {
    let mode = ratios.partition_point(|&ratio| ratio > 1.0);
    let mut chances = vec![1.0; ratios.len().max(1)];
    for k in mode + 1..chances.len() {
        chances[k] = chances[k - 1] * ratios[k - 1];
    }
    for k in (0..mode).rev() {
        chances[k] = chances[k + 1] / ratios[k];
    }
    chances
}

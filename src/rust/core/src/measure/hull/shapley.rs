//! The Shapley values of the hull volume.
//!
//! A term of [`facets`](super::facets) counts a cone if the d corners of its facet are present and
//! some m other species are absent. In a random order of the species, a given corner completes that
//! event with the probability B(d, m + 1), where B is the beta function. A given one of the m
//! species ends it with the probability B(d + 1, m). So the cone is credited to each corner with
//! the first weight, and debited from each of the m species with the second.
//!
//! Those m species are the earlier rays on one side of the pencil and the later rays on the other,
//! so running sums give all the debits in O(n) time for n rays.

use super::{pencils::SortedPencil, ridges::PencilSum};
use crate::moments::extremal::Uniform;

/// The weights B(d, m + 1) and B(d + 1, m), for each m.
pub struct Weights {
    credits: Vec<f64>,
    debits: Vec<f64>,
}

impl Weights {
    pub fn new(dims: usize, count: usize) -> Self {
        let dims = dims as f64;
        let mut credits = vec![1.0 / dims];
        let mut debits = vec![0.0];
        for absent in 1..count {
            debits.push(credits[absent - 1] * dims / (dims + absent as f64));
            credits.push(credits[absent - 1] * absent as f64 / (dims + absent as f64));
        }
        Self { credits, debits }
    }
}

/// d! times the Shapley value of each species, summed over some ridges.
pub struct Shares<'a> {
    weights: &'a Weights,
    pub totals: Vec<f64>,
    /// For each species, the debits of the two terms of its facet in the present pencil. Term s
    /// needs the earlier rays on side s to be absent.
    debits: Vec<[f64; 2]>,
    suffixes: Vec<[u32; 2]>,
}

impl<'a> Shares<'a> {
    pub fn new(weights: &'a Weights) -> Self {
        let count = weights.credits.len();
        Self {
            weights,
            totals: vec![0.0; count],
            debits: vec![[0.0; 2]; count],
            suffixes: Vec::new(),
        }
    }
}

impl PencilSum for Shares<'_> {
    fn add(&mut self, pencil: SortedPencil) {
        let Self { weights, totals, debits, suffixes } = self;
        let mut ridge_credit = 0.0;
        // The debits of the groups of tied rays that are still to come, by term.
        let mut later = [0.0; 2];
        pencil.visit_facets(&Uniform { pool_size: totals.len() }, suffixes, |ray, absent| {
            let species = ray.point as usize;
            let side = usize::from(ray.side & 1);
            let cone = pencil.cone(species).value;
            let [positive, negative] = absent.map(|count| count as usize);
            let credit = cone * (weights.credits[positive] - weights.credits[negative]);
            totals[species] += credit;
            ridge_credit += credit;
            debits[species][side] = cone * weights.debits[positive];
            debits[species][1 - side] = -cone * weights.debits[negative];
            later = [0, 1].map(|term| later[term] + debits[species][term]);
        });
        pencil.ridge.iter().for_each(|&species| totals[species] += ridge_credit);
        pencil.displacing.iter().for_each(|&species| totals[species] -= later[0] + later[1]);

        let mut earlier = [0.0; 2];
        for group in pencil.rays.chunk_by(|_, next| next.tied) {
            // Within a group, a ray must be absent for both terms of the later rays on its own
            // side, and of all rays on the other side.
            let mut by_side = [0.0; 2];
            let mut by_term = [0.0; 2];
            for ray in group.iter().rev() {
                let side = usize::from(ray.side & 1);
                let own = std::mem::take(&mut debits[ray.point as usize]);
                totals[ray.point as usize] -= by_side[side];
                by_side[side] += own[0] + own[1];
                by_term = [0, 1].map(|term| by_term[term] + own[term]);
            }
            later = [0, 1].map(|term| later[term] - by_term[term]);
            for ray in group {
                let side = usize::from(ray.side & 1);
                totals[ray.point as usize] -= by_side[1 - side] + later[side] + earlier[1 - side];
            }
            earlier = [0, 1].map(|term| earlier[term] + by_term[term]);
        }
    }
}

//! Each species' contribution to the total length of the branches above the survivors.
//!
//! A species adds a branch above it if all the other species below that branch are lost. Its
//! Shapley value is its equal share of each such branch. Both take one pass up the tree and one
//! pass down, in O(n) time for n nodes.

use super::{Attribution, Contribution};
use crate::{Result, memory};

/// The predicted work of one node, in both passes.
pub const NODE_WORK: f64 = 15.0;

/// A rooted tree whose root is node 0, and in which each parent has a lower number than its
/// children.
pub struct Branches<P, L> {
    pub node_count: usize,
    pub parent: P,
    /// The length of the branch above a node.
    pub length: L,
}

impl<P: Fn(usize) -> usize, L: Fn(usize) -> f64> Branches<P, L> {
    /// The contributions of the species at these `tips`.
    pub fn contributions(
        &self,
        tips: &[usize],
        attribution: Attribution,
    ) -> Result<Vec<Contribution>> {
        memory::require_room(4 * self.node_count + 2 * tips.len())?;
        let of_node = match attribution {
            Attribution::Marginal(survival) => self.lengths_at_stake(tips, survival),
            Attribution::Shapley => self.fair_shares(tips),
        };
        Ok(tips.iter().map(|&tip| Contribution::exact(of_node[tip])).collect())
    }

    /// For each node, the expected length above it that no survivor outside its clade covers.
    fn lengths_at_stake(&self, tips: &[usize], survival: &[f64]) -> Vec<f64> {
        // The chances that all species are lost: below a node, and below its later siblings.
        let mut clade_lost = vec![1.0; self.node_count];
        let mut later_lost = vec![1.0; self.node_count];
        tips.iter().zip(survival).for_each(|(&tip, p)| clade_lost[tip] = 1.0 - p);
        for node in (1..self.node_count).rev() {
            let parent = (self.parent)(node);
            later_lost[node] = clade_lost[parent];
            clade_lost[parent] *= clade_lost[node];
        }
        // The same chance for the children of a node that have been passed.
        let mut earlier_lost = vec![1.0; self.node_count];
        let mut at_stake = vec![0.0; self.node_count];
        for node in 1..self.node_count {
            let parent = (self.parent)(node);
            let siblings_lost = earlier_lost[parent] * later_lost[node];
            at_stake[node] = (self.length)(node) + siblings_lost * at_stake[parent];
            earlier_lost[parent] *= clade_lost[node];
        }
        at_stake
    }

    /// For each node, the sum over the branches above it of their length per species below them.
    fn fair_shares(&self, tips: &[usize]) -> Vec<f64> {
        let mut species_below = vec![0u32; self.node_count];
        tips.iter().for_each(|&tip| species_below[tip] = 1);
        for node in (1..self.node_count).rev() {
            species_below[(self.parent)(node)] += species_below[node];
        }
        let mut shares = vec![0.0; self.node_count];
        for node in 1..self.node_count {
            let own = (self.length)(node) / f64::from(species_below[node].max(1));
            shares[node] = shares[(self.parent)(node)] + own;
        }
        shares
    }
}

//! The distance from every node of a tree to the nearest species of a site, in two passes.
//!
//! The distance d starts as 0 at the site's tips and as infinity elsewhere. The first pass goes
//! from the tips to the root, and sets d(parent) = min(d(parent), d(child) + length). That finds
//! the nearest species below each node. The second pass goes back with the roles exchanged, and
//! finds those that are reached through the parent. A site takes O(n) time for n nodes, whatever
//! its richness, and the distances are sums of lengths in which nothing cancels.
//!
//! The nodes are numbered so that node i is the tip of species i. Shuffling the species' labels
//! then only renumbers the tips, and the table of sites stays as it is.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*};

use super::{
    SitePairs,
    node_sums::{BLOCK, Lanes, NodeSums, NodeValues, load, store},
};
use crate::{
    Result, memory,
    pool::{Branch, Communities, Species, Tree},
    simd::Aligned,
};

/// The distances to the nearest species of each site. A source's nodes are its species, weighted by
/// their shares.
pub struct NearestOnTree<'a> {
    shares: &'a Communities,
    /// The branches in preorder, so that each comes before those below it.
    branches: Vec<Branch>,
}

impl<'a> NearestOnTree<'a> {
    /// The predicted work of the sums for these `pairs`.
    pub fn work(tree: &Tree, sites: &Communities, pairs: &SitePairs) -> f64 {
        let richness = sites.cell_count() as f64 / sites.site_count() as f64;
        // Each row is written at the start, and again in each of the two passes.
        NodeSums::work(sites.site_count(), pairs, richness, 3.0 * tree.node_count() as f64)
    }

    /// Species i of the table lies at the tip that the `tree` has for species `labels[i]`. The
    /// labels must be a permutation of the tree's species.
    pub fn new(tree: &Tree, shares: &'a Communities, labels: &[Species]) -> Result<Self> {
        let mut numbers = memory::collect((0..tree.node_count()).map(|_| usize::MAX))?;
        for (species, &label) in labels.iter().enumerate() {
            numbers[tree.node_of(label)] = species;
        }
        let inner_nodes = numbers.iter_mut().filter(|number| **number == usize::MAX);
        inner_nodes.zip(labels.len()..).for_each(|(number, next)| *number = next);
        let branch_above = |node: usize| Branch {
            parent: numbers[tree.parent(node)],
            child: numbers[node],
            length: tree.length(node),
        };
        Ok(Self { shares, branches: memory::collect((1..tree.node_count()).map(branch_above))? })
    }
}

impl NodeValues for NearestOnTree<'_> {
    const IS_SYMMETRIC: bool = false;

    fn node_count(&self) -> usize {
        self.branches.len() + 1
    }

    #[inline(always)]
    fn of_source(&self, site: usize) -> (&[u32], &[f64]) {
        let site = self.shares.site(site);
        (site.species, site.abundances)
    }

    #[inline(always)]
    fn of_targets<S: Simd>(&self, simd: S, targets: Range<usize>) -> Vec<Lanes> {
        let mut table = infinite_rows(self.node_count());
        for (lane, site) in targets.enumerate() {
            self.of_source(site).0.iter().for_each(|&tip| table[tip as usize].0[lane] = 0.0);
        }
        for &Branch { parent, child, length } in self.branches.iter().rev() {
            shorten(simd, &mut table, [child, parent], length);
        }
        for &Branch { parent, child, length } in &self.branches {
            shorten(simd, &mut table, [parent, child], length);
        }
        table
    }
}

/// This is not inlined, because under AVX-512 the compiler would write it as slow scattered stores.
#[inline(never)]
fn infinite_rows(count: usize) -> Vec<Lanes> {
    vec![Aligned([f64::INFINITY; BLOCK]); count]
}

/// Lowers the distances of the node `to`, where the way through its neighbour `from` is shorter.
#[inline(always)]
fn shorten<S: Simd>(simd: S, table: &mut [Lanes], [from, to]: [usize; 2], length: f64) {
    let through = load(simd, &table[from]);
    let known = load(simd, &table[to]);
    store([known[0].min(through[0] + length), known[1].min(through[1] + length)], &mut table[to]);
}

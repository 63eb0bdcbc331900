//! The distance from every node of a tree to the nearest species of a site, in two passes.
//!
//! The distance d starts as 0 at the site's tips and as infinity elsewhere. The first pass goes
//! from the tips to the root, and sets d(parent) = min(d(parent), d(child) + length). That finds
//! the nearest species below each node. The second pass goes back with the roles exchanged, and
//! finds those that are reached through the parent. A site takes O(n) time for n nodes, whatever
//! its richness, and the distances are sums of lengths in which nothing cancels.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*};

use super::{
    SitePairs,
    node_sums::{BLOCK, Lanes, NodeSums, NodeValues, load, store},
};
use crate::{
    Result, memory,
    pool::{Communities, Tree},
    simd::Aligned,
};

/// The distances to the nearest species of each site. A source's nodes are its tips, weighted by
/// their shares.
pub struct NearestOnTree<'a> {
    tree: &'a Tree,
    shares: &'a Communities,
    /// The node of each cell's species.
    tips: Vec<u32>,
}

impl<'a> NearestOnTree<'a> {
    /// The predicted work of the sums for these `pairs`.
    pub fn work(tree: &Tree, sites: &Communities, pairs: &SitePairs) -> f64 {
        let richness = sites.cell_count() as f64 / sites.site_count() as f64;
        // Each row is written at the start, and again in each of the two passes.
        NodeSums::work(sites.site_count(), pairs, richness, 3.0 * tree.node_count() as f64)
    }

    pub fn new(tree: &'a Tree, shares: &'a Communities) -> Result<Self> {
        let mut tips = memory::reserve(shares.cell_count())?;
        for site in shares.iter() {
            tips.extend(site.species.iter().map(|&species| tree.node_of(species) as u32));
        }
        Ok(Self { tree, shares, tips })
    }
}

impl NodeValues for NearestOnTree<'_> {
    const IS_SYMMETRIC: bool = false;

    fn node_count(&self) -> usize {
        self.tree.node_count()
    }

    #[inline(always)]
    fn of_source(&self, site: usize) -> (&[u32], &[f64]) {
        (&self.tips[self.shares.cells_of(site)], self.shares.site(site).abundances)
    }

    #[inline(always)]
    fn of_targets<S: Simd>(&self, simd: S, targets: Range<usize>) -> Vec<Lanes> {
        let mut table = vec![Aligned([f64::INFINITY; BLOCK]); self.node_count()];
        for (lane, site) in targets.enumerate() {
            self.of_source(site).0.iter().for_each(|&tip| table[tip as usize].0[lane] = 0.0);
        }
        for node in (1..table.len()).rev() {
            shorten(simd, &mut table, [node, self.tree.parent(node)], self.tree.length(node));
        }
        for node in 1..table.len() {
            shorten(simd, &mut table, [self.tree.parent(node), node], self.tree.length(node));
        }
        table
    }
}

/// Lowers the distances of the node `to`, where the way through its neighbour `from` is shorter.
#[inline(always)]
fn shorten<S: Simd>(simd: S, table: &mut [Lanes], [from, to]: [usize; 2], length: f64) {
    let through = load(simd, &table[from]);
    let known = load(simd, &table[to]);
    store([known[0].min(through[0] + length), known[1].min(through[1] + length)], &mut table[to]);
}

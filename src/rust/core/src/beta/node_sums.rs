//! Sums over one site's nodes of a tree, of values that another site gives to those nodes.
//!
//! The sites that give the values are the *targets*, and are taken in blocks. A table holds each
//! node's value for all targets of a block, side by side. One pass over the nodes of a *source*
//! site then gives its sums for the whole block, in vector lanes.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};

use super::SitePairs;
use crate::{
    Result,
    control::{Control, map_each},
    memory,
    simd::Aligned,
};

/// The number of targets in a block.
pub const BLOCK: usize = 16;

/// One node's value for each target of a block.
pub type Lanes = Aligned<[f64; BLOCK]>;

const NODES_PER_PART: usize = 48;

/// The predicted work of reading or writing one node's [`Lanes`].
const LANES_WORK: f64 = 2.5;

/// The sites of a table as sources and as targets.
pub trait NodeValues: Sync {
    /// Whether the sum from one site to another equals that in the other direction.
    const IS_SYMMETRIC: bool;

    fn node_count(&self) -> usize;

    /// The nodes of a site, and the weights of their values in the sum.
    fn of_source(&self, site: usize) -> (&[u32], &[f64]);

    /// The table of the `targets`, with a row for each node.
    fn of_targets<S: Simd>(&self, simd: S, targets: Range<usize>) -> Vec<Lanes>;
}

/// The sums between the two sites of some pairs.
pub struct NodeSums {
    is_symmetric: bool,
    /// For each block, the ascending sources that are paired with any of its targets.
    sources: Vec<Vec<u32>>,
    /// For each block, the sums of those sources.
    sums: Vec<Vec<Lanes>>,
}

impl NodeSums {
    /// The predicted work, if a site has about `nodes_per_source` nodes, and making the table of a
    /// block writes a row `table_rows` times.
    pub fn work(
        site_count: usize,
        pairs: &SitePairs,
        nodes_per_source: f64,
        table_rows: f64,
    ) -> f64 {
        let blocks = site_count.div_ceil(BLOCK).min(2 * pairs.count()) as f64;
        let sums = (blocks * site_count as f64).min(2.0 * pairs.count() as f64);
        LANES_WORK * (blocks * table_rows + sums * nodes_per_source)
    }

    pub fn new<V: NodeValues>(
        values: &V,
        site_count: usize,
        pairs: &SitePairs,
        control: &Control,
    ) -> Result<Self> {
        let sources = sources_by_block(site_count, pairs, V::IS_SYMMETRIC);
        let sum_count: usize = sources.iter().map(Vec::len).sum();
        memory::require_room(BLOCK * (sum_count + memory::per_thread(values.node_count())))?;
        let of_block = |block: usize| {
            control.check()?;
            let targets = block * BLOCK..site_count.min((block + 1) * BLOCK);
            Ok(dispatch!(Level::new(), simd => sum_block(simd, values, targets, &sources[block])))
        };
        let sums = map_each(sources.len(), of_block)?;
        Ok(Self { is_symmetric: V::IS_SYMMETRIC, sources, sums })
    }

    /// The sum over the nodes of `source` of the values of `target`. The two must be a pair.
    #[inline(always)]
    pub fn between(&self, source: usize, target: usize) -> f64 {
        let [source, target] = match self.is_symmetric && source < target {
            true => [target, source],
            false => [source, target],
        };
        let block = target / BLOCK;
        self.sums[block][self.place_of(source, block)].0[target % BLOCK]
    }

    /// The position of a `source` among those of a `block`.
    #[inline(always)]
    fn place_of(&self, source: usize, block: usize) -> usize {
        let sources = &self.sources[block];
        // Most often the sources are consecutive, and need no search.
        let guess = source - sources[0] as usize;
        match sources.get(guess) {
            Some(&found) if found as usize == source => guess,
            _ => sources.partition_point(|&other| (other as usize) < source),
        }
    }
}

/// If the sums are symmetric, only the later site of a pair is a source.
fn sources_by_block(site_count: usize, pairs: &SitePairs, is_symmetric: bool) -> Vec<Vec<u32>> {
    let blocks = 0..site_count.div_ceil(BLOCK);
    let SitePairs::Listed(pairs) = pairs else {
        let first = |block: usize| if is_symmetric { block * BLOCK } else { 0 };
        return blocks.map(|block| (first(block) as u32..site_count as u32).collect()).collect();
    };
    let mut sources = vec![Vec::new(); blocks.len()];
    for &[first, second] in pairs {
        sources[first.min(second) as usize / BLOCK].push(first.max(second));
        if !is_symmetric {
            sources[first.max(second) as usize / BLOCK].push(first.min(second));
        }
    }
    for of_block in &mut sources {
        of_block.dedup();
        of_block.sort_unstable();
        of_block.dedup();
    }
    sources
}

#[inline(always)]
fn sum_block<S: Simd>(
    simd: S,
    values: &impl NodeValues,
    targets: Range<usize>,
    sources: &[u32],
) -> Vec<Lanes> {
    let mut sums = vec![Lanes::default(); sources.len()];
    if sources.is_empty() {
        return sums;
    }
    let table = values.of_targets(simd, targets);
    // The sources are taken in parts. The same part of each has much the same nodes, whose rows
    // then stay in the cache.
    let node_count: usize =
        sources.iter().map(|&site| values.of_source(site as usize).0.len()).sum();
    let parts = node_count.div_ceil(sources.len() * NODES_PER_PART);
    for part in 0..parts {
        for (&source, sums) in sources.iter().zip(&mut sums) {
            let (nodes, weights) = values.of_source(source as usize);
            let length = nodes.len().div_ceil(parts);
            let range = nodes.len().min(part * length)..nodes.len().min((part + 1) * length);
            add_rows(simd, &table, &nodes[range.clone()], &weights[range], sums);
        }
    }
    sums
}

/// Adds the weighted rows of the `nodes` to `sums`, one after another. Callers rely on that order.
#[inline(always)]
fn add_rows<S: Simd>(simd: S, table: &[Lanes], nodes: &[u32], weights: &[f64], sums: &mut Lanes) {
    let mut totals = load(simd, sums);
    for (&node, &weight) in nodes.iter().zip(weights) {
        let row = load(simd, &table[node as usize]);
        totals = [row[0].mul_add(weight, totals[0]), row[1].mul_add(weight, totals[1])];
    }
    store(totals, sums);
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, Aligned(lanes): &Lanes) -> [f64x8<S>; 2] {
    [f64x8::from_slice(simd, &lanes[..8]), f64x8::from_slice(simd, &lanes[8..])]
}

#[inline(always)]
pub fn store<S: Simd>(vectors: [f64x8<S>; 2], Aligned(lanes): &mut Lanes) {
    lanes[..8].copy_from_slice(vectors[0].as_slice());
    lanes[8..].copy_from_slice(vectors[1].as_slice());
}

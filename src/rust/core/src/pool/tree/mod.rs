//! Species as the tips of a tree. Their distance is the length of the path between them.
//!
//! With h the depth of a node below the root, and a the last common ancestor of tips i and j,
//!
//! ```text
//! D_ij = (h_i - h_a) + (h_j - h_a).
//! ```
//!
//! A distance takes constant time, after O(n log n) preparation for n nodes. Nodes are numbered in
//! preorder, so a parent comes before its children, and no pass over the tree needs recursion.

mod ancestors;
mod path_sums;
mod pruning;

use self::ancestors::Ancestors;
use super::{Points, Pool, Species};
use crate::{
    Error, Result,
    error::require,
    memory,
    numeric::{CompensatedSum, Unit},
};

/// The predicted work of finding two tips' last common ancestor and its depth.
const PAIR_WORK: f64 = 3.5;

/// The memory to allow for each node: its list of children, and what the tree stores about it.
const DOUBLES_PER_NODE: usize = 16;

/// A branch, in the caller's numbering of the nodes, in which the tips come first.
#[derive(Debug, Clone, Copy)]
pub struct Branch {
    pub parent: usize,
    pub child: usize,
    pub length: f64,
}

/// A rooted tree with branch lengths, scaled so that its longest path is just under 1.
pub struct Tree {
    /// The parent of each node. The root is its own parent.
    parents: Vec<u32>,
    /// The length of the branch above each node, which is 0 for the root.
    lengths: Vec<f64>,
    /// Each node's distance from the root. It is a compensated sum, since a short path is a
    /// difference of depths that nearly cancel.
    depths: Vec<CompensatedSum>,
    /// The tip of each species.
    tips: Vec<Tip>,
    ancestors: Ancestors,
    unit: Unit,
    diameter: f64,
}

#[derive(Clone, Copy)]
struct Tip {
    node: u32,
    /// The position of the tip among all the tips, in preorder.
    rank: u32,
}

impl Tree {
    /// Builds a tree whose tips are the nodes `0..tip_count`, from its branches in any order.
    pub fn new(tip_count: usize, branches: &[Branch]) -> Result<Self> {
        let count = branches.len() + 1;
        require(tip_count > 0 && count <= u32::MAX as usize, "a pool needs at least one species")?;
        let is_length = |branch: &Branch| branch.length >= 0.0 && branch.length.is_finite();
        require(branches.iter().all(is_length), "lengths must be finite, not negative")?;
        memory::require_room(count * DOUBLES_PER_NODE)?;
        let order = preorder(tip_count, branches).ok_or(Error::NotATree)?;

        let mut node_of = vec![0; count];
        let mut parents = vec![0];
        let mut lengths = vec![0.0];
        for (Branch { parent, child, length }, node) in order.into_iter().zip(1..) {
            node_of[child] = node;
            parents.push(node_of[parent]);
            lengths.push(length);
        }
        // Scaling by the longest branch first keeps every path finite.
        let coarse = rescale(lengths.iter().copied().fold(0.0, f64::max), &mut lengths);
        let diameter = longest_path(&parents, &lengths);
        let fine = rescale(diameter, &mut lengths);

        let mut depths = vec![CompensatedSum::default(); count];
        for node in 1..count {
            depths[node] = depths[parents[node] as usize];
            depths[node].add(lengths[node]);
        }
        let unit = Unit { exponent: coarse.exponent + fine.exponent };
        let (tips, ancestors) = index_tips(&node_of[..tip_count], &parents)?;
        Ok(Self {
            parents,
            lengths,
            depths,
            tips,
            ancestors,
            unit,
            diameter: fine.shrink(diameter),
        })
    }

    pub fn node_count(&self) -> usize {
        self.parents.len()
    }

    #[inline]
    pub fn parent(&self, node: usize) -> usize {
        self.parents[node] as usize
    }

    /// The length of the branch above a node.
    #[inline]
    pub fn length(&self, node: usize) -> f64 {
        self.lengths[node]
    }

    /// The distance from the root to a node.
    pub fn depth(&self, node: usize) -> CompensatedSum {
        self.depths[node]
    }

    /// The position of a species among all the tips, in preorder.
    pub fn rank_of(&self, species: Species) -> usize {
        self.tips[species as usize].rank as usize
    }

    /// The node that is a species' tip.
    #[inline]
    pub fn node_of(&self, species: Species) -> usize {
        self.tips[species as usize].node as usize
    }
}

impl Pool for Tree {
    fn size(&self) -> usize {
        self.tips.len()
    }

    fn unit(&self) -> Unit {
        self.unit
    }

    fn diameter_bound(&self) -> f64 {
        self.diameter
    }

    fn pair_work(&self) -> f64 {
        PAIR_WORK
    }

    fn width(&self) -> usize {
        1
    }

    fn distances(&self, species: Species, others: &[Species], out: &mut [f64]) {
        let own = self.tips[species as usize];
        let own_depth = self.depths[own.node as usize];
        for (out, &other) in out.iter_mut().zip(others) {
            let other = self.tips[other as usize];
            let ancestor = self.depths[self.ancestors.of(own.rank, other.rank)];
            *out = (own_depth.less(ancestor) + self.depths[other.node as usize].less(ancestor))
                .max(0.0);
        }
    }

    fn as_points(&self) -> Option<&Points> {
        None
    }

    fn as_tree(&self) -> Option<&Tree> {
        Some(self)
    }

    fn restricted(&self, species: &[Species]) -> Result<Box<dyn Pool + '_>> {
        Ok(Box::new(self.pruned(species)?))
    }
}

/// The tip of each species, given its node, and the table of their last common ancestors.
fn index_tips(nodes: &[u32], parents: &[u32]) -> Result<(Vec<Tip>, Ancestors)> {
    let mut in_preorder: Vec<(u32, usize)> = nodes.iter().copied().zip(0..).collect();
    in_preorder.sort_unstable();
    let mut tips = vec![Tip { node: 0, rank: 0 }; nodes.len()];
    for (&(node, species), rank) in in_preorder.iter().zip(0..) {
        tips[species] = Tip { node, rank };
    }
    // The node after a tip in preorder is a child of the last common ancestor of that tip and the
    // next.
    let adjacent_ancestors = in_preorder.windows(2).map(|pair| parents[pair[0].0 as usize + 1]);
    Ok((tips, Ancestors::new(adjacent_ancestors.collect())?))
}

/// The branches, in the preorder of their lower nodes. It is `None` unless they form one tree whose
/// tips are the nodes `0..tip_count`.
fn preorder(tip_count: usize, branches: &[Branch]) -> Option<Vec<Branch>> {
    let count = branches.len() + 1;
    let mut below = vec![Vec::new(); count];
    let mut has_parent = vec![false; count];
    for branch in branches {
        below.get_mut(branch.parent)?.push(branch);
        *has_parent.get_mut(branch.child)? = true;
    }
    let has_its_tips = (0..count).all(|node| below[node].is_empty() == (node < tip_count));
    let mut roots = (0..count).filter(|&node| !has_parent[node]);
    let root = roots.next()?;
    if roots.next().is_some() || !has_its_tips || tip_count > count {
        return None;
    }
    let mut order = Vec::with_capacity(branches.len());
    let mut stack = below[root].clone();
    while let Some(branch) = stack.pop() {
        order.push(*branch);
        stack.extend(&below[branch.child]);
    }
    // Nodes on a cycle are never reached.
    (order.len() == branches.len()).then_some(order)
}

/// Converts `lengths` to the unit in which `magnitude` lies in [0.5, 1), and returns that unit.
fn rescale(magnitude: f64, lengths: &mut [f64]) -> Unit {
    let unit = if magnitude > 0.0 { Unit::of(magnitude) } else { Unit::default() };
    lengths.iter_mut().for_each(|length| *length = unit.shrink(*length));
    unit
}

/// The length of the longest path between two tips, or from the root to a tip.
fn longest_path(parents: &[u32], lengths: &[f64]) -> f64 {
    // The height of a node is the longest path down from it, through the children seen so far.
    let mut heights = vec![0.0; parents.len()];
    let mut longest = 0.0f64;
    for node in (1..parents.len()).rev() {
        let parent = parents[node] as usize;
        let reach = heights[node] + lengths[node];
        longest = longest.max(heights[parent] + reach);
        heights[parent] = reach.max(heights[parent]);
    }
    longest
}

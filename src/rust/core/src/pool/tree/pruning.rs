//! The part of a tree that joins some of its tips to the root.
//!
//! Its nodes are the root, those tips, and the last common ancestor of each two of them that are
//! adjacent in preorder. So k tips take O(k log k) time, however large the whole tree is.

use super::{DOUBLES_PER_NODE, Tip, Tree, index_tips};
use crate::{Result, error::require, memory, pool::Species};

impl Tree {
    /// The tree of these distinct `species`, in which all distances and depths are what they were.
    pub(super) fn pruned(&self, species: &[Species]) -> Result<Self> {
        require(!species.is_empty(), "a pool needs at least one species")?;
        memory::require_room(2 * species.len() * DOUBLES_PER_NODE)?;
        let tips = || species.iter().map(|&i| self.tips[i as usize]);
        let kept = self.nodes_joining(tips().collect());
        let position = |node: u32| kept.partition_point(|&(other, _)| other < node) as u32;
        let depth = |node: u32| self.depths[node as usize];

        let parents: Vec<u32> = kept.iter().map(|&(_, parent)| position(parent)).collect();
        let (tips, ancestors) =
            index_tips(&Vec::from_iter(tips().map(|tip| position(tip.node))), &parents)?;
        Ok(Self {
            parents,
            lengths: kept
                .iter()
                .map(|&(node, parent)| depth(node).less(depth(parent)).max(0.0))
                .collect(),
            depths: kept.iter().map(|&(node, _)| depth(node)).collect(),
            tips,
            ancestors,
            unit: self.unit,
            diameter: self.diameter,
        })
    }

    /// The nodes that are kept for the `tips`, in preorder, each with its nearest kept ancestor.
    fn nodes_joining(&self, mut tips: Vec<Tip>) -> Vec<(u32, u32)> {
        tips.sort_unstable_by_key(|tip| tip.rank);
        let mut kept = vec![(0, 0)];
        // The kept nodes from the root to the present tip. Their numbers ascend.
        let mut path = vec![0];
        for (at, tip) in tips.iter().enumerate() {
            path.push(tip.node);
            let turn =
                tips.get(at + 1).map_or(0, |next| self.ancestors.of(tip.rank, next.rank) as u32);
            while let Some(node) = path.pop_if(|node| *node > turn) {
                kept.push((node, path.last().map_or(turn, |&above| above.max(turn))));
            }
            if path.last() != Some(&turn) {
                path.push(turn);
            }
        }
        kept.sort_unstable();
        kept
    }
}

//! Random trees, and path lengths that are found by climbing from the tips to the root.

use traitnull_core::pool::Branch;

use super::Dice;

/// A random tree that may have polytomies, nodes with one child, and branches of length 0.
pub fn random_tree(dice: &mut Dice, tips: usize) -> Vec<Branch> {
    let mut open: Vec<usize> = (0..tips).collect();
    let mut branches = Vec::new();
    for parent in tips.. {
        for _ in 0..dice.pick(&[1, 2, 2, 2, 4]).min(open.len()) {
            let child = open.swap_remove(dice.below(open.len()));
            let length = 3.0 * dice.unit();
            branches.push(Branch { parent, child, length: dice.pick(&[0.0, 1.0, length, length]) });
        }
        if open.is_empty() {
            break;
        }
        open.push(parent);
    }
    branches
}

/// Whether each branch lies between a tip and the root.
pub fn above(branches: &[Branch], tip: usize) -> Vec<bool> {
    let (mut on_path, mut node) = (vec![false; branches.len()], tip);
    while let Some(at) = branches.iter().position(|branch| branch.child == node) {
        on_path[at] = true;
        node = branches[at].parent;
    }
    on_path
}

pub fn path_length(branches: &[Branch], a: usize, b: usize) -> f64 {
    let above_a = above(branches, a);
    let above_b = above(branches, b);
    (0..branches.len()).filter(|&at| above_a[at] != above_b[at]).map(|at| branches[at].length).sum()
}

/// The total length of the branches between some tips and the root.
pub fn covered_length(branches: &[Branch], tips: &[usize]) -> f64 {
    let paths: Vec<_> = tips.iter().map(|&tip| above(branches, tip)).collect();
    let is_covered = |&at: &usize| paths.iter().any(|path| path[at]);
    (0..branches.len()).filter(is_covered).map(|at| branches[at].length).sum()
}

//! Trees as pools, checked against path lengths that are summed branch by branch.

mod support;

use support::{trees::*, *};
use traitnull_core::{
    Error,
    measure::MPD,
    null::{Model, Null},
    pool::{Branch, Pool, Tree},
};

#[test]
fn distances_and_moments_are_those_of_the_paths() {
    for seed in 0..200 {
        let mut dice = Dice::new(seed);
        let tips = 1 + seed as usize % 10;
        let branches = random_tree(&mut dice, tips);
        let tree = Tree::new(tips, &branches).unwrap();
        let paths: Cloud =
            (0..tips).map(|i| (0..tips).map(|j| path_length(&branches, i, j)).collect()).collect();
        let expected = (0..tips).flat_map(|i| &paths[i][i + 1..]);
        for (found, expected) in table(&tree).iter().zip(expected) {
            assert_near(*found, *expected, 1e-15, 0.0);
        }
        let unit = tree.unit().restore(1.0).unwrap();
        for size in 2..=tips {
            let mpd = |subset: &[usize]| {
                let row = |&i: &usize| subset.iter().map(|&j| paths[i][j]).sum::<f64>();
                subset.iter().map(row).sum::<f64>() / (size * (size - 1)) as f64
            };
            let (mean, variance) = enumerate(tips, &Model::Uniform, |s| s == size, mpd).unwrap();
            let found = exact_on(&MPD, &tree, &Null::uniform([size]))[0].times(unit);
            assert_near(found.mean, mean, 1e-13, 0.0);
            assert_near(found.sd.unwrap().powi(2), variance, 1e-9, 1e-14 * mean * mean);
        }
    }
}

#[test]
fn a_short_path_at_the_end_of_a_long_caterpillar_tree_keeps_its_digits() {
    let tips = 100_000;
    let branches_of_node = |at: usize| {
        let (below, length) = if at + 2 < tips { (tips + at + 1, 0.1) } else { (at + 1, 1e-9) };
        [at, below].map(|child| Branch { parent: tips + at, child, length })
    };
    let tree =
        Tree::new(tips, &(0..tips - 1).flat_map(branches_of_node).collect::<Vec<_>>()).unwrap();
    let mut found = [0.0; 2];
    tree.distances(tips as u32 - 1, &[tips as u32 - 2, 0], &mut found);
    assert_near(tree.unit().restore(found[0]).unwrap(), 2e-9, 1e-12, 0.0);
    assert_near(tree.unit().restore(found[1]).unwrap(), 0.1 * (tips - 1) as f64 + 1e-9, 1e-15, 0.0);
}

#[test]
fn branches_that_form_no_tree_are_refused() {
    let cycle = [(2, 0), (2, 1), (3, 4), (4, 3)];
    let two_parents = [(2, 0), (2, 1), (3, 1)];
    let tip_with_child = [(2, 0), (0, 1)];
    for ends in [&cycle[..], &two_parents, &tip_with_child, &[(2, 0), (2, 7)]] {
        let branch = |&(parent, child)| Branch { parent, child, length: 1.0 };
        let found = Tree::new(2, &ends.iter().map(branch).collect::<Vec<_>>());
        assert_eq!(found.err(), Some(Error::NotATree));
    }
}

#[test]
fn a_pruned_tree_keeps_its_distances_and_its_paths_to_the_root() {
    for trial in 0..100 {
        let mut dice = Dice::new(trial as u64);
        let tips = 1 + trial % 17;
        let branches = random_tree(&mut dice, tips);
        let tree = Tree::new(tips, &branches).unwrap();
        let kept: Vec<usize> =
            (0..tips).rev().filter(|&tip| tip == 0 || dice.below(2) == 0).collect();
        let pruned = tree.restricted(&Vec::from_iter(kept.iter().map(|&tip| tip as u32))).unwrap();

        let pairs = (0..kept.len()).flat_map(|a| (a + 1..kept.len()).map(move |b| (a, b)));
        for ((a, b), found) in pairs.zip(table(&*pruned)) {
            assert_near(found, path_length(&branches, kept[a], kept[b]), 1e-14, 0.0);
        }
        let pruned = pruned.as_tree().unwrap();
        let total = (0..pruned.node_count()).map(|node| pruned.length(node)).sum();
        assert_near(
            pruned.unit().restore(total).unwrap(),
            covered_length(&branches, &kept),
            1e-14,
            0.0,
        );
    }
}

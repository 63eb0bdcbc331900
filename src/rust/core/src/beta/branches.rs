//! The dissimilarity of the branches that join two sites' species to the root of a tree, and its
//! split into turnover and nestedness.
//!
//! [`overlap`] has the formulas. Jaccard's index of branches is unweighted UniFrac, and Sorensen's
//! is one less PhyloSor. A pair takes time linear in the number of one site's branches.

use std::ops::Range;

use fearless_simd::Simd;

use super::{
    Comparison, Family, PairDefinition, SitePairs, Values,
    node_sums::{Lanes, NodeSums, NodeValues},
    overlap::{self, nestedness, total, turnover},
};
use crate::{
    Result,
    control::Control,
    measure::{Dimension, Facts, Needs},
    memory,
    pool::{Communities, Pool, Tree},
};

/// The predicted work of finding one branch of one site.
const BRANCH_WORK: f64 = 6.0;

pub const SORENSEN: PairDefinition =
    ratio_of_branches("branch_sorensen", "Sorensen dissimilarity of branches", total::<2>);
pub const SORENSEN_TURNOVER: PairDefinition =
    ratio_of_branches("branch_sorensen_turnover", "Sorensen turnover of branches", turnover::<2>);
pub const SORENSEN_NESTEDNESS: PairDefinition = ratio_of_branches(
    "branch_sorensen_nestedness",
    "Sorensen nestedness of branches",
    nestedness::<2>,
);
pub const JACCARD: PairDefinition = {
    let jaccard = ratio_of_branches(
        "branch_jaccard",
        "Jaccard dissimilarity of branches (UniFrac)",
        total::<1>,
    );
    PairDefinition { facts: Facts { aliases: &["unifrac"], ..jaccard.facts }, ..jaccard }
};
pub const JACCARD_TURNOVER: PairDefinition =
    ratio_of_branches("branch_jaccard_turnover", "Jaccard turnover of branches", turnover::<1>);
pub const JACCARD_NESTEDNESS: PairDefinition = ratio_of_branches(
    "branch_jaccard_nestedness",
    "Jaccard nestedness of branches",
    nestedness::<1>,
);

const fn ratio_of_branches(
    name: &'static str,
    label: &'static str,
    of_parts: fn([f64; 3]) -> f64,
) -> PairDefinition {
    let facts = Facts {
        dimension: Dimension::Ratio,
        needs: Needs::Tree,
        weighted: false,
        ..Facts::new(name, label)
    };
    PairDefinition { facts, family: Family::Branches, of_parts }
}

pub struct SharedBranches<'a>(pub &'a Tree);

impl Comparison for SharedBranches<'_> {
    fn compare(
        &self,
        sites: &Communities,
        pairs: &SitePairs,
        values: Values,
        control: &Control,
    ) -> Result<Vec<bool>> {
        let branches = SiteBranches::new(self.0, sites, control)?;
        let shared = &NodeSums::new(&branches, sites.site_count(), pairs, control)?;
        // Lengths are always added in the order of the nodes. So if one site's branches are all
        // among another's, what they share equals that site's total to the last bit.
        let total = |site| {
            branches.of_source(site).0.iter().map(|&node| self.0.length(node as usize)).sum()
        };
        let totals: &Vec<f64> = &(0..sites.site_count()).map(total).collect();
        pairs.fill_values(sites, values, control, || {
            |[first, second]: [usize; 2]| {
                Ok(overlap::parts(shared.between(first, second), [totals[first], totals[second]]))
            }
        })?;
        Ok(totals.iter().map(|&total| total == 0.0).collect())
    }

    fn compare_work(&self, sites: &Communities, pairs: &SitePairs) -> f64 {
        let site_count = sites.site_count();
        let nodes = self.0.node_count() as f64;
        let richness = (sites.cell_count() as f64 / site_count as f64).max(1.0);
        let branches = (richness * (2.0 + (self.0.size() as f64 / richness).log2())).min(nodes);
        let finding = site_count as f64 * (BRANCH_WORK * branches + nodes / 64.0);
        // The sums are symmetric, which halves them.
        finding + NodeSums::work(site_count, pairs, branches / 2.0, nodes)
    }
}

/// The branches above each site's species. A branch is identified by the node at its lower end.
struct SiteBranches<'a> {
    tree: &'a Tree,
    /// Site `i` has the ascending `nodes[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
    nodes: Vec<u32>,
    /// The weights of any site's nodes.
    ones: Vec<f64>,
}

impl<'a> SiteBranches<'a> {
    fn new(tree: &'a Tree, sites: &Communities, control: &Control) -> Result<Self> {
        let mut starts = vec![0];
        let mut nodes = Vec::new();
        // A bit for each node, from which the nodes can be read in order without a sort.
        let mut is_covered = vec![0u64; tree.node_count().div_ceil(64)];
        for site in sites.iter() {
            control.check()?;
            let mut count = 0;
            for &species in site.species {
                let mut node = tree.node_of(species);
                while is_covered[node / 64] >> (node % 64) & 1 == 0 {
                    is_covered[node / 64] |= 1 << (node % 64);
                    count += 1;
                    node = tree.parent(node);
                }
            }
            memory::grow(&mut nodes, count)?;
            for (word, first) in is_covered.iter_mut().zip((0..).step_by(64)) {
                while *word != 0 {
                    nodes.push(first + word.trailing_zeros());
                    *word &= *word - 1;
                }
            }
            starts.push(nodes.len());
        }
        Ok(Self { tree, starts, nodes, ones: vec![1.0; tree.node_count()] })
    }
}

impl NodeValues for SiteBranches<'_> {
    const IS_SYMMETRIC: bool = true;

    fn node_count(&self) -> usize {
        self.tree.node_count()
    }

    #[inline(always)]
    fn of_source(&self, site: usize) -> (&[u32], &[f64]) {
        let nodes = &self.nodes[self.starts[site]..self.starts[site + 1]];
        (nodes, &self.ones[..nodes.len()])
    }

    /// A node's value is the length of its branch if the target has that, and otherwise 0.
    #[inline(always)]
    fn of_targets<S: Simd>(&self, _: S, targets: Range<usize>) -> Vec<Lanes> {
        let mut table = vec![Lanes::default(); self.node_count()];
        for (lane, site) in targets.enumerate() {
            for &node in self.of_source(site).0 {
                table[node as usize].0[lane] = self.tree.length(node as usize);
            }
        }
        table
    }
}

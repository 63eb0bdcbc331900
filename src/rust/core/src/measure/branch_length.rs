//! The total length of the branches between the members of a community and the root of a tree.
//!
//! The value is Σ l_b over the branches b that have a member below them, where l_b is a branch's
//! length. On a phylogeny it is the phylogenetic diversity of Faith (1992, Biological Conservation
//! 61, 1-10). On a dendrogram of traits it is the functional diversity of Petchey and Gaston (2002,
//! Ecology Letters 5, 402-411).
//!
//! Scoring visits each of those branches once. The exact moments at all sizes up to S take O(nS)
//! time for n species, by the recursion from the tips to the root in `docs/additive.md`.

use super::{Definition, Facts, Measure, Needs};
use crate::{
    Result,
    community::Scorer,
    control::Control,
    memory,
    moments::{
        Attribution, Contribution, ExactWork, Moments,
        additive::{self, ScoreMoments, SpeciesGroup},
        contributions::branches::{Branches, NODE_WORK},
    },
    null::Null,
    numeric::CompensatedSum,
    pool::{Pool, Species, Subpool, Tree},
};

/// The work of adding one branch to the total. In a balanced tree, each member adds a few.
const BRANCH_WORK: f64 = 5.0;

/// The branch length from the members up to the root.
pub const BRANCH_LENGTH: Definition = Definition {
    facts: Facts {
        aliases: &["pd"],
        needs: Needs::Tree,
        weighted: false,
        has_shapley_values: true,
        ..Facts::new("branch_length", "total branch length")
    },
    prepare: |pool, _| BranchLength::boxed(pool, true),
};

/// The branch length from the members up to their last common ancestor, which picante offers too.
pub const SPANNING_LENGTH: Definition = Definition {
    facts: Facts {
        name: "spanning_length",
        aliases: &[],
        defined_from: 2,
        has_shapley_values: false,
        ..BRANCH_LENGTH.facts
    },
    prepare: |pool, _| BranchLength::boxed(pool, false),
};

/// [`BRANCH_LENGTH`] with the value 0 for an empty community, as in picante.
pub const BRANCH_LENGTH_OR_ZERO: Definition = Definition {
    facts: Facts { name: "branch_length_or_zero", defined_from: 0, ..SPANNING_LENGTH.facts },
    ..BRANCH_LENGTH
};
/// [`SPANNING_LENGTH`] with the value 0 for an empty community, as in picante.
pub const SPANNING_LENGTH_OR_ZERO: Definition = Definition {
    facts: Facts { name: "spanning_length_or_zero", defined_from: 0, ..SPANNING_LENGTH.facts },
    ..SPANNING_LENGTH
};

struct BranchLength<'a> {
    tree: &'a Tree,
    /// Whether the branches above the members' last common ancestor count.
    to_root: bool,
}

/// The moments of the branch length for each number of species drawn from the tips below a node.
#[derive(Default, Clone)]
struct Clade {
    /// The moments of the length up to the node.
    rooted: SpeciesGroup,
    /// The moments of the length up to the last common ancestor of the drawn tips, if the measure
    /// stops there.
    spanning: Option<SpeciesGroup>,
}

impl BranchLength<'_> {
    fn boxed(pool: &dyn Pool, to_root: bool) -> Result<Box<dyn Measure + '_>> {
        Ok(Box::new(BranchLength { tree: pool.tree()?, to_root }))
    }

    /// Joins two clades that hang from one node, for draws of up to `largest` species.
    fn join(&self, a: &Clade, b: &Clade, largest: usize, control: &Control) -> Result<Clade> {
        // A draw from both clades has this node as its last common ancestor. A draw from only one
        // keeps the spanning length that it has there.
        let spanning = match (&a.spanning, &b.spanning) {
            (Some(within_a), Some(within_b)) => {
                Some(a.rooted.join_scoring([within_a, within_b], &b.rooted, largest, control)?)
            }
            _ => None,
        };
        let rooted = a.rooted.join(&b.rooted, largest, control)?;
        Ok(Clade { rooted, spanning })
    }

    /// The moments for each number of species up to `largest`, drawn from `among` with these
    /// `odds`.
    fn join_all_clades(
        &self,
        among: Subpool,
        odds: &[f64],
        largest: usize,
        control: &Control,
    ) -> Result<SpeciesGroup> {
        let tree = self.tree;
        memory::require_room(24 * tree.node_count())?;
        let mut clades: Vec<Option<Clade>> = vec![None; tree.node_count()];
        for (row, &odds) in among.rows().zip(odds) {
            let rooted = SpeciesGroup::of_species(odds, 0.0);
            let spanning = (!self.to_root).then(|| rooted.clone());
            clades[tree.node_of(row as Species)] = Some(Clade { rooted, spanning });
        }
        control.expect(tree.node_count());
        // Nodes are numbered in preorder, so going backwards finishes each clade before its parent.
        for node in (1..tree.node_count()).rev() {
            control.advance(1)?;
            let Some(mut clade) = clades[node].take() else { continue };
            clade.rooted.add_branch(tree.length(node));
            let siblings = &mut clades[tree.parent(node)];
            *siblings = Some(match siblings {
                Some(siblings) => self.join(siblings, &clade, largest, control)?,
                None => clade,
            });
        }
        let root = clades[0].take().unwrap_or_default();
        Ok(root.spanning.unwrap_or(root.rooted))
    }
}

impl Measure for BranchLength<'_> {
    fn scorer<'a>(&'a self, _: &'a Control) -> Box<dyn Scorer + 'a> {
        let mut is_covered = vec![false; self.tree.node_count()];
        is_covered[0] = true;
        Box::new(CoveredBranches {
            measure: self,
            is_covered,
            covered: Vec::new(),
            total: CompensatedSum::default(),
            ancestor: 0,
            richness: 0,
        })
    }

    fn score_work(&self, size: usize) -> f64 {
        let unshared_levels = (self.tree.size() as f64 / size.max(1) as f64).log2();
        BRANCH_WORK * size as f64 * (2.0 + unshared_levels)
    }

    fn constant_up_to(&self) -> usize {
        0
    }

    fn contribution_work(&self, _: Subpool, _: Attribution) -> Option<f64> {
        self.to_root.then_some(NODE_WORK * self.tree.node_count() as f64)
    }

    fn contributions(
        &self,
        among: Subpool,
        attribution: Attribution,
        _: &Control,
    ) -> Result<Vec<Contribution>> {
        let tree = self.tree;
        let tips: Vec<usize> = among.rows().map(|row| tree.node_of(row as Species)).collect();
        let branches = Branches {
            node_count: tree.node_count(),
            parent: |node| tree.parent(node),
            length: |node| tree.length(node),
        };
        branches.contributions(&tips, attribution)
    }

    fn exact_work(&self, among: Subpool, null: &Null) -> ExactWork {
        additive::work(among.pool.size(), null)
    }

    fn exact(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        let tree_length = (0..self.tree.node_count()).map(|node| self.tree.length(node)).sum();
        let join_all = |odds: &[f64], largest| self.join_all_clades(among, odds, largest, control);
        let of_case = |totals: ScoreMoments, _: &_| (totals.mean, totals.variance);
        let fewest_species = if self.to_root { 1 } else { 2 };
        additive::exact(
            (among.pool.size(), fewest_species, tree_length),
            null,
            join_all,
            of_case,
            control,
        )
    }
}

/// The scorer of branch length. A branch is *covered* if a member lies below it, and is identified
/// by the node at its lower end.
struct CoveredBranches<'a> {
    measure: &'a BranchLength<'a>,
    is_covered: Vec<bool>,
    /// The covered branches, listed so that clearing them need not visit the whole tree.
    covered: Vec<usize>,
    total: CompensatedSum,
    /// The last common ancestor of the members.
    ancestor: usize,
    richness: usize,
}

impl Scorer for CoveredBranches<'_> {
    fn clear(&mut self) {
        self.covered.drain(..).for_each(|node| self.is_covered[node] = false);
        self.total = CompensatedSum::default();
        self.richness = 0;
    }

    fn add(&mut self, species: &[Species]) {
        let tree = self.measure.tree;
        self.richness += species.len();
        for tip in species.iter().map(|&i| tree.node_of(i)) {
            let is_first = self.covered.is_empty();
            let mut node = tip;
            while !std::mem::replace(&mut self.is_covered[node], true) {
                self.covered.push(node);
                self.total.add(tree.length(node));
                node = tree.parent(node);
            }
            // The climb ended at a node above the old ancestor or below it. Of the two, the higher
            // has the lower number in preorder.
            self.ancestor = if is_first { tip } else { self.ancestor.min(node) };
        }
    }

    fn value(&mut self) -> Result<Option<f64>> {
        let from = if self.measure.to_root { 0 } else { self.ancestor };
        let has_value = self.measure.to_root || self.richness != 1;
        Ok(has_value.then(|| self.total.less(self.measure.tree.depth(from)).max(0.0)))
    }
}

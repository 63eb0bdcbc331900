//! The minimum spanning trees of one community.
//!
//! All such trees have the same edge lengths, which [`Prim`]'s algorithm finds.
//!
//! A pair of members is an edge of some minimum tree if its distance is no greater than the longest
//! edge on the tree's path between them. That edge is the longest that Prim's algorithm added
//! between reaching the one member and reaching the other. So a second pass over the pairs finds
//! all these *candidate* edges.
//!
//! If there are only s - 1 candidates, the tree is unique. Otherwise a site's shares break the
//! ties, and Kruskal's algorithm chooses among the c candidates in O(c log c) time (Kruskal 1956,
//! Proceedings of the American Mathematical Society 7, 48-50).

use super::prim::{Prim, RankedDistances};
use crate::{
    Result, community::member_matrix::MemberMatrix, control::Control, memory,
    moments::pairwise::TermTable, pool::Species,
};

#[derive(Debug, Clone, Copy)]
pub struct Edge {
    /// The positions of the two members that the edge joins.
    ends: [u32; 2],
    pub length: f64,
}

impl Edge {
    /// The sum of the shares of the members at the two ends.
    #[inline]
    pub fn share_sum(self, shares: &[f64]) -> f64 {
        shares[self.ends[0] as usize] + shares[self.ends[1] as usize]
    }
}

/// `E` is the identity, as a type that the compiler can see through.
pub struct SpanningTrees<'a, E> {
    distances: MemberMatrix<'a, E>,
    /// The distances of the whole pool, which are used instead if it has such a table.
    table: Option<(&'a TermTable, &'a RankedDistances)>,
    /// The difference up to which two lengths count as equal.
    tolerance: f64,
    /// Like `candidates`, its results are empty until they are needed.
    prim: Prim,
    /// The edges that are in some minimum tree. They are sorted by length if there are more of them
    /// than one tree has.
    candidates: Vec<Edge>,
    /// The tree that Kruskal's algorithm chose for the latest shares.
    chosen: Vec<Edge>,
    /// Each member's parent in the union-find forest of Kruskal's algorithm.
    parents: Vec<u32>,
    control: &'a Control,
}

impl<'a, E: Fn(f64) -> f64> SpanningTrees<'a, E> {
    pub fn new(
        distances: MemberMatrix<'a, E>,
        table: Option<(&'a TermTable, &'a RankedDistances)>,
        tolerance: f64,
        control: &'a Control,
    ) -> Self {
        Self {
            distances,
            table,
            tolerance,
            prim: Prim::default(),
            candidates: Vec::new(),
            chosen: Vec::new(),
            parents: Vec::new(),
            control,
        }
    }

    pub fn clear(&mut self) {
        self.distances.clear();
    }

    pub fn add(&mut self, species: &[Species]) {
        self.distances.add(species);
        self.prim.clear();
        self.candidates.clear();
    }

    /// The edge lengths of a minimum spanning tree.
    pub fn lengths(&mut self) -> Result<&[f64]> {
        match self.table {
            _ if !self.prim.order.is_empty() => {}
            Some((_, ranked)) => {
                self.prim.run_on_ranks(self.distances.level, ranked, self.distances.species())
            }
            None => self.prim.run_on_matrix(&mut self.distances, self.control)?,
        }
        Ok(&self.prim.lengths)
    }

    /// The tree that takes the larger sum of shares first among edges of equal length.
    pub fn edges_for(&mut self, shares: &[f64]) -> Result<&[Edge]> {
        if self.candidates.is_empty() {
            self.find_candidates()?;
        }
        if self.candidates.len() == self.prim.lengths.len() {
            return Ok(&self.candidates);
        }
        self.run_kruskal(shares);
        Ok(&self.chosen)
    }

    fn find_candidates(&mut self) -> Result<()> {
        self.lengths()?;
        let Self { distances, prim, candidates, tolerance, .. } = self;
        for (step, &member) in prim.order.iter().enumerate().skip(1) {
            self.control.check()?;
            memory::grow(candidates, step)?;
            if let Some((table, _)) = self.table {
                let species = distances.species();
                let row = table.row(species[member as usize]);
                add_candidates(prim, step, |other| row(species[other]), *tolerance, candidates);
            } else {
                let row = distances.padded_row(member as usize);
                add_candidates(prim, step, |other| row[other], *tolerance, candidates);
            }
        }
        if self.candidates.len() > self.prim.lengths.len() {
            self.candidates.sort_unstable_by(|a, b| a.length.total_cmp(&b.length));
        }
        Ok(())
    }

    /// Fills `chosen`: orders each group of equally long candidates by decreasing sum of shares,
    /// and keeps every edge that closes no cycle.
    fn run_kruskal(&mut self, shares: &[f64]) {
        self.parents.clear();
        self.parents.extend(0..shares.len() as u32);
        self.chosen.clone_from(&self.candidates);
        let mut start = 0;
        for equal in self.candidates.chunk_by(|a, b| b.length - a.length <= self.tolerance) {
            let class = &mut self.chosen[start..start + equal.len()];
            class.sort_unstable_by(|a, b| b.share_sum(shares).total_cmp(&a.share_sum(shares)));
            start += equal.len();
        }
        self.chosen.retain(|edge| {
            let [a, b] = edge.ends.map(|end| find_root(&mut self.parents, end));
            self.parents[a as usize] = b;
            a != b
        });
    }
}

/// Appends the candidate edges between the member that `prim` reached at this `step` and the
/// earlier ones, whose `distance` from it is given by their position.
#[inline]
fn add_candidates(
    prim: &Prim,
    step: usize,
    distance: impl Fn(usize) -> f64,
    tolerance: f64,
    candidates: &mut Vec<Edge>,
) {
    let mut longest = 0.0;
    for (&earlier, &added) in prim.order[..step].iter().zip(&prim.lengths[..step]).rev() {
        longest = if added > longest { added } else { longest };
        let length = distance(earlier as usize);
        if length <= longest + tolerance {
            candidates.push(Edge { ends: [earlier, prim.order[step]], length });
        }
    }
}

/// The root of the member's tree in a union-find forest. The search halves the path as it goes.
fn find_root(parents: &mut [u32], mut member: u32) -> u32 {
    while parents[member as usize] != member {
        parents[member as usize] = parents[parents[member as usize] as usize];
        member = parents[member as usize];
    }
    member
}

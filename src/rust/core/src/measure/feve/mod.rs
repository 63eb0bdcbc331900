//! Functional evenness (FEve): how regularly the members and their abundances are spaced.
//!
//! The minimum spanning tree of s members has s - 1 edges. The edge between members i and j gets
//! the value d_ij / (w_i + w_j), its length over the sum of their shares. Let e_k be these values,
//! scaled to sum to 1, and let t = 1/(s-1). Then
//!
//! ```text
//! FEve = (Σ_k min(e_k, t) - t) / (1 - t)
//! ```
//!
//! The source is Villéger, Mason and Mouillot (2008, Ecology 89, 2290-2301).
//!
//! Among edges of equal length, the tree takes the larger sum of shares first. All trees that do so
//! have the same values e_k, so FEve does not depend on the order of the species.
//!
//! The tree takes O(s²) time, and each row of shares then takes O(s) unless lengths tie. The
//! moments are always simulated.

mod prim;
mod spanning;

use self::{prim::RankedDistances, spanning::SpanningTrees};
use super::{Definition, Dimension, Facts, Measure};
use crate::{
    Result,
    community::{Scorer, member_matrix::MemberMatrix},
    control::Control,
    geometry::tolerance::FLAT,
    moments::pairwise::DistanceLookup,
    numeric::pair_count,
    pool::{Members, Species},
};

/// The work for one pair of members, which Prim's algorithm looks at twice.
const PAIR_WORK: f64 = 1.5;

/// The work of dividing one edge's length by its shares.
const EDGE_WORK: f64 = 4.0;

pub const EVENNESS: Definition = Definition {
    facts: Facts {
        dimension: Dimension::Ratio,
        defined_from: 3,
        nearest: true,
        ..Facts::new("feve", "functional evenness")
    },
    prepare: |pool, _| {
        let distances = DistanceLookup::new(pool)?;
        let ranked = distances.table.as_ref().map(|table| RankedDistances::new(table, pool.size()));
        Ok(Box::new(Evenness { distances, ranked }))
    },
};

struct Evenness<'a> {
    distances: DistanceLookup<'a>,
    ranked: Option<RankedDistances>,
}

impl Measure for Evenness<'_> {
    fn scorer<'a>(&'a self, control: &'a Control) -> Box<dyn Scorer + 'a> {
        let DistanceLookup { pool, table } = &self.distances;
        let tolerance = FLAT * pool.diameter_bound();
        let matrix = MemberMatrix::new(*pool, std::convert::identity, control);
        Box::new(EvennessScorer {
            trees: SpanningTrees::new(
                matrix,
                table.as_ref().zip(self.ranked.as_ref()),
                tolerance,
                control,
            ),
            tolerance,
            edges: Vec::new(),
        })
    }

    /// Each size has its own tree, which all rows of shares then use.
    fn value_work(&self, size: usize, weighted: bool) -> f64 {
        if weighted { EDGE_WORK * size as f64 } else { 2.0 * PAIR_WORK * pair_count(size) }
    }

    fn score_work(&self, size: usize) -> f64 {
        let DistanceLookup { pool, table } = &self.distances;
        let matrix = if table.is_some() { 0.0 } else { Members::work(*pool, size) };
        matrix + EDGE_WORK * size as f64 + PAIR_WORK * pair_count(size)
    }
}

/// The scorer of functional evenness.
struct EvennessScorer<'a, E> {
    trees: SpanningTrees<'a, E>,
    /// The difference up to which two lengths count as equal.
    tolerance: f64,
    /// Scratch space for each edge's length over its sum of shares.
    edges: Vec<f64>,
}

impl<E: Fn(f64) -> f64> EvennessScorer<'_, E> {
    fn all_coincide(&mut self) -> Result<bool> {
        Ok(self.trees.lengths()?.iter().all(|&length| length <= self.tolerance))
    }
}

impl<E: Fn(f64) -> f64> Scorer for EvennessScorer<'_, E> {
    fn clear(&mut self) {
        self.trees.clear();
    }

    fn add(&mut self, species: &[Species]) {
        self.trees.add(species);
    }

    fn value(&mut self) -> Result<Option<f64>> {
        Ok(if self.all_coincide()? { None } else { evenness(self.trees.lengths()?) })
    }

    fn weighted_value(&mut self, shares: &[f64]) -> Result<Option<f64>> {
        if self.all_coincide()? {
            return Ok(None);
        }
        self.edges.clear();
        let edges = self.trees.edges_for(shares)?.iter();
        self.edges.extend(edges.map(|edge| edge.length / edge.share_sum(shares)));
        Ok(evenness(&self.edges))
    }
}

/// FEve from the values of the edges before they are scaled, or `None` if it is not finite. The
/// numerator and the denominator of the formula are both multiplied by s - 1.
fn evenness(edges: &[f64]) -> Option<f64> {
    let count = edges.len() as f64;
    let mean = edges.iter().sum::<f64>() / count;
    let capped_total = edges.iter().map(|&edge| edge.min(mean)).sum::<f64>() / mean;
    let value = (capped_total - 1.0) / (count - 1.0);
    value.is_finite().then(|| value.clamp(0.0, 1.0))
}

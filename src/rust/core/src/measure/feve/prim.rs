//! Prim's algorithm for a minimum spanning tree of the members, in O(s²) time for s of them (Prim
//! 1957, Bell System Technical Journal 36, 1389-1401).
//!
//! It starts from one member, and always adds the member that is nearest to the tree so far. A
//! small pool ranks all its distances once, and each step is then one pass over a row of integers.
//! For any other pool, the members' own matrix of distances is computed first.

use fearless_simd::{Level, Simd, dispatch, prelude::*, u32x16};

use crate::{
    Result,
    community::member_matrix::MemberMatrix,
    control::Control,
    moments::pairwise::TermTable,
    pool::Species,
    simd::{self, Aligned},
};

/// The number of keys that are compared together.
const LANES: usize = 32;

type Keys = Aligned<[u32; LANES]>;

const MOST_SPECIES: u32 = TermTable::MOST_SPECIES as u32;

/// The distances of a small pool as integer *keys*. The key from species i to j is the rank of
/// their distance, from 1, times [`MOST_SPECIES`], plus j. So the least of several keys names both
/// the least distance and the species at its far end. The key from a species to itself is 0.
pub struct RankedDistances {
    /// The keys from one species after another, each row padded to `width` groups.
    keys: Vec<Keys>,
    width: usize,
    ascending: Vec<f64>,
}

impl RankedDistances {
    pub fn new(table: &TermTable, pool_size: usize) -> Self {
        let pairs_of = |i: Species| (0..i).map(move |j| (table.row(i)(j), i, j));
        let mut pairs: Vec<_> = (0..pool_size as Species).flat_map(pairs_of).collect();
        pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let width = pool_size.div_ceil(LANES);
        let mut keys = vec![Aligned([0; LANES]); pool_size * width];
        for (&(_, i, j), rank) in pairs.iter().zip(1..) {
            for [from, to] in [[i, j], [j, i]] {
                keys[from as usize * width + to as usize / LANES].0[to as usize % LANES] =
                    rank * MOST_SPECIES + to;
            }
        }
        Self { keys, width, ascending: pairs.into_iter().map(|pair| pair.0).collect() }
    }

    fn row(&self, species: usize) -> &[Keys] {
        &self.keys[species * self.width..][..self.width]
    }
}

#[derive(Default)]
pub struct Prim {
    /// The members in the order in which they were reached.
    pub order: Vec<u32>,
    /// The length of the edge by which each of them after the first was reached.
    pub lengths: Vec<f64>,
    /// For [`Self::run_on_ranks`], each species' least key from the tree so far. It is 0 for a
    /// species that is in the tree, or is no member.
    key_from_tree: Vec<Keys>,
    /// Each species' position among the members.
    positions: Vec<u32>,
    /// For [`Self::run_on_matrix`], each member's distance to the tree so far.
    distance_to_tree: Vec<f64>,
    /// Infinity for each member that is in the tree, and 0 for the others. Adding it to a distance
    /// excludes the former without a branch.
    penalties: Vec<f64>,
}

impl Prim {
    pub fn clear(&mut self) {
        self.order.clear();
        self.lengths.clear();
    }

    pub fn run_on_ranks(&mut self, level: Level, ranked: &RankedDistances, members: &[Species]) {
        let Self { order, lengths, key_from_tree, positions, .. } = self;
        key_from_tree.clear();
        key_from_tree.resize(ranked.width, Aligned([0; LANES]));
        positions.resize(ranked.width * LANES, 0);
        for (&species, position) in members.iter().zip(0..).skip(1) {
            key_from_tree[species as usize / LANES].0[species as usize % LANES] = u32::MAX;
            positions[species as usize] = position;
        }
        order.resize(members.len(), 0);
        lengths.resize(members.len() - 1, 0.0);
        let known = &mut key_from_tree[..];
        dispatch!(level, simd => {
            let mut key = members[0];
            for (position, length) in order[1..].iter_mut().zip(lengths) {
                key = take_species(simd, ranked.row((key % MOST_SPECIES) as usize), known);
                *position = positions[(key % MOST_SPECIES) as usize];
                *length = ranked.ascending[(key / MOST_SPECIES) as usize - 1];
            }
        });
    }

    pub fn run_on_matrix(
        &mut self,
        distances: &mut MemberMatrix<impl Fn(f64) -> f64>,
        control: &Control,
    ) -> Result<()> {
        let size = distances.size();
        let level = distances.level;
        // The padding up to a whole number of SIMD vectors counts as already in the tree.
        for (values, start) in
            [(&mut self.distance_to_tree, f64::INFINITY), (&mut self.penalties, 0.0)]
        {
            values.clear();
            values.resize(size.next_multiple_of(simd::MOST_LANES), f64::INFINITY);
            values[..size].fill(start);
        }
        let mut member = 0;
        for _ in 1..size {
            control.check()?;
            self.order.push(member as u32);
            self.distance_to_tree[member] = f64::INFINITY;
            self.penalties[member] = f64::INFINITY;
            member = simd::prim_step(
                level,
                &mut self.distance_to_tree,
                distances.padded_row(member),
                &self.penalties,
            );
            self.lengths.push(self.distance_to_tree[member]);
        }
        self.order.push(member as u32);
        Ok(())
    }
}

/// Adds the species with this `row` of keys to the tree, which lowers the `known` keys from the
/// tree to the others. Returns the least of those.
#[inline(always)]
fn take_species<S: Simd>(simd: S, row: &[Keys], known: &mut [Keys]) -> u32 {
    let mut least = [u32x16::splat(simd, u32::MAX); 2];
    for (known, row) in known.iter_mut().zip(row) {
        let halves = known.0.chunks_exact_mut(LANES / 2).zip(row.0.chunks_exact(LANES / 2));
        for ((known, row), least) in halves.zip(&mut least) {
            let lowered = u32x16::from_slice(simd, known).min(u32x16::from_slice(simd, row));
            known.copy_from_slice(lowered.as_slice());
            // The subtraction wraps around, which turns a 0 into the largest integer.
            *least = least.min(lowered - 1);
        }
    }
    least[0].min(least[1]).reduce_min() + 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{moments::pairwise::DistanceLookup, pool::Points, random::Random};

    fn sorted<T: PartialOrd + Copy>(values: &[T]) -> Vec<T> {
        let mut values = values.to_vec();
        values.sort_by(|a, b| a.partial_cmp(b).unwrap());
        values
    }

    #[test]
    fn ranks_and_the_matrix_give_the_same_lengths_on_every_instruction_set() {
        let control = &Control::default();
        let mut random = Random::new(1, 0);
        for (pool_size, size) in [(1, 1), (2, 2), (32, 32), (33, 3), (130, 40), (512, 300)] {
            let pool = Points::on_small_lattice(pool_size, &mut random);
            let table = DistanceLookup::new(&pool).unwrap().table.unwrap();
            let ranked = RankedDistances::new(&table, pool_size);
            let mut members = Vec::from_iter(0..pool_size as Species);
            random.shuffle_front(&mut members, size);
            members.truncate(size);
            for level in simd::levels() {
                let mut matrix = MemberMatrix::new(&pool, std::convert::identity, control);
                matrix.level = level;
                matrix.add(&members);
                let mut by_matrix = Prim::default();
                by_matrix.run_on_matrix(&mut matrix, control).unwrap();
                let mut by_ranks = Prim::default();
                by_ranks.run_on_ranks(level, &ranked, &members);
                assert_eq!(sorted(&by_ranks.lengths), sorted(&by_matrix.lengths));
                assert_eq!(sorted(&by_ranks.order), Vec::from_iter(0..size as u32));
            }
        }
    }
}

//! Finds each member's nearest other member from small integers in place of distances.
//!
//! Every species of a small pool ranks the others by distance, once. The nearest member of species
//! j is the member to which j gives the least rank. Row i of the table holds the ranks that all
//! species give to i, so the least ranks are the minimum of the members' rows, taken in vectors.
//!
//! A rank takes one byte, so all ranks from 255 on are stored as 255. In the rare case that this is
//! the least, the member's distances are compared instead.

use fearless_simd::{Level, dispatch, prelude::*, u8x64};

use super::neighbours::by_distance;
use crate::{moments::pairwise::TermTable, pool::Species, simd::Aligned};

/// The number of ranks that are compared together.
const LANES: usize = 64;

/// The predicted work of one member, and that of each of its groups of ranks.
const MEMBER_WORK: f64 = 3.0;
const GROUP_WORK: f64 = 0.5;

pub struct RankedNeighbours {
    /// For each group of species, the ranks that they give to every species.
    groups: Vec<Vec<Aligned<[u8; LANES]>>>,
    /// For each species, the distance at each rank below 255.
    ascending: Vec<Vec<f64>>,
}

/// The predicted work for `size` members of a pool of `pool_size`.
pub fn work(pool_size: usize, size: usize) -> f64 {
    size as f64 * (MEMBER_WORK + GROUP_WORK * pool_size.div_ceil(LANES) as f64)
}

impl RankedNeighbours {
    pub fn new(table: &TermTable, pool_size: usize) -> Self {
        let mut groups =
            vec![vec![Aligned([u8::MAX; LANES]); pool_size]; pool_size.div_ceil(LANES)];
        let of_species = |species: usize| {
            let distances: Vec<f64> =
                (0..pool_size as Species).map(table.row(species as Species)).collect();
            let mut others =
                by_distance(&distances, (0..pool_size).filter(|&other| other != species));
            others.truncate(usize::from(u8::MAX));
            for (&other, rank) in others.iter().zip(0..u8::MAX) {
                groups[species / LANES][other].0[species % LANES] = rank;
            }
            others.iter().map(|&other| distances[other]).collect()
        };
        let ascending = (0..pool_size).map(of_species).collect();
        Self { groups, ascending }
    }

    /// Appends the distance from each of two or more `members` to the nearest other. The `table` is
    /// the one that was ranked.
    pub fn find_nearest(
        &self,
        level: Level,
        table: &TermTable,
        members: &[Species],
        nearest: &mut Vec<f64>,
    ) {
        let mut least = [[u8::MAX; LANES]; TermTable::MOST_SPECIES / LANES];
        dispatch!(level, simd => for (least, group) in least.iter_mut().zip(&self.groups) {
            let mut found = u8x64::splat(simd, u8::MAX);
            for &member in members {
                found = found.min(u8x64::from_slice(simd, &group[member as usize].0));
            }
            found.store_slice(least);
        });
        nearest.extend(members.iter().map(|&member| {
            let rank = least.as_flattened()[member as usize];
            self.ascending[member as usize].get(usize::from(rank)).copied().unwrap_or_else(|| {
                let others = members.iter().copied().filter(|&other| other != member);
                others.map(table.row(member)).fold(f64::MAX, f64::min)
            })
        }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{moments::pairwise::DistanceLookup, pool::Points, random::Random};

    #[test]
    fn ranks_give_the_least_distances_on_every_instruction_set() {
        let mut random = Random::new(1, 0);
        // Two of 512 species are beyond each other's rank 255 about half of the time.
        let far_apart = [(512, 2); 8];
        let others = [(2, 2), (64, 64), (65, 3), (130, 40), (256, 2), (512, 300)];
        for (pool_size, size) in others.into_iter().chain(far_apart) {
            let pool = Points::on_small_lattice(pool_size, &mut random);
            let table = DistanceLookup::new(&pool).unwrap().table.unwrap();
            let mut members = Vec::from_iter(0..pool.size() as Species);
            random.shuffle_front(&mut members, size);
            members.truncate(size);
            let least = |&member: &Species| {
                let others = members.iter().filter(|&&other| other != member);
                others.map(|&other| table.row(member)(other)).fold(f64::MAX, f64::min)
            };
            let ranked = RankedNeighbours::new(&table, pool_size);
            for level in crate::simd::levels() {
                let mut found = Vec::new();
                ranked.find_nearest(level, &table, &members, &mut found);
                assert_eq!(found, Vec::from_iter(members.iter().map(least)));
            }
        }
    }
}

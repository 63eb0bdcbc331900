//! Finds each member's nearest other member from small integers in place of distances.
//!
//! Every species of a small pool ranks the others by distance, once. The nearest member of species
//! j is the member to which j gives the least rank. Row i of the table holds the ranks that all
//! species give to i, so the least ranks are the minimum of the members' rows, taken in vectors.

use fearless_simd::{Level, dispatch, prelude::*, u16x32};

use super::neighbours::by_distance;
use crate::{moments::pairwise::TermTable, pool::Species, simd::Aligned};

/// The number of ranks that are compared together.
const LANES: usize = 64;

/// The predicted work of one member, and that of each of its groups of ranks.
const MEMBER_WORK: f64 = 3.0;
const GROUP_WORK: f64 = 0.8;

pub struct RankedNeighbours {
    /// For each group of species, the ranks that they give to every species.
    groups: Vec<Vec<Aligned<[u16; LANES]>>>,
    /// For each species, its distances to the others in ascending order.
    ascending: Vec<Vec<f64>>,
}

/// The predicted work for `size` members of a pool of `pool_size`.
pub fn work(pool_size: usize, size: usize) -> f64 {
    size as f64 * (MEMBER_WORK + GROUP_WORK * pool_size.div_ceil(LANES) as f64)
}

impl RankedNeighbours {
    pub fn new(table: &TermTable, pool_size: usize) -> Self {
        let mut groups =
            vec![vec![Aligned([u16::MAX; LANES]); pool_size]; pool_size.div_ceil(LANES)];
        let of_species = |species: usize| {
            let distances: Vec<f64> =
                (0..pool_size as Species).map(table.row(species as Species)).collect();
            let others = by_distance(&distances, (0..pool_size).filter(|&other| other != species));
            for (&other, rank) in others.iter().zip(0..) {
                groups[species / LANES][other].0[species % LANES] = rank;
            }
            others.iter().map(|&other| distances[other]).collect()
        };
        let ascending = (0..pool_size).map(of_species).collect();
        Self { groups, ascending }
    }

    /// Appends the distance from each of two or more `members` to the nearest other.
    pub fn find_nearest(&self, level: Level, members: &[Species], nearest: &mut Vec<f64>) {
        let mut least = [[u16::MAX; LANES]; TermTable::MOST_SPECIES / LANES];
        dispatch!(level, simd => for (least, group) in least.iter_mut().zip(&self.groups) {
            let mut found = [u16x32::splat(simd, u16::MAX); 2];
            for &member in members {
                let (first, second) = group[member as usize].0.split_at(LANES / 2);
                found[0] = found[0].min(u16x32::from_slice(simd, first));
                found[1] = found[1].min(u16x32::from_slice(simd, second));
            }
            least[..LANES / 2].copy_from_slice(found[0].as_slice());
            least[LANES / 2..].copy_from_slice(found[1].as_slice());
        });
        nearest.extend(members.iter().map(|&member| {
            let rank = least.as_flattened()[member as usize];
            self.ascending[member as usize][usize::from(rank)]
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
        for (pool_size, size) in [(2, 2), (64, 64), (65, 3), (130, 40), (512, 2), (512, 300)] {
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
                ranked.find_nearest(level, &members, &mut found);
                assert_eq!(found, Vec::from_iter(members.iter().map(least)));
            }
        }
    }
}

//! Finds the pairs of species whose lists of neighbours *overlap*: the lists have a species in
//! common, or one species is on the other's list.
//!
//! For any other pair, the union of k neighbours of one and l of the other has k + l species, so
//! all such pairs can be summed together. An inverted index of the lists finds a species' overlaps
//! in time proportional to the number of lists that hold its neighbours.

use super::Neighbours;
use crate::{Result, memory, pool::Species};

/// The mark, in the scratch space, of a species with which no overlap has been found.
const NOT_FOUND: u32 = u32::MAX;

/// An overlap between the list of one species and that of `other`.
#[derive(Debug, Clone, Copy)]
pub struct ListOverlap {
    pub other: Species,
    /// The number of neighbours that precede `other` on the first species' list, and the number
    /// that precede the first species on the list of `other`. A species that is not on the list
    /// counts as preceded by all of it.
    pub before: [u32; 2],
}

/// An inverted index of the lists of neighbours.
pub struct OverlapIndex<'a> {
    lists: &'a Neighbours,
    /// For each species, the species whose lists hold it, in ascending order, each with the
    /// position at which its list holds it.
    holders: Vec<Vec<(Species, u32)>>,
}

impl<'a> OverlapIndex<'a> {
    pub fn new(lists: &'a Neighbours) -> Result<Self> {
        memory::require_room(lists.size() * (2 * lists.depth() + 4))?;
        let mut holders = vec![Vec::new(); lists.size()];
        for holder in 0..lists.size() {
            for (&held, place) in lists.of(holder).iter().zip(0..) {
                holders[held as usize].push((holder as Species, place));
            }
        }
        Ok(Self { lists, holders })
    }

    /// Scratch space for [`overlaps_after`](Self::overlaps_after), of which each thread needs one.
    pub fn scratch(&self) -> Vec<u32> {
        vec![NOT_FOUND; self.lists.size()]
    }

    /// The overlaps of `species` with the species that follow it in the pool.
    pub fn overlaps_after(&self, species: usize, scratch: &mut [u32]) -> Vec<ListOverlap> {
        let list = self.lists.of(species);
        let depth = self.lists.depth() as u32;
        let mut found: Vec<ListOverlap> = Vec::new();
        // Records an overlap, whose position in `found` is kept in `scratch`.
        let mut record = |other: Species, side: usize, before: u32| {
            if other as usize > species {
                let at = &mut scratch[other as usize];
                if *at == NOT_FOUND {
                    *at = found.len() as u32;
                    found.push(ListOverlap { other, before: [depth; 2] });
                }
                let known = &mut found[*at as usize].before[side];
                *known = before.min(*known);
            }
        };
        for (&other, before) in list.iter().zip(0..) {
            record(other, 0, before);
        }
        for &(other, before) in &self.holders[species] {
            record(other, 1, before);
        }
        for holders in list.iter().map(|&held| &self.holders[held as usize]) {
            if found.len() + species + 1 == self.lists.size() {
                break;
            }
            for &(other, _) in holders.iter().rev().take_while(|holder| holder.0 as usize > species)
            {
                if scratch[other as usize] == NOT_FOUND {
                    scratch[other as usize] = found.len() as u32;
                    found.push(ListOverlap { other, before: [depth; 2] });
                }
            }
        }
        for overlap in &found {
            scratch[overlap.other as usize] = NOT_FOUND;
        }
        found
    }
}

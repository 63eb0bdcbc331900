//! A facet packed into one integer, and the search for the horizon of the visible facets.
//!
//! Each of the D ridges of each visible facet is joined to the new point, the *apex*, to form a
//! candidate facet. A ridge between two visible facets gives the same candidate twice, with
//! opposite orientations. The candidates without such a partner are the new facets. For v visible
//! facets, a hash table finds the pairs in O(D v) expected time. Up to 64 visible facets, it is
//! faster to intersect the sets of them that hold each corner of a ridge.

use crate::{Result, geometry::Sign, memory};

/// A facet, as the numbers of its D corners and its orientation.
///
/// The numbers ascend from the lowest bits. A new vertex has the highest number, so it keeps that
/// order by coming last. The top bit is set if the corners, followed by a point beyond the facet,
/// have a negative orientation.
#[derive(Clone, Copy, Default)]
pub struct Facet<const D: usize>(u128);

const NEGATIVE_BIT: u128 = 1 << 127;

impl<const D: usize> Facet<D> {
    const BITS_PER_CORNER: usize = if D < 4 { 32 } else { 127 / D };

    /// How many vertices can be numbered. In eight dimensions it is 32,768, and a hull with that
    /// many would have far too many facets anyway.
    pub const MOST_VERTICES: usize = 1 << if D < 4 { 31 } else { Self::BITS_PER_CORNER };

    pub fn new(corners: [usize; D], outside: Sign) -> Self {
        let packed =
            corners.iter().rev().fold(0, |bits, &at| bits << Self::BITS_PER_CORNER | at as u128);
        Self(if outside < 0 { packed | NEGATIVE_BIT } else { packed })
    }

    #[inline(always)]
    pub fn corners(self) -> [usize; D] {
        std::array::from_fn(|at| {
            (self.0 >> (at * Self::BITS_PER_CORNER)) as usize % Self::MOST_VERTICES
        })
    }

    /// The orientation of the corners followed by any point beyond the facet.
    #[inline(always)]
    pub fn outside(self) -> Sign {
        if self.0 & NEGATIVE_BIT == 0 { 1 } else { -1 }
    }

    /// The facet in which the vertex `apex` replaces the corner at position `corner`.
    ///
    /// With the apex in that position, the orientation would stay the same. Moving it to the last
    /// position flips the orientation once for each corner that it passes.
    #[inline(always)]
    fn replacing(self, corner: usize, apex: usize) -> Self {
        let kept = (1 << (corner * Self::BITS_PER_CORNER)) - 1;
        let moved = (self.0 & !NEGATIVE_BIT) >> Self::BITS_PER_CORNER & !kept;
        let flipped = if (D - corner) % 2 == 1 { 0 } else { NEGATIVE_BIT };
        let last = (apex as u128) << ((D - 1) * Self::BITS_PER_CORNER);
        Self((self.0 & (kept | NEGATIVE_BIT) | moved | last) ^ flipped)
    }

    /// Whether two facets have the same corners and opposite orientations.
    #[inline(always)]
    fn is_reverse_of(self, other: Self) -> bool {
        self.0 ^ other.0 == NEGATIVE_BIT
    }

    /// A hash of the corners, which ignores the orientation. Its high bits are the best mixed.
    #[inline(always)]
    fn hash(self) -> u64 {
        let low = self.0 as u64;
        let high = ((self.0 & !NEGATIVE_BIT) >> 64) as u64;
        let mixed = u128::from(low ^ 0x243f_6a88_85a3_08d3) * u128::from(high ^ GOLDEN_MULTIPLIER);
        (mixed as u64 ^ (mixed >> 64) as u64).wrapping_mul(GOLDEN_MULTIPLIER)
    }
}

/// 2^64 over the golden ratio, which spreads keys that differ little.
const GOLDEN_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The least number of slots in the hash table for each ridge. A sparse table has few collisions,
/// which keeps the one branch of the search predictable.
const SLOTS_PER_RIDGE: usize = 4;

/// The working memory of the search for the horizon.
#[derive(Default)]
pub struct Horizon<const D: usize> {
    /// The candidate facets, from index 1 on. Index 0 stands for an empty slot of the hash table.
    candidates: Vec<Facet<D>>,
    /// For each candidate, whether its ridge belongs to two visible facets.
    is_shared: Vec<bool>,
    /// A hash table of indices into `candidates`, with linear probing.
    slots: Vec<u32>,
    /// For each vertex, a bit for each visible facet of which it is a corner. All are 0 between
    /// calls.
    facets_at: Vec<u64>,
}

impl<const D: usize> Horizon<D> {
    /// The facets that join the vertex `apex` to the horizon of the `visible` facets.
    pub fn new_facets(&mut self, visible: &[Facet<D>], apex: usize) -> Result<&[Facet<D>]> {
        let count = match visible.len() {
            ..=64 if D > 1 => self.find_with_bit_sets(visible, apex),
            _ => self.find_with_hash_table(visible, apex)?,
        };
        Ok(&self.candidates[..count])
    }

    /// Puts the new facets first among the candidates, and returns their number.
    fn find_with_bit_sets(&mut self, visible: &[Facet<D>], apex: usize) -> usize {
        let Self { candidates, facets_at, .. } = self;
        candidates.resize(candidates.len().max(D * visible.len()), Facet::default());
        facets_at.resize(facets_at.len().max(apex), 0);
        for (at, facet) in visible.iter().enumerate() {
            facet.corners().iter().for_each(|&corner| facets_at[corner] |= 1 << at);
        }
        let mut kept = 0;
        for (at, facet) in visible.iter().enumerate() {
            let at_corners = facet.corners().map(|corner| facets_at[corner]);
            for replaced in 0..D {
                let ridge = (0..D).filter(|&corner| corner != replaced);
                let at_ridge = ridge.fold(u64::MAX, |common, corner| common & at_corners[corner]);
                // The next candidate overwrites one that is not kept. That needs no branch.
                candidates[kept] = facet.replacing(replaced, apex);
                kept += usize::from(at_ridge == 1 << at);
            }
        }
        visible
            .iter()
            .for_each(|facet| facet.corners().iter().for_each(|&corner| facets_at[corner] = 0));
        kept
    }

    /// Like [`Self::find_with_bit_sets`], for any number of facets.
    fn find_with_hash_table(&mut self, visible: &[Facet<D>], apex: usize) -> Result<usize> {
        let count = 1 + D * visible.len();
        let slot_count = (SLOTS_PER_RIDGE * count).next_power_of_two();
        let Self { candidates, is_shared, slots, .. } = self;
        refill(candidates, count)?;
        refill(is_shared, count)?;
        refill(slots, slot_count)?;
        for (candidates, facet) in candidates[1..].as_chunks_mut::<D>().0.iter_mut().zip(visible) {
            *candidates = std::array::from_fn(|corner| facet.replacing(corner, apex));
        }
        for (at, &candidate) in candidates.iter().enumerate().skip(1) {
            let mut slot = (candidate.hash() >> (64 - slot_count.ilog2())) as usize;
            while (slots[slot] != 0) & !candidate.is_reverse_of(candidates[slots[slot] as usize]) {
                slot = (slot + 1) & (slot_count - 1);
            }
            let partner = std::mem::replace(&mut slots[slot], at as u32) as usize;
            is_shared[partner] = true;
            is_shared[at] = partner != 0;
        }
        let mut kept = 0;
        for at in 1..count {
            candidates[kept] = candidates[at];
            kept += usize::from(!is_shared[at]);
        }
        Ok(kept)
    }
}

/// Makes `values` hold `length` default values, or fails if there is no memory for them.
fn refill<T: Clone + Default>(values: &mut Vec<T>, length: usize) -> Result<()> {
    values.clear();
    memory::grow(values, length)?;
    values.resize(length, T::default());
    Ok(())
}

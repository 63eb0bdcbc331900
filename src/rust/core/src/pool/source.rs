//! The [`Pool`] trait: what every kind of pool must provide, and what it may do faster than the
//! defaults.
//!
//! A *tile* is a block of the distance matrix, of up to [`TILE`] rows and columns, which fits in
//! the processor's cache. A *diagonal* tile has the same species as rows and as columns, and only
//! its upper triangle is used.

use super::{
    Points, Species, Tree,
    listed::{IndexedPool, OneByOne},
};
use crate::{
    Error, Result,
    numeric::Unit,
    simd::{self, Level, STRIP, TILE, Tile},
};

/// Species with a distance between every two, scaled so that the largest is about 1.
pub trait Pool: Sync {
    /// The number of species, at least 1.
    fn size(&self) -> usize;

    /// The unit of the distances.
    fn unit(&self) -> Unit;

    /// An upper bound on the distance between any two species.
    fn diameter_bound(&self) -> f64;

    /// The predicted work of finding one distance, when many are found together.
    fn pair_work(&self) -> f64;

    /// The memory that one species takes, in doubles.
    fn width(&self) -> usize;

    /// Writes the distances from `species` to the first `out.len()` of `others`, none of which may
    /// be that species.
    fn distances(&self, species: Species, others: &[Species], out: &mut [f64]);

    /// The coordinates, if the distances are those between points.
    fn as_points(&self) -> Option<&Points>;

    /// The tree, if the species are all the tips of one.
    fn as_tree(&self) -> Option<&Tree> {
        None
    }

    /// The pool of these species alone, in the same units.
    fn restricted(&self, species: &[Species]) -> Result<Box<dyn Pool + '_>> {
        Ok(Box::new(IndexedPool::new(self, species.iter().copied())?))
    }

    /// Prepares the pool for a pass over all of its pairs.
    fn bulk(&self) -> Result<Box<dyn BulkDistances + '_>> {
        Ok(Box::new(IndexedPool::new(self, 0..self.size() as Species)?))
    }

    /// Makes the storage in which one thread keeps the members of a community.
    fn gather(&self) -> Box<dyn MemberDistances + '_> {
        Box::new(OneByOne(self))
    }
}

impl dyn Pool + '_ {
    /// The coordinates of the species, or an error if the pool has none.
    pub fn points(&self) -> Result<&Points> {
        self.as_points().ok_or(Error::NeedsPoints)
    }

    /// The tree of the species, or an error if the pool has none.
    pub fn tree(&self) -> Result<&Tree> {
        self.as_tree().ok_or(Error::Invalid("the measure needs a tree"))
    }
}

/// A pool that is prepared to give many distances at once: a row of the distance matrix, or a tile.
pub trait BulkDistances: Sync {
    /// Writes the distances from `species` to every species.
    fn row(&self, species: usize, out: &mut [f64]);

    /// Writes the distance of each pair to `out[row * TILE + col]`. Other cells become meaningless.
    fn tile(&self, tile: &Tile, out: &mut [f64]);

    /// Adds each pair's distance to the sums of its two species. A diagonal tile adds everything to
    /// `row_sums`. `scratch` has room for a tile.
    fn add_row_sums(
        &self,
        tile: &Tile,
        scratch: &mut [f64],
        row_sums: &mut [f64],
        col_sums: &mut [f64],
    ) {
        self.tile(tile, scratch);
        let level = Level::new();
        let mut by_col = [0.0; TILE];
        for (row, sum) in row_sums.iter_mut().enumerate() {
            let distances = &scratch[row * TILE..][tile.partners(row)];
            *sum += simd::total(level, distances);
            by_col[tile.partners(row)].iter_mut().zip(distances).for_each(|(sum, d)| *sum += d);
        }
        let col_sums = if tile.is_diagonal() { row_sums } else { col_sums };
        col_sums.iter_mut().zip(by_col).for_each(|(sum, part)| *sum += part);
    }
}

/// What a pool keeps about the members of a community, to find the distances among them quickly.
pub trait MemberDistances {
    /// Forgets all the members.
    fn clear(&mut self) {}

    /// Appends members.
    fn add(&mut self, _species: &[Species]) {}

    /// Writes the distances from `members[first]` to the members before it into `rows[0]`, which
    /// must be long enough. It may do the same for the following members in the following rows, and
    /// returns the number of rows written.
    fn to_earlier(
        &mut self,
        members: &[Species],
        first: usize,
        rows: &mut [Vec<f64>; STRIP],
    ) -> usize;
}

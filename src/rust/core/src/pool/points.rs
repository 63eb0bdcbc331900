//! Species as points in a space of traits.
//!
//! On each axis, a coordinate x is stored as (x - origin) / 2^e. The origin and the exponent e are
//! chosen so that neither step rounds, and so that the pool's extent is about 1, where products of
//! coordinates cannot overflow.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};
use rayon::prelude::*;

use super::Species;
use crate::{
    Result,
    error::require,
    memory,
    numeric::{Unit, sum},
    simd::Columns,
};

/// How coordinates are brought to a common magnitude.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AxisScaling {
    /// All axes share one unit, which keeps the ratios of distances.
    Common,
    /// Each axis has its own unit. That keeps only the ratios of volumes, but keeps them even when
    /// the axes differ hugely in scale.
    PerAxis,
}

/// Finite coordinates, shifted and scaled without rounding.
///
/// The widest axis (with [`AxisScaling::PerAxis`], each axis that varies) has an extent in [0.5,
/// 1), and no coordinate is larger than twice its axis's extent. Because nothing is rounded, ties,
/// duplicates and the signs of determinants are those of the caller's points.
#[derive(Debug, Clone)]
pub struct Points {
    /// The scaled coordinates, one species after another.
    coordinates: Vec<f64>,
    extents: Vec<f64>,
    /// The power of two by which each axis was divided.
    units: Vec<Unit>,
    /// What was subtracted on each axis, in the caller's units.
    origins: Vec<f64>,
}

impl Points {
    /// Makes a pool from a matrix with a row for each species and a column for each axis. Fails if
    /// the matrix is empty, or if a coordinate is not finite.
    ///
    /// ```
    /// use ndarray::array;
    /// use traitnull_core::pool::{Points, Pool, AxisScaling};
    ///
    /// let traits = array![[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]];
    /// let pool = Points::new(traits.view(), AxisScaling::Common)?;
    ///
    /// // Distances are in the pool's own unit, and `restore` converts them back.
    /// let mut distances = [0.0; 2];
    /// pool.distances(0, &[1, 2], &mut distances);
    /// assert_eq!(pool.unit().restore(distances[0])?, 5.0);
    /// assert_eq!(pool.unit().restore(distances[1])?, 10.0);
    /// # Ok::<(), traitnull_core::Error>(())
    /// ```
    pub fn new(given: ArrayView2<f64>, scaling: AxisScaling) -> Result<Self> {
        require(!given.is_empty(), "a pool needs at least one species and one axis")?;
        require(given.nrows() <= Species::MAX as usize, "the pool has too many species")?;
        require(given.iter().all(|x| x.is_finite()), "coordinates must be finite")?;

        let ranges: Vec<AxisRange> = given.columns().into_iter().map(AxisRange::of).collect();
        let widest = ranges.iter().filter_map(AxisRange::unit).max_by_key(|unit| unit.exponent);
        let unit_of = |range: &AxisRange| match scaling {
            AxisScaling::Common => widest.unwrap_or_default(),
            AxisScaling::PerAxis => range.unit().unwrap_or_default(),
        };
        let units: Vec<Unit> = ranges.iter().map(unit_of).collect();
        let origins: Vec<f64> = ranges.iter().map(AxisRange::exact_origin).collect();
        let scaled = |axis: usize, x: f64| units[axis].shrink(x - origins[axis]);

        let extent =
            |(axis, range): (usize, &AxisRange)| scaled(axis, range.high) - scaled(axis, range.low);
        let extents = ranges.iter().enumerate().map(extent).collect();
        let mut coordinates = memory::reserve(given.len())?;
        for row in given.rows() {
            coordinates.extend(row.iter().enumerate().map(|(axis, &x)| scaled(axis, x)));
        }
        Ok(Self { coordinates, extents, units, origins })
    }

    /// The number of species.
    pub fn size(&self) -> usize {
        self.coordinates.len() / self.dims()
    }

    /// The number of axes.
    pub fn dims(&self) -> usize {
        self.extents.len()
    }

    /// The scaled coordinates of one species.
    #[inline]
    pub fn point(&self, species: usize) -> &[f64] {
        &self.coordinates[species * self.dims()..][..self.dims()]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.coordinates.chunks_exact(self.dims())
    }

    /// The scaled coordinates, one species after another.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    /// The scaled coordinates, as a matrix with a row for each species.
    pub fn view(&self) -> ArrayView2<'_, f64> {
        ArrayView2::from_shape((self.size(), self.dims()), &self.coordinates)
            .expect("every species has a coordinate on every axis")
    }

    /// The whole pool's range on each axis. A [`subset`](Self::subset) inherits it.
    pub fn extents(&self) -> &[f64] {
        &self.extents
    }

    /// The unit of each axis.
    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    /// The value that was subtracted on each axis, in the caller's units.
    pub fn origins(&self) -> &[f64] {
        &self.origins
    }

    /// A copy of the scaled coordinates, stored axis by axis for SIMD instructions.
    pub fn columns(&self) -> Columns {
        Columns::from_points(self.dims(), self.iter())
    }

    pub fn centroid(&self) -> Array1<f64> {
        self.view().map_axis(Axis(0), |axis| sum(axis.iter().copied()) / self.size() as f64)
    }

    /// The points less their centroid. Unlike the points themselves, these are rounded.
    pub fn centred(&self) -> Array2<f64> {
        &self.view() - &self.centroid()
    }

    /// The coordinates on one axis in ascending order, each with its species. Ties are in the order
    /// of the species, and -0 counts as 0.
    pub fn sorted_along(&self, axis: usize) -> Vec<(f64, Species)> {
        let mut sorted: Vec<_> = self.iter().map(|point| point[axis] + 0.0).zip(0..).collect();
        sorted.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        sorted
    }

    /// The points of the given species, with the origins, units and extents of the whole pool.
    pub fn subset(&self, species: &[Species]) -> Result<Self> {
        let mut coordinates = memory::reserve(species.len() * self.dims())?;
        species.iter().for_each(|&i| coordinates.extend_from_slice(self.point(i as usize)));
        Ok(Self {
            coordinates,
            extents: self.extents.clone(),
            units: self.units.clone(),
            origins: self.origins.clone(),
        })
    }
}

/// The least and greatest coordinate on one axis.
struct AxisRange {
    low: f64,
    high: f64,
}

impl AxisRange {
    fn of(axis: ArrayView1<f64>) -> Self {
        let low = axis.fold(f64::INFINITY, |low, &x| low.min(x));
        Self { low, high: axis.fold(low, |high, &x| high.max(x)) }
    }

    /// The unit in which the extent lies in [0.5, 1), or `None` for a constant axis.
    fn unit(&self) -> Option<Unit> {
        let extent = self.high - self.low;
        let overflowed = Unit { exponent: f64::MAX_EXP + 1 };
        (extent > 0.0).then(|| if extent.is_finite() { Unit::of(extent) } else { overflowed })
    }

    /// An origin near the points that can be subtracted from each without rounding. By Sterbenz's
    /// lemma, a difference is exact if the two numbers are within a factor of two. If the points
    /// spread more widely than that, none is further from 0 than twice their extent, so 0 serves.
    fn exact_origin(&self) -> f64 {
        if self.low > 0.0 && self.high <= 2.0 * self.low {
            self.low
        } else if self.high < 0.0 && self.low >= 2.0 * self.high {
            self.high
        } else {
            0.0
        }
    }
}

#[cfg(test)]
impl Points {
    /// Random points with so few possible places that many distances tie or are 0.
    pub(crate) fn on_small_lattice(size: usize, random: &mut crate::random::Random) -> Self {
        let coordinates = Array2::from_shape_simple_fn((size, 2), || random.below(12) as f64);
        Self::new(coordinates.view(), AxisScaling::Common).unwrap()
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn an_offset_and_a_constant_axis_vanish_without_rounding() {
        let given = array![[1e7, 1e300], [1e7 + 3.0, 1e300]];
        let points = Points::new(given.view(), AxisScaling::Common).unwrap();
        assert_eq!(points.view(), array![[0.0, 0.0], [0.75, 0.0]]);
        assert_eq!(points.units()[0].restore(0.75), Ok(3.0));
    }

    #[test]
    fn an_extent_beyond_the_largest_double_is_still_scaled() {
        let points = Points::new(array![[-1e308], [1e308]].view(), AxisScaling::PerAxis).unwrap();
        assert!((0.5..1.0).contains(&points.extents()[0]));
    }

    #[test]
    fn empty_and_non_finite_pools_are_refused() {
        assert!(Points::new(Array2::zeros((0, 2)).view(), AxisScaling::Common).is_err());
        assert!(Points::new(array![[f64::NAN]].view(), AxisScaling::Common).is_err());
    }
}

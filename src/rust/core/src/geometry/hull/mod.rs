//! The volume of a convex hull that grows point by point, by the beneath-and-beyond method.
//!
//! In D dimensions the hull is bounded by *facets*, which are simplices of D corners. Two facets
//! meet in a *ridge* of D - 1 corners. A facet is *visible* from a point p that is strictly beyond
//! its hyperplane. Adding p adds one simplex over each visible facet, with corners v_1, ..., v_D:
//!
//! ```text
//! volume ← volume + Σ_{visible facets} |det(v_2 - v_1, ..., v_D - v_1, p - v_1)| / D!
//! ```
//!
//! The volume is thus a sum of positive terms. The ridges that belong to just one visible facet are
//! the *horizon*. The visible facets are removed, and each ridge of the horizon forms a new facet
//! with p. Exact signs keep this correct on degenerate points, with no record of which facets
//! adjoin.
//!
//! Adding a point takes O(D) for each facet of the hull, and O(D 2^D) for each new facet. A hull of
//! n points can have O(n^⌊D/2⌋) facets.
//!
//! Source: Joswig (2003), Beneath-and-beyond revisited, in *Algebra, Geometry and Software
//! Systems*.

mod facet;
mod normals;
mod planes;

use fearless_simd::Level;

use self::{
    facet::{Facet, Horizon},
    planes::Planes,
};
use super::{Axes, MAX_DIMS, Sign, dot, factorial, orientation};
use crate::{Error, Result, control::Control, memory};

/// The limit on the number of facets, which then take about 200 MB in eight dimensions.
const MOST_FACETS: usize = 2_000_000;

/// A convex hull in D dimensions, of points whose coordinates lie within ±2.
pub struct Hull<const D: usize> {
    /// The points that were vertices when they were added. Later points may have enclosed some.
    vertices: Vec<[f64; D]>,
    facets: Vec<Facet<D>>,
    /// The hyperplane of each facet, in the order of `facets`.
    planes: Planes<D>,
    /// The sum of the absolute determinants of the simplices, which is D! times the volume.
    determinant_sum: f64,
    /// The indices of the facets that are visible from the point being added.
    visible: Vec<usize>,
    visible_facets: Vec<Facet<D>>,
    horizon: Horizon<D>,
}

impl<const D: usize> Default for Hull<D> {
    fn default() -> Self {
        Self::with_level(Level::new())
    }
}

impl<const D: usize> Hull<D> {
    /// An empty hull that uses these vector instructions.
    fn with_level(level: Level) -> Self {
        Self {
            vertices: Vec::new(),
            facets: Vec::new(),
            planes: Planes::new(level),
            determinant_sum: 0.0,
            visible: Vec::new(),
            visible_facets: Vec::new(),
            horizon: Horizon::default(),
        }
    }

    pub fn volume(&self) -> f64 {
        self.determinant_sum / factorial(D)
    }

    /// How many points have ever been vertices. They are numbered in the order of their adding.
    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    /// The corners and the outward normal of each facet.
    pub fn facets(&self) -> impl Iterator<Item = ([usize; D], [f64; D])> {
        self.facets
            .iter()
            .enumerate()
            .map(|(at, facet)| (facet.corners(), self.planes.normal(at).outwards))
    }

    /// Starts afresh from D + 1 points. If they turn out to be flat, no point may be added.
    pub fn start(&mut self, simplex: impl Iterator<Item = [f64; D]>) -> Result<()> {
        self.vertices.clear();
        self.vertices.extend(simplex);
        self.facets.clear();
        // Each step that the opposite vertex takes towards the last place flips the orientation.
        let simplex_orientation = self.side(std::array::from_fn(|at| at), &self.vertices[D]);
        for opposite in 0..=D {
            let corners = std::array::from_fn(|at| at + usize::from(at >= opposite));
            let outside =
                if (D - opposite) % 2 == 1 { simplex_orientation } else { -simplex_orientation };
            self.facets.push(Facet::new(corners, outside));
        }
        let all: [usize; MAX_DIMS + 1] = std::array::from_fn(|at| at);
        self.planes.update(&all[..=D], &self.facets, &self.vertices)?;
        self.determinant_sum = self.determinant(0, &self.vertices[0]).abs();
        Ok(())
    }

    /// Extends the hull to `point`. A point inside the hull or on its boundary changes nothing.
    #[inline]
    pub fn add(&mut self, point: &[f64; D], control: &Control) -> Result<()> {
        self.planes.find_possibly_visible(point, &mut self.visible);
        if self.visible.is_empty() {
            control.check()
        } else {
            self.add_near_or_beyond(point, control)
        }
    }

    /// Goes on with a point that may be beyond the facets in `visible`.
    fn add_near_or_beyond(&mut self, point: &[f64; D], control: &Control) -> Result<()> {
        self.determinant_sum += self.keep_visible(point, control)?;
        if self.visible.is_empty() {
            return Ok(());
        }
        let apex = self.vertices.len();
        if apex == Facet::<D>::MOST_VERTICES || self.facets.len() > MOST_FACETS {
            return Err(Error::TooLarge("a convex hull"));
        }
        self.vertices.push(*point);
        let new_facets = self.horizon.new_facets(&self.visible_facets, apex)?;

        // The new facets take the places of the visible ones, and then places at the end.
        let places = &mut self.visible;
        let extra = new_facets.len().saturating_sub(places.len());
        memory::grow(&mut self.facets, extra)?;
        places.extend(self.facets.len()..self.facets.len() + extra);
        self.facets.resize(self.facets.len() + extra, Facet::default());
        let (taken, left_over) = places.split_at(new_facets.len());
        taken.iter().zip(new_facets).for_each(|(&at, &facet)| self.facets[at] = facet);
        self.planes.update(taken, &self.facets, &self.vertices)?;
        // From the back, so that no removal moves a facet that is still to be removed.
        for &at in left_over.iter().rev() {
            self.facets.swap_remove(at);
            self.planes.swap_remove(at);
        }
        Ok(())
    }

    /// Keeps in `visible` only the facets that are truly visible from `point`, and copies them to
    /// `visible_facets`. Returns D! times the volume that the point adds.
    fn keep_visible(&mut self, point: &[f64; D], control: &Control) -> Result<f64> {
        control.check()?;
        self.visible_facets.clear();
        let mut kept = 0;
        let mut added = 0.0;
        for next in 0..self.visible.len() {
            let at = self.visible[next];
            let determinant = self.determinant(at, point);
            if determinant <= self.planes.normal(at).error {
                // Rounding leaves the side in doubt, so it is decided exactly.
                let corners = self.facets[at].corners();
                let outside = self.facets[at].outside();
                // No facet is visible from a point that repeats a vertex.
                if corners.iter().any(|&corner| self.vertices[corner] == *point) {
                    break;
                }
                control.check()?;
                if self.side(corners, point) != outside {
                    continue;
                }
            }
            self.visible[kept] = at;
            self.visible_facets.push(self.facets[at]);
            kept += 1;
            added += determinant.abs();
        }
        self.visible.truncate(kept);
        Ok(added)
    }

    /// The exact orientation of the vertices numbered `corners`, followed by `point`.
    fn side(&self, corners: [usize; D], point: &[f64; D]) -> Sign {
        let mut points = [&point[..]; MAX_DIMS + 1];
        points.iter_mut().zip(corners).for_each(|(p, at)| *p = &self.vertices[at]);
        orientation(&points[..=D], Axes::all(D))
    }

    /// The rounded determinant of the simplex that `point` forms with a facet. It is positive if
    /// the point is beyond the facet.
    #[inline]
    fn determinant(&self, facet: usize, point: &[f64; D]) -> f64 {
        let base = &self.vertices[self.facets[facet].corners()[0]];
        let step: [f64; D] = std::array::from_fn(|axis| point[axis] - base[axis]);
        dot(&self.planes.normal(facet).outwards, &step)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{random::Random, simd};

    /// A cube from its corners, mixed with points of a grid that tie with its faces. With a tiny
    /// `side`, single precision cannot tell any of them apart.
    fn assert_volume_of_cube<const D: usize>(level: Level, side: f64) {
        let mut random = Random::new(3, D);
        let corner = |bits: usize| std::array::from_fn(|axis| (bits >> axis & 1) as f64);
        let mut points: Vec<[f64; D]> = (0..1 << D).map(corner).collect();
        points.extend((0..60).map(|_| std::array::from_fn(|_| random.below(5) as f64 / 4.0)));
        random.shuffle_front(&mut points, 60 + (1 << D));
        let placed = |point: [f64; D]| point.map(|x| 1.0 + side * x);

        let mut hull = Hull::<D>::with_level(level);
        hull.start((0..=D).map(|axis| placed(corner(1 << axis).map(|x| x / 2.0)))).unwrap();
        points.into_iter().for_each(|point| hull.add(&placed(point), &Control::default()).unwrap());
        assert!((hull.volume() / side.powi(D as i32) - 1.0).abs() < 1e-12, "{D} axes");
    }

    #[test]
    fn degenerate_points_give_one_volume_on_every_instruction_set() {
        for level in simd::levels() {
            for side in [1.0, 2f64.powi(-30)] {
                assert_volume_of_cube::<1>(level, side);
                assert_volume_of_cube::<2>(level, side);
                assert_volume_of_cube::<3>(level, side);
                assert_volume_of_cube::<4>(level, side);
                assert_volume_of_cube::<5>(level, side);
                assert_volume_of_cube::<6>(level, side);
            }
        }
    }
}

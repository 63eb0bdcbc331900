//! The species in the order of their angles about a ridge, and the facets that this order gives.
//!
//! A *ridge* is a set of d - 1 species, and the hyperplanes through it form a *pencil*. One sort of
//! the other species by their angle about the ridge gives the two sides of all those hyperplanes,
//! in O(n) time for n species, or O(n log n) at worst.

use super::ridge::{Projection, Ridge};
use crate::{
    geometry::{Minors, Pencil, Ray, certain_sign},
    moments::extremal::{Absences, Absent, AbsentAroundRay, SignedSum, sweep},
    pool::Points,
    simd::Columns,
};

/// Sorts the species about one ridge after another, and holds the scratch space for that.
pub struct PencilSorter<'a> {
    points: &'a Points,
    columns: &'a Columns,
    /// The common tip of the cones over the facets.
    apex: &'a [f64],
    minors: Minors,
    pencil: Pencil,
    displacing: Vec<usize>,
    projected: ProjectedSpecies,
}

/// All species, as they lie about one ridge.
#[derive(Clone, Copy)]
pub struct SortedPencil<'a> {
    /// The species of the ridge, in increasing order.
    pub ridge: &'a [usize],
    /// The species outside the ridge's affine span, by angle.
    pub rays: &'a [Ray],
    /// The species within that span that, if drawn, keep the ridge out of the triangulation.
    pub displacing: &'a [usize],
    projected: &'a ProjectedSpecies,
    cone_magnitude: f64,
}

impl<'a> PencilSorter<'a> {
    pub fn new(points: &'a Points, columns: &'a Columns, apex: &'a [f64]) -> Self {
        Self {
            points,
            columns,
            apex,
            minors: Minors::default(),
            pencil: Pencil::for_points(points.size()),
            displacing: Vec::new(),
            projected: ProjectedSpecies::new(points.size()),
        }
    }

    /// The pencil of the ridge of `species`, or `None` if those are affinely dependent.
    pub fn about<'s>(&'s mut self, species: &'s [usize]) -> Option<SortedPencil<'s>> {
        let (ridge, projection) = Ridge::new(self.points, species, self.apex, &mut self.minors)?;
        self.projected.fill(self.columns, self.points.point(species[0]), &projection);
        let ProjectedSpecies { xs, ys, offsets, .. } = &self.projected;
        self.displacing.clear();
        for (other, ((&x, &y), offset)) in xs.iter().zip(ys).zip(offsets).enumerate() {
            let error = projection.error * offset;
            let side = certain_sign(y, error).unwrap_or_else(|| ridge.side(other));
            if side != 0 {
                self.pencil.add(other as u32, (x, y), 2.0 * error, side);
            } else if ridge.is_displaced_by(other) {
                self.displacing.push(other);
            }
        }
        Some(SortedPencil {
            ridge: species,
            rays: self.pencil.sort(|a, b| ridge.turn(a, b)),
            displacing: &self.displacing,
            projected: &self.projected,
            cone_magnitude: projection.cone_magnitude,
        })
    }
}

impl SortedPencil<'_> {
    /// The determinant of the ridge, `species` and the apex, which is d! times the signed volume of
    /// their cone.
    #[inline]
    pub fn cone(&self, species: usize) -> SignedSum {
        SignedSum {
            value: self.projected.cones[species],
            magnitude: self.cone_magnitude * self.projected.offsets[species],
        }
    }

    /// Calls `visit` for each facet that consists of the ridge and a species that precedes all of
    /// it, so that over all ridges each facet is visited once. `visit` gets that species' ray, and
    /// the two events that make the facet part of the hull: the first gives its cone the sign of
    /// [`Self::cone`], and the second the opposite one. `suffixes` is scratch space.
    #[inline]
    pub fn visit_facets<C: Absences>(
        &self,
        chances: &C,
        suffixes: &mut Vec<[C::Absent; 2]>,
        mut visit: impl FnMut(Ray, [C::Absent; 2]),
    ) {
        let absences = self.displacing.iter().map(|&species| chances.absent(species));
        let displacing = absences.fold(C::Absent::EMPTY, Absent::and);
        sweep(chances, self.rays, self.ridge[0], suffixes, |ray, around| {
            let AbsentAroundRay { earlier, later, tie_winners } = around;
            let side = usize::from(ray.side & 1);
            // Entry k is the absence of the species in the half-plane that is clockwise from a ray
            // on side k.
            let half_planes = [earlier[0].and(later[1]), earlier[1].and(later[0])];
            let coplanar = displacing.and(tie_winners);
            visit(ray, [coplanar.and(half_planes[side]), coplanar.and(half_planes[1 - side])]);
        });
    }
}

/// The linear forms of a [`Projection`], evaluated at every species.
struct ProjectedSpecies {
    xs: Vec<f64>,
    ys: Vec<f64>,
    cones: Vec<f64>,
    /// The 1-norm of each species' offset from the ridge's first species. Rounding errors are
    /// proportional to it.
    offsets: Vec<f64>,
}

impl ProjectedSpecies {
    fn new(count: usize) -> Self {
        let zeros = || vec![0.0; count];
        Self { xs: zeros(), ys: zeros(), cones: zeros(), offsets: zeros() }
    }

    /// Evaluates the forms one axis at a time, so that the loops over the species vectorise.
    fn fill(&mut self, columns: &Columns, origin: &[f64], projection: &Projection) {
        for values in [&mut self.xs, &mut self.ys, &mut self.cones, &mut self.offsets] {
            values.fill(0.0);
        }
        for (axis, origin) in origin.iter().enumerate() {
            let steps = || columns.axis(axis).iter().map(|x| x - origin);
            let add_steps = |sums: &mut [f64], factor: f64| {
                if factor != 0.0 {
                    sums.iter_mut().zip(steps()).for_each(|(sum, step)| *sum += factor * step);
                }
            };
            self.offsets.iter_mut().zip(steps()).for_each(|(sum, step)| *sum += step.abs());
            add_steps(&mut self.xs, projection.x[axis]);
            add_steps(&mut self.ys, projection.y[axis]);
            add_steps(&mut self.cones, projection.cone[axis]);
        }
    }
}

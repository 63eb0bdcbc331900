//! The exact mean volume of the convex hull, as a sum over all possible facets.
//!
//! On d axes, a *facet* is a face of the hull with d corners. The hull's volume is the sum of the
//! signed volumes of the cones from a fixed point, the *apex*, over its facets. A set F of d
//! species is a facet when all of F is drawn and no species on one side of its hyperplane is. So
//!
//! ```text
//! E[volume] = Σ_F V(F) (P[F is drawn, none beyond it] - P[F is drawn, none on the apex's side])
//! ```
//!
//! where V(F) is the volume of the cone over F. A draw that lies in one hyperplane has both sides
//! empty, and its two terms cancel.
//!
//! A *ridge* is a set of d - 1 species, and the hyperplanes through it form a *pencil*. One sort of
//! the other species by their angle about the ridge gives the two sides of all those hyperplanes.
//! For n species there are O(n^(d-1)) ridges, and each takes O(n) time, or O(n log n) at worst.
//! Terms are added up in *bins*, by the number of species that must be absent, so that one pass
//! serves every size.
//!
//! The method is that of section 4 of Staals and Tsirogiannis, with the corrections in
//! `docs/extremal.md`.

use super::ridge::{Projection, Ridge};
use crate::{
    Error, Result,
    control::{Control, map_cases, merge_in_order},
    geometry::{Minors, Pencil, certain_sign, factorial},
    moments::{
        Moments,
        extremal::{Absences, Absent, AbsentAroundRay, Chances, SignedSum, sweep},
    },
    numeric::binomial,
    pool::Points,
    simd::Columns,
};

/// The number of ridges in one task for a thread.
const RIDGES_PER_BATCH: usize = 64;

/// The doubles that a thread needs per species: for the projection along a ridge, its sort, and the
/// bins of a few batches.
pub const SCRATCH_PER_SPECIES: usize = 36;

/// The mean volume at each of `sizes`, on two axes or more.
pub fn means<C: Chances>(
    points: &Points,
    chances: &C,
    sizes: &[usize],
    control: &Control,
) -> Result<Vec<Moments>> {
    let count = points.size();
    let dims = points.dims();
    // The first species is in no ridge, since a facet's remaining species precedes its ridge.
    let ridges = binomial(count - 1, dims - 1);
    if ridges > 1e14 {
        return Err(Error::TooMuchWork { work: ridges * count as f64, limit: 1e14 * count as f64 });
    }
    let ridges = ridges as usize;
    let columns = points.columns();
    let apex = centre_of_draws(points, chances);
    let sum_batch = |batch: usize| {
        let mut facets = FacetFinder::new(points, &columns, chances);
        let mut bins = vec![SignedSum::default(); chances.bins()];
        let mut species = nth_subset(batch * RIDGES_PER_BATCH, dims - 1);
        for _ in batch * RIDGES_PER_BATCH..ridges.min((batch + 1) * RIDGES_PER_BATCH) {
            let ridge_drawn: f64 = species.iter().map(|&i| chances.present(i)).product();
            let ridge_shift: usize = species.iter().map(|&i| chances.bin_shift(i)).sum();
            facets.visit_ridge(&species, &apex, |remaining, cone, [clockwise, anticlockwise]| {
                let facet_drawn = ridge_drawn * chances.present(remaining);
                let shift = ridge_shift + chances.bin_shift(remaining);
                // The empty side is the outside, and so decides the sign of the cone.
                for (bin, chance) in clockwise.less(anticlockwise) {
                    bins[shift + bin].add(facet_drawn * chance, cone);
                }
            });
            next_subset(&mut species);
            control.advance(1)?;
        }
        Ok(bins)
    };
    control.expect(ridges);
    let mut bins = vec![SignedSum::default(); chances.bins()];
    merge_in_order(ridges.div_ceil(RIDGES_PER_BATCH), sum_batch, |part| {
        bins.iter_mut().zip(part).for_each(|(bin, part)| bin.add(1.0, part));
    })?;

    map_cases(sizes, control, |&size| {
        let factors = chances.bin_factors(dims, size).map(|chance| chance / factorial(dims));
        if size > dims {
            SignedSum::combine(&bins, factors).into_mean()
        } else {
            Moments::exact_mean(0.0)
        }
    })
}

/// The mean of the species, each in proportion to its chance of being drawn. Any apex gives the
/// same sum, but the cones cancel least about this one.
pub fn centre_of_draws(points: &Points, chances: &impl Chances) -> Vec<f64> {
    let presence: ndarray::Array1<f64> = (0..points.size()).map(|i| chances.present(i)).collect();
    points.view().t().dot(&(&presence / presence.sum())).to_vec()
}

/// The subset of `size` positive integers that has this `rank`, counted from 0, in colexicographic
/// order. That order compares the largest members first.
fn nth_subset(rank: usize, size: usize) -> Vec<usize> {
    let mut rank = rank as f64;
    let mut subset = vec![0; size];
    for (at, member) in subset.iter_mut().enumerate().rev() {
        *member = (at + 1..).find(|&above| binomial(above, at + 1) > rank).unwrap_or(0);
        rank -= binomial(*member - 1, at + 1);
    }
    subset
}

/// Advances `subset` to its successor in colexicographic order.
pub fn next_subset(subset: &mut [usize]) {
    let consecutive = subset.windows(2).take_while(|pair| pair[0] + 1 == pair[1]).count();
    subset[consecutive] += 1;
    subset[..consecutive].iter_mut().zip(1..).for_each(|(member, lowest)| *member = lowest);
}

/// Finds the facets through one ridge after another, and holds the scratch space for that.
pub struct FacetFinder<'a, C: Absences> {
    points: &'a Points,
    columns: &'a Columns,
    chances: &'a C,
    minors: Minors,
    pencil: Pencil,
    suffixes: Vec<[C::Absent; 2]>,
    projected: ProjectedSpecies,
}

impl<'a, C: Absences> FacetFinder<'a, C> {
    pub fn new(points: &'a Points, columns: &'a Columns, chances: &'a C) -> Self {
        Self {
            points,
            columns,
            chances,
            minors: Minors::default(),
            pencil: Pencil::for_points(points.size()),
            suffixes: Vec::new(),
            projected: ProjectedSpecies::new(points.size()),
        }
    }

    /// Calls `visit` for each facet that consists of these species and one that precedes them all.
    /// It gets that species, the determinant of the cone, and the two events that make the facet
    /// part of the hull: the first gives the cone its own sign, and the second the opposite one.
    #[inline]
    pub fn visit_ridge(
        &mut self,
        species: &[usize],
        apex: &[f64],
        mut visit: impl FnMut(usize, SignedSum, [C::Absent; 2]),
    ) {
        let Some((ridge, projection)) = Ridge::new(self.points, species, apex, &mut self.minors)
        else {
            return;
        };
        self.projected.fill(self.columns, self.points.point(species[0]), &projection);
        let displacing = self.fill_pencil(&ridge, &projection);

        let chances = self.chances;
        let ProjectedSpecies { cones, offsets, .. } = &self.projected;
        let rays = self.pencil.sort(|a, b| ridge.turn(a, b));
        sweep(chances, rays, species[0], &mut self.suffixes, |ray, around| {
            let AbsentAroundRay { earlier, later, tie_winners } = around;
            let remaining = ray.point as usize;
            let side = usize::from(ray.side & 1);
            // Entry k is the absence of the species in the half-plane that is clockwise from a ray
            // on side k.
            let half_planes = [earlier[0].and(later[1]), earlier[1].and(later[0])];
            let coplanar = displacing.and(tie_winners);
            let clockwise_empty = coplanar.and(half_planes[side]);
            let anticlockwise_empty = coplanar.and(half_planes[1 - side]);

            let cone = SignedSum {
                value: cones[remaining],
                magnitude: projection.cone_magnitude * offsets[remaining],
            };
            visit(remaining, cone, [clockwise_empty, anticlockwise_empty]);
        });
    }

    /// Puts the species outside the ridge's affine span into the pencil. Returns the event that no
    /// species within the span is drawn that would displace the ridge from the triangulation.
    fn fill_pencil(&mut self, ridge: &Ridge, projection: &Projection) -> C::Absent {
        let ProjectedSpecies { xs, ys, offsets, .. } = &self.projected;
        let mut displacing = C::Absent::EMPTY;
        for (other, ((&x, &y), offset)) in xs.iter().zip(ys).zip(offsets).enumerate() {
            let error = projection.error * offset;
            let side = certain_sign(y, error).unwrap_or_else(|| ridge.side(other));
            if side != 0 {
                self.pencil.add(other as u32, (x, y), 2.0 * error, side);
            } else if ridge.is_displaced_by(other) {
                displacing = displacing.and(self.chances.absent(other));
            }
        }
        displacing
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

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
//! The facets through one *ridge* of d - 1 species are found together; see
//! [`pencils`](super::pencils). For n species there are O(n^(d-1)) ridges.
//! Terms are added up in *bins*, by the number of species that must be absent, so that one pass
//! serves every size.
//!
//! The method is that of section 4 of Staals and Tsirogiannis, with the corrections in
//! `docs/extremal.md`.

use super::{
    pencils::SortedPencil,
    ridges::{PencilSum, Ridges},
    shallow::ShallowWalk,
};
use crate::{
    Result,
    control::{Control, map_cases},
    geometry::factorial,
    moments::{
        Moments,
        extremal::{Absent, Chances, SignedSum},
    },
    pool::Points,
};

/// The doubles that a thread needs per species: for the projection along a ridge, its sort, and the
/// bins of a few batches.
pub const SCRATCH_PER_SPECIES: usize = 36;

/// The mean volume at each of `sizes`, on two axes or more. With a `walk`, only the shallow facets
/// are summed.
pub fn means<C: Chances>(
    points: &Points,
    chances: &C,
    sizes: &[usize],
    walk: Option<&ShallowWalk>,
    control: &Control,
) -> Result<Vec<Moments>> {
    let dims = points.dims();
    let empty_bins = || vec![SignedSum::default(); chances.bins()];
    let new_sum = || ConeBins { chances, bins: empty_bins(), suffixes: Vec::new() };
    let mut bins = empty_bins();
    Ridges { points, apex: &centre_of_draws(points, chances), walk }.sum(
        control,
        new_sum,
        |part| {
            bins.iter_mut().zip(part.bins).for_each(|(bin, part)| bin.add(1.0, part));
        },
    )?;

    let omitted = walk.map_or(0.0, |walk| walk.error);
    map_cases(sizes, control, |&size| {
        let factors = chances.bin_factors(dims, size).map(|chance| chance / factorial(dims));
        if size > dims {
            SignedSum::combine(&bins, factors).with_neglected(omitted).into_mean()
        } else {
            Moments::exact_mean(0.0)
        }
    })
}

/// The determinants of the cones, each times the factors of its chance that depend on the species.
struct ConeBins<'a, C: Chances> {
    chances: &'a C,
    bins: Vec<SignedSum>,
    suffixes: Vec<[C::Absent; 2]>,
}

impl<C: Chances> PencilSum for ConeBins<'_, C> {
    fn add(&mut self, pencil: SortedPencil) {
        let Self { chances, bins, suffixes } = self;
        let ridge_drawn: f64 = pencil.ridge.iter().map(|&i| chances.present(i)).product();
        let ridge_shift: usize = pencil.ridge.iter().map(|&i| chances.bin_shift(i)).sum();
        pencil.visit_facets(*chances, suffixes, |ray, [clockwise, anticlockwise]| {
            let remaining = ray.point as usize;
            let facet_drawn = ridge_drawn * chances.present(remaining);
            let shift = ridge_shift + chances.bin_shift(remaining);
            // The empty side is the outside, and so decides the sign of the cone.
            for (bin, chance) in clockwise.less(anticlockwise) {
                bins[shift + bin].add(facet_drawn * chance, pencil.cone(remaining));
            }
        });
    }
}

/// The mean of the species, each in proportion to its chance of being drawn. Any apex gives the
/// same sum, but the cones cancel least about this one.
pub fn centre_of_draws(points: &Points, chances: &impl Chances) -> Vec<f64> {
    let presence: ndarray::Array1<f64> = (0..points.size()).map(|i| chances.present(i)).collect();
    points.view().t().dot(&(&presence / presence.sum())).to_vec()
}

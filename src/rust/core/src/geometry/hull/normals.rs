//! The outward normal of a facet.
//!
//! For a facet with corners v_1, ..., v_D, the normal n consists of the cofactors for which
//!
//! ```text
//! n · (p - v_1) = ± det(v_2 - v_1, ..., v_D - v_1, p - v_1),
//! ```
//!
//! with the sign that is positive for a point p beyond the facet. Laplace's expansion takes O(D
//! 2^D) operations. On many axes, it is worth gathering eight facets into vectors for that.

use fearless_simd::{Simd, f64x8, prelude::*};

use super::facet::Facet;
use crate::geometry::{
    Axes,
    minors::{self, expand_minor},
};

/// The most axes for [`Normal::of_facet`].
pub const FEW_AXES: usize = 4;

/// The number of facets whose normals are computed together, one in each lane of a vector.
pub const LANES: usize = 8;
pub type Lanes = [f64; LANES];

#[derive(Clone, Copy)]
pub struct Normal<const D: usize> {
    /// The vector n, whose length is (D - 1)! times the facet's area.
    pub outwards: [f64; D],
    /// A bound on the rounding error of n · (p - v_1).
    pub error: f64,
}

impl<const D: usize> Normal<D> {
    pub const ZERO: Self = Self { outwards: [0.0; D], error: 0.0 };

    /// `minor` gives the determinant of the edges from the first corner when one axis is left out,
    /// and `magnitude` is the product of those edges' 1-norms.
    #[inline(always)]
    fn new(facet: Facet<D>, minor: impl Fn(usize) -> f64, magnitude: f64) -> Self {
        let outside = f64::from(facet.outside());
        let cofactor =
            |axis: usize| minor(axis) * if (D - axis) % 2 == 1 { outside } else { -outside };
        // An entry of p - v_1 is at most 4, since coordinates lie within ±2.
        Self { outwards: std::array::from_fn(cofactor), error: 4.0 * minors::error_of(magnitude) }
    }

    /// The normal on up to [`FEW_AXES`] axes, where the expansion is short enough to write out.
    #[inline(always)]
    pub fn of_facet(facet: Facet<D>, vertices: &[[f64; D]]) -> Self {
        let corners = facet.corners().map(|corner| &vertices[corner]);
        let edge = |row: usize, axis: usize| corners[row][axis] - corners[0][axis];
        let of_two = |a: usize, b: usize| edge(1, a) * edge(2, b) - edge(1, b) * edge(2, a);
        let minors: [f64; FEW_AXES] = match D {
            1 => [1.0; FEW_AXES],
            2 => [edge(1, 1), edge(1, 0), 0.0, 0.0],
            3 => [of_two(1, 2), of_two(0, 2), of_two(0, 1), 0.0],
            _ => [
                edge(3, 1) * of_two(2, 3) - edge(3, 2) * of_two(1, 3) + edge(3, 3) * of_two(1, 2),
                edge(3, 0) * of_two(2, 3) - edge(3, 2) * of_two(0, 3) + edge(3, 3) * of_two(0, 2),
                edge(3, 0) * of_two(1, 3) - edge(3, 1) * of_two(0, 3) + edge(3, 3) * of_two(0, 1),
                edge(3, 0) * of_two(1, 2) - edge(3, 1) * of_two(0, 2) + edge(3, 2) * of_two(0, 1),
            ],
        };
        let length = |row: usize| (0..D).map(|axis| edge(row, axis).abs()).sum::<f64>();
        Self::new(facet, |axis| minors[axis], (1..D).map(length).product())
    }

    /// The normals of [`LANES`] facets. `minors` is scratch space, indexed by [`Axes::index`],
    /// whose first entry is 1.
    #[inline(always)]
    pub fn of_facets<S: Simd>(
        simd: S,
        facets: [Facet<D>; LANES],
        vertices: &[[f64; D]],
        minors: &mut [Lanes],
    ) -> [Self; LANES] {
        let mut corners = [[[0.0; LANES]; D]; D];
        for (lane, facet) in facets.iter().enumerate() {
            for (corner, vertex) in corners.iter_mut().zip(facet.corners()) {
                corner.iter_mut().zip(&vertices[vertex]).for_each(|(axis, &x)| axis[lane] = x);
            }
        }
        // The later corners become edges from the first.
        let (base, edges) = corners.split_first_mut().expect("an axis");
        let mut magnitude = f64x8::splat(simd, 1.0);
        for edge in &mut *edges {
            let mut length = f64x8::splat(simd, 0.0);
            for (entry, base) in edge.iter_mut().zip(&*base) {
                let step = f64x8::from_slice(simd, entry) - f64x8::from_slice(simd, base);
                step.store_slice(entry);
                length += step.abs();
            }
            magnitude *= length;
        }
        let minors = &mut minors[..1 << D];
        for set in 1..(1usize << D) - 1 {
            let minor = expand_minor::<false, _, _>(
                Axes::from_index(set),
                &edges[set.count_ones() as usize - 1],
                minors,
                f64x8::splat(simd, 0.0),
                #[inline(always)]
                |a, b, c| f64x8::from_slice(simd, a).mul_sub(f64x8::from_slice(simd, b), c),
            );
            minor.store_slice(&mut minors[set]);
        }
        let mut normals = [Self::ZERO; LANES];
        for (lane, normal) in normals.iter_mut().enumerate() {
            *normal = Self::new(
                facets[lane],
                |axis| minors[Axes::all(D).without(axis).index()][lane],
                magnitude.as_slice()[lane],
            );
        }
        normals
    }
}

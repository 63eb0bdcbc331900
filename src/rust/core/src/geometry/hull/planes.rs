//! The hyperplanes of a hull's facets, and the search for those that a point may be beyond.
//!
//! A point p is beneath a facet with the normal n and the corner v if n · p < n · v. The search
//! makes that test in single precision, for eight facets at a time, with the right side lowered by
//! a bound on all rounding errors. So it misses no facet, and the few that it finds are then tested
//! exactly.

use fearless_simd::{Level, dispatch, f32x8, prelude::*};

use super::{
    facet::Facet,
    normals::{FEW_AXES, LANES, Lanes, Normal},
};
use crate::{Result, geometry::dot, memory};

/// A bound on the error of the test in single precision, per unit of the normal's 1-norm. The
/// coordinates lie within ±2, and on eight axes a term is rounded eleven times by up to 2^-24.
const SINGLE_ROUNDING: f64 = 2e-6;

/// A bound on the error that underflow can cause in single precision.
const SINGLE_UNDERFLOW: f64 = 1e-36;

/// The hyperplanes of a hull, in the order of its facets.
pub struct Planes<const D: usize> {
    normals: Vec<Normal<D>>,
    blocks: Vec<PlaneBlock<D>>,
    /// Scratch space for [`Normal::of_facets`].
    minors: Vec<Lanes>,
    level: Level,
}

/// The hyperplanes of [`LANES`] consecutive facets, in single precision.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct PlaneBlock<const D: usize> {
    normal: [[f32; LANES]; D],
    /// A point whose product with the normal is below this is certainly beneath the facet.
    threshold: [f32; LANES],
}

impl<const D: usize> Planes<D> {
    pub fn new(level: Level) -> Self {
        Self { normals: Vec::new(), blocks: Vec::new(), minors: vec![[1.0; LANES]; 1 << D], level }
    }

    #[inline]
    pub fn normal(&self, facet: usize) -> &Normal<D> {
        &self.normals[facet]
    }

    /// Removes the hyperplane of `facet`, and moves the last one into its place.
    #[inline]
    pub fn swap_remove(&mut self, facet: usize) {
        self.normals.swap_remove(facet);
        let last = self.normals.len();
        let moved = self.blocks[last / LANES];
        let block = &mut self.blocks[facet / LANES];
        for (own, moved) in block.normal.iter_mut().zip(moved.normal) {
            own[facet % LANES] = moved[last % LANES];
        }
        block.threshold[facet % LANES] = moved.threshold[last % LANES];
    }

    /// Makes the hyperplanes match the `facets`, of which only those at the positions `new` differ.
    pub fn update(
        &mut self,
        new: &[usize],
        facets: &[Facet<D>],
        vertices: &[[f64; D]],
    ) -> Result<()> {
        memory::grow(&mut self.normals, new.len())?;
        self.normals.resize(facets.len(), Normal::ZERO);
        let missing_blocks = facets.len().div_ceil(LANES).saturating_sub(self.blocks.len());
        memory::grow(&mut self.blocks, missing_blocks)?;
        let empty = PlaneBlock { normal: [[0.0; LANES]; D], threshold: [0.0; LANES] };
        self.blocks.extend(std::iter::repeat_n(empty, missing_blocks));

        let corner = |at: usize| &vertices[facets[at].corners()[0]];
        if const { D <= FEW_AXES } {
            for &at in new {
                self.set(at, Normal::of_facet(facets[at], vertices), corner(at));
            }
        } else {
            for batch in new.chunks(LANES) {
                // Any spare lanes repeat the last facet.
                let own = std::array::from_fn(|lane| facets[batch[lane.min(batch.len() - 1)]]);
                let Self { level, minors, .. } = self;
                let normals = dispatch!(*level, simd => {
                    Normal::of_facets(simd, own, vertices, minors)
                });
                batch
                    .iter()
                    .zip(normals)
                    .for_each(|(&at, normal)| self.set(at, normal, corner(at)));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn set(&mut self, facet: usize, normal: Normal<D>, corner: &[f64; D]) {
        let length: f64 = normal.outwards.iter().map(|entry| entry.abs()).sum();
        let margin = normal.error + SINGLE_ROUNDING * length + SINGLE_UNDERFLOW;
        let block = &mut self.blocks[facet / LANES];
        for (lanes, entry) in block.normal.iter_mut().zip(normal.outwards) {
            lanes[facet % LANES] = entry as f32;
        }
        block.threshold[facet % LANES] = (dot(&normal.outwards, corner) - margin) as f32;
        self.normals[facet] = normal;
    }

    /// Lists, in ascending order, the facets that `point` is not certainly beneath.
    #[inline]
    pub fn find_possibly_visible(&self, point: &[f64; D], possibly_visible: &mut Vec<usize>) {
        possibly_visible.clear();
        let count = self.normals.len();
        let point = point.map(|x| x as f32);
        let used_blocks = &self.blocks[..count.div_ceil(LANES)];
        dispatch!(self.level, simd => {
            // The verdicts on 64 facets are gathered in one word, to save branches.
            for (word, blocks) in used_blocks.chunks(64 / LANES).enumerate() {
                let mut found = 0;
                for block in blocks.iter().rev() {
                    let mut product = f32x8::from_slice(simd, &block.normal[0]) * point[0];
                    for (normal, &x) in block.normal[1..].iter().zip(&point[1..]) {
                        product = f32x8::from_slice(simd, normal).mul_add(x, product);
                    }
                    let threshold = f32x8::from_slice(simd, &block.threshold);
                    found = found << LANES | product.simd_ge(threshold).to_bitmask();
                }
                // The spare lanes of the last block stand for no facet.
                found &= u64::MAX >> (64 * (word + 1)).saturating_sub(count);
                while found != 0 {
                    possibly_visible.push(64 * word + found.trailing_zeros() as usize);
                    found &= found - 1;
                }
            }
        });
    }
}

//! Vector kernels: the innermost loops, written for instructions that work on several numbers at
//! once. Each of those numbers occupies one *lane* of a vector.
//!
//! A kernel is written once over [`fearless_simd::Simd`], and compiled for AVX-512, AVX2 with FMA,
//! SSE, NEON and plain scalars. Its public function takes a [`Level`], which names the best
//! instruction set of the processor, and dispatches to a generic function whose name ends in `_in`.
//! The instruction set can change the last digit of a result, through the order of a sum and
//! through fused multiplication and addition. So can the make of processor, which decides how some
//! square roots are computed.

mod bits;
mod block;
mod columns;
mod cut;
mod dispersion;
mod root;
mod row;
mod shuffles;
mod tile;

pub use bits::deposit_bits;
pub use block::STRIP;
pub use columns::Columns;
pub use cut::{add_squared_gaps, errors_of_roots, extremes};
pub use dispersion::Dispersions;
pub use fearless_simd::Level;
pub use row::{
    distances_to, distances_to_earlier, dot, min_in_place, prim_step, quadratic_form, total,
};
pub use shuffles::{ByShuffle, LaterSpecies, SHUFFLES, add_pair_sums};
pub use tile::{TILE, Tile, add_row_sums, store_distances};

/// The number of doubles in the widest vector.
pub const MOST_LANES: usize = 8;

/// An array that starts at a line of the cache, so that none of its vectors lies across two lines.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// Every instruction set that this processor runs, for testing each kernel on all of them.
#[cfg(test)]
pub(crate) fn levels() -> Vec<Level> {
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_mut))]
    let mut levels = vec![Level::new(), Level::fallback()];
    #[cfg(target_arch = "x86_64")]
    {
        levels.extend(Level::new().as_avx2().map(Level::Avx2));
        levels.extend(Level::new().as_sse4_2().map(Level::Sse4_2));
        levels.extend(Level::new().as_sse2().map(Level::Sse2));
    }
    levels
}

#[cfg(test)]
mod tests;

//! The Euclidean distances from a *strip* of [`STRIP`] points, the rows, to a *panel* of two
//! vectors of points, the columns. Such a *block* of distances is small enough to stay in
//! registers.
//!
//! A distance is √Σ_k (x_k - y_k)², and takes O(d) on d axes. The shortcut |x|² + |y|² - 2 x · y
//! would halve the arithmetic, but would lose the digits of close pairs.

use fearless_simd::{Simd, prelude::*};

use super::root::roots;

/// The number of rows in a strip. Each vector of columns is loaded once for all of them.
pub const STRIP: usize = 4;

/// How many of a block's eight vectors get their square roots from multiplications, on few axes.
/// The others use the divider. A processor with a slow divider uses multiplications for all eight.
const ROOTS_BY_MULTIPLICATION: usize = 2;

/// The distances of a block, or their squares, indexed by the vector of columns and then by the
/// row. The eight sums are independent, so the processor can overlap their additions.
pub type DistanceBlock<S> = [[<S as Simd>::f64s; STRIP]; 2];

/// The distances of one block. `strip` and `panel` have one entry for each axis. This version is
/// for few axes, where the square roots take most of the time. With `multiplies_all`, every root
/// is computed by multiplication, unless the block has a distance that is too near 0 for that.
#[inline(always)]
pub fn distances<S: Simd>(
    simd: S,
    strip: &[[f64; STRIP]],
    panel: &[[S::f64s; 2]],
    multiplies_all: bool,
) -> DistanceBlock<S> {
    let mut squares = [[S::f64s::splat(simd, 0.0); STRIP]; 2];
    if let ([rows], [cols]) = (strip, panel) {
        // On one axis, a distance needs no root.
        for (gaps, &cols) in squares.iter_mut().zip(cols) {
            for (gap, &coordinate) in gaps.iter_mut().zip(rows) {
                *gap = (cols - coordinate).abs();
            }
        }
        return squares;
    }
    for (rows, cols) in strip.iter().zip(panel) {
        add_squares::<S>(&mut squares, rows, cols);
    }
    // Each call has a constant count, so that its loops unroll.
    if multiplies_all {
        roots(simd, squares.as_flattened_mut(), 2 * STRIP);
    } else {
        roots(simd, squares.as_flattened_mut(), ROOTS_BY_MULTIPLICATION);
    }
    squares
}

/// Returns the squared distances of one block, and meanwhile replaces the squares of the `previous`
/// block by their roots.
///
/// This version is for many axes. Roots that use the divider are taken two at a time between the
/// additions, because eight in succession would leave the processor's multipliers idle.
#[inline(always)]
pub fn squares_between_roots<S: Simd>(
    simd: S,
    strip: &[[f64; STRIP]],
    panel: &[[S::f64s; 2]],
    previous: &mut DistanceBlock<S>,
    multiplies_all: bool,
) -> DistanceBlock<S> {
    let mut squares = [[S::f64s::splat(simd, 0.0); STRIP]; 2];
    if multiplies_all {
        roots(simd, previous.as_flattened_mut(), 2 * STRIP);
    }
    for part in 0..STRIP {
        if !multiplies_all {
            previous.iter_mut().for_each(|half| half[part] = half[part].sqrt());
        }
        let axes = part * strip.len() / STRIP..(part + 1) * strip.len() / STRIP;
        for (rows, cols) in strip[axes.clone()].iter().zip(&panel[axes]) {
            add_squares::<S>(&mut squares, rows, cols);
        }
    }
    squares
}

/// Adds to `squares` the squared differences between the rows and the columns on one axis.
#[inline(always)]
pub fn add_squares<S: Simd>(squares: &mut DistanceBlock<S>, rows: &[f64], cols: &[S::f64s; 2]) {
    for (row, &coordinate) in rows[..STRIP].iter().enumerate() {
        for (squares, &cols) in squares.iter_mut().zip(cols) {
            let difference = cols - coordinate;
            squares[row] = difference.mul_add(difference, squares[row]);
        }
    }
}

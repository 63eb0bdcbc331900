//! All Euclidean distances between two ranges of points.
//!
//! A *tile* is a rectangle of the matrix of distances, small enough for its points to stay in the
//! cache. It is computed in blocks (see [`super::block`]), and each block goes from the registers
//! straight to a [`Sink`], which sums or stores it. A tile of r rows and c columns on d axes takes
//! O(r c d).

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch, prelude::*};

use super::{
    Columns,
    block::{DistanceBlock, STRIP, distances, squares_between_roots},
    root::{has_slow_divider, roots},
};

/// The most rows or columns in a tile. On 20 axes, the columns then take 40 kB of cache.
pub const TILE: usize = 256;

/// The pairs between two ranges of at most [`TILE`] points each. The ranges are equal or disjoint.
#[derive(Debug, Clone)]
pub struct Tile {
    pub rows: Range<usize>,
    pub cols: Range<usize>,
}

impl Tile {
    /// Whether the tile pairs a range with itself. It then holds only the pairs with row < column.
    pub fn is_diagonal(&self) -> bool {
        self.rows == self.cols
    }

    /// The columns that form a pair with `row`. Both are counted from the start of the tile.
    pub fn partners(&self, row: usize) -> Range<usize> {
        if self.is_diagonal() { row + 1..self.cols.len() } else { 0..self.cols.len() }
    }
}

/// Adds each pair's distance to the sums of its two points.
///
/// A diagonal tile adds everything to `row_sums`. `col_sums` may be empty if it is not wanted.
pub fn add_row_sums(
    level: Level,
    points: &Columns,
    tile: &Tile,
    row_sums: &mut [f64],
    col_sums: &mut [f64],
) {
    let mut by_col = [0.0; TILE];
    dispatch!(level, simd => {
        let by_row = [SimdBase::splat(simd, 0.0); STRIP];
        let mut sink = RowAndColumnSums { by_row, row_sums: &mut *row_sums, by_col: &mut by_col };
        visit(simd, points, tile, &mut sink);
    });
    let col_sums = if tile.is_diagonal() { row_sums } else { col_sums };
    col_sums.iter_mut().zip(&by_col[..tile.cols.len()]).for_each(|(sum, part)| *sum += part);
}

/// Writes the distance of each pair to `out[row * TILE + col]`. Other cells become meaningless.
pub fn store_distances(level: Level, points: &Columns, tile: &Tile, out: &mut [f64]) {
    dispatch!(level, simd => visit(simd, points, tile, &mut StoredDistances(out)));
}

/// A consumer of distances. Lanes that are not pairs of the tile hold 0.
trait Sink<S: Simd> {
    /// Takes one vector of columns, from `col` on, for each row of the strip that starts at `row`.
    fn take(&mut self, simd: S, row: usize, col: usize, distances: [S::f64s; STRIP]);
    /// Is called once all distances of the strip with these rows have been taken.
    fn finish_strip(&mut self, _simd: S, _rows: Range<usize>) {}
}

/// A sink that adds each distance to the sum of its row and to that of its column.
struct RowAndColumnSums<'a, S: Simd> {
    /// The sums of the current strip's rows, which are added across lanes when the strip is
    /// finished.
    by_row: [S::f64s; STRIP],
    row_sums: &'a mut [f64],
    by_col: &'a mut [f64; TILE],
}

impl<S: Simd> Sink<S> for RowAndColumnSums<'_, S> {
    #[inline(always)]
    fn take(&mut self, simd: S, _row: usize, col: usize, distances: [S::f64s; STRIP]) {
        for (sum, distance) in self.by_row.iter_mut().zip(distances) {
            *sum += distance;
        }
        let [a, b, c, d] = distances;
        let slot = &mut self.by_col[col..col + S::f64s::LEN];
        (S::f64s::from_slice(simd, slot) + ((a + b) + (c + d))).store_slice(slot);
    }

    #[inline(always)]
    fn finish_strip(&mut self, simd: S, rows: Range<usize>) {
        let lanes = std::mem::replace(&mut self.by_row, [S::f64s::splat(simd, 0.0); STRIP]);
        for (sum, lanes) in self.row_sums[rows].iter_mut().zip(lanes) {
            *sum += lanes.reduce_sum();
        }
    }
}

/// A sink that writes the distances to a matrix with [`TILE`] columns.
struct StoredDistances<'a>(&'a mut [f64]);

impl<S: Simd> Sink<S> for StoredDistances<'_> {
    #[inline(always)]
    fn take(&mut self, _simd: S, row: usize, col: usize, distances: [S::f64s; STRIP]) {
        for (offset, distance) in distances.iter().enumerate() {
            distance.store_slice(&mut self.0[(row + offset) * TILE + col..][..S::f64s::LEN]);
        }
    }
}

/// Sends every distance of `tile` to `sink`, strip by strip.
#[inline(always)]
fn visit<S: Simd>(simd: S, points: &Columns, tile: &Tile, sink: &mut impl Sink<S>) {
    // A constant number of axes lets the loop over them unroll.
    match points.dims() {
        1 => visit_in::<S, true>(simd, points, 1, tile, sink),
        2 => visit_in::<S, true>(simd, points, 2, tile, sink),
        3 => visit_in::<S, true>(simd, points, 3, tile, sink),
        dims => visit_in::<S, false>(simd, points, dims, tile, sink),
    }
}

#[inline(always)]
fn visit_in<S: Simd, const FEW_AXES: bool>(
    simd: S,
    points: &Columns,
    dims: usize,
    tile: &Tile,
    sink: &mut impl Sink<S>,
) {
    let lanes = S::f64s::LEN;
    let panel_width = 2 * lanes;
    let multiplies_all = has_slow_divider(simd);
    let height = tile.rows.len();
    let width = tile.cols.len();
    // The columns are copied once, aligned and in the order in which every strip reads them.
    let mut panels = Vec::with_capacity(width.div_ceil(panel_width) * dims);
    for col in tile.cols.clone().step_by(panel_width) {
        for axis in points.padded_axes() {
            let (left, right) = axis[col..col + panel_width].split_at(lanes);
            panels.push([S::f64s::from_slice(simd, left), S::f64s::from_slice(simd, right)]);
        }
    }
    let mut strip = vec![[0.0; STRIP]; dims];
    // On many axes, a block's roots are taken while the next block's squares are summed. Keeping
    // that block on the heap stops the compiler from postponing its roots until they are used.
    let mut previous = std::hint::black_box(Box::new([[S::f64s::splat(simd, 1.0); STRIP]; 2]));
    for row in (0..height).step_by(STRIP) {
        for (rows, axis) in strip.iter_mut().zip(points.padded_axes()) {
            rows.copy_from_slice(&axis[tile.rows.start + row..][..STRIP]);
        }
        let strip = &strip[..dims];
        let last_row = row + STRIP - 1;
        let complete_cols = if last_row < height { tile.partners(last_row) } else { 0..0 };
        let position = StripPosition { tile, row, complete_cols };
        let wanted_panels = tile.partners(row).start / panel_width..width.div_ceil(panel_width);
        for at in wanted_panels.clone() {
            let panel = &panels[at * dims..][..dims];
            if FEW_AXES {
                let block = distances(simd, strip, panel, multiplies_all);
                position.send_to_sink(simd, at * panel_width, block, sink);
            } else {
                let squares =
                    squares_between_roots(simd, strip, panel, &mut previous, multiplies_all);
                if at > wanted_panels.start {
                    position.send_to_sink(simd, (at - 1) * panel_width, *previous, sink);
                }
                *previous = squares;
            }
        }
        if !FEW_AXES && !wanted_panels.is_empty() {
            roots(simd, previous.as_flattened_mut(), 0);
            position.send_to_sink(simd, (wanted_panels.end - 1) * panel_width, *previous, sink);
        }
        sink.finish_strip(simd, row..height.min(row + STRIP));
    }
}

/// The position of a strip in its tile. `row` is the strip's first row.
struct StripPosition<'a> {
    tile: &'a Tile,
    row: usize,
    /// The columns that pair with every row of the strip.
    complete_cols: Range<usize>,
}

impl StripPosition<'_> {
    /// Sends the block that starts at column `col` to `sink`, with 0 in the lanes that are not
    /// pairs.
    #[inline(always)]
    fn send_to_sink<S: Simd>(
        &self,
        simd: S,
        col: usize,
        block: DistanceBlock<S>,
        sink: &mut impl Sink<S>,
    ) {
        let [mut left, mut right] = block;
        let lanes = S::f64s::LEN;
        if col < self.complete_cols.start || col + 2 * lanes > self.complete_cols.end {
            left = keep_pairs(simd, self.tile, self.row, col, left);
            right = keep_pairs(simd, self.tile, self.row, col + lanes, right);
        }
        sink.take(simd, self.row, col, left);
        sink.take(simd, self.row, col + lanes, right);
    }
}

/// Sets to 0 the lanes that lie outside the tile or, in a diagonal tile, on or below the diagonal.
#[inline(always)]
fn keep_pairs<S: Simd>(
    simd: S,
    tile: &Tile,
    row: usize,
    col: usize,
    mut distances: [S::f64s; STRIP],
) -> [S::f64s; STRIP] {
    let cols = S::f64s::from_fn(simd, |lane| lane as f64) + col as f64;
    for (offset, distance) in distances.iter_mut().enumerate() {
        let inside = row + offset < tile.rows.len();
        let partners = if inside { tile.partners(row + offset) } else { 0..0 };
        let paired = cols.simd_ge(partners.start as f64) & cols.simd_lt(partners.end as f64);
        *distance = paired.select(*distance, S::f64s::splat(simd, 0.0));
    }
    distances
}

//! Each kernel against a plain scalar loop, on every instruction set that this processor runs.

use std::array::from_fn;

use fearless_simd::{Simd, dispatch, prelude::*};

use super::*;

/// Irregular values in [0, 1).
fn noise(count: usize, salt: usize) -> Vec<f64> {
    (0..count)
        .map(|i| ((i + 1000 * salt + 1) as f64 * 12.9898).sin().abs() * 4375.85 % 1.0)
        .collect()
}

/// Points of which every fifth is a duplicate of the first.
fn cloud(count: usize, dims: usize) -> (Vec<Vec<f64>>, Columns) {
    let points: Vec<_> = (0..count).map(|i| noise(dims, if i % 5 == 0 { 0 } else { i })).collect();
    let mut columns = Columns::with_capacity(dims, 0);
    points.iter().for_each(|point| columns.push(point));
    (points, columns)
}

fn scalar_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-14 * expected.abs(), "{found} against {expected}");
}

#[test]
fn tile_kernels_match_scalar_distances() {
    let runs = [
        (0..256, 256..512),
        (3..10, 17..50),
        (40..41, 0..1),
        (0..256, 0..256),
        (493..530, 493..530),
    ];
    for (level, dims) in levels().into_iter().flat_map(|l| [1, 2, 3, 4, 5, 9, 20].map(|d| (l, d))) {
        let (points, columns) = cloud(530, dims);
        for (rows, cols) in runs.clone() {
            let tile = Tile { rows, cols };
            let mut stored = vec![f64::NAN; TILE * TILE];
            store_distances(level, &columns, &tile, &mut stored);
            let mut row_sums = vec![1.0; tile.rows.len()];
            let mut col_sums = vec![1.0; tile.cols.len()];
            add_row_sums(level, &columns, &tile, &mut row_sums, &mut col_sums);

            let mut expected = vec![1.0; points.len()];
            for (row, i) in tile.rows.clone().enumerate() {
                for col in tile.partners(row) {
                    let j = tile.cols.start + col;
                    let distance = scalar_distance(&points[i], &points[j]);
                    assert_close(stored[row * TILE + col], distance);
                    expected[i] += distance;
                    expected[j] += distance;
                }
            }
            tile.rows.clone().zip(row_sums).for_each(|(i, sum)| assert_close(sum, expected[i]));
            if !tile.is_diagonal() {
                tile.cols.zip(col_sums).for_each(|(j, sum)| assert_close(sum, expected[j]));
            }
        }
    }
}

/// The tile kernels compute roots only in the way that suits this processor. Their blocks are
/// therefore tested here with both values of `multiplies_all`.
#[test]
fn blocks_match_scalar_distances_however_their_roots_are_taken() {
    #[inline(always)]
    fn check<S: Simd>(simd: S, points: &[Vec<f64>], multiplies_all: bool) {
        let (rows, cols) = points.split_at(STRIP);
        let lanes = S::f64s::LEN;
        let axes = 0..points[0].len();
        let strip: Vec<_> = axes.clone().map(|axis| from_fn(|row| rows[row][axis])).collect();
        let vector = |axis: usize, half: usize| {
            S::f64s::from_fn(simd, |lane| cols[half * lanes + lane][axis])
        };
        let panel: Vec<_> = axes.map(|axis| from_fn(|half| vector(axis, half))).collect();

        let at_once = block::distances(simd, &strip, &panel, multiplies_all);
        let mut ones = [[S::f64s::splat(simd, 1.0); STRIP]; 2];
        let mut later = block::squares_between_roots(simd, &strip, &panel, &mut ones, false);
        block::squares_between_roots(simd, &strip, &panel, &mut later, multiplies_all);
        for (row, col) in (0..STRIP).flat_map(|row| (0..2 * lanes).map(move |col| (row, col))) {
            for block in [at_once, later] {
                let found = block[col / lanes][row].as_slice()[col % lanes];
                assert_close(found, scalar_distance(&rows[row], &cols[col]));
            }
        }
    }
    let count = STRIP + 2 * MOST_LANES;
    for (level, dims) in levels().into_iter().flat_map(|l| [2, 3, 9].map(|d| (l, d))) {
        let distinct: Vec<_> = (0..count).map(|i| noise(dims, i)).collect();
        let (with_duplicates, _) = cloud(count, dims);
        for points in [distinct, with_duplicates] {
            dispatch!(level, simd => check(simd, &points, false));
            dispatch!(level, simd => check(simd, &points, true));
        }
    }
}

#[test]
fn the_multiplied_root_is_within_one_unit_in_the_last_place() {
    #[inline(always)]
    fn root<S: Simd>(simd: S, square: f64) -> f64 {
        let mut squares = [S::f64s::splat(simd, square); 4];
        root::roots(simd, &mut squares, 2);
        squares[0].as_slice()[0]
    }
    let spread = noise(20_000, 1).into_iter().enumerate();
    let squares: Vec<f64> =
        spread.map(|(i, x)| x * 2f64.powi(20 - (i % 200 * (1 + i % 5)) as i32)).collect();
    for level in levels() {
        assert_eq!(dispatch!(level, simd => root(simd, 0.0)), 0.0);
        for &square in &squares {
            let found = dispatch!(level, simd => root(simd, square));
            assert!(found.to_bits().abs_diff(square.sqrt().to_bits()) <= 1, "root of {square}");
        }
    }
}

#[test]
fn row_kernels_match_scalar_loops() {
    let (points, columns) = cloud(70, 5);
    for (level, count) in levels().into_iter().flat_map(|l| (0..=70).map(move |n| (l, n))) {
        let mut row = vec![f64::NAN; count];
        distances_to(level, &points[1], &columns, &mut row);
        row.iter().zip(&points).for_each(|(&d, p)| assert_close(d, scalar_distance(&points[1], p)));

        let first = count.min(70 - STRIP);
        let mut rows = Default::default();
        distances_to_earlier(level, &columns, first, &mut rows);
        for (i, row) in (first..).zip(rows) {
            (0..i).for_each(|j| assert_close(row[j], scalar_distance(&points[i], &points[j])));
        }

        let weights = noise(count, 3);
        assert_close(total(level, &row), row.iter().sum());
        assert_close(
            dot(level, &row, &weights),
            row.iter().zip(&weights).map(|(a, b)| a * b).sum(),
        );

        let mut least = weights.clone();
        assert_eq!(
            min_in_place(level, &mut least, &row),
            row.iter().fold(f64::INFINITY, |a, &b| a.min(b))
        );
        assert!((0..count).all(|i| least[i] == weights[i].min(row[i])));

        let mut panels = vec![vec![[0.0; 8]; 70]; 9];
        let mut expected = 0.0;
        for (i, j) in (0..70).flat_map(|i| (0..i).map(move |j| (i, j))) {
            panels[j / 8][i][j % 8] = scalar_distance(&points[i], &points[j]);
            if i < count {
                expected += weights[i] * weights[j] * panels[j / 8][i][j % 8];
            }
        }
        assert_close(quadratic_form(level, &panels, &weights), expected);
    }
}

#[test]
fn dispersions_match_their_definition_whatever_came_before() {
    let mut dispersions = Dispersions::default();
    let shapes = [(37, 20, 8), (1, 1, 3), (6, 5, 5), (8, 4, 8), (3, 2, 1)];
    for (level, (count, dims, rows)) in levels().into_iter().flat_map(|l| shapes.map(|s| (l, s))) {
        let (points, columns) = cloud(count, dims);
        let shares = noise(count * rows, 7);
        for power in [1, 2] {
            let found = dispersions.of(level, &columns, &shares, power == 2);
            for (shares, found) in shares.chunks(count).zip(found) {
                let weighted = || points.iter().zip(shares);
                let centroid: Vec<f64> =
                    (0..dims).map(|axis| weighted().map(|(x, f)| f * x[axis]).sum()).collect();
                let term =
                    |(x, f): (&Vec<f64>, &f64)| f * scalar_distance(x, &centroid).powi(power);
                assert_close(found, weighted().map(term).sum());
            }
        }
    }
}

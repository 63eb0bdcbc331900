//! The expected product of two distances: from a species i that only the first site has to the
//! second site, and from a species j that only the second site has to the first.
//!
//! The sites have a and b of the pool's n species, and share c. With the steps of
//! [`crate::moments::neighbours`], the product D_ik D_jl counts if the second site misses the first
//! k neighbours of i, and the first site misses the first l neighbours of j. Let u species be on
//! the second of these lists alone. Of that list, only they can be in the second site, and the
//! number h of them that are has a hypergeometric distribution. Given h, the first site misses the
//! second list with chance
//!
//! ```text
//! q(h; b-1, c) q(l-h; n-b-1, a-c-1),
//! ```
//!
//! where q(m; N, r) is the chance that a uniform draw of r from N misses m given species: the h
//! species must not be shared, and the other l - h must not be among the first site's own.
//!
//! The products come summed by k, l and u. For lists of K neighbours, summing them over k and u
//! takes O(K⁴) time, and O(K³) for each richness. Each (a, b, c) then takes O(K²). See
//! `docs/between-sites.md`.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};

use super::products::ProductTable;
use crate::{
    Result,
    control::{Control, map_each},
    memory,
    numeric::miss_probabilities,
    simd::Aligned,
};

/// The values of l and of h that are summed together, in registers.
const STEPS_AT_ONCE: usize = 4;
const LANES: usize = 8;

/// A value for each l of a *block* of [`STEPS_AT_ONCE`] consecutive ones.
type ByStep<T> = [T; STEPS_AT_ONCE];
/// A number for each h of a *strip* of [`LANES`] consecutive ones.
type Lanes = Aligned<[f64; LANES]>;

/// The predicted work of writing and reading one bin of the products, and that of one term of a
/// sum.
const BIN_WORK: f64 = 10.0;
const TERM_WORK: f64 = 0.08;

/// The sums from which the expected product follows for any two sites.
pub struct CrossProducts {
    /// The number of species in the pool.
    size: usize,
    richnesses: Vec<usize>,
    /// The products of steps times the chance of h. They are indexed by the block of l, by the
    /// position of the second site's richness in `richnesses`, and by the strip of h.
    sums: Vec<Vec<Vec<ByStep<Lanes>>>>,
    level: Level,
}

impl CrossProducts {
    /// The predicted work of [`new`](Self::new), for lists of `depth` neighbours.
    pub fn work(depth: usize, richnesses: &[usize]) -> f64 {
        let square = (depth * depth) as f64;
        // A typical list of the second species has half of the full length.
        let lengths = richnesses.iter().map(|&richness| (richness.min(depth / 2) + LANES) as f64);
        let longest = lengths.clone().fold(0.0, f64::max);
        square * depth as f64 * (BIN_WORK / 6.0 + TERM_WORK * longest / 3.0)
            + 1.5 * TERM_WORK * square * lengths.sum::<f64>()
    }

    /// Prepares the products for sites of the given `richnesses`, which are in ascending order, in
    /// a pool of `size` species.
    pub fn new(
        tables: &[ProductTable],
        size: usize,
        richnesses: &[usize],
        control: &Control,
    ) -> Result<Self> {
        let depth = tables.len();
        // h is less than the length of a list, and less than the largest richness.
        let h_limit = depth.min(richnesses[richnesses.len() - 1]);
        let per_thread = 2 * STEPS_AT_ONCE * depth * depth;
        memory::require_room(depth * h_limit * richnesses.len() + memory::per_thread(per_thread))?;
        let binomials = binomials_by_strip(depth, h_limit);
        let level = Level::new();
        let all_held: Vec<Vec<Lanes>> = richnesses
            .iter()
            .map(|&richness| chances_of_holding(size, richness, h_limit))
            .collect();
        let reciprocals: Vec<f64> =
            (0..size - 1).rev().map(|left| 1.0 / left.max(1) as f64).collect();
        let of_block = |block: usize| {
            let steps = block * STEPS_AT_ONCE..depth.min((block + 1) * STEPS_AT_ONCE);
            let products = by_union_size(tables, steps.clone(), size);
            let strip_count = |richness: usize| richness.min(steps.end).div_ceil(LANES);
            let mut sums: Vec<_> = richnesses
                .iter()
                .map(|&richness| Vec::with_capacity(strip_count(richness)))
                .collect();
            for (strip, binomials) in binomials.iter().enumerate().take(steps.end.div_ceil(LANES)) {
                control.check()?;
                let first_h = strip * LANES;
                let ways =
                    dispatch!(level, simd => count_ways(simd, &products, binomials, first_h));
                for (at, &richness) in richnesses.iter().enumerate().filter(|(_, r)| **r > first_h)
                {
                    let absent = (size - 1).saturating_sub(richness);
                    let all_held = &all_held[at][strip];
                    sums[at].push(dispatch!(level, simd => {
                        with_chances(simd, &ways, all_held, absent, &reciprocals[first_h..])
                    }));
                }
            }
            Ok(sums)
        };
        let sums = map_each(depth.div_ceil(STEPS_AT_ONCE), of_block)?;
        Ok(Self { size, richnesses: richnesses.to_vec(), sums, level })
    }

    /// The expected product for `counts` = [a, b, c]. It is 0 if either site has no species of its
    /// own.
    pub fn at(&self, counts: [u32; 3]) -> f64 {
        let [first, second, shared] = counts.map(|count| count as usize);
        if shared == first.min(second) {
            return 0.0;
        }
        let richness_index = self.richnesses.partition_point(|&known| known < second);
        let depth = self.sums.len() * STEPS_AT_ONCE;
        let unshared =
            in_strips(miss_probabilities(second - 1, shared), depth.min(second - shared));
        // These run backwards, so that the chances for l - h line up with h. Zeros follow, for the
        // lanes whose h is above l.
        let mut outside: Vec<f64> =
            miss_probabilities(self.size - second - 1, first - shared - 1).take(depth).collect();
        outside.reverse();
        outside.resize(depth + STEPS_AT_ONCE + LANES, 0.0);
        let total = dispatch!(self.level, simd => {
            let mut total = f64x8::splat(simd, 0.0);
            for (block, sums) in self.sums.iter().enumerate() {
                let outside = &outside[depth - (block + 1) * STEPS_AT_ONCE..];
                total += sum_block(simd, &sums[richness_index], &unshared, outside);
            }
            total.as_slice().iter().sum::<f64>()
        });
        total / (self.size * (self.size - 1)) as f64
    }
}

/// The terms of one block of l: its `sums`, times the chance that h species are `unshared`, times
/// the chance that l - h are `outside` the first site. Entry h of `outside` is for the last l.
#[inline(always)]
fn sum_block<S: Simd>(
    simd: S,
    sums: &[ByStep<Lanes>],
    unshared: &[Lanes],
    outside: &[f64],
) -> f64x8<S> {
    let mut total = f64x8::splat(simd, 0.0);
    let windows = outside.windows(LANES + STEPS_AT_ONCE - 1).step_by(LANES);
    for ((sums, unshared), window) in sums.iter().zip(unshared).zip(windows) {
        let mut of_strip = f64x8::splat(simd, 0.0);
        for (offset, sums) in sums.iter().rev().enumerate() {
            let outside = f64x8::from_slice(simd, &window[offset..offset + LANES]);
            of_strip = f64x8::from_slice(simd, &sums.0).mul_add(outside, of_strip);
        }
        total = of_strip.mul_add(f64x8::from_slice(simd, &unshared.0), total);
    }
    total
}

/// The first `count` of the `numbers`, in strips. The rest of the last strip is 0.
fn in_strips(numbers: impl Iterator<Item = f64>, count: usize) -> Vec<Lanes> {
    let mut strips = vec![Lanes::default(); count.div_ceil(LANES)];
    for (h, number) in numbers.take(count).enumerate() {
        strips[h / LANES].0[h % LANES] = number;
    }
    strips
}

/// For each h below `count`, the chance that the second site holds h given species besides j.
fn chances_of_holding(size: usize, richness: usize, count: usize) -> Vec<Lanes> {
    let others = size - 2;
    in_strips(miss_probabilities(others, others.saturating_sub(richness - 1)), count)
}

/// The binomial coefficients C(u, h) for u below `rows` and h below at least `columns`. They are
/// indexed by the strip of [`LANES`] values of h, and then by u.
fn binomials_by_strip(rows: usize, columns: usize) -> Vec<Vec<Lanes>> {
    let mut strips = vec![Vec::new(); columns.div_ceil(LANES)];
    let mut row = vec![0.0; LANES * strips.len()];
    row[0] = 1.0;
    for _ in 0..rows {
        strips
            .iter_mut()
            .zip(row.as_chunks().0)
            .for_each(|(strip, &lanes)| strip.push(Aligned(lanes)));
        (1..row.len()).rev().for_each(|h| row[h] += row[h - 1]);
    }
    strips
}

/// The products of these `steps` l, indexed by the size z = k + u of their union and then by u.
fn by_union_size(
    tables: &[ProductTable],
    steps: Range<usize>,
    size: usize,
) -> Vec<Vec<ByStep<f64>>> {
    let union_sizes = 0..(steps.end - 1 + tables.len()).min(size - 1);
    let mut products: Vec<_> =
        union_sizes.map(|z| vec![ByStep::default(); steps.end.min(z + 1)]).collect();
    for (k, table) in tables.iter().enumerate() {
        for (at, l) in steps.clone().enumerate() {
            for (u, sum) in table.row(l).iter().enumerate() {
                products[k + u][u][at] += sum;
            }
            // The tables hold each pair of species once, but it counts in both orders.
            for (z, sum) in (l..).zip(tables[l].row(k)).skip(k.saturating_sub(l)) {
                products[z][z - k][at] += sum;
            }
        }
    }
    products
}

/// For each z from `first_h` on, the sum over u of the `products` times C(u, h).
#[inline(always)]
fn count_ways<S: Simd>(
    simd: S,
    products: &[Vec<ByStep<f64>>],
    binomials: &[Lanes],
    first_h: usize,
) -> Vec<ByStep<Lanes>> {
    let mut ways = Vec::with_capacity(products.len());
    for (z, of_union) in products.iter().enumerate().skip(first_h) {
        // C(u, h) is 0 for u below h, and k = z - u is less than the length of a list.
        let first_u = first_h.max((z + 1).saturating_sub(binomials.len()));
        let mut sums = [f64x8::splat(simd, 0.0); STEPS_AT_ONCE];
        for (products, binomials) in of_union[first_u..].iter().zip(&binomials[first_u..]) {
            let binomials = f64x8::from_slice(simd, &binomials.0);
            for (sum, &product) in sums.iter_mut().zip(products) {
                *sum = binomials.mul_add(product, *sum);
            }
        }
        ways.push(sums.map(|sum| Aligned(sum.into())));
    }
    ways
}

/// For each h of a strip, the sum over z of the `ways` times the chance that, of z given species,
/// the second site holds a particular h and no others.
///
/// `all_held` has those chances for z = h. The site lacks `absent` of the n - 2 species other than
/// i and j, and `reciprocals` holds 1 / (n - 2 - z). Like the `ways`, it starts where z is the
/// strip's first h.
#[inline(always)]
fn with_chances<S: Simd>(
    simd: S,
    ways: &[ByStep<Lanes>],
    all_held: &Lanes,
    absent: usize,
    reciprocals: &[f64],
) -> ByStep<Lanes> {
    let absent = absent as f64;
    let mut chances = f64x8::from_slice(simd, &all_held.0);
    // The absent species that are not among the z - h given ones. A chance stays 0 once none is left.
    let mut absent_left = f64x8::from_fn(simd, |lane| absent + lane as f64);
    let one = f64x8::splat(simd, 1.0);
    let mut sums = [f64x8::splat(simd, 0.0); STEPS_AT_ONCE];
    for (ways, &reciprocal) in ways.iter().zip(reciprocals) {
        for (sum, ways) in sums.iter_mut().zip(ways) {
            *sum = f64x8::from_slice(simd, &ways.0).mul_add(chances, *sum);
        }
        // Each further species must be missed. An h above z has no ways yet, and its chance waits.
        chances *= absent_left.simd_gt(absent).select(one, absent_left * reciprocal);
        absent_left -= one;
    }
    sums.map(|sum| Aligned(sum.into()))
}

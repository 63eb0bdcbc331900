//! The exact mean volume of the bounding box under the uniform model.
//!
//! When s of n species are drawn, m given species are all absent with chance C(n-m, s) / C(n, s).
//! In the sum over patterns and cells of the [parent module](super), a cell's chance therefore
//! depends only on the number m of species that its sweeps have passed. With B_m the signed volume
//! of all such cells,
//!
//! ```text
//! E[volume] = Σ_m B_m C(n-m, s) / C(n, s)
//! ```
//!
//! The sums B_m are called *bins*, and serve every size s. The sweeps are nested, and a species
//! that one has passed is removed from those within it. Each further step then passes exactly one
//! new species, so the innermost sweep adds to consecutive bins, which vectorises.
//!
//! Some species may be certain to be drawn. A sweep then ends at the first of them, and n and s count
//! only the other species.
//!
//! On d axes this takes O(n^d) time. It takes less if all sizes are large, because the chance
//! becomes negligible after about 45 n / s species.

use std::ops::Range;

use super::sweep::{AxisSweep, SweptAxis, axes, least_chance};
use crate::{
    Result,
    control::{Control, map_cases, merge_in_order},
    memory,
    moments::{
        Moments,
        extremal::{Chances, SORTING_WORK, SignedSum, Uniform},
    },
    null::{Model, Null},
    numeric::binomial,
    pool::{Points, Species},
};

/// The work of starting a sweep of the last axis.
const PATTERN_WORK: f64 = 60.0;
/// The work of one step of that sweep.
const STEP_WORK: f64 = 0.5;

/// The number of tasks for the threads into which an outermost sweep is divided.
const TASKS_PER_SWEEP: usize = 64;

/// The uniform model on the species that may or may not be drawn, and the number that always are.
fn uncertain_part(points: &Points, model: &Model) -> (Uniform, usize) {
    let (certain, possible) = model.possible_sizes(points.size()).into_inner();
    (Uniform { pool_size: possible - certain }, certain)
}

/// The number of bins whose chance is not negligible at the smallest size. No sweep needs to pass
/// more species than that.
fn bin_count(points: &Points, model: &Model, sizes: impl Iterator<Item = usize>) -> usize {
    let (chances, certain) = uncertain_part(points, model);
    let smallest = sizes.filter(|&size| size >= 2).min();
    let drawn = smallest.map_or(chances.pool_size, |size| size - certain);
    let least = least_chance(points);
    chances.bin_factors(0, drawn).take_while(|&chance| chance > least).count()
}

/// The sweeps of each axis, of at most `depth` species and ending at the first that is certain.
fn swept_axes(points: &Points, model: &Model, depth: usize) -> Vec<SweptAxis> {
    let is_certain = model.certain_among_equals();
    let is_uncertain =
        |species: &Species| is_certain.as_ref().is_none_or(|is| !is[*species as usize]);
    axes(points, |species| species.take(depth - 1).take_while(is_uncertain).count() + 1).collect()
}

/// The predicted work of [`means`].
pub fn work(points: &Points, null: &Null) -> f64 {
    let mut depth = bin_count(points, &null.model, null.sizes());
    if uncertain_part(points, &null.model).1 > 0 {
        let axes = swept_axes(points, &null.model, depth);
        let lengths = axes.iter().flat_map(|axis| &axis.sweeps).map(|sweep| sweep.species.len());
        depth = lengths.max().unwrap_or(depth);
    }
    let outer = points.dims() - 1;
    // The number of cells of the outer axes, over the patterns that sweep `used` of them.
    let cells_using =
        |used: usize| binomial(outer, used) * 2f64.powi(used as i32) * binomial(depth, used);
    let sorting = SORTING_WORK * (points.size() * points.dims()) as f64;
    sorting + (0..=outer).map(cells_using).sum::<f64>() * (PATTERN_WORK + STEP_WORK * depth as f64)
}

/// The mean volume at each of `sizes`, on two axes or more. Under `model`, all species that are not
/// certain must have equal odds.
pub fn means(
    points: &Points,
    model: &Model,
    sizes: &[usize],
    control: &Control,
) -> Result<Vec<Moments>> {
    let depth = bin_count(points, model, sizes.iter().copied());
    // Each axis has its ranks and two sweeps, which a thread shortens for each outer axis.
    let per_step = 6 + memory::per_thread(2 * points.dims() + 8);
    memory::require_room(points.dims() * (points.size() + depth * per_step))?;
    let axes = swept_axes(points, model, depth);
    let sweeps = || axes.iter().flat_map(|axis| &axis.sweeps);
    let ranks: Vec<Vec<u32>> = sweeps().map(|sweep| sweep.ranks(points.size())).collect();
    let whole: Vec<RemainingSweep> = sweeps().map(RemainingSweep::new).collect();

    // A task sums the patterns whose outermost sweep is number `first`, over one stretch of its
    // steps.
    let part = |part: usize| {
        let first = part / TASKS_PER_SWEEP;
        let stretch = part % TASKS_PER_SWEEP;
        let steps = stretch * depth / TASKS_PER_SWEEP..(stretch + 1) * depth / TASKS_PER_SWEEP;
        let unused_axes = &axes[..first / 2];
        let volume = unused_axes.iter().map(|axis| axis.extent).product();
        let outer = OuterCell { volume, passed: 0, parity: 0 };

        let bins = [vec![0.0; depth], vec![0.0; depth]];
        let mut cells = UniformCells { axes: &axes, ranks: &ranks, bins, control };
        cells.sweep(first, &whole[first], nested_sweeps(&whole, first), outer, steps)?;
        control.advance(1)?;
        Ok(cells.bins)
    };
    // The pattern that uses no axis is the pool's own box.
    let mut bins = vec![SignedSum::default(); depth];
    bins[0].add(axes.iter().map(|axis| axis.extent).product(), SignedSum::ONE);
    control.expect(whole.len() * TASKS_PER_SWEEP);
    merge_in_order(whole.len() * TASKS_PER_SWEEP, part, |[plus, minus]| {
        for ((bin, plus), minus) in bins.iter_mut().zip(plus).zip(minus) {
            bin.add(1.0, SignedSum { value: plus - minus, magnitude: plus + minus });
        }
    })?;

    let (chances, certain) = uncertain_part(points, model);
    map_cases(sizes, control, |&size| match size {
        0 | 1 => Moments::exact_mean(0.0),
        size => SignedSum::combine(&bins, chances.bin_factors(0, size - certain)).into_mean(),
    })
}

/// The sweeps that can be nested in sweep `number`: those of the later axes. Axis k has the sweeps
/// 2k and 2k + 1.
fn nested_sweeps(sweeps: &[RemainingSweep], number: usize) -> &[RemainingSweep] {
    let next_axis = number / 2 + 1;
    &sweeps[2 * next_axis..]
}

/// What is left of a sweep once other sweeps have passed some species.
#[derive(Clone)]
struct RemainingSweep {
    /// The width of the cell before each remaining species.
    widths: Vec<f64>,
    /// The ranks of the species in the whole sweep.
    ranks: Vec<u32>,
}

impl RemainingSweep {
    fn new(sweep: &AxisSweep) -> Self {
        Self { widths: sweep.widths.clone(), ranks: (0..sweep.widths.len() as u32).collect() }
    }

    /// The first `steps` steps, without the species whose rank `is_removed`.
    fn first(&self, steps: usize, is_removed: impl Fn(u32) -> bool) -> Self {
        let mut left = Self { widths: Vec::with_capacity(steps), ranks: Vec::with_capacity(steps) };
        let mut width = 0.0;
        for (step, &rank) in self.widths.iter().zip(&self.ranks).take(steps) {
            width += step;
            if !is_removed(rank) {
                left.widths.push(std::mem::take(&mut width));
                left.ranks.push(rank);
            }
        }
        left
    }

    /// Removes the species of this rank, if it remains, and joins the cells on its two sides.
    fn remove(&mut self, rank: u32) {
        if let Ok(at) = self.ranks.binary_search(&rank) {
            self.ranks.remove(at);
            let width = self.widths.remove(at);
            if let Some(next) = self.widths.get_mut(at) {
                *next += width;
            }
        }
    }
}

/// A cell of the outer axes.
#[derive(Clone, Copy)]
struct OuterCell {
    /// The product of the cell's widths on those axes.
    volume: f64,
    /// The number of species that the outer sweeps have passed.
    passed: usize,
    /// The number of outer axes that are swept, modulo 2. The term is negative if this is 1.
    parity: usize,
}

/// The state of one task's recursion over the axes.
struct UniformCells<'a> {
    axes: &'a [SweptAxis],
    /// For each sweep, two to an axis, each species' rank in it.
    ranks: &'a [Vec<u32>],
    /// The total volume of the positive terms and of the negative terms, each indexed by the number
    /// of species passed.
    bins: [Vec<f64>; 2],
    control: &'a Control,
}

impl UniformCells<'_> {
    /// The species that has this `rank` in sweep number `sweep`.
    fn species(&self, sweep: usize, rank: u32) -> usize {
        self.axes[sweep / 2].sweeps[sweep % 2].species[rank as usize] as usize
    }

    /// The number of species that can still be passed from `cell` before the bins end.
    fn steps_left(&self, cell: OuterCell) -> usize {
        self.bins[0].len() - cell.passed
    }

    /// The number of the first of `sweeps`, which must be all the sweeps from some axis to the
    /// last.
    fn first_number(&self, sweeps: &[RemainingSweep]) -> usize {
        self.ranks.len() - sweeps.len()
    }

    /// Adds to the bins every pattern of the remaining axes within `cell`. `sweeps` are the sweeps
    /// of those axes.
    fn patterns(&mut self, sweeps: &[RemainingSweep], mut cell: OuterCell) -> Result<()> {
        let first = self.first_number(sweeps);
        let steps = self.steps_left(cell);
        for (at, sweep) in sweeps.iter().enumerate() {
            let number = first + at;
            self.sweep(number, sweep, nested_sweeps(sweeps, at), cell, 0..steps)?;
            // After an axis's second sweep come the patterns that leave it unused.
            if at % 2 == 1 {
                cell.volume *= self.axes[number / 2].extent;
            }
        }
        self.bins[cell.parity][cell.passed] += cell.volume;
        Ok(())
    }

    /// Adds to the bins the patterns in which sweep `number` comes next within the cell `outer`,
    /// over the given `steps` of that sweep. `inner` holds the sweeps of the later axes.
    fn sweep(
        &mut self,
        number: usize,
        sweep: &RemainingSweep,
        inner: &[RemainingSweep],
        outer: OuterCell,
        steps: Range<usize>,
    ) -> Result<()> {
        let parity = 1 - outer.parity;
        let start = steps.start;
        let end = steps.end.min(sweep.widths.len());
        if inner.is_empty() || steps.is_empty() {
            // With no sweep inside, each step goes straight to the next bin.
            let bins = &mut self.bins[parity][outer.passed + start..];
            let widths = &sweep.widths[start.min(end)..end];
            bins.iter_mut().zip(widths).for_each(|(bin, width)| *bin += outer.volume * width);
            return Ok(());
        }

        let inner_ranks = &self.ranks[self.first_number(inner)..];
        let mut inner = self.inner_at(number, start, inner, self.steps_left(outer));
        for step in start..end {
            self.control.check()?;
            if sweep.widths[step] > 0.0 {
                let volume = outer.volume * sweep.widths[step];
                self.patterns(&inner, OuterCell { volume, passed: outer.passed + step, parity })?;
            }
            let passed = self.species(number, sweep.ranks[step]);
            for (sweep, ranks) in inner.iter_mut().zip(inner_ranks) {
                sweep.remove(ranks[passed]);
            }
        }
        Ok(())
    }

    /// The first `steps` steps of each `inner` sweep, without the species that sweep `number`
    /// passed before its step `start`.
    fn inner_at(
        &self,
        number: usize,
        start: usize,
        inner: &[RemainingSweep],
        steps: usize,
    ) -> Vec<RemainingSweep> {
        // Only an outermost sweep starts part of the way in. No species was removed from such a
        // sweep, so its steps are its ranks.
        let is_passed = |species: usize| self.ranks[number][species] < start as u32;
        let shorten = |(sweep, own): (&RemainingSweep, usize)| {
            sweep.first(steps, |rank| start > 0 && is_passed(self.species(own, rank)))
        };
        inner.iter().zip(self.first_number(inner)..).map(shorten).collect()
    }
}

//! Sums the products of two species' steps, in bins by the number of neighbours that a draw must
//! miss for the product to count.
//!
//! Let T_u be the sum of D_ik D_jl over all pairs of species i < j, and over all k and l for which
//! the first k neighbours of i and the first l of j have a union of u species. With the notation of
//! the parent module, the sum of E[X_i X_j] over the pairs is Σ_u T_u q(u). T does not depend on
//! the size of the draw, so it serves all sizes.
//!
//! For a fixed step of i, a step of j stays in the same bin as the one before it if the neighbour
//! between them is already in the union. Once such steps are added together, the rest fall in
//! consecutive bins, and the update is a sum of vectors. With lists of K neighbours, each pair
//! whose lists overlap takes O(K²) time, and the other pairs take O(K²) for each species.

use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};

use super::{ListOverlap, Neighbours, OverlapIndex};
use crate::{
    Result,
    control::{Control, merge_in_order},
    geometry::add_scaled,
    simd::Aligned,
};

/// The number of species whose sums are added up before they join the total.
const BATCH: usize = 4;

/// The number of products that are added together.
const LANES: usize = 8;

/// The predicted work of one step of the first species of a pair.
const STEP_WORK: f64 = 25.0;
/// The predicted work of multiplying that step by one step of the second species.
const PRODUCT_WORK: f64 = 0.25;

/// What is known about the two species of a pair. Since their presence is known, neither counts in
/// the size of a union.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PairPresence {
    /// Both are drawn, so neither's distance to the draw can exceed its distance to the other.
    BothDrawn,
    /// Both are absent from the draw.
    NeitherDrawn,
}

/// The predicted work of [`union_sums`] for `pairs` overlapping pairs of lists of `steps` steps.
pub fn union_work(pairs: f64, steps: f64) -> f64 {
    pairs * steps * (STEP_WORK + PRODUCT_WORK * steps / 2.0)
}

/// The sums T_u, for u from 0 to `bins` - 1.
pub fn union_sums(
    lists: &Neighbours,
    presence: PairPresence,
    bins: usize,
    control: &Control,
) -> Result<Vec<f64>> {
    let size = lists.size();
    let index = OverlapIndex::new(lists)?;
    let steps_after = steps_after_each_batch(lists);
    let sum_batch = |batch: usize| {
        let mut scratch = index.scratch();
        let mut kernel = UnionKernel::new(lists, presence, bins);
        let mut later_steps = steps_after[batch].clone();
        for species in (batch * BATCH..size.min((batch + 1) * BATCH)).rev() {
            let overlaps = index.overlaps_after(species, &mut scratch);
            // This becomes the sum of the steps of the later species that have no overlap.
            let mut disjoint_steps = later_steps.clone();
            kernel.start(species);
            for &overlap in &overlaps {
                control.check()?;
                dispatch!(kernel.level, simd => kernel.add_overlap(simd, species, overlap));
                add_scaled(&mut disjoint_steps, -1.0, lists.steps(overlap.other as usize));
            }
            if species + 1 + overlaps.len() < size {
                for (k, &step) in lists.steps(species).iter().enumerate().take(bins) {
                    add_scaled(&mut kernel.sums[k..], step, &disjoint_steps);
                }
            }
            add_scaled(&mut later_steps, 1.0, lists.steps(species));
            control.advance(1)?;
        }
        Ok(kernel.into_sums())
    };
    control.expect(size);
    let mut totals = vec![0.0; bins];
    merge_in_order(size.div_ceil(BATCH), sum_batch, |sums| add_scaled(&mut totals, 1.0, &sums))?;
    Ok(totals)
}

/// For each batch, the sum of each step over all the species that follow the batch.
fn steps_after_each_batch(lists: &Neighbours) -> Vec<Vec<f64>> {
    let size = lists.size();
    let mut sums = vec![vec![0.0; lists.depth()]; size.div_ceil(BATCH)];
    for species in (BATCH..size).rev() {
        let batch = species / BATCH;
        let (earlier, later) = sums.split_at_mut(batch);
        if species + 1 == size || species % BATCH == BATCH - 1 {
            earlier[batch - 1].copy_from_slice(&later[0]);
        }
        add_scaled(&mut earlier[batch - 1], 1.0, lists.steps(species));
    }
    sums
}

/// The sums T_u of one batch, with scratch space for adding a pair whose lists overlap. A *place*
/// is a position on a list of neighbours, counted from 1.
struct UnionKernel<'a> {
    lists: &'a Neighbours,
    presence: PairPresence,
    sums: Vec<f64>,
    /// Further parts of those sums. Part r starts at bin r, and takes the updates that start at r
    /// plus a multiple of [`LANES`]. In one array, each update would read vectors that straddle
    /// those just written, and would have to wait for them.
    parts: [Vec<Aligned<[f64; LANES]>>; LANES],
    /// For each species, its place on the list of the pair's first species, or 0 if it has none.
    places: Vec<u32>,
    /// The species whose list `places` describes.
    first: Option<usize>,
    /// For each place on the first list, the same neighbour's place on the second list, or 0.
    second_places: Vec<u32>,
    /// The two buffers of [`MergedSteps`].
    merged: Vec<f64>,
    in_union: Vec<u64>,
    level: Level,
}

impl<'a> UnionKernel<'a> {
    fn new(lists: &'a Neighbours, presence: PairPresence, bins: usize) -> Self {
        let places = vec![0; lists.size()];
        let second_places = vec![0; lists.depth() + 1];
        let sums = vec![0.0; bins];
        let in_union = vec![0; lists.depth() / 64 + 1];
        Self {
            lists,
            presence,
            sums,
            parts: std::array::from_fn(|_| vec![Aligned([0.0; LANES]); bins.div_ceil(LANES)]),
            places,
            first: None,
            second_places,
            merged: vec![0.0; lists.depth() + 2 * LANES],
            in_union,
            level: Level::new(),
        }
    }

    fn into_sums(mut self) -> Vec<f64> {
        for (start, part) in self.parts.iter().enumerate().take(self.sums.len()) {
            for (sums, Aligned(part)) in self.sums[start..].chunks_mut(LANES).zip(part) {
                add_scaled(sums, 1.0, part);
            }
        }
        self.sums
    }

    /// Makes `species` the first species of the pairs that follow.
    fn start(&mut self, species: usize) {
        if let Some(previous) = self.first.replace(species) {
            for &neighbour in self.lists.of(previous) {
                self.places[neighbour as usize] = 0;
            }
        }
        for (&neighbour, place) in self.lists.of(species).iter().zip(1..) {
            self.places[neighbour as usize] = place;
        }
    }

    /// Adds the products of the steps of `species` and `other` to their bins.
    #[inline(always)]
    fn add_overlap<S: Simd>(
        &mut self,
        simd: S,
        species: usize,
        ListOverlap { other, before }: ListOverlap,
    ) {
        let depth = self.lists.depth();
        let before = before.map(|count| count as usize);
        let [first_count, second_count] = if self.presence == PairPresence::BothDrawn {
            before.map(|count| depth.min(count + 1))
        } else {
            [depth; 2]
        };
        let places = self.places.as_slice();
        let second_places = self.second_places.as_mut_slice();
        second_places[..first_count].fill(0);
        for (&neighbour, place) in self.lists.of(other as usize)[..second_count - 1].iter().zip(1..)
        {
            second_places[places[neighbour as usize] as usize] = place;
        }
        let second_steps = &self.lists.steps(other as usize)[..second_count];
        let mut merged = MergedSteps::new(second_steps, &mut self.merged, &mut self.in_union);
        if before[1] + 1 < second_count {
            merged.add_to_union(before[1] + 1);
        }
        let bin_count = self.sums.len();
        let mut union_size = 0;
        let first_steps = self.lists.steps(species)[..first_count].iter();
        for (place, (&step, &second_place)) in first_steps.zip(&*second_places).enumerate() {
            if place > 0 && place != before[0] + 1 {
                // The bin of a merged step is `union_size` plus its position among those steps.
                // Each new neighbour raises `union_size` by 1 and lowers that position by at most
                // 1. So a step that is past the last bin stays past it, and can be forgotten.
                merged.count = merged.count.min(bin_count - union_size);
                union_size += 1;
                if union_size == bin_count {
                    break;
                }
                if second_place > 0 {
                    merged.add_to_union(second_place as usize);
                }
            }
            if step > 0.0 {
                let bins = &mut self.parts[union_size % LANES][union_size / LANES..];
                for (Aligned(bins), merged) in bins.iter_mut().zip(merged.vectors()) {
                    let sums = f64x8::from_slice(simd, merged)
                        .mul_add(step, f64x8::from_slice(simd, bins));
                    bins.copy_from_slice(sums.as_slice());
                }
            }
        }
    }
}

/// The steps of a pair's second species, summed by the number of neighbours that they add to the
/// union.
struct MergedSteps<'a> {
    /// The sums. Their last vector is filled up with zeros, or with sums that are past the last bin.
    steps: &'a mut [f64],
    /// The number of sums that are kept up to date.
    count: usize,
    /// A bit for each place on the second list, which is set if that neighbour adds nothing to the
    /// union.
    in_union: &'a mut [u64],
}

impl<'a> MergedSteps<'a> {
    /// The `buffer` must be longer than the `steps` by twice [`LANES`].
    #[inline(always)]
    fn new(steps: &[f64], buffer: &'a mut [f64], in_union: &'a mut [u64]) -> Self {
        // From this start, no vector lies across two lines of the cache.
        let start = buffer.as_ptr().align_offset(size_of::<[f64; LANES]>()) % LANES;
        let buffer = &mut buffer[start..];
        buffer[..steps.len()].copy_from_slice(steps);
        buffer[steps.len()..][..LANES].fill(0.0);
        in_union.fill(0);
        Self { steps: buffer, count: steps.len(), in_union }
    }

    #[inline(always)]
    fn vectors(&self) -> &[[f64; LANES]] {
        &self.steps.as_chunks().0[..self.count.div_ceil(LANES)]
    }

    /// Records that the neighbour at `place` on the second list no longer enlarges the union, by
    /// merging the steps on either side of it.
    #[inline(always)]
    fn add_to_union(&mut self, place: usize) {
        let word = place / 64;
        let bit = 1u64 << (place % 64);
        let earlier: u32 = self.in_union[..word].iter().map(|word| word.count_ones()).sum();
        let at = place - (earlier + (self.in_union[word] & (bit - 1)).count_ones()) as usize;
        self.in_union[word] |= bit;
        if at < self.count {
            self.steps[at - 1] += self.steps[at];
            self.steps.copy_within(at + 1..self.count + 1, at);
            self.count -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::{pool::Points, random::Random};

    /// All the sums T_u, by forming each union.
    fn by_definition(lists: &Neighbours, presence: PairPresence) -> Vec<f64> {
        // Each step of `species`, with the neighbours that must be absent for it to count.
        let steps_of = |species: usize, other: usize| {
            let steps = lists.steps(species).iter().enumerate();
            steps.map(move |(k, &step)| (step, &lists.of(species)[..k])).filter(
                move |(_, absent)| {
                    presence == PairPresence::NeitherDrawn || !absent.contains(&(other as _))
                },
            )
        };
        let mut sums = vec![0.0; 2 * lists.depth()];
        for (i, j) in (0..lists.size()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            for (first_step, first) in steps_of(i, j) {
                for (second_step, second) in steps_of(j, i) {
                    let union: BTreeSet<_> = first.iter().chain(second).collect();
                    let others = union.iter().filter(|&&&at| ![i, j].contains(&(at as usize)));
                    sums[others.count()] += first_step * second_step;
                }
            }
        }
        sums
    }

    /// The last bins have almost no chance, so no moment would show an error in them.
    #[test]
    fn every_bin_is_right_however_few_there_are() {
        let control = &Control::default();
        let pool = &Points::on_small_lattice(40, &mut Random::new(1, 0));
        for depth in [3, 20, 39] {
            let lists = &Neighbours::new(pool, depth, control).unwrap();
            for presence in [PairPresence::BothDrawn, PairPresence::NeitherDrawn] {
                let expected = by_definition(lists, presence);
                for bins in [1, depth / 2, depth, 2 * depth] {
                    let found = union_sums(lists, presence, bins, control).unwrap();
                    for (found, expected) in found.iter().zip(&expected) {
                        assert!((found - expected).abs() < 1e-9, "{presence:?}, {depth}, {bins}");
                    }
                }
            }
        }
    }
}

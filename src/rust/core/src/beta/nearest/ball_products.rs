//! Sums the products of steps over pairs of [groups](super::balls), in place of pairs of species.
//!
//! Let two groups have the balls A and B, and the steps D_A and D_B. All their products fall in one
//! bin, which is given by the sizes of the balls and by |B \ A|. They add
//!
//! ```text
//! to the sums by union:   D_A D_B × (centres of A) × (centres of B),
//! to the cross products:  D_A D_B × (centres of A outside B) × (centres of B outside A).
//! ```
//!
//! The first also counts each species with itself, which is subtracted at the end.
//!
//! For a fixed A, the groups B are visited from the smallest on. B is its parent with one more
//! species, so |A ∩ B| and the number of A's centres in B follow from those of the parent. B's
//! centres are consecutive, so a cumulative count of A's members gives how many of them lie in A.
//! Each pair of groups thus takes O(1) time, and [`LANES`] groups A of one size go together.

use std::ops::Range;

use fearless_simd::{
    Level, Simd, dispatch, f32x16, f64x2, f64x8, i32x16, prelude::*, u16x16, u32x16,
};

use super::{
    balls::{Balls, Group},
    products::{ProductTable, StepProducts},
};
use crate::{
    Result,
    control::{Control, map_each},
    geometry::add_scaled,
    memory,
};

/// The number of groups A that share one vector of counts.
const LANES: usize = 16;
type Counts = [u16; LANES];

/// The number of such blocks that go through the groups B together, and share the bins.
const BLOCKS_PER_PASS: usize = 8;

/// Neighbouring groups often fall in the same bin. Each bin has this many copies, so that one
/// addition need not wait for the one before it.
const COPIES: usize = 4;

/// The predicted work of one block and one group B, and the further work if their balls meet.
const BLOCK_WORK: f64 = 3.0;
const MEETING_WORK: f64 = 14.0;

/// The predicted work of [`products`], if this fraction of the pairs of lists overlap. About as
/// many pairs of balls then meet.
pub fn work(balls: &Balls, meeting_fraction: f64) -> f64 {
    let mut no_larger = 0;
    let mut visits = 0;
    for groups in &balls.groups {
        let blocks = groups.iter().filter(|group| group.step > 0.0).count().div_ceil(LANES);
        no_larger += groups.len();
        visits += blocks * (no_larger + balls.pool_size);
    }
    visits as f64 * (BLOCK_WORK + MEETING_WORK * meeting_fraction)
}

pub fn products(balls: &Balls, control: &Control) -> Result<StepProducts> {
    let depth = balls.groups.len();
    let widest = balls.groups.iter().map(Vec::len).max().unwrap_or(0);
    let per_pass = BLOCKS_PER_PASS * LANES * (balls.pool_size / 4 + widest);
    memory::require_room(depth * depth * depth / 6 + memory::per_thread(per_pass))?;
    control.expect(depth);
    let of_size = |k: usize| {
        // Each pair of groups is counted with its larger ball as A, so l is at most k.
        let mut table = ProductTable::new(k + 1, balls.pool_size - 2 - k);
        // Entry v is for the unions of k + 1 + v species.
        let mut unions = vec![0.0; k + 2];
        let own: Vec<&Group> = balls.groups[k].iter().filter(|group| group.step > 0.0).collect();
        for some in own.chunks(BLOCKS_PER_PASS * LANES) {
            let mut blocks: Vec<_> =
                some.chunks(LANES).map(|groups| Block::new(balls, k, groups)).collect();
            for (l, others) in balls.groups[..=k].iter().enumerate() {
                control.check()?;
                let mut bins = vec![[Bin::default(); COPIES]; l + 2];
                dispatch!(Level::new(), simd => for block in &mut blocks {
                    block.add_products(simd, others, &mut bins);
                });
                // Two groups of one size come in both orders.
                let factor = if l == k { 0.5 } else { 1.0 };
                let row = table.row_mut(l);
                for (outside, copies) in bins.iter().rev().enumerate() {
                    let sum = |part: usize| copies.iter().map(|bin| bin.0[part]).sum::<f64>();
                    unions[outside] += factor * sum(0);
                    // B's own centre is outside A, and does not count.
                    if let Some(entry) = row.get_mut(outside.wrapping_sub(1)) {
                        *entry += factor * sum(1);
                    }
                }
            }
        }
        unions[0] -= 0.5 * balls.own_products[k];
        control.advance(1).map(|()| (table, unions))
    };
    let (tables, by_size): (Vec<_>, Vec<_>) = map_each(depth, of_size)?.into_iter().unzip();
    let mut unions = vec![0.0; 2 * depth + 1];
    by_size.iter().enumerate().for_each(|(k, sums)| add_scaled(&mut unions[k..], 1.0, sums));
    // Entry v holds the unions of v + 1 species. Their two centres do not count, so it is bin v -
    // 1.
    unions.remove(0);
    Ok(StepProducts { tables, unions })
}

/// A sum by union and a cross product, side by side so that one instruction adds to both.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Bin([f64; 2]);

/// How the balls A of a block meet one ball B.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Meeting {
    /// |A ∩ B|.
    common: Counts,
    /// The number of A's centres in B.
    centres_inside: Counts,
}

/// Up to [`LANES`] groups of one size. A spare lane has the step 0.
struct Block {
    steps: [f64; LANES],
    first_centres: [u32; LANES],
    centre_counts: Counts,
    /// Entry r counts the members of each ball whose rank is below r.
    members_before: Vec<Counts>,
    /// How the block meets each group of the size that was visited last.
    meetings: Vec<Meeting>,
    next_meetings: Vec<Meeting>,
}

impl Block {
    /// The block of some `groups` whose balls have k + 1 species.
    fn new(balls: &Balls, k: usize, groups: &[&Group]) -> Self {
        let mut block = Self {
            steps: [0.0; LANES],
            first_centres: [0; LANES],
            centre_counts: [0; LANES],
            members_before: vec![[0; LANES]; balls.pool_size + 1],
            meetings: vec![Meeting::default()],
            next_meetings: Vec::new(),
        };
        for (lane, &group) in groups.iter().enumerate() {
            block.steps[lane] = group.step;
            block.first_centres[lane] = group.centres.start;
            block.centre_counts[lane] = group.centres.len() as u16;
            block.members_before[group.added as usize + 1][lane] = 1;
        }
        // All lanes go back to smaller balls together, so that their reads of memory overlap.
        let mut ancestors = groups.to_vec();
        for smaller in balls.groups[..k].iter().rev() {
            for (lane, ancestor) in ancestors.iter_mut().enumerate() {
                *ancestor = &smaller[ancestor.parent as usize];
                block.members_before[ancestor.added as usize + 1][lane] = 1;
            }
        }
        let mut total = [0; LANES];
        for counts in &mut block.members_before {
            total = std::array::from_fn(|lane| total[lane] + counts[lane]);
            *counts = total;
        }
        block
    }

    /// Adds the products with the `others`, which are all the groups of the next size, to the
    /// `bins`, by |A ∩ B|.
    #[inline(always)]
    fn add_products<S: Simd>(&mut self, simd: S, others: &[Group], bins: &mut [[Bin; COPIES]]) {
        let members_before = &self.members_before[..];
        let centre_counts = u16x16::from_slice(simd, &self.centre_counts);
        let first_centres = u32x16::from_slice(simd, &self.first_centres);
        let steps = [0, 8].map(|first| f64x8::from_slice(simd, &self.steps[first..first + 8]));
        let counts = multiply(centre_counts, u16x16::splat(simd, 1));
        let totals = [steps[0] * counts[0], steps[1] * counts[1]];
        let mut disjoint = 0.0;
        self.next_meetings.resize(others.len(), Meeting::default());
        for (other, next) in others.iter().zip(&mut self.next_meetings) {
            let parent = &self.meetings[other.parent as usize];
            let has_added = count_members(simd, members_before, other.added..other.added + 1);
            let common = u16x16::from_slice(simd, &parent.common) + has_added;
            let (low, high) = (u32x16::splat(simd, other.added) - first_centres).split();
            let is_centre = low.saturating_narrow(high).simd_lt(centre_counts);
            let inside = u16x16::from_slice(simd, &parent.centres_inside);
            let inside = is_centre.select(inside + 1, inside);
            common.store_slice(&mut next.common);
            inside.store_slice(&mut next.centres_inside);

            let centre_count = (other.centres.end - other.centres.start) as u16;
            let total = other.step * f64::from(centre_count);
            if total == 0.0 || common.simd_eq(0).all_true() {
                disjoint += total;
                continue;
            }
            let others_inside = count_members(simd, members_before, other.centres.clone());
            let others_outside = u16x16::splat(simd, centre_count) - others_inside;
            let pairs = multiply(centre_counts - inside, others_outside);
            let mut own = [[0.0; 2]; LANES];
            for (half, own) in own.as_flattened_mut().chunks_exact_mut(LANES).enumerate() {
                let (low, high) = totals[half].interleave(steps[half] * pairs[half]);
                low.store_slice(&mut own[..8]);
                high.store_slice(&mut own[8..]);
            }
            let factors = f64x2::from_slice(simd, &[total, other.step]);
            for (lane, own) in own.iter().enumerate() {
                let Bin(sums) = &mut bins[usize::from(next.common[lane])][lane % COPIES];
                let before = f64x2::from_slice(simd, sums);
                f64x2::from_slice(simd, own).mul_add(factors, before).store_slice(sums);
            }
        }
        let product = disjoint * (totals[0] + totals[1]).as_slice().iter().sum::<f64>();
        bins[0][0].0.iter_mut().for_each(|sum| *sum += product);
        std::mem::swap(&mut self.meetings, &mut self.next_meetings);
    }
}

/// How many members of each ball have these `ranks`.
#[inline(always)]
fn count_members<S: Simd>(simd: S, members_before: &[Counts], ranks: Range<u32>) -> u16x16<S> {
    u16x16::from_slice(simd, &members_before[ranks.end as usize])
        - u16x16::from_slice(simd, &members_before[ranks.start as usize])
}

/// The products of two vectors of counts. They are below 2^24, and so exact in single precision.
#[inline(always)]
fn multiply<S: Simd>(first: u16x16<S>, second: u16x16<S>) -> [f64x8<S>; 2] {
    let (low, high) = first.widening_mul(second);
    let products: i32x16<S> = low.combine(high).bitcast();
    products.to_float::<f32x16<S>>().widen().into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        moments::neighbours::Neighbours,
        pool::{Branch, Tree},
        random::Random,
    };

    /// A tree that joins two or three lineages at a time. `rise` gives the height of each new node
    /// above the last, and `extra` what each branch has beyond the difference in height.
    fn random_tree(tips: usize, random: &mut Random, [rise, extra]: [fn(usize) -> f64; 2]) -> Tree {
        let mut open: Vec<(usize, f64)> = (0..tips).map(|tip| (tip, 0.0)).collect();
        let mut branches = Vec::new();
        let mut height = 0.0;
        let mut parent = tips;
        while open.len() > 1 {
            height += rise(random.below(1000));
            for _ in 0..open.len().min(2 + random.below(4) / 3) {
                let (child, below) = open.swap_remove(random.below(open.len()));
                let length = height - below + extra(random.below(1000));
                branches.push(Branch { parent, child, length });
            }
            open.push((parent, height));
            parent += 1;
        }
        Tree::new(tips, &branches).unwrap()
    }

    /// Every bin, with each product counted in both orders of its two species.
    fn all_bins(products: &StepProducts) -> Vec<f64> {
        let depth = products.tables.len();
        let entry =
            |k: usize, l: usize, u: usize| *products.tables[k].row(l).get(u).unwrap_or(&0.0);
        let mut bins = products.unions.clone();
        for (k, l) in (0..depth).flat_map(|k| (0..=k).map(move |l| (k, l))) {
            bins.extend((0..=l).map(|u| entry(k, l, u) + entry(l, k, u + k - l)));
        }
        bins
    }

    #[test]
    fn groups_give_the_sums_of_single_species() {
        let none: fn(usize) -> f64 = |_| 0.0;
        let uneven: fn(usize) -> f64 = |draw| (draw as f64).sqrt();
        let tied: fn(usize) -> f64 = |draw| (draw % 3) as f64;
        let control = &Control::default();
        for trial in 0..40 {
            let lengths = [[none, uneven], [uneven, none], [none, tied], [tied, none]][trial % 4];
            let (tips, depth) = [(2, 1), (9, 8), (40, 39), (60, 7), (200, 25)][trial % 5];
            let tree = random_tree(tips, &mut Random::new(1, trial), lengths);
            let lists = Neighbours::new(&tree, depth, control).unwrap();
            let balls = Balls::new(&tree, &lists).unwrap().unwrap();
            let found = all_bins(&products(&balls, control).unwrap());
            let expected = all_bins(&StepProducts::by_species(&lists, control).unwrap());
            let allowed = 1e-14 * expected.iter().sum::<f64>();
            assert_eq!(found.len(), expected.len());
            let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() <= allowed;
            assert!(found.iter().zip(&expected).all(is_near), "trial {trial}");
        }
    }

    #[test]
    fn an_ultrametric_tree_has_one_step_for_each_branch() {
        let lengths: [fn(usize) -> f64; 2] = [|draw| (1.0 + draw as f64).sqrt(), |_| 0.0];
        let tree = random_tree(100, &mut Random::new(2, 0), lengths);
        let lists = Neighbours::new(&tree, 99, &Control::default()).unwrap();
        let balls = Balls::new(&tree, &lists).unwrap().unwrap();
        let steps = balls.groups.iter().flatten().filter(|group| group.step > 0.0);
        assert_eq!(steps.count(), tree.node_count() - 1);
    }
}

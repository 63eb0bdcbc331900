//! The products D_ik D_jl of two species' steps, summed in the bins that the second moments need.
//!
//! For lists of K neighbours the sums take O(K³) memory. Here they are made species by species, in
//! O(K²) time for each pair whose lists overlap, and all other pairs are summed together.
//! [`super::ball_products`] makes the same sums faster on a tree.

use crate::{
    Result,
    control::{Control, map_each},
    geometry::add_scaled,
    memory,
    moments::neighbours::{
        ListOverlap, Neighbours, OverlapIndex, PairPresence, union_sums, union_work,
    },
};

/// The predicted work of adding the product of two steps to its bin.
const PRODUCT_WORK: f64 = 1.5;

pub struct StepProducts {
    /// The table of each k, for two distances that are measured to different sites.
    pub tables: Vec<ProductTable>,
    /// The sums T_u of [`union_sums`], for two distances to the same site.
    pub unions: Vec<f64>,
}

impl StepProducts {
    /// The predicted work for `pairs` overlapping pairs of lists of `depth` neighbours, which put
    /// this many `products` into the tables.
    pub fn work(pairs: f64, depth: usize, products: f64) -> f64 {
        union_work(pairs, depth as f64) + PRODUCT_WORK * products
    }

    pub fn by_species(lists: &Neighbours, control: &Control) -> Result<Self> {
        let depth = lists.depth();
        memory::require_room(depth * depth * depth / 2)?;
        Ok(Self {
            unions: union_sums(lists, PairPresence::NeitherDrawn, 2 * depth, control)?,
            tables: product_tables(lists, control)?,
        })
    }
}

/// For one k, the sums of D_ik D_jl with a row for each l and an entry in it for each u, the
/// number of species on the second list alone. Each product is in just one of the tables k and l.
pub struct ProductTable {
    largest_u: usize,
    /// The position in `sums` at which each row starts, followed by the end of the last.
    starts: Vec<usize>,
    sums: Vec<f64>,
}

impl ProductTable {
    /// A table of zeros with `depth` rows, where u is at most l and at most `largest_u`.
    pub fn new(depth: usize, largest_u: usize) -> Self {
        let mut starts = vec![0];
        for l in 0..depth {
            starts.push(starts[l] + l.min(largest_u) + 1);
        }
        Self { largest_u, sums: vec![0.0; starts[depth]], starts }
    }

    /// A row beyond the last is empty.
    pub fn row(&self, l: usize) -> &[f64] {
        self.starts.get(l + 1).map_or(&[], |&end| &self.sums[self.starts[l]..end])
    }

    pub fn row_mut(&mut self, l: usize) -> &mut [f64] {
        &mut self.sums[self.starts[l]..self.starts[l + 1]]
    }
}

/// The table of each k. Products for which either list would hold the other species are left out,
/// since that species is in the site that must miss the list.
fn product_tables(lists: &Neighbours, control: &Control) -> Result<Vec<ProductTable>> {
    let size = lists.size();
    let depth = lists.depth();
    let index = OverlapIndex::new(lists)?;
    let mut scratch = index.scratch();
    let mut overlaps = vec![Vec::new(); size];
    let mut disjoint_steps = vec![Vec::new(); size];
    let mut later_steps = vec![0.0; depth];
    for species in (0..size).rev() {
        control.check()?;
        overlaps[species] = index.overlaps_after(species, &mut scratch);
        memory::require_room(2 * overlaps[species].len())?;
        if species + 1 + overlaps[species].len() < size {
            disjoint_steps[species].clone_from(&later_steps);
            for overlap in &overlaps[species] {
                add_scaled(&mut disjoint_steps[species], -1.0, lists.steps(overlap.other as usize));
            }
        }
        add_scaled(&mut later_steps, 1.0, lists.steps(species));
    }
    control.expect(depth);
    let table = |k: usize| {
        let mut table = ProductTable::new(depth, size - 2 - k);
        let mut is_new = vec![1u8; size];
        for species in (0..size).filter(|&species| lists.steps(species)[k] > 0.0) {
            control.check()?;
            let step = lists.steps(species)[k];
            let first_list = &lists.of(species)[..k];
            first_list.iter().for_each(|&neighbour| is_new[neighbour as usize] = 0);
            for overlap in
                overlaps[species].iter().filter(|overlap| k <= overlap.before[0] as usize)
            {
                add_products(&mut table, step, lists, *overlap, &is_new);
            }
            first_list.iter().for_each(|&neighbour| is_new[neighbour as usize] = 1);
            for (l, other) in disjoint_steps[species].iter().enumerate().take(table.largest_u + 1) {
                table.sums[table.starts[l] + l] += step * other;
            }
        }
        control.advance(1).map(|()| table)
    };
    map_each(depth, table)
}

/// Adds `step` times each step of the species `other` to the table. `is_new` is 0 for the species
/// on the first list and 1 for the rest.
#[inline]
fn add_products(
    table: &mut ProductTable,
    step: f64,
    lists: &Neighbours,
    ListOverlap { other, before }: ListOverlap,
    is_new: &[u8],
) {
    let steps = lists.steps(other as usize);
    let neighbours = lists.of(other as usize);
    let mut unshared = 0;
    for ((other_step, &next), start) in
        steps.iter().zip(neighbours).zip(&table.starts).take(before[1] as usize + 1)
    {
        table.sums[start + unshared] += step * other_step;
        unshared += usize::from(is_new[next as usize]);
    }
}

//! A sum over species of something computed from each one's distances to all the others.

use crate::{
    Result,
    control::Control,
    memory,
    pool::{Pool, sweep_rows},
};

/// The number of species whose results are added up before they join the total. It fixes the order
/// of the additions, and so the last digits.
const BATCH: usize = 32;

/// The predicted work of one comparison in a sort.
const COMPARISON_WORK: f64 = 2.0;

/// The predicted work of finding each species' distances to the others, and of sorting them.
pub fn sorting_work(pool: &dyn Pool) -> f64 {
    let count = pool.size() as f64;
    count * count * (2.0 * pool.pair_work() + COMPARISON_WORK * count.log2())
}

/// The species `others` in ascending order of their `distances`.
pub fn by_distance(distances: &[f64], others: impl Iterator<Item = usize>) -> Vec<usize> {
    // The bits of a number that is not negative sort as the number does, and faster.
    let mut keyed: Vec<_> =
        others.map(|other| ((distances[other] + 0.0).to_bits(), other)).collect();
    keyed.sort_unstable_by_key(|&(bits, _)| bits);
    keyed.into_iter().map(|(_, other)| other).collect()
}

/// Returns `width` sums, to which `visit(species, distances, sums)` adds for each species of the
/// pool. A species' distance to itself is given as infinite.
pub fn sum_over_species(
    pool: &dyn Pool,
    width: usize,
    control: &Control,
    visit: impl Fn(usize, &[f64], &mut [f64]) + Sync,
) -> Result<Vec<f64>> {
    // A thread holds a row, its sorted copy and a few batches' sums.
    let doubles_needed = memory::per_thread(4 * pool.size() + 8 * width);
    let add_species = |species: usize, row: &[f64], sums: &mut Vec<f64>| {
        sums.resize(width, 0.0);
        visit(species, row, sums);
    };
    let mut totals = vec![0.0; width];
    let add_batch = |sums: Vec<f64>| {
        totals.iter_mut().zip(sums).for_each(|(total, sum)| *total += sum);
    };
    sweep_rows(pool, BATCH, doubles_needed, control, || add_species, add_batch)?;
    Ok(totals)
}

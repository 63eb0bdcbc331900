//! The ridges over which a sum of facets runs: all of them, or only the [`shallow`](super::shallow)
//! ones.

use super::{
    pencils::{PencilSorter, SortedPencil},
    shallow::{Frontier, Ridge, ShallowWalk},
};
use crate::{
    Error, Result,
    control::{Control, merge_in_order},
    numeric::binomial,
    pool::Points,
};

/// The number of ridges in one task for a thread.
const RIDGES_PER_BATCH: usize = 64;

/// More ridges than this could not be numbered exactly in a double, and could never be finished.
const MOST_RIDGES: f64 = 1e14;

/// A sum to which each ridge's pencil adds some terms.
pub trait PencilSum: Send {
    fn add(&mut self, pencil: SortedPencil);
}

/// The ridges of some points on two axes or more.
pub struct Ridges<'a> {
    pub points: &'a Points,
    /// The common tip of the cones over the facets, which lies within the points' hull.
    pub apex: &'a [f64],
    /// The walk that finds the ridges that matter, or `None` to take all.
    pub walk: Option<&'a ShallowWalk>,
}

impl Ridges<'_> {
    /// Adds the ridges to sums that `new_sum` starts, a batch to each, and hands those to `merge`
    /// in an order that does not depend on the threads.
    pub fn sum<S: PencilSum>(
        &self,
        control: &Control,
        new_sum: impl Fn() -> S + Sync,
        merge: impl FnMut(S),
    ) -> Result<()> {
        match self.walk {
            Some(walk) => self.sum_shallow(walk, control, new_sum, merge),
            None => self.sum_all(control, new_sum, merge),
        }
    }

    fn sum_all<S: PencilSum>(
        &self,
        control: &Control,
        new_sum: impl Fn() -> S + Sync,
        merge: impl FnMut(S),
    ) -> Result<()> {
        let count = self.points.size() as f64;
        let ridge_size = self.points.dims() - 1;
        // The first species is in no ridge, since a facet's remaining species precedes its ridge.
        let ridges = binomial(self.points.size() - 1, ridge_size);
        if ridges > MOST_RIDGES {
            return Err(Error::TooMuchWork { work: ridges * count, limit: MOST_RIDGES * count });
        }
        let ridges = ridges as usize;
        let columns = self.points.columns();
        let sum_batch = |batch: usize| {
            let mut sorter = PencilSorter::new(self.points, &columns, self.apex);
            let mut sum = new_sum();
            let mut species = nth_subset(batch * RIDGES_PER_BATCH, ridge_size);
            for _ in batch * RIDGES_PER_BATCH..ridges.min((batch + 1) * RIDGES_PER_BATCH) {
                if let Some(pencil) = sorter.about(&species) {
                    sum.add(pencil);
                }
                next_subset(&mut species);
                control.advance(1)?;
            }
            Ok(sum)
        };
        control.expect(ridges);
        merge_in_order(ridges.div_ceil(RIDGES_PER_BATCH), sum_batch, merge)
    }

    /// A breadth-first search, whose levels are each shared among the threads.
    fn sum_shallow<S: PencilSum>(
        &self,
        walk: &ShallowWalk,
        control: &Control,
        new_sum: impl Fn() -> S + Sync,
        mut merge: impl FnMut(S),
    ) -> Result<()> {
        let columns = self.points.columns();
        let ridge_size = self.points.dims() - 1;
        let mut frontier = Frontier::at(walk.start);
        control.expect(walk.predicted_ridges as usize);
        while let Some(level) = frontier.next_level()? {
            let batches: Vec<&[Ridge]> = level.chunks(RIDGES_PER_BATCH).collect();
            let sum_batch = |batch: usize| {
                let mut sorter = PencilSorter::new(self.points, &columns, self.apex);
                let mut sum = new_sum();
                let mut neighbours = Vec::new();
                let mut suffixes = Vec::new();
                for ridge in batches[batch] {
                    let species = ridge.map(|species| species as usize);
                    if let Some(pencil) = sorter.about(&species[..ridge_size]) {
                        sum.add(pencil);
                        walk.add_neighbours(pencil, &mut suffixes, &mut neighbours);
                    }
                    control.advance(1)?;
                }
                Ok((sum, neighbours))
            };
            merge_in_order(batches.len(), sum_batch, |(sum, neighbours)| {
                merge(sum);
                frontier.extend(neighbours);
            })?;
        }
        Ok(())
    }
}

/// The subset of `size` positive integers that has this `rank`, counted from 0, in colexicographic
/// order. That order compares the largest members first.
fn nth_subset(rank: usize, size: usize) -> Vec<usize> {
    let mut rank = rank as f64;
    let mut subset = vec![0; size];
    for (at, member) in subset.iter_mut().enumerate().rev() {
        *member = (at + 1..).find(|&above| binomial(above, at + 1) > rank).unwrap_or(0);
        rank -= binomial(*member - 1, at + 1);
    }
    subset
}

/// Advances `subset` to its successor in colexicographic order.
pub fn next_subset(subset: &mut [usize]) {
    let consecutive = subset.windows(2).take_while(|pair| pair[0] + 1 == pair[1]).count();
    subset[consecutive] += 1;
    subset[..consecutive].iter_mut().zip(1..).for_each(|(member, lowest)| *member = lowest);
}

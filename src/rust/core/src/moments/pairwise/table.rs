//! A table of the terms of all pairs of species in a small pool, because looking a term up is
//! faster than computing it.

use super::PairTerm;
use crate::{
    Result,
    pool::{Pool, Species},
};

/// The largest pool that gets a table, which then takes 2 MB and still fits in the processor's
/// cache. It is a power of two, so that a bit mask can replace the bounds check on a column.
const MOST_SPECIES: usize = 512;

pub struct TermTable(Vec<[f64; MOST_SPECIES]>);

impl TermTable {
    pub const MOST_SPECIES: usize = MOST_SPECIES;

    /// The table of a pool, or `None` if the pool is too large to have one.
    pub fn new(pool: &dyn Pool, term: PairTerm) -> Result<Option<Self>> {
        if pool.size() > MOST_SPECIES {
            return Ok(None);
        }
        let bulk = pool.bulk()?;
        let mut rows = vec![[0.0; MOST_SPECIES]; pool.size()];
        for (species, row) in rows.iter_mut().enumerate() {
            bulk.row(species, &mut row[..pool.size()]);
            row.iter_mut().for_each(|distance| *distance = term.of(*distance));
        }
        Ok(Some(Self(rows)))
    }

    /// The terms between `species` and any other, as a function of that other.
    #[inline]
    pub fn row(&self, species: Species) -> impl Fn(Species) -> f64 + Copy {
        let row = &self.0[species as usize];
        move |other| row[other as usize % MOST_SPECIES]
    }

    /// Writes the terms between `species` and each of `others` to `out`.
    #[inline]
    fn gather(&self, species: Species, others: &[Species], out: &mut [f64]) {
        let row = self.row(species);
        out.iter_mut().zip(others).for_each(|(out, &other)| *out = row(other));
    }

    /// The sum of the terms between each member from position `first` on and all members before it.
    pub fn sum_from(&self, members: &[Species], first: usize) -> f64 {
        let row = |member: usize| &self.0[members[member] as usize];
        let column = |species: Species| species as usize % MOST_SPECIES;
        // The sum of the terms between `member` and the members from `from` up to it.
        let row_sum = |member: usize, from: usize| {
            members[from..member].iter().map(|&other| row(member)[column(other)]).sum::<f64>()
        };
        // Four rows at a time share the loop over the earlier members, and add independently.
        let mut sums = [0.0; 4];
        let mut next = first;
        while next + 4 <= members.len() {
            let rows = [row(next), row(next + 1), row(next + 2), row(next + 3)];
            for &other in &members[..next] {
                sums.iter_mut().zip(rows).for_each(|(sum, row)| *sum += row[column(other)]);
            }
            (1..4).for_each(|at| sums[at] += row_sum(next + at, next));
            next += 4;
        }
        sums.iter().sum::<f64>()
            + (next..members.len()).map(|member| row_sum(member, 0)).sum::<f64>()
    }
}

/// A pool, with the table of its distances if it is small enough to have one.
pub struct DistanceLookup<'a> {
    pub pool: &'a dyn Pool,
    pub table: Option<TermTable>,
}

impl<'a> DistanceLookup<'a> {
    pub fn new(pool: &'a dyn Pool) -> Result<Self> {
        Ok(Self { pool, table: TermTable::new(pool, PairTerm::Distance)? })
    }

    pub fn rows(&self) -> DistanceRows<'_> {
        DistanceRows { pool: self.pool, table: self.table.as_ref() }
    }
}

/// A borrowed [`DistanceLookup`], which gives the distances from one species to the members of a
/// community.
#[derive(Clone, Copy)]
pub struct DistanceRows<'a> {
    pub pool: &'a dyn Pool,
    pub table: Option<&'a TermTable>,
}

impl DistanceRows<'_> {
    /// The predicted work for each entry of a row. Without a table, computing one distance at a
    /// time takes a few times as long as it does in bulk.
    pub fn work(self) -> f64 {
        if self.table.is_some() { 1.0 } else { 4.0 * self.pool.pair_work() }
    }

    /// Writes the distances from `species` to each of `members` into `out`. The member at position
    /// `at` is the species itself, or the one that replaced it, and its entry is set to
    /// `own_entry`.
    #[inline]
    pub fn write(
        self,
        species: Species,
        members: &[Species],
        at: usize,
        own_entry: f64,
        out: &mut Vec<f64>,
    ) {
        out.resize(members.len(), 0.0);
        if let Some(table) = self.table {
            table.gather(species, members, out);
        } else {
            self.pool.distances(species, members, &mut out[..at]);
            self.pool.distances(species, &members[at + 1..], &mut out[at + 1..]);
        }
        out[at] = own_entry;
    }
}

//! The part of a pool from which one null model draws.

use super::{Pool, Species};
use crate::Result;

/// The species from which a null model draws.
#[derive(Clone, Copy)]
pub struct Subpool<'a> {
    /// A pool of just those species.
    pub pool: &'a dyn Pool,
    /// The indices of those species in the pool that the measure was prepared for, or `None` if
    /// they are that whole pool.
    pub species: Option<&'a [Species]>,
}

impl Subpool<'_> {
    /// Runs `job` on the ascending `species` of the pool `whole`, or on all if they are `None`.
    pub fn with<T>(
        whole: &dyn Pool,
        species: Option<&[Species]>,
        job: impl FnOnce(Subpool) -> Result<T>,
    ) -> Result<T> {
        let species = species.filter(|species| species.len() < whole.size());
        let own = species.map(|species| whole.restricted(species)).transpose()?;
        job(Subpool { pool: own.as_deref().unwrap_or(whole), species })
    }

    /// The index of each species in the pool that the measure was prepared for.
    pub fn rows(self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.pool.size()).map(move |at| self.species.map_or(at, |rows| rows[at] as usize))
    }
}

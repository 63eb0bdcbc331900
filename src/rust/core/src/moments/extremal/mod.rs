//! What the exact moments of the bounding box, the convex hull and the enclosing disk have in
//! common. Only a community's outermost species decide these measures.
//!
//! Each expected value is a sum over geometric objects, such as the possible facets of a hull:
//!
//! ```text
//! E = Σ c P(all species of A are drawn, and no species of B is),
//! ```
//!
//! where A is the small set of species that define the object, B is the set that would rule it out,
//! and c is its contribution to the measure. [`chances`] gives the probabilities, and [`sweep()`]
//! finds the sets B for many objects at once. Each measure's module states its own terms and cost.
//!
//! The second moment of a volume is the same kind of sum over pairs of objects; see [`RawMoments`].
//!
//! The approach to the means is that of Staals and Tsirogiannis, sections 3, 4 and 7.
//! `docs/extremal.md` derives the terms, and lists where they depart from that paper.

mod chances;
pub mod given_size;
pub mod line;
mod partly_certain;
mod second_moment;
mod stretch;
mod sweep;
pub mod windows;

pub use chances::{Absences, Absent, Bernoulli, Chances, Uniform};
pub use partly_certain::PartlyCertain;
pub use second_moment::{BinSums, RawMoments, cone_size, with_better_means};
pub use sweep::{AbsentAroundRay, sweep};

use std::borrow::Cow;

use super::Moments;
use crate::{
    Result,
    geometry::tolerance::SUM_ROUNDING,
    memory,
    null::{Model, Null},
    pool::{Points, Species, Subpool},
};

/// The predicted work, for one species on one axis, of sorting and of a pass or two in that order.
pub const SORTING_WORK: f64 = 120.0;

/// The memory for each species, in doubles: its coordinates stored by axis, its position in a
/// sorted order, and cumulative probabilities.
const SORTED_DOUBLES: usize = 12;

/// The species that have a chance of being drawn.
pub struct Candidates<'a> {
    pub points: Cow<'a, Points>,
    /// The model on those species alone.
    pub model: Model,
}

impl<'a> Candidates<'a> {
    /// Leaves out the species of probability 0. Fails unless memory has room for the algorithm,
    /// which needs `scratch` doubles for each species on each thread.
    pub fn new(points: &'a Points, null: &Null, scratch: usize) -> Result<Self> {
        let candidates = match &null.model {
            Model::Uniform => Self { points: Cow::Borrowed(points), model: Model::Uniform },
            Model::Bernoulli(values) | Model::ConditionalPoisson(values) => {
                let possible = (0..).zip(values).filter(|&(_, &value)| value > 0.0);
                let species: Vec<Species> = possible.map(|(species, _)| species).collect();
                Self {
                    points: Cow::Owned(points.subset(&species)?),
                    model: null.model.subset(&species),
                }
            }
        };
        let per_species = SORTED_DOUBLES + memory::per_thread(scratch);
        memory::require_room(candidates.points.size() * per_species)?;
        Ok(candidates)
    }

    /// The pool's points and the number of them that can be drawn. Returns `None` if the pool has
    /// no coordinates.
    pub fn count(among: Subpool<'a>, null: &Null) -> Option<(&'a Points, usize)> {
        let points = among.pool.as_points()?;
        Some((points, *null.model.possible_sizes(points.size()).end()))
    }

    /// Their probabilities, if the model is the Bernoulli one.
    pub fn prob(&self) -> Option<&[f64]> {
        if let Model::Bernoulli(prob) = &self.model { Some(prob) } else { None }
    }
}

/// A sum of terms of both signs, with the information that bounds its rounding error.
#[derive(Debug, Clone, Copy, Default)]
pub struct SignedSum {
    pub value: f64,
    /// The sum of the absolute values of the terms.
    pub magnitude: f64,
}

impl SignedSum {
    pub const ONE: Self = Self { value: 1.0, magnitude: 1.0 };

    /// Adds `factor` times `term`.
    #[inline]
    pub fn add(&mut self, factor: f64, term: Self) {
        self.value += factor * term.value;
        self.magnitude += factor.abs() * term.magnitude;
    }

    /// The sum of `terms`, each times its factor.
    pub fn combine(terms: &[Self], factors: impl Iterator<Item = f64>) -> Self {
        let mut total = Self::default();
        for (factor, &term) in factors.zip(terms) {
            total.add(factor, term);
        }
        total
    }

    /// This sum as the mean of a measure, with an error bound if cancellation has cost it digits.
    /// The measure must not be always 0, since a sum of 0 is taken to have underflowed.
    pub fn into_mean(self) -> Moments {
        let error = SUM_ROUNDING * self.magnitude + f64::MIN_POSITIVE;
        Moments::exact_mean(self.value.max(0.0)).with_errors(error, 0.0).without_slight_errors()
    }
}

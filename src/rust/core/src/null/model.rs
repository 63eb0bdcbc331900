//! The three null models of subsets, and the null distributions that are wanted of one.
//!
//! Staals and Tsirogiannis define the uniform model of fixed size and the Bernoulli model in their
//! section 1.

use std::ops::RangeInclusive;

use crate::{Result, error::require, pool::Species};

/// A probability distribution over the subsets of the pool.
#[derive(Debug, Clone, PartialEq)]
pub enum Model {
    /// Among subsets of one size, each is equally likely.
    Uniform,
    /// Among subsets of one size, each is as likely as the product of its species' odds, which are
    /// given. A species of odds 0 is never drawn, and one of infinite odds always.
    ConditionalPoisson(Vec<f64>),
    /// Each species is present with its own probability, independently. The size is not fixed.
    Bernoulli(Vec<f64>),
}

impl Model {
    /// The Bernoulli model with probabilities `prob`, conditional on the size of the draw.
    pub fn given_size(prob: &[f64]) -> Self {
        Self::ConditionalPoisson(odds(prob))
    }

    /// Whether the size of a draw is fixed.
    pub fn has_fixed_size(&self) -> bool {
        !matches!(self, Self::Bernoulli(_))
    }

    /// The sizes that a draw can have: from the number of species that are always drawn to the
    /// number that can be drawn at all.
    pub fn possible_sizes(&self, pool_size: usize) -> RangeInclusive<usize> {
        let (values, certain) = match self {
            Self::Uniform => return 0..=pool_size,
            Self::ConditionalPoisson(odds) => (odds, f64::INFINITY),
            Self::Bernoulli(prob) => (prob, 1.0),
        };
        let always = values.iter().filter(|&&value| value == certain).count();
        always..=values.iter().filter(|&&value| value > 0.0).count()
    }

    /// Whether each species is certain to be drawn, if all the others that can be drawn have equal
    /// odds. A draw is then the certain species and a uniform subset of those others.
    pub fn certain_among_equals(&self) -> Option<Vec<bool>> {
        let Self::ConditionalPoisson(odds) = self else { return None };
        let mut uncertain = odds.iter().filter(|odds| **odds > 0.0 && odds.is_finite());
        let first = uncertain.next();
        let are_equal = uncertain.all(|odds| Some(odds) == first);
        are_equal.then(|| odds.iter().map(|odds| odds.is_infinite()).collect())
    }

    /// The same model, restricted to the given species.
    pub fn subset(&self, species: &[Species]) -> Self {
        self.select(species.iter().map(|&i| i as usize))
    }

    /// The same model with only the values at these `positions`.
    pub fn select(&self, positions: impl Iterator<Item = usize>) -> Self {
        let pick = |values: &[f64]| positions.map(|at| values[at]).collect();
        match self {
            Self::Uniform => Self::Uniform,
            Self::ConditionalPoisson(odds) => Self::ConditionalPoisson(pick(odds)),
            Self::Bernoulli(prob) => Self::Bernoulli(pick(prob)),
        }
    }

    /// Fails unless every species of the pool has odds or a probability in the allowed range.
    pub fn validate(&self, pool_size: usize) -> Result<()> {
        let (values, most) = match self {
            Self::Uniform => return Ok(()),
            Self::ConditionalPoisson(odds) => (odds, f64::INFINITY),
            Self::Bernoulli(prob) => (prob, 1.0),
        };
        require(values.len() == pool_size, "the model needs one value per species")?;
        require(values.iter().all(|v| (0.0..=most).contains(v)), "a model value is out of range")
    }
}

/// The odds p / (1 - p) of each probability p. A conditional Poisson draw with these odds is a
/// Bernoulli draw, conditional on its size.
pub fn odds(prob: &[f64]) -> Vec<f64> {
    prob.iter().map(|p| p / (1.0 - p)).collect()
}

/// One null distribution that is wanted: a number of species, perhaps with their abundances.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Case {
    /// The number of species drawn. The Bernoulli model ignores it.
    pub size: usize,
    /// For an abundance-weighted measure, the [`AbundanceForm`](crate::pool::AbundanceForm) of `size` species,
    /// which are dealt at random to those drawn.
    pub shares: Option<Vec<f64>>,
}

impl Case {
    /// The case of `size` species without abundances.
    pub fn of_size(size: usize) -> Self {
        Self { size, shares: None }
    }
}

/// A model with its cases, in any order. The Bernoulli model has one case, without shares.
#[derive(Debug, Clone)]
pub struct Null {
    pub model: Model,
    pub cases: Vec<Case>,
}

impl Null {
    /// The uniform model, with one case for each size.
    pub fn uniform(sizes: impl IntoIterator<Item = usize>) -> Self {
        Self { model: Model::Uniform, cases: sizes.into_iter().map(Case::of_size).collect() }
    }

    /// The Bernoulli model, in which species i is present with probability `prob[i]`.
    pub fn bernoulli(prob: Vec<f64>) -> Self {
        Self { model: Model::Bernoulli(prob), cases: vec![Case::default()] }
    }

    /// The number of species of each case.
    pub fn sizes(&self) -> impl Iterator<Item = usize> + Clone {
        self.cases.iter().map(|case| case.size)
    }

    /// Whether any case has abundances.
    pub fn has_shares(&self) -> bool {
        self.cases.iter().any(|case| case.shares.is_some())
    }
}

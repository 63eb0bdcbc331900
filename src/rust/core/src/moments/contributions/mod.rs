//! What each species of a site adds to a measure: the mathematics that several measures share.
//!
//! If each species j survives independently with probability p_j, the *marginal contribution* of
//! species i to a measure M is
//!
//! ```text
//! Δ_i = E[M | i survives] - E[M | i is lost].
//! ```
//!
//! Where M always has a value, E[M] is linear in each p_i, and Δ_i is its derivative by p_i. So one
//! backward pass over the computation of the mean gives the contributions of all species.
//!
//! The *Shapley value* of i is what it adds to the species before it, on average over all orders of
//! the site's species. It equals the integral of Δ_i over t from 0 to 1, with every p_j set to t.
//! See `docs/loss.md`.

pub mod averages;
pub mod branches;
pub mod range;

use crate::{Error, Result};

/// How the value of a site is attributed to its species.
#[derive(Debug, Clone, Copy)]
pub enum Attribution<'a> {
    /// Marginal contributions, with each species' probability of surviving.
    Marginal(&'a [f64]),
    Shapley,
}

impl<'a> Attribution<'a> {
    /// The probabilities, for a measure that has only marginal contributions.
    pub fn survival(self) -> Result<&'a [f64]> {
        match self {
            Self::Marginal(survival) => Ok(survival),
            Self::Shapley => Err(Error::Invalid("the measure has no Shapley values")),
        }
    }
}

/// What one species adds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Contribution {
    /// NaN if the measure can have no value without the species.
    pub value: f64,
    /// An upper bound on the absolute error of `value`.
    pub error: f64,
}

/// The relative error of a mean that is a long sum, or of the sum of its terms' absolute values.
pub const MEAN_ROUNDING: f64 = 1e-13;

impl Contribution {
    /// A sum of terms that are not negative, and so has lost no digits.
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }
}

/// For each of the `factors`, the product of all the others. Nothing is divided, since a factor may
/// be 0.
pub fn products_of_others(factors: &[f64], products: &mut Vec<f64>) {
    products.clear();
    let mut earlier = 1.0;
    for factor in factors {
        products.push(earlier);
        earlier *= factor;
    }
    let mut later = 1.0;
    for (product, factor) in products.iter_mut().zip(factors).rev() {
        *product *= later;
        later *= factor;
    }
}

//! Estimates that carry their error and the method by which they were obtained.

use crate::{
    Result,
    measure::{Scale, TieRule},
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    pub value: f64,
    /// A bound on the error of an exact or approximate value, or the standard error of a simulated
    /// one. It is `None` if the error is not known.
    pub error: Option<f64>,
    pub source: Source,
}

/// The method that gave an estimate, from the most precise to the least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Exact,
    Approximate,
    Simulate,
    Splitting,
}

impl Estimate {
    pub fn new(value: f64, error: f64, source: Source) -> Self {
        Self { value, error: Some(error), source }
    }
}

/// What is known of one null distribution.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct NullMoments {
    pub mean: Option<Estimate>,
    pub sd: Option<Estimate>,
    /// Whether the case can occur, with enough species for the measure.
    pub possible: bool,
    /// Whether all of its draws are sure to have one value.
    pub constant: bool,
    /// Whether an algorithm for the sd exists, but its work is over the limit.
    pub sd_over_limit: bool,
}

impl NullMoments {
    /// The moments of a distribution that has only this value.
    pub fn of_constant(value: f64) -> Self {
        let exact = |value| Some(Estimate::new(value, 0.0, Source::Exact));
        Self {
            mean: exact(value),
            sd: exact(0.0),
            possible: true,
            constant: true,
            sd_over_limit: false,
        }
    }

    /// Treats the null distribution as constant if both its sd and the distance of `observed` from
    /// its mean could be due to rounding in the input. The sd then becomes 0, and its computed
    /// value is added to its error.
    pub fn without_input_error(self, observed: Option<f64>, ties: TieRule) -> Self {
        let (Some(observed), Some(mean), Some(sd)) = (observed, self.mean, self.sd) else {
            return self;
        };
        if !ties.is_input_error(sd.value) || !ties.is_input_error(observed - mean.value) {
            return self;
        }
        let error = sd.error.map(|error| error + sd.value);
        Self { sd: Some(Estimate { value: 0.0, error, ..sd }), constant: true, ..self }
    }

    /// Converts the moments and their errors from the pool's internal scale to the caller's units.
    pub fn restored(self, scale: Scale) -> Result<Self> {
        let restored = |estimate: Estimate, value: Result<f64>| {
            let error = estimate.error.map(|error| scale.spread(error)).transpose()?;
            Ok(Estimate { value: value?, error, ..estimate })
        };
        Ok(Self {
            mean: self.mean.map(|mean| restored(mean, scale.value(mean.value))).transpose()?,
            sd: self.sd.map(|sd| restored(sd, scale.spread(sd.value))).transpose()?,
            ..self
        })
    }
}

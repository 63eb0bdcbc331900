//! The results of exact and approximate algorithms: a mean and a standard deviation, with bounds on
//! their errors.

/// The mean and standard deviation of one null distribution.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Moments {
    pub mean: f64,
    /// The standard deviation, or `None` if the algorithm gives only the mean.
    pub sd: Option<f64>,
    /// An upper bound on the absolute error of `mean`.
    pub mean_error: f64,
    /// An upper bound on the absolute error of `sd`.
    pub sd_error: f64,
}

/// An exact result has at most this relative error, or else it reports a bound on its error.
const EXACT_RELATIVE_ERROR: f64 = 1e-9;

/// The relative error of a distance or a sum of distances, with some room to spare.
pub const DISTANCE_SUM_ROUNDING: f64 = 4.0 * f64::EPSILON;

impl Moments {
    pub fn exact(mean: f64, variance: f64) -> Self {
        // Rounding can leave a variance of 0 slightly negative.
        Self { sd: Some(variance.max(0.0).sqrt()), ..Self::exact_mean(mean) }
    }

    pub fn exact_mean(mean: f64) -> Self {
        Self { mean, sd: None, mean_error: 0.0, sd_error: 0.0 }
    }

    pub fn with_errors(self, mean_error: f64, sd_error: f64) -> Self {
        Self { mean_error, sd_error, ..self }
    }

    /// The moments of the measure multiplied by `factor`, which must not be negative.
    pub fn times(self, factor: f64) -> Self {
        Self {
            mean: factor * self.mean,
            sd: self.sd.map(|sd| factor * sd),
            mean_error: factor * self.mean_error,
            sd_error: factor * self.sd_error,
        }
    }

    /// Whether either error bound is too large for its moment to count as exact.
    pub fn lost_digits(self) -> bool {
        let Self { mean_error, sd_error, .. } = self.without_slight_errors();
        mean_error + sd_error > 0.0
    }

    /// The same moments, with each error bound set to 0 if it is small enough to count as exact.
    pub fn without_slight_errors(self) -> Self {
        let sd_error = self.sd.map_or(0.0, |sd| Self::notable_error(self.sd_error, sd));
        self.with_errors(Self::notable_error(self.mean_error, self.mean), sd_error)
    }

    /// The bound on the `error` of `value`, or 0 if it is small enough for the value to be exact.
    pub fn notable_error(error: f64, value: f64) -> f64 {
        if error > EXACT_RELATIVE_ERROR * value.abs() { error } else { 0.0 }
    }
}

/// A bound on the error of a standard deviation whose variance is in error by at most
/// `variance_error`.
pub fn sd_error_from_variance(variance: f64, variance_error: f64) -> f64 {
    let error = variance_error.sqrt();
    if variance > variance_error { variance_error / variance.sqrt() } else { error }
}

/// What an approximation must achieve, and what it may cost.
#[derive(Debug, Clone, Copy)]
pub struct Tolerance {
    /// The relative error allowed in each mean and variance.
    pub epsilon: f64,
    /// The most predicted work that may be spent. The approximation gives up rather than exceed it.
    pub budget: f64,
}

/// The result of an attempt to approximate the moments.
#[derive(Debug, Clone, PartialEq)]
pub struct Approximation {
    pub outcome: ApproximationOutcome,
    /// The number of well-separated pairs of clusters in the last decomposition of the pool.
    pub pairs: u64,
}

#[derive(Debug, Clone, PartialEq)]
pub enum ApproximationOutcome {
    /// The moments of each case, proved to be within the tolerance.
    Certified(Vec<Moments>),
    /// The exact moments of each case, because nothing had to be approximated.
    Exact(Vec<Moments>),
    /// Meeting the tolerance would take as much work as the exact algorithm, or exceed the budget.
    GaveUp,
}

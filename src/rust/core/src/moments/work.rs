//! The predicted work of exact algorithms, and the limits on it. One unit of work is about a
//! nanosecond of one core.

/// The predicted work of computing the moments exactly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ExactWork {
    /// The work for the mean alone, or `None` if no algorithm gives it.
    pub mean: Option<f64>,
    /// The work for the standard deviation and the mean together, or `None` if no algorithm gives
    /// the standard deviation.
    pub sd: Option<f64>,
}

impl ExactWork {
    /// Neither moment has an exact algorithm.
    pub const NONE: Self = Self { mean: None, sd: None };

    /// The work of an algorithm that gives only the mean.
    pub fn of_mean(work: f64) -> Self {
        Self { mean: Some(work), sd: None }
    }

    /// The work of an algorithm that gives both moments at once.
    pub fn of_both(work: f64) -> Self {
        Self { mean: Some(work), sd: Some(work) }
    }
}

/// The work that may be spent on moments that are derived rather than simulated.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Budget {
    /// An amount of work so small that it is always worth spending for a more accurate result.
    pub modest: f64,
    /// The most work that may be spent, if less would not give the moments.
    pub most: f64,
    /// Whether an approximation with a bound on its error is acceptable.
    pub may_approximate: bool,
    /// The most work for an approximation of every case, when the runs would give the same moments
    /// at no further cost. It is infinite if there are no such runs.
    pub beside_runs: f64,
}

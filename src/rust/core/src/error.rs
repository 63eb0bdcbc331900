//! The errors of this crate. Species and regions are reported as indices from 0, which the caller
//! turns into names.

use std::fmt;

/// The kinds of stage that can take long. Each has its own ways to be shortened.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wait {
    Runs,
    ExactMoments,
    Pairs,
}

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone, PartialEq)]
pub enum Error {
    /// [`Control::stop`](crate::control::Control::stop) was called.
    Stopped,
    /// The caller broke a documented precondition.
    Invalid(&'static str),
    /// The measure needs coordinates and the pool has only distances.
    NeedsPoints,
    /// The measure is not available in this many dimensions.
    TooManyAxes { axes: usize, limit: usize },
    /// The predicted work of an exact algorithm is above the caller's limit.
    TooMuchWork { work: f64, limit: f64 },
    /// The predicted work of comparing the pairs of sites in all runs is above the caller's limit.
    TooManyPairs { work: f64, limit: f64 },
    /// The predicted work of exact moments on the pools of all pairs is above the caller's limit.
    TooManyPools { work: f64, limit: f64 },
    /// The predicted work of simulating losses of species is above the caller's limit.
    TooManyLosses { work: f64, limit: f64 },
    /// A stage of this predicted work must be announced before the job is started again.
    LongWait { wait: Wait, work: f64 },
    /// A structure would outgrow the memory set aside for it.
    TooLarge(&'static str),
    /// The system refused this much memory.
    OutOfMemory { bytes: usize },
    /// A result is too large or too small for a double.
    OutOfRange,
    /// The measure has no approximation for this pool and null model.
    NoApproximation,
    /// Some pairs of species have no recorded trait in common. Removing `species` would leave no
    /// such pair.
    NothingToCompare { species: Vec<usize> },
    /// The branches do not join the tips to one root.
    NotATree,
    /// The eigenvalue iteration ran out of restarts.
    NoConvergence,
    /// The odds of the occupancy null could not be fitted.
    NoFit,
    /// In each of these regions of a table, no two sites can exchange species.
    NoSwap { regions: Vec<usize> },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stopped => write!(f, "the job was stopped"),
            Self::Invalid(rule) => write!(f, "{rule}"),
            Self::NeedsPoints => write!(f, "the measure needs coordinates, not distances"),
            Self::TooManyAxes { axes, limit } => write!(f, "{axes} axes, at most {limit} allowed"),
            Self::TooMuchWork { work, limit }
            | Self::TooManyPairs { work, limit }
            | Self::TooManyPools { work, limit }
            | Self::TooManyLosses { work, limit } => {
                write!(f, "work {work:.1e} is over {limit:.1e}")
            }
            Self::LongWait { work, .. } => write!(f, "work {work:.1e} must be announced"),
            Self::TooLarge(what) => write!(f, "{what} would need too much memory"),
            Self::OutOfMemory { bytes } => write!(f, "the system refused {} MB more", bytes >> 20),
            Self::OutOfRange => write!(f, "a result is beyond the range of a double"),
            Self::NoApproximation => write!(f, "no approximation exists for this job"),
            Self::NothingToCompare { species } => {
                write!(f, "{} species share no trait with some other", species.len())
            }
            Self::NotATree => write!(f, "the branches form no tree"),
            Self::NoConvergence => write!(f, "the eigenvalues did not converge"),
            Self::NoFit => write!(f, "the odds did not converge"),
            Self::NoSwap { .. } => write!(f, "the table allows no swap"),
        }
    }
}

impl std::error::Error for Error {}

/// Checks a precondition, and returns [`Error::Invalid`] with the text of the `rule` if it fails.
pub fn require(holds: bool, rule: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Invalid(rule)) }
}

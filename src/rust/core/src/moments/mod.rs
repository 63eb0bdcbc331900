//! Exact means and variances: the mathematics that several measures share.

pub(crate) mod additive;
pub(crate) mod contour;
mod contrasts;
pub(crate) mod contributions;
pub(crate) mod extremal;
pub(crate) mod neighbours;
pub(crate) mod pairwise;
mod value;
mod work;

pub use contrasts::Contrasts;
pub use contributions::{Attribution, Contribution};
pub use value::{Approximation, ApproximationOutcome, Moments, Tolerance};
pub(crate) use value::{DISTANCE_SUM_ROUNDING, sd_error_from_variance};
pub use work::{Budget, ExactWork};

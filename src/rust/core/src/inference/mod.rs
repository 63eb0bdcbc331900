//! From a design to the numbers that users see: moments, effect sizes and p-values, each from the
//! best source that the request allows.
//!
//! Every analysis takes the same steps. [`Request::budget`] says what may be spent on deriving
//! moments, a [`Runner`](crate::simulation::Runner) simulates what is still wanted, and
//! [`Findings`] puts the two together. [`SiteAnalysis`] does so for sites, and [`PairTests`] for
//! pairs of them. [`trend`] tests all the sites of a table together, and [`loss`] finds what
//! each site would keep if it lost species.

mod adaptive;
mod derived;
mod enumerated_volumes;
mod estimate;
mod findings;
pub mod loss;
mod pairs;
mod plan;
mod pooled_pairs;
mod simulated;
mod sites;
mod test_result;
pub mod trend;

pub use derived::{Derived, derive};
pub use estimate::{Estimate, NullMoments, Source};
use findings::{Findings, Observations, Question, Units};
pub use pairs::PairTests;
pub use plan::{Method, Request};
pub use pooled_pairs::{PooledPairs, PooledTest};
pub use sites::{SiteAnalysis, SiteFindings, SiteTests};
pub use test_result::{Note, Tails, TestResult};

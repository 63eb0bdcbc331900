//! Scoring communities: the observed ones, and seeded draws from a null model.
//!
//! An [`Experiment`] says what one run computes, and a [`Runner`] repeats it and keeps either a
//! [`Tally`] or every value. There are experiments for sites, for pairs of sites, for statistics
//! of a whole table and for losses of species. Where runs are too coarse,
//! [`enumerate`] goes through every draw, and [`Splitting`] reaches far tails.

mod enumeration;
mod experiment;
mod losses;
mod observed;
mod pairs;
mod ranking;
mod request;
mod runner;
mod scoring;
mod sites;
mod splitting;
mod table_statistics;
mod tally;
mod urn;
mod work;

pub use enumeration::{Enumerated, enumerate, enumeration_work};
pub use experiment::{DrawRuns, Experiment, Recorder};
pub use losses::LossExperiment;
pub use observed::observe;
pub use pairs::{Compared, PairComparison, PairExperiment};
pub use request::{Observation, SimulationRequest};
pub use runner::{Host, Kept, Runner, Seeded};
pub use scoring::{MeasureSpec, weights_for};
pub use sites::SiteExperiment;
pub use splitting::{FarTail, Splitting, splitting_work};
pub use table_statistics::{Standardisation, TableExperiment, TableStatistic};
pub use tally::{Ranks, Summary, Tally};
pub use urn::Urn;
pub use work::{loss_run_work, subset_run_work};

//! Null models: how a random community is drawn from the pool.

mod classes;
mod conditional_poisson;
mod design;
mod leaf;
mod losses;
mod model;
pub mod occupancy;
mod sampler;
mod subset_draws;
mod subsets;
mod tables;
mod tilt;

pub use classes::SpeciesClasses;
pub use conditional_poisson::{BernoulliDraws, ConditionalPoissonDraws};
pub use design::{Design, MOST_BLOCKS};
pub use losses::{LossOrder, LossSampler, SiteLoss, SizeLeft};
pub use model::{Case, Model, Null, odds};
pub use sampler::{Sampler, Visitor};
pub use subset_draws::SubsetSampler;
pub use subsets::{CandidateSets, LocalNull, SitePools, Subsets};
pub use tables::{Shuffle, TableSampler, Tables};
pub use tilt::Tilt;

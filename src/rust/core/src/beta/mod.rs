//! Measures of the dissimilarity between two sites (beta diversity).
//!
//! The measures come in *families*. A family computes three numbers for each pair of sites, its
//! *parts*, and each of its measures is a function of those. Asking for several measures of one
//! family therefore costs little more than asking for one. `docs/between-sites.md` explains
//! the methods of all families.

mod branches;
mod dense_site;
mod hulls;
mod mean_distance;
mod nearest;
mod node_sums;
mod overlap;
mod pool_unions;
mod profiles;
mod site_pairs;
mod tree_distances;

pub use pool_unions::{PairGroup, PoolUnions};
pub use site_pairs::SitePairs;

use crate::{
    Result,
    control::Control,
    measure::Facts,
    moments::Budget,
    pool::{AxisScaling, Communities, Pool, Species},
};

/// The definition of one measure between two sites.
#[derive(Clone, Copy)]
pub struct PairDefinition {
    pub facts: Facts,
    pub family: Family,
    /// Computes the measure from its family's parts, or returns NaN if it has no value.
    pub of_parts: fn([f64; 3]) -> f64,
}

/// A group of measures that are computed from the same three parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// The parts are the mean distance between the sites, and the mean distance within each.
    MeanDistance,
    /// The parts are each site's contribution to beta-MNTD, and an unused 0.
    Nearest,
    /// The parts are the volume that two convex hulls share, the volume that only the smaller
    /// holds, and the volume that only the larger holds.
    Hulls,
    /// The parts are the same three, of the branches between each site and the root of a tree.
    Branches,
}

/// Every measure between sites.
pub const ALL: &[PairDefinition] = &[
    mean_distance::BETA_MPD,
    nearest::BETA_MNTD,
    mean_distance::RAO_DISSIMILARITY,
    hulls::SORENSEN,
    hulls::SORENSEN_TURNOVER,
    hulls::SORENSEN_NESTEDNESS,
    hulls::JACCARD,
    hulls::JACCARD_TURNOVER,
    hulls::JACCARD_NESTEDNESS,
    branches::SORENSEN,
    branches::SORENSEN_TURNOVER,
    branches::SORENSEN_NESTEDNESS,
    branches::JACCARD,
    branches::JACCARD_TURNOVER,
    branches::JACCARD_NESTEDNESS,
];

pub fn by_name(name: &str) -> Option<PairDefinition> {
    ALL.iter().copied().find(|measure| measure.facts.name == name)
}

impl Family {
    /// How a pool's axes may be rescaled for this family. Ratios of volumes allow a factor for each
    /// axis, but distances need one factor for all.
    pub fn scaling(self) -> AxisScaling {
        if self == Self::Hulls { AxisScaling::PerAxis } else { AxisScaling::Common }
    }

    /// Prepares the family for a pool. `weighted` says whether species count by their abundances.
    pub fn on(self, pool: &dyn Pool, weighted: bool) -> Result<Box<dyn Comparison + '_>> {
        Ok(match self {
            Self::MeanDistance => Box::new(mean_distance::MeanDistances { pool, weighted }),
            Self::Nearest => Box::new(nearest::BetaMntd { pool, weighted }),
            Self::Hulls => hulls::on(pool.points()?)?,
            Self::Branches => Box::new(branches::SharedBranches(pool.tree()?)),
        })
    }
}

/// A family of measures that is ready to compare sites of one pool.
pub trait Comparison: Sync {
    /// Writes the measures to `values` for each pair in which neither site is empty. The families
    /// of hulls and of branches return, for each site, whether it covers no volume or no length.
    /// The others return nothing.
    fn compare(
        &self,
        sites: &Communities,
        pairs: &SitePairs,
        values: Values,
        control: &Control,
    ) -> Result<Vec<bool>>;

    /// The predicted work of [`compare`](Self::compare).
    fn compare_work(&self, sites: &Communities, pairs: &SitePairs) -> f64;

    /// A function that compares these `sites` after a shuffle of the species' labels, if that is
    /// faster for these `pairs` than to build the shuffled table and [`compare`](Self::compare) it.
    fn with_labels(
        &self,
        _sites: &Communities,
        _pairs: &SitePairs,
    ) -> Result<Option<CompareWithLabels<'_>>> {
        Ok(None)
    }

    /// A rough prediction of the work that exact [`moments`](Self::moments) would take, apart from
    /// that of the pairs themselves. It is 0 if there is no algorithm.
    fn exact_work(&self, _sites: &Communities) -> f64 {
        0.0
    }

    /// The mean and standard deviation of a measure for each pair of sites when the species' labels
    /// are shuffled, or `None` if no algorithm gives them within the budget. The entry of a pair
    /// with an empty site has no meaning.
    fn moments(
        &self,
        _: &PairDefinition,
        _: &Communities,
        _: &SitePairs,
        _: Budget,
        _: &Control,
    ) -> Result<Option<Vec<PairMoments>>> {
        Ok(None)
    }
}

/// Writes the measures of some pairs of sites, after each species i is replaced by `labels[i]`. The
/// `labels` are the first argument.
pub type CompareWithLabels<'a> =
    Box<dyn Fn(&[Species], &SitePairs, Values, &Control) -> Result<()> + Sync + 'a>;

/// The measures that are wanted of one family, and the buffer for their values.
pub struct Values<'a> {
    pub measures: &'a [PairDefinition],
    /// One value for each measure of the first pair, then of the second pair, and so on.
    pub out: &'a mut [f64],
}

/// The moments of a measure for one pair of sites when the species' labels are shuffled.
#[derive(Debug, Clone, Copy, Default)]
pub struct PairMoments {
    /// The mean, which is always exact.
    pub mean: f64,
    /// The standard deviation, or NaN if it is not known.
    pub sd: f64,
    /// An upper bound on the absolute error of `sd`.
    pub sd_error: f64,
    /// Whether `sd` comes from an approximation, so that its error is more than rounding.
    pub is_approximate: bool,
}

//! Mean pairwise distance (MPD; Webb 2000): the mean of the distances d_ij over the pairs of a
//! community's s species.
//!
//! With abundance shares f it is the sum of f_i f_j d_ij over all i and j, which is the quadratic
//! entropy of Rao (1982). For a pool of n species on d axes, the exact moments of a uniform draw
//! (section 6 of Staals and Tsirogiannis) take O(n²d) time and O(nd) memory, and then O(1) for each
//! size; [`pairwise`] computes them. [`approximate`] accepts a bounded error in return for time
//! that is about linear in n.
//!
//! - Rao, C. R. (1982). Diversity and dissimilarity coefficients: a unified approach. Theoretical
//!   Population Biology 21, 24-43.
//! - Webb, C. O. (2000). Exploring the phylogenetic structure of ecological communities: an example
//!   for rain forest trees. The American Naturalist 156, 145-155.

mod approximate;
mod brackets;
mod exchange;
mod quadratic;

use super::{Definition, Exchanger, Facts, Measure};
use crate::{
    Error, Result,
    community::{
        Scorer,
        pair_sums::PairwiseScorer,
        whole_table::{TablePairSums, TableScorer},
    },
    control::Control,
    moments::{
        Approximation, Attribution, Contrasts, Contribution, ExactWork, Moments, Tolerance,
        contributions::averages::{SizeIntegral, pair_sum_work},
        pairwise::{self, DistanceLookup, PairTerm, Pairwise, PoolConstants},
    },
    null::{Model, Null},
    numeric::pair_count,
    pool::{Communities, Members, Pool, Subpool},
};

/// The predicted work of multiplying one stored distance by the shares of its two species.
const PRODUCT_WORK: f64 = 0.15;

pub const MPD: Definition = Definition {
    facts: Facts {
        aliases: &["rao"],
        defined_from: Mpd::DEFINED_FROM,
        approximable: true,
        ..Facts::new("mpd", "mean pairwise distance")
    },
    prepare: |pool, _| Ok(Box::new(Mpd { distances: DistanceLookup::new(pool)? })),
};

struct Mpd<'a> {
    distances: DistanceLookup<'a>,
}

impl Measure for Mpd<'_> {
    fn scorer<'a>(&'a self, control: &'a Control) -> Box<dyn Scorer + 'a> {
        Box::new(PairwiseScorer::<Self>::new(
            self.distances.pool,
            self.distances.table.as_ref(),
            control,
        ))
    }

    fn score_work(&self, size: usize) -> f64 {
        Members::work(self.distances.pool, size)
    }

    fn value_work(&self, size: usize, weighted: bool) -> f64 {
        size as f64 + if weighted { PRODUCT_WORK * pair_count(size) } else { 0.0 }
    }

    fn exchanger<'a>(&'a self, _: &'a Control) -> Box<dyn Exchanger + 'a> {
        Box::new(exchange::RunningSum::new(self.distances.rows()))
    }

    fn exchange_work(&self, size: usize) -> f64 {
        2.0 * size as f64 * self.distances.rows().work()
    }

    fn table_scorer(
        &self,
        pool: &dyn Pool,
        sites: &Communities,
        weighted: bool,
        control: &Control,
    ) -> Result<Option<Box<dyn TableScorer + '_>>> {
        TablePairSums::scorer::<Self>(pool, sites, weighted, control)
    }

    fn contrast_work(&self, among: Subpool, contrasts: Contrasts) -> Option<f64> {
        Some(contrasts.work_of_pair_sums::<Self>(among.pool))
    }

    fn exact_contrasts(
        &self,
        among: Subpool,
        contrasts: Contrasts,
        control: &Control,
    ) -> Result<Vec<Moments>> {
        contrasts.of_pair_sums::<Self>(among.pool, control)
    }

    fn exact_work(&self, among: Subpool, null: &Null) -> ExactWork {
        pairwise::exact_work::<Self>(among.pool, null)
    }

    fn exact(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        pairwise::exact::<Self>(among.pool, null, control)
    }

    fn contribution_work(&self, among: Subpool, _: Attribution) -> Option<f64> {
        Some(pair_sum_work(among.pool))
    }

    fn contributions(
        &self,
        among: Subpool,
        attribution: Attribution,
        control: &Control,
    ) -> Result<Vec<Contribution>> {
        let integral = SizeIntegral::new(attribution.survival()?, |u| 2.0 * u.exp_m1())?;
        integral.of_pair_sum(among.pool, Self::TERM, Self::DEFINED_FROM, control)
    }

    fn can_approximate(&self, null: &Null) -> bool {
        self.distances.pool.as_points().is_some()
            && null.model == Model::Uniform
            && !null.has_shares()
    }

    fn approximate(
        &self,
        among: Subpool,
        null: &Null,
        asked: Tolerance,
        control: &Control,
    ) -> Result<Approximation> {
        if !self.can_approximate(null) {
            return Err(Error::NoApproximation);
        }
        approximate::moments(among.pool, null, asked, control)
    }
}

impl Pairwise for Mpd<'_> {
    const TERM: PairTerm = PairTerm::Distance;
    const DEFINED_FROM: usize = 2;
    const WEIGHTED_FACTOR: f64 = 1.0;

    fn factor(_size: usize) -> f64 {
        1.0
    }

    fn constants(pool: &dyn Pool, control: &Control) -> Result<PoolConstants> {
        pairwise::distance_constants(pool, control)
    }

    fn constants_work(pool: &dyn Pool) -> f64 {
        pairwise::distance_constants_work(pool)
    }
}

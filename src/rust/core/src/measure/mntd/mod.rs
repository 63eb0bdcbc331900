//! Mean nearest taxon distance (MNTD): the mean, over the members of a community, of the distance
//! to the nearest other member. With abundances, each member counts by its share.
//!
//! For a pool of n species, the exact mean takes O(n² log n) time under the [`uniform`] and
//! [`bernoulli`] models. The exact [`variance`] is known under the uniform model only. It takes up
//! to O(n⁴) time, so its work is predicted separately and the mean can be had without it.
//!
//! The measure is from Webb, C. O. (2000), Exploring the phylogenetic structure of ecological
//! communities: an example for rain forest trees, The American Naturalist 156, 145-155.

mod bernoulli;
mod contributions;
mod exchange;
mod neighbours;
mod ranked_neighbours;
mod uniform;
mod variance;

use std::sync::OnceLock;

use self::ranked_neighbours::RankedNeighbours;
use super::{Definition, Exchanger, Facts, Measure};
use crate::{
    Result,
    community::Scorer,
    control::Control,
    moments::{
        Attribution, Contribution, ExactWork, Moments,
        pairwise::{DistanceLookup, TermTable},
    },
    null::{Model, Null},
    pool::{Members, Species, Subpool},
    simd::{self, Level},
};

/// The mean leaves out a species' farther neighbours once the chance that all the nearer ones are
/// absent falls below this. That changes it by less than this fraction of the pool's diameter.
const NEGLIGIBLE_NEIGHBOUR_CHANCE: f64 = 1e-30;

pub const MNTD: Definition = Definition {
    facts: Facts {
        defined_from: 2,
        nearest: true,
        ..Facts::new("mntd", "mean nearest taxon distance")
    },
    prepare: |pool, _| {
        Ok(Box::new(Mntd { distances: DistanceLookup::new(pool)?, ranked: OnceLock::new() }))
    },
};

struct Mntd<'a> {
    distances: DistanceLookup<'a>,
    /// They are made when they are first needed, and only for a pool that has a table of distances.
    ranked: OnceLock<RankedNeighbours>,
}

impl Mntd<'_> {
    /// The pool's table of distances, if ranked neighbours are the faster way for `size` members.
    fn table_for(&self, size: usize) -> Option<&TermTable> {
        let pool = self.distances.pool;
        let is_faster = ranked_neighbours::work(pool.size(), size) < Members::work(pool, size);
        self.distances.table.as_ref().filter(|_| size >= 2 && is_faster)
    }
}

impl Measure for Mntd<'_> {
    fn scorer<'a>(&'a self, control: &'a Control) -> Box<dyn Scorer + 'a> {
        let members = Members::new(self.distances.pool);
        Box::new(MntdScorer {
            measure: self,
            members,
            nearest: Vec::new(),
            level: Level::new(),
            control,
        })
    }

    fn score_work(&self, size: usize) -> f64 {
        match self.table_for(size) {
            Some(_) => ranked_neighbours::work(self.distances.pool.size(), size),
            None => Members::work(self.distances.pool, size),
        }
    }

    fn exchanger<'a>(&'a self, _: &'a Control) -> Box<dyn Exchanger + 'a> {
        Box::new(exchange::MntdExchanger::new(self.distances.rows()))
    }

    /// An exchange reads about five rows of distances: those of the species that leaves and the one
    /// that enters, and those of the few members that lose their nearest neighbour.
    fn exchange_work(&self, size: usize) -> f64 {
        5.0 * size as f64 * self.distances.rows().work()
    }

    fn contribution_work(&self, among: Subpool, attribution: Attribution) -> Option<f64> {
        Some(contributions::work(among.pool, attribution.survival().ok()?))
    }

    fn contributions(
        &self,
        among: Subpool,
        attribution: Attribution,
        control: &Control,
    ) -> Result<Vec<Contribution>> {
        contributions::marginal(among.pool, attribution.survival()?, control)
    }

    fn exact_work(&self, among: Subpool, null: &Null) -> ExactWork {
        match &null.model {
            Model::Uniform => {
                let mean = uniform::work(among.pool, null);
                ExactWork { mean: Some(mean), sd: Some(mean + variance::work(among.pool, null)) }
            }
            Model::Bernoulli(prob) => ExactWork::of_mean(bernoulli::work(among.pool, prob)),
            Model::ConditionalPoisson(_) => ExactWork::NONE,
        }
    }

    fn exact(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        let mut moments = self.exact_means(among, null, control)?;
        if null.model == Model::Uniform {
            let sds = variance::sds(among.pool, null, control)?;
            for (moments, (sd, error)) in moments.iter_mut().zip(sds) {
                moments.sd = Some(sd);
                moments.sd_error = error;
            }
        }
        Ok(moments)
    }

    fn exact_means(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        let means = match &null.model {
            Model::Bernoulli(prob) => vec![bernoulli::mean(among.pool, prob, control)?],
            // Shares are assigned to the members at random, so they do not change the mean.
            _ => uniform::means(among.pool, null, control)?,
        };
        let left_out = NEGLIGIBLE_NEIGHBOUR_CHANCE * self.distances.pool.diameter_bound();
        Ok(means.iter().map(|&mean| Moments::exact_mean(mean).with_errors(left_out, 0.0)).collect())
    }
}

/// Computes the MNTD of a community that grows, in O(s) for each species added to s members.
struct MntdScorer<'a> {
    measure: &'a Mntd<'a>,
    members: Members<'a>,
    /// For each member processed so far, its distance to the nearest other such member.
    nearest: Vec<f64>,
    level: Level,
    control: &'a Control,
}

impl MntdScorer<'_> {
    /// Brings `nearest` up to date with the members that were added since the last call.
    fn update_nearest(&mut self) -> Result<()> {
        if self.nearest.is_empty()
            && let Some(table) = self.measure.table_for(self.members.size())
        {
            let rank = || RankedNeighbours::new(table, self.measure.distances.pool.size());
            self.measure.ranked.get_or_init(rank).find_nearest(
                self.level,
                table,
                self.members.species(),
                &mut self.nearest,
            );
        }
        for place in self.nearest.len()..self.members.size() {
            self.control.check()?;
            let row = self.members.distances_to_earlier(place);
            let own = simd::min_in_place(self.level, &mut self.nearest, row);
            self.nearest.push(own);
        }
        Ok(())
    }
}

impl Scorer for MntdScorer<'_> {
    fn clear(&mut self) {
        self.members.clear();
        self.nearest.clear();
    }

    fn add(&mut self, species: &[Species]) {
        self.members.add(species);
    }

    fn value(&mut self) -> Result<Option<f64>> {
        self.update_nearest()?;
        Ok(Some(simd::total(self.level, &self.nearest) / self.nearest.len() as f64))
    }

    fn weighted_value(&mut self, shares: &[f64]) -> Result<Option<f64>> {
        self.update_nearest()?;
        Ok(Some(simd::dot(self.level, &self.nearest, shares)))
    }
}

//! Loss in which each species survives independently, with its own probability.
//!
//! The survivors follow the Bernoulli model on the site's species. For comparison, the
//! probabilities are shuffled among those species. The number of survivors then keeps its
//! distribution, and given that number they are a uniform subset. So the moments of random loss are
//! those of a mixture of the uniform model's sizes.

use super::{
    LossAnalysis, LossRow,
    curves::{Curve, numbered},
    mixture::mixture,
};
use crate::{
    Result,
    error::require,
    inference::{Estimate, NullMoments, Source, derived::derive_locals},
    measure::Dimension,
    memory,
    null::{BernoulliDraws, LocalNull, LossOrder, Null, SiteLoss},
    numeric::sum,
    pool::Species,
    simulation::loss_run_work,
};

/// The memory that the draws and the sizes of a site take for each of its species, in doubles.
const DOUBLES_PER_SPECIES: usize = 128;

/// A site at which enough species may survive for the measure to be scored.
struct SiteAtRisk<'a> {
    site: usize,
    species: &'a [Species],
    survival: &'a [f64],
    /// The survivors, given that the measure is defined for so many.
    draws: BernoulliDraws,
}

impl SiteAtRisk<'_> {
    /// Whether shuffling the probabilities changes nothing.
    fn is_even(&self) -> bool {
        self.survival.iter().all(|&p| p == self.survival[0])
    }
}

/// Whether each species is sure either to survive or to be lost.
pub fn is_certain(survival: &[f64]) -> bool {
    survival.iter().all(|&p| p == 0.0 || p == 1.0)
}

impl LossAnalysis<'_> {
    /// A row for each site. `survival` has a probability for each species of one site after
    /// another.
    pub fn under_survival(&self, survival: &[f64]) -> Result<Vec<LossRow>> {
        self.validate_survival(survival)?;
        memory::require_room(DOUBLES_PER_SPECIES * survival.len())?;
        let defined_from = self.spec.prepared.facts.defined_from;
        let mut rows = Vec::new();
        let mut at_risk = Vec::new();
        for (site, community) in self.sites.iter().enumerate() {
            let survival = &survival[self.sites.cells_of(site)];
            let none = self.too_few_to_score();
            rows.push(LossRow::new(site, sum(survival.iter().copied()), none, none));
            if survival.iter().filter(|&&p| p > 0.0).count() >= self.fewest_scored() {
                let draws = BernoulliDraws::new(survival, defined_from, self.control)?;
                at_risk.push(SiteAtRisk { site, species: community.species, survival, draws });
            }
        }
        let at_random = self.shuffled_moments(&at_risk)?;
        let expected = self.independent_moments(&at_risk)?;
        for ((site, expected), at_random) in at_risk.iter().zip(expected).zip(at_random) {
            let row = &mut rows[site.site];
            row.at_random = self.with_total_loss(at_random, site.survival);
            row.expected = match site.is_even() {
                true => row.at_random,
                false => self.with_total_loss(expected, site.survival),
            };
        }
        self.finish(rows)
    }

    pub(super) fn validate_survival(&self, survival: &[f64]) -> Result<()> {
        self.sites.require_within(self.spec.prepared.pool.size())?;
        let are_chances = survival.iter().all(|p| (0.0..=1.0).contains(p));
        require(
            are_chances && survival.len() == self.sites.cell_count(),
            "each cell needs a chance",
        )
    }

    /// The moments at each site whose probabilities are not all equal.
    fn independent_moments(&self, sites: &[SiteAtRisk]) -> Result<Vec<NullMoments>> {
        let mut losses = Vec::new();
        let mut locals = Vec::new();
        let mut are_certain = vec![false; sites.len()];
        for (case, site) in sites.iter().enumerate().filter(|(_, site)| !site.is_even()) {
            let SiteAtRisk { species, survival, draws, .. } = site;
            losses.push(SiteLoss::Independent { species, draws, case });
            are_certain[case] = is_certain(survival);
            if !are_certain[case] {
                let null = Null::bernoulli(survival.to_vec());
                locals.push(LocalNull { species: Some(species), null, numbers: vec![case] });
            }
        }
        let run_work = loss_run_work(self.spec, &losses);
        let mut cases =
            derive_locals(self.spec, &locals, sites.len(), run_work, self.request, self.control)?
                .cases;
        self.score_certain(&losses, are_certain, &mut cases)?;
        self.simulate_missing(&losses, &mut cases)?;
        Ok(cases)
    }

    /// The moments at each site when its probabilities are shuffled among its species.
    fn shuffled_moments(&self, sites: &[SiteAtRisk]) -> Result<Vec<NullMoments>> {
        let mut losses = Vec::new();
        let mut curves = Vec::new();
        let mut size_count = 0;
        for (case, SiteAtRisk { species, draws, .. }) in sites.iter().enumerate() {
            losses.push(SiteLoss::Shuffled { species, draws, case });
            let sizes = draws.sizes().iter().map(|&(size, _)| size).filter(|&size| size > 0);
            let sizes = numbered(sizes, &mut size_count);
            curves.push(Curve { order: LossOrder::at_random(species), sizes });
        }
        let at_sizes =
            self.derive_curves(&curves, size_count, loss_run_work(self.spec, &losses))?;
        let of_site = |(site, curve): (&SiteAtRisk, &Curve)| {
            let mut scored = curve.sizes.iter().map(|left| at_sizes[left.case]);
            let part = |&(size, chance): &(usize, f64)| {
                Some((chance, if size == 0 { self.too_few_to_score() } else { scored.next()? }))
            };
            let parts = site.draws.sizes().iter().filter_map(part);
            mixture(&parts.chain(self.neglected_sizes(site)).collect::<Vec<_>>())
        };
        let mut cases: Vec<_> = sites.iter().zip(&curves).map(of_site).collect();
        self.simulate_missing(&losses, &mut cases)?;
        Ok(cases)
    }

    /// A part of the mixture for the numbers of survivors that were too rare to be computed. They
    /// matter only to a volume, which may be 0 for all the others, and which is at most 1 in the
    /// pool's units.
    fn neglected_sizes(&self, site: &SiteAtRisk) -> Option<(f64, NullMoments)> {
        let unknown = Some(Estimate::new(0.0, 1.0, Source::Exact));
        let part = NullMoments { mean: unknown, ..NullMoments::of_constant(0.0) };
        let is_volume = self.spec.prepared.facts.dimension == Dimension::Volume;
        is_volume.then_some((site.draws.neglected(), part))
    }

    /// Adds the outcome that no species survives to `moments` that are conditional on a survivor,
    /// if the measure is then 0.
    fn with_total_loss(&self, moments: NullMoments, survival: &[f64]) -> NullMoments {
        let facts = &self.spec.prepared.facts;
        if facts.defined_from == 0 || !facts.is_zero_when_empty() {
            return moments;
        }
        let log_chance: f64 = survival.iter().map(|p| (-p).ln_1p()).sum();
        mixture(&[(-log_chance.exp_m1(), moments), (log_chance.exp(), self.too_few_to_score())])
    }
}

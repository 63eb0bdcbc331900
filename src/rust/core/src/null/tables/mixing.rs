//! How many steps a chain of swaps or trades needs to forget the table that it started from.
//!
//! If a step moves a given species out of a given site with probability r, then after t steps the
//! species' presence there correlates with its first state by about exp(-r t). In a table of
//! equally rich sites r is much the same everywhere. It is far smaller at a site that is much
//! richer than the others, because a species can leave it only in exchange for one that it lacks.
//! So the steps are the larger of what a typical site and what the richest site needs.

use super::{Region, bit_trades::BitCurveball};
use crate::{numeric::pair_count, pool::Communities, random::Random};

/// After this many trades for each site, and a few more for a small table, the measures of a
/// typical site in two tables correlate by about 0.01.
const TRADES_PER_SITE: f64 = 5.0;
const FEWEST_TRADES: f64 = 20.0;

/// After this many swaps for each presence, a typical effect size is within about 2% of its limit.
const SWAPS_PER_PRESENCE: f64 = 2.0;

/// The product r t that the richest site must reach, which leaves a correlation of 0.03.
const RELAXATION_TIMES: f64 = 3.5;

/// By default, the richest site may raise the steps of one run to this multiple of what a typical
/// site needs, or to this much work, whichever allows more. The work makes 999 runs a minute.
const MOST_TIMES_TYPICAL: f64 = 4.0;
const MOST_WORK_PER_RUN: f64 = 6e7;

/// The work of one trade, apart from its species and for each of a site's species, and of one swap.
const TRADE_WORK: f64 = 8.0;
const TRADED_SPECIES_WORK: f64 = 4.0;
const SWAP_WORK: f64 = 300.0;

/// The pairs of presences from which the share that can swap is estimated.
const SAMPLED_PAIRS: usize = 20_000;

/// The steps that mix one region's table. All are 0 for a shuffle that is not a chain.
#[derive(Debug, Clone, Copy, Default)]
pub struct Mixing {
    for_typical_site: f64,
    for_richest_site: f64,
    pub work_per_step: f64,
}

impl Mixing {
    /// For curveball. In a trade, a site with a species that its partner lacks gives it up with
    /// probability b / (a + b), where it has a such species and the partner has b.
    pub fn of_trades(region: &Region) -> Self {
        let table = &region.table;
        let occupied = || table.iter().filter(|site| !site.species.is_empty());
        let sites = occupied().count() as f64;
        let for_richest_site = richest_site(region).map_or(0.0, |richest| {
            let leaving = occupied().map(|partner| {
                let lacked = |&&species: &&_| table.abundance(richest, species).is_none();
                let offered = partner.species.iter().filter(lacked).count();
                let unshared = table.cells_of(richest).len() + 2 * offered - partner.species.len();
                offered as f64 / unshared.max(1) as f64
            });
            // The 1 is the partner from which even the rarest species can come back.
            let rate_per_own_trade = (leaving.sum::<f64>() + 1.0) / sites;
            // The site takes part in 2 of every `sites` trades.
            RELAXATION_TIMES / rate_per_own_trade * sites / 2.0
        });
        let work_per_step = if BitCurveball::suits(region) {
            BitCurveball::trade_work(region)
        } else {
            TRADE_WORK + TRADED_SPECIES_WORK * table.cell_count() as f64 / table.site_count() as f64
        };
        Self {
            for_typical_site: FEWEST_TRADES + TRADES_PER_SITE * sites,
            for_richest_site,
            work_per_step,
        }
    }

    /// For a chain that counts only the swaps that succeed. An attempt picks two presences, and one
    /// at the richest site moves if the other is of a species which that site lacks.
    pub fn of_swaps(region: &Region) -> Self {
        let table = &region.table;
        let presences = table.cell_count() as f64;
        let for_richest_site = richest_site(region).map_or(0.0, |richest| {
            let lacked =
                region.columns.iter().filter(|column| table.abundance(richest, column.0).is_none());
            let offered: usize = lacked.map(|(_, abundances)| abundances.len()).sum();
            // Even the rarest species can come back, in exchange for any of the site's own.
            let rate_per_own_attempt = (offered + table.cells_of(richest).len()) as f64 / presences;
            RELAXATION_TIMES / rate_per_own_attempt * presences / 2.0 * share_that_swaps(table)
        });
        Self {
            for_typical_site: SWAPS_PER_PRESENCE * presences,
            for_richest_site,
            work_per_step: SWAP_WORK,
        }
    }

    /// For a chain that counts every trial of two sites and two of `columns`.
    pub fn of_trials(region: &Region, columns: usize) -> Self {
        let table = &region.table;
        if table.cell_count() < 2 {
            return Self::default();
        }
        let swaps = Self::of_swaps(region);
        let swaps_per_trial = share_that_swaps(table) * presences_per_trial(table, columns);
        Self {
            for_typical_site: swaps.for_typical_site / swaps_per_trial,
            for_richest_site: swaps.for_richest_site / swaps_per_trial,
            work_per_step: swaps.work_per_step * swaps_per_trial,
        }
    }

    /// The steps that mix every site.
    pub fn needed_steps(self) -> f64 {
        self.for_typical_site.max(self.for_richest_site)
    }

    /// The steps that are taken unless the caller gives a number: those needed, if affordable.
    pub fn default_steps(self) -> f64 {
        let affordable = MOST_WORK_PER_RUN / self.work_per_step;
        self.needed_steps().min(affordable.max(MOST_TIMES_TYPICAL * self.for_typical_site))
    }
}

/// The richest of the sites that can change. One that holds every species of the region cannot.
fn richest_site(region: &Region) -> Option<usize> {
    let richness = |site: &usize| region.table.cells_of(*site).len();
    let can_change = |site: &usize| (1..region.columns.len()).contains(&richness(site));
    (0..region.sites.len()).filter(can_change).max_by_key(richness)
}

/// The number of pairs of presences, over the number of ways to pick two sites and two columns.
pub fn presences_per_trial(table: &Communities, columns: usize) -> f64 {
    pair_count(table.cell_count()) / (pair_count(table.site_count()) * pair_count(columns)).max(1.0)
}

/// The share of the pairs of presences that can be swapped, from a fixed sample. It is never 0.
fn share_that_swaps(table: &Communities) -> f64 {
    let mut random = Random::new(0, 0);
    let swaps = |_: &usize| {
        let (first, second) = random.two_below(table.cell_count());
        let (first_site, first_species) = table.cell(first);
        let (second_site, second_species) = table.cell(second);
        table.abundance(first_site, second_species).is_none()
            && table.abundance(second_site, first_species).is_none()
    };
    (0..SAMPLED_PAIRS).filter(swaps).count().max(1) as f64 / SAMPLED_PAIRS as f64
}

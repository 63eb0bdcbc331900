//! Chooses how many neighbours of each species the variance of beta-MNTD takes into account.
//!
//! Lists of K neighbours cap each distance at the K-th. The cap matters only when a site misses a
//! whole list, so the chance of that decides whether K is enough. Longer lists take more work,
//! which is predicted from a sample of the species and compared with the budget.

use super::{across::CrossProducts, ball_products, balls::Balls, products::StepProducts};
use crate::{
    Result,
    control::Control,
    moments::{
        Budget,
        neighbours::{Neighbours, OverlapIndex},
    },
    numeric::{miss_probabilities, pair_count},
    pool::Pool,
};

/// A result counts as exact if a site misses a whole list with at most this chance.
pub const EXACT_MISS_CHANCE: f64 = 1e-26;

/// The chance of missing a whole list that an approximation aims at.
const TARGET_MISS_CHANCE: f64 = 1e-6;

/// The largest chance of missing a whole list at which an approximation still beats 999 runs.
pub const LARGEST_MISS_CHANCE: f64 = 1e-3;

/// The most neighbours on a list. The tables of longer lists would take about a gigabyte.
const MOST_DEPTH: usize = 600;

/// The most entries in all lists together, which limits their length in a large pool.
const MOST_ENTRIES: usize = 30_000_000;

/// The number of species whose overlaps are counted to predict the work for all.
const SAMPLED_SPECIES: usize = 64;

/// The length of the shortest list that a site of `richness` species misses with at most `chance`.
pub fn depth_for(pool_size: usize, richness: usize, chance: f64) -> usize {
    let others = pool_size - 1;
    miss_probabilities(others, richness).take(others).take_while(|&missed| missed > chance).count()
}

/// The work of exact moments for sites of at least this `richness`, if all lists overlap.
pub fn rough_exact_work(pool: &dyn Pool, richness: usize) -> f64 {
    let depth = depth_for(pool.size(), richness, EXACT_MISS_CHANCE);
    let pairs = pair_count(pool.size());
    // A product ends where either list reaches the other species.
    let steps = depth as f64 * (1.0 - depth as f64 / (2.0 * pool.size() as f64));
    2.0 * Neighbours::work(pool, depth) + StepProducts::work(pairs, depth, pairs * steps * steps)
}

/// Lists of some length, with the faster of the two ways to sum their products.
pub struct Choice {
    pub lists: Neighbours,
    /// The groups of species, if it is faster to go by them.
    balls: Option<Balls>,
    /// The predicted work of all that is done with the products.
    pub work: f64,
}

impl Choice {
    fn new(pool: &dyn Pool, lists: Neighbours, richnesses: &[usize]) -> Result<Self> {
        let (pairs, products) = overlapping_pairs_and_products(&lists)?;
        let by_species = StepProducts::work(pairs, lists.depth(), products);
        let meeting_fraction = (pairs / pair_count(lists.size())).min(1.0);
        let by_balls = |balls: &Balls| ball_products::work(balls, meeting_fraction);
        let balls = Balls::new(pool, &lists)?.filter(|balls| by_balls(balls) < by_species);
        let summing = balls.as_ref().map_or(by_species, by_balls);
        Ok(Self { work: summing + CrossProducts::work(lists.depth(), richnesses), lists, balls })
    }

    pub fn products(&self, control: &Control) -> Result<StepProducts> {
        match &self.balls {
            Some(balls) => ball_products::products(balls, control),
            None => StepProducts::by_species(&self.lists, control),
        }
    }
}

/// The longest lists that are worth their work, or `None` if the budget allows none that are long
/// enough even for the richest site. `richnesses` is in ascending order.
pub fn choose_lists(
    pool: &dyn Pool,
    richnesses: &[usize],
    budget: Budget,
    control: &Control,
) -> Result<Option<Choice>> {
    let size = pool.size();
    let poorest = richnesses[0];
    let richest = richnesses[richnesses.len() - 1];
    let exact_depth = depth_for(size, poorest, EXACT_MISS_CHANCE);
    let target_depth = depth_for(size, poorest, TARGET_MISS_CHANCE);
    let adequate_depth = depth_for(size, poorest, LARGEST_MISS_CHANCE);
    let most_depth = MOST_DEPTH.min(MOST_ENTRIES / size).max(1);
    let longest = Neighbours::new(pool, exact_depth.min(most_depth), control)?;
    let within = |depth: usize, allowed_work: f64| -> Result<Option<Choice>> {
        control.check()?;
        if depth > longest.depth() || CrossProducts::work(depth, richnesses) > allowed_work {
            return Ok(None);
        }
        let choice = Choice::new(pool, longest.shortened(depth), richnesses)?;
        Ok((choice.work <= allowed_work).then_some(choice))
    };

    // Where an approximation will do, more accuracy than it needs is worth only modest work.
    let for_extra_accuracy = if budget.may_approximate { budget.modest } else { budget.most };
    if let Some(choice) = within(exact_depth, for_extra_accuracy)? {
        return Ok(Some(choice));
    }

    let allowed_chance =
        if budget.may_approximate { LARGEST_MISS_CHANCE } else { EXACT_MISS_CHANCE };
    let least_depth = depth_for(size, richest, allowed_chance);
    let wanted_depth = if budget.may_approximate { target_depth } else { exact_depth };
    let mut depth = wanted_depth.min(longest.depth());
    while depth >= least_depth {
        let allowed_work = if depth <= adequate_depth { budget.most } else { for_extra_accuracy };
        // A pair is served if the lists are long enough for both of its sites, so the share of
        // pairs is about the square of the share of richnesses.
        let is_served = |richness: &&usize| depth_for(size, **richness, allowed_chance) <= depth;
        let served = richnesses.iter().filter(is_served).count() as f64 / richnesses.len() as f64;
        if let Some(choice) = within(depth, allowed_work.min(budget.beside_runs * served * served))?
        {
            return Ok(Some(choice));
        }
        // Shorten the lists by a tenth, without skipping either of these two lengths.
        let stop = [adequate_depth, least_depth].into_iter().find(|&stop| stop < depth);
        depth = (depth * 9 / 10).max(stop.unwrap_or(0));
    }
    Ok(None)
}

/// Estimates how many pairs of the lists overlap, and how many products of steps those pairs give.
fn overlapping_pairs_and_products(lists: &Neighbours) -> Result<(f64, f64)> {
    let size = lists.size();
    let index = OverlapIndex::new(lists)?;
    let mut scratch = index.scratch();
    let sampled = size.min(SAMPLED_SPECIES);
    let mut pairs = 0.0;
    let mut products = 0.0;
    for at in 0..sampled {
        for overlap in index.overlaps_after(at * size / sampled, &mut scratch) {
            pairs += 1.0;
            products += f64::from(overlap.before[0] + 1) * f64::from(overlap.before[1] + 1);
        }
    }
    let scale = size as f64 / sampled as f64;
    Ok((pairs * scale, products * scale))
}

//! Testing pairs of sites that have pools of their own.
//!
//! The species' labels are shuffled within the union of the two sites' pools. The pairs of one
//! union are therefore an ordinary test on a smaller pool, and share its exact moments and its
//! runs.

use super::{
    Method, PairTests, Request, TestResult, pairs::require_within, plan::MODEST_WORK_FOR_PAIRS,
};
use crate::{
    Error, Result,
    beta::{PairGroup, PoolUnions},
    control::{Control, Wait, map_each},
    memory,
    null::{Design, SitePools, Tables},
    random::Random,
    simulation::{Host, PairComparison, PairExperiment, Seeded},
};

/// The work of all unions is predicted from at most this many, evenly spaced.
const PRICED_UNIONS: usize = 32;

/// The work of setting up one union, and that of starting one of its runs, for each species.
const UNION_WORK: f64 = 300.0;
const RUN_WORK: f64 = 10.0;

/// If there are runs to give the moments, exact ones are worth this much work over all unions.
const MOST_WORK_BESIDE_RUNS: f64 = 10.0 * MODEST_WORK_FOR_PAIRS;

/// Unions are tested side by side only while they are this small, so that they do not compete for
/// memory, and in batches of this many.
const SMALL_UNION_WORK: f64 = 2e9;
const UNIONS_PER_BATCH: usize = 64;

/// The test of one measure for one pair.
pub struct PooledTest {
    /// The position of the test if they went by measure and then by pair.
    pub row: usize,
    /// The number of species in the union of the two pools.
    pub pool_size: usize,
    pub test: TestResult,
}

pub struct PooledPairs<'a> {
    pub comparison: &'a PairComparison<'a>,
    pub pools: &'a SitePools,
    pub request: Request,
    pub host: &'a dyn Host,
    pub control: &'a Control,
}

/// The predicted work of one union.
#[derive(Clone, Copy, Default)]
struct UnionWork {
    /// The observed values and the runs.
    comparing: f64,
    moments: f64,
}

impl PooledPairs<'_> {
    /// Passes every test to `take`, one union after another.
    pub fn test(&self, take: &mut dyn FnMut(PooledTest) -> Result<()>) -> Result<()> {
        let PairComparison { sites, pairs, pool, .. } = self.comparison;
        self.pools.sets.require_within(pool.size())?;
        let unions = &PoolUnions::new(sites, pairs, self.pools)?;
        let count = unions.count();
        let priced = count.min(PRICED_UNIONS);
        let prices = map_each(priced, |at| self.work(&unions.group(at * count / priced)?))?;
        let request = self.request_for_each(&prices, count)?;
        let seed = if request.runs > 0 { self.host.seed()? } else { 0 };

        let is_small = |price: &UnionWork| {
            price.comparing + price.moments.min(request.max_work) <= SMALL_UNION_WORK
        };
        let per_batch = if prices.iter().all(is_small) { UNIONS_PER_BATCH } else { 1 };
        self.control.begin("Testing pool after pool");
        self.control.expect(pairs.count());
        let test_union = |union: usize| {
            let host = Seeded(Random::new(seed, union).seed());
            let tests = self.test_group(&unions.group(union)?, request, &host)?;
            self.control.advance(unions.pair_count(union)).map(|()| tests)
        };
        for first in (0..count).step_by(per_batch) {
            let batch = map_each(per_batch.min(count - first), |at| test_union(first + at))?;
            batch.into_iter().flatten().try_for_each(&mut *take)?;
        }
        Ok(())
    }

    /// The request for each of `count` unions, of which some have these `prices`. If the exact
    /// moments of all are too much work, each union gets an equal part of what is allowed.
    fn request_for_each(&self, prices: &[UnionWork], count: usize) -> Result<Request> {
        let Request { method, max_work: limit, .. } = self.request;
        let total = |of: fn(&UnionWork) -> f64| {
            prices.iter().map(of).sum::<f64>() * count as f64 / prices.len().max(1) as f64
        };
        let work = total(|price| price.moments);
        if method == Some(Method::Exact) && work > limit {
            return Err(Error::TooManyPools { work, limit });
        }
        require_within(total(|price| price.comparing), limit)?;
        let allowed =
            if self.request.simulates_moments() { limit.min(MOST_WORK_BESIDE_RUNS) } else { limit };
        self.control.foresee(Wait::Pairs, total(|price| price.comparing) + work.min(allowed))?;
        Ok(Request {
            max_work: if work <= allowed { allowed } else { allowed / count as f64 },
            ..self.request
        })
    }

    fn work(&self, group: &PairGroup) -> Result<UnionWork> {
        self.with_experiment(group, &self.control.quiet(), |own, _, experiment| {
            let size = own.pool.size() as f64;
            let run_work =
                experiment.map_or(0.0, |experiment| RUN_WORK * size + experiment.run_work());
            let observing = UNION_WORK * size + own.comparison.compare_work(own.sites, own.pairs);
            Ok(UnionWork {
                comparing: observing + self.request.runs as f64 * run_work,
                moments: own.measures.len() as f64 * own.comparison.exact_work(own.sites),
            })
        })
    }

    fn test_group(
        &self,
        group: &PairGroup,
        request: Request,
        host: &dyn Host,
    ) -> Result<Vec<PooledTest>> {
        let quiet = &self.control.quiet();
        let pair_count = self.comparison.pairs.count();
        let measure_count = self.comparison.measures.len();
        let row = |measure: usize| {
            group.positions.iter().map(move |&at| measure * pair_count + at as usize)
        };
        self.with_experiment(group, quiet, |own, design, experiment| {
            let found = PairTests::of_experiment(own, design, experiment, request, host, quiet)?;
            let mut tests = memory::reserve(measure_count * group.positions.len())?;
            for (row, test) in (0..measure_count).flat_map(row).zip(found.iter()) {
                tests.push(PooledTest { row, pool_size: group.species.len(), test: test? });
            }
            Ok(tests)
        })
    }

    /// Passes to `then` the comparison of a `group` on its own pool, the design that shuffles that
    /// pool's labels, and its experiment if there are runs.
    fn with_experiment<T>(
        &self,
        group: &PairGroup,
        control: &Control,
        then: impl for<'g> FnOnce(
            &'g PairComparison<'g>,
            &'g Design,
            Option<PairExperiment<'g>>,
        ) -> Result<T>,
    ) -> Result<T> {
        let &PairComparison { measures, pool, ties, weighted, .. } = self.comparison;
        // Two empty sites may have empty pools, but a pool needs a species.
        let pool = pool.restricted(if group.species.is_empty() { &[0] } else { &group.species })?;
        let own = &PairComparison {
            ties,
            ..PairComparison::new(measures, &*pool, weighted, &group.sites, &group.pairs)?
        };
        let design =
            &Design::WholeTable(Tables::relabelled(group.sites.clone(), pool.size(), weighted));
        let experiment = (self.request.runs > 0).then(|| PairExperiment::new(own, design, control));
        then(own, design, experiment.transpose()?)
    }
}

//! Each species' contribution at each site, by the cheapest method that the request allows.

use super::{LossAnalysis, differences::Differences, survival::is_certain};
use crate::{
    Error, Result,
    control::{Control, Wait, map_each, merge_in_order},
    error::require,
    inference::{
        Estimate, Method, Note, Source,
        plan::{Fallback, Plan, Work},
    },
    measure::{Dimension, Scale},
    memory,
    moments::{Attribution, Contribution, Moments, contributions::MEAN_ROUNDING},
    null::Null,
    pool::Subpool,
    random::Random,
};

/// The memory for one row of the result, in doubles.
const DOUBLES_PER_ROW: usize = 8;

/// Larger sites are solved one at a time, so that they do not compete for memory.
const SMALL_SITE: usize = 2048;

/// A number this small in the pool's units is reported as 0, since it might underflow in the
/// caller's.
const NEGLIGIBLE_VALUE: f64 = 1e-100;

/// A species' contribution, or the reason why it has none.
pub type ContributionRow = std::result::Result<Estimate, Note>;

/// A way to find the contributions at one site.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Route {
    /// The measure's own algorithm for all species.
    OnePass,
    /// The survivors are certain, so they are scored with and without each species.
    Rescoring,
    /// An exact mean with each species, and one without it.
    TwoMeans,
    Simulation,
    Nothing,
}

/// The predicted work at one site.
#[derive(Clone, Copy)]
struct Prices {
    /// The cheapest exact route, if there is one.
    exact: Option<(Route, f64)>,
    simulation: f64,
}

impl LossAnalysis<'_> {
    /// A row for each species of one site after another, in the caller's units. Marginal
    /// contributions come with a probability for each of those rows.
    pub fn contributions(&self, attribution: Attribution) -> Result<Vec<ContributionRow>> {
        self.sites.require_within(self.spec.prepared.pool.size())?;
        match attribution {
            Attribution::Marginal(survival) => self.validate_survival(survival)?,
            Attribution::Shapley => require(
                self.spec.prepared.facts.has_shapley_values,
                "the measure has no Shapley values",
            )?,
        }
        memory::require_room(DOUBLES_PER_ROW * self.sites.cell_count())?;
        let count = self.sites.site_count();
        let routes =
            self.choose_routes(&map_each(count, |site| self.prices(site, attribution))?)?;
        let seed = if routes.contains(&Route::Simulation) { self.host.seed()? } else { 0 };

        // A single site shows its own progress. Several are each one step of it.
        let quiet = self.control.quiet();
        let control = if count == 1 { self.control } else { &quiet };
        let steps_each = usize::from(count > 1);
        self.control.begin("Computing contributions");
        self.control.expect(steps_each * count);
        let solve = |site: usize| {
            let seed = Random::new(seed, site).seed();
            let rows =
                self.follow(routes[site], self.differences(site, attribution, control), seed)?;
            self.control.advance(steps_each).map(|()| rows)
        };
        let mut rows = Vec::with_capacity(self.sites.cell_count());
        if self.sites.iter().all(|site| site.species.len() <= SMALL_SITE) {
            merge_in_order(count, solve, |found| rows.extend(found))?;
        } else {
            (0..count).try_for_each(|site| solve(site).map(|found| rows.extend(found)))?;
        }
        let scale = self.spec.prepared.scale();
        for estimate in rows.iter_mut().flatten() {
            *estimate = restored(*estimate, scale)?;
        }
        Ok(rows)
    }

    fn differences<'s>(
        &'s self,
        site: usize,
        of_all: Attribution<'s>,
        control: &'s Control,
    ) -> Differences<'s> {
        let attribution = match of_all {
            Attribution::Marginal(survival) => {
                Attribution::Marginal(&survival[self.sites.cells_of(site)])
            }
            Attribution::Shapley => Attribution::Shapley,
        };
        Differences {
            prepared: &self.spec.prepared,
            species: self.sites.site(site).species,
            attribution,
            control,
        }
    }

    fn prices(&self, site: usize, of_all: Attribution) -> Result<Prices> {
        self.control.check()?;
        let differences = self.differences(site, of_all, self.control);
        let Differences { prepared, species, attribution, .. } = differences;
        if species.is_empty() {
            return Ok(Prices { exact: None, simulation: 0.0 });
        }
        let run_work = differences.run_work()?;
        let simulation = run_work * self.request.runs as f64;
        let survival = attribution.survival().ok();
        let rescoring =
            survival.filter(|survival| is_certain(survival)).map(|_| (Route::Rescoring, run_work));
        // Rescoring gives exactly 0 for a species within the hull, where a sum of cones would not.
        if rescoring.is_some() && prepared.facts.dimension == Dimension::Volume {
            return Ok(Prices { exact: rescoring, simulation });
        }
        let algorithm = Subpool::with(prepared.pool, Some(species), |among| {
            let one_pass = prepared.measure.contribution_work(among, attribution);
            Ok(one_pass.map(|work| (Route::OnePass, work)).or_else(|| {
                let mean =
                    prepared.measure.exact_work(among, &Null::bernoulli(survival?.to_vec())).mean?;
                Some((Route::TwoMeans, 2.0 * species.len() as f64 * mean))
            }))
        })?;
        let exact = rescoring.into_iter().chain(algorithm).min_by(|a, b| a.1.total_cmp(&b.1));
        Ok(Prices { exact, simulation })
    }

    /// The sites share one budget of work. If it does not cover them all, a site is still exact
    /// where that is cheaper than simulating it.
    fn choose_routes(&self, prices: &[Prices]) -> Result<Vec<Route>> {
        let solvable = || prices.iter().filter_map(|site| Some((site.exact?.1, site.simulation)));
        let exact = solvable().map(|(exact, _)| exact).sum();
        let simulate = solvable().map(|(_, simulation)| simulation).sum();
        let plan =
            Plan::new(self.request, Work { exact: Some(exact), can_approximate: false, simulate });
        let all_exact = plan.fallback == Fallback::Exact;
        if !all_exact && !self.request.simulates_moments() {
            return Err(Error::TooMuchWork { work: exact, limit: self.request.max_work });
        }
        let may_be_exact = self.request.method != Some(Method::Simulate);
        let route = |site: &Prices| match site.exact {
            Some((route, work)) if all_exact || (may_be_exact && work <= site.simulation) => {
                (route, work)
            }
            _ if self.request.simulates_moments() && site.simulation > 0.0 => {
                (Route::Simulation, site.simulation)
            }
            _ => (Route::Nothing, 0.0),
        };
        let (routes, work): (Vec<Route>, Vec<f64>) = prices.iter().map(route).unzip();
        let wait =
            if routes.contains(&Route::Simulation) { Wait::Runs } else { Wait::ExactMoments };
        self.require_affordable(work.iter().sum())?;
        self.control.foresee(wait, work.iter().sum()).map(|()| routes)
    }

    fn follow(&self, route: Route, site: Differences, seed: u64) -> Result<Vec<ContributionRow>> {
        let Differences { prepared, species, attribution, control } = site;
        let undefined = self.why_undefined(site);
        let exact = match route {
            Route::Nothing => return Ok(vec![Err(Note::NoExactMean); species.len()]),
            Route::Simulation => {
                let estimates = site.simulate(self.request.runs, seed)?;
                // Draws cannot tell a value that is rare from one that never exists.
                let note =
                    if undefined == Note::NoValue { Note::NoDrawHadValue } else { undefined };
                return Ok(estimates.into_iter().map(|found| found.ok_or(note)).collect());
            }
            Route::Rescoring => site.of_certain_survivors()?,
            Route::OnePass => Subpool::with(prepared.pool, Some(species), |among| {
                prepared.measure.contributions(among, attribution, control)
            })?,
            Route::TwoMeans => Subpool::with(prepared.pool, Some(species), |among| {
                self.differences_of_means(among, attribution.survival()?, control)
            })?,
        };
        let row = |Contribution { value, error }| match value.is_nan() {
            true => Err(undefined),
            false => Ok(Estimate::new(value, Moments::notable_error(error, value), Source::Exact)),
        };
        Ok(exact.into_iter().map(row).collect())
    }

    fn why_undefined(&self, site: Differences) -> Note {
        let possible = |survival: &[f64]| survival.iter().filter(|&&p| p > 0.0).count();
        match site.attribution.survival().map_or(site.species.len(), possible) {
            count if count <= self.spec.prepared.facts.defined_from => Note::TooFewSpecies,
            _ => Note::NoValue,
        }
    }

    fn differences_of_means(
        &self,
        among: Subpool,
        survival: &[f64],
        control: &Control,
    ) -> Result<Vec<Contribution>> {
        let quiet = &control.quiet();
        let mean_given = |species: usize, chance: f64| {
            let mut survival = survival.to_vec();
            survival[species] = chance;
            if survival.iter().filter(|&&p| p > 0.0).count() < self.fewest_scored() {
                return Ok(Moments::exact_mean(
                    self.too_few_to_score().mean.map_or(f64::NAN, |mean| mean.value),
                ));
            }
            Ok(self.spec.prepared.measure.exact_means(among, &Null::bernoulli(survival), quiet)?[0])
        };
        control.expect(survival.len());
        map_each(survival.len(), |species| {
            let with = mean_given(species, 1.0)?;
            let without = mean_given(species, 0.0)?;
            let rounding = MEAN_ROUNDING * (with.mean.abs() + without.mean.abs());
            let error = with.mean_error + without.mean_error + rounding;
            control.advance(1).map(|()| Contribution { value: with.mean - without.mean, error })
        })
    }
}

fn restored(Estimate { value, error, source }: Estimate, scale: Scale) -> Result<Estimate> {
    let restore = |x: f64| scale.spread(if x.abs() < NEGLIGIBLE_VALUE { 0.0 } else { x });
    Ok(Estimate { value: restore(value)?, error: error.map(restore).transpose()?, source })
}

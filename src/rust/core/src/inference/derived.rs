//! The moments that need no random numbers: exact ones, and approximations with a bound.

use super::{
    Estimate, Method, NullMoments, Request, Source,
    enumerated_volumes::VolumeSubsets,
    plan::{Fallback, Plan, Work},
};
use crate::{
    Error, Result,
    control::{Control, Wait, map_each, merge_in_order},
    error::require,
    measure::Dimension,
    memory,
    moments::{ApproximationOutcome, ExactWork, Moments, Tolerance},
    null::{Case, Design, LocalNull, Model},
    pool::Subpool,
    simulation::{MeasureSpec, subset_run_work},
};

/// The doubles that an algorithm keeps for each species' chance, and for each case.
const DOUBLES_PER_CHANCE: usize = 16;
const DOUBLES_PER_CASE: usize = 16;

/// Larger sets of candidates are solved one at a time, so that they do not compete for memory.
const SMALL_SUBPOOL: usize = 2048;

/// The number of local nulls whose work is predicted together.
const PRICED_AT_ONCE: usize = 64;

/// A volume's sd may take only this share of the limit on work. It can cost thousands of times what
/// the mean does, and a caller who wants the mean should not wait a quarter of an hour for it.
const VOLUME_SD_SHARE: f64 = 0.1;

/// An exact sd below this share of the mean may be the rounding of a null that has no spread.
const SD_FROM_ROUNDING: f64 = 1e-14;

/// It surely is, if its error is below this share and so leaves no room for a spread that matters.
const ERROR_WITHOUT_SPREAD: f64 = 1e-11;

/// The moments of one measure in each case of a design, in its pool's own units.
#[derive(Debug, Clone, PartialEq)]
pub struct Derived {
    pub cases: Vec<NullMoments>,
    /// The number of well-separated pairs of groups, if an approximation counted them.
    pub pairs: Option<u64>,
}

/// Derives the moments that are worth their work, and finds which cases can occur and can vary.
pub fn derive(
    spec: &MeasureSpec,
    design: &Design,
    request: Request,
    control: &Control,
) -> Result<Derived> {
    memory::require_room(DOUBLES_PER_CASE * design.case_count())?;
    let Design::EachSite(subsets) = design else {
        let unknown = NullMoments { possible: true, ..NullMoments::default() };
        return Ok(Derived { cases: vec![unknown; design.case_count()], pairs: None });
    };
    let representatives = subsets.representatives(spec.weighted);
    let fewest = spec.prepared.facts.defined_from;
    let is_needed = |case| representatives[case] == case;
    let mut locals = subsets.local_nulls(spec.prepared.pool.size(), fewest, is_needed)?;
    if !spec.weighted {
        let cases = locals.iter_mut().flat_map(|local| &mut local.null.cases);
        cases.for_each(|case| case.shares = None);
    }
    let run_work = locals.iter().map(|local| subset_run_work(spec, local)).sum();
    derive_locals(spec, &locals, design.case_count(), run_work, request, control)
}

/// Like [`derive`], for the cases of `locals`, which are among `case_count` cases and can all
/// occur. `run_work` is the work of one run of the simulation that would otherwise be needed.
pub fn derive_locals(
    spec: &MeasureSpec,
    locals: &[LocalNull],
    case_count: usize,
    run_work: f64,
    request: Request,
    control: &Control,
) -> Result<Derived> {
    require(request.epsilon > 0.0 && request.epsilon < 1.0, "epsilon must lie between 0 and 1")?;
    let derivation = Derivation { spec, locals, run_work, request, control };
    let mut derived = Derived { cases: vec![NullMoments::default(); case_count], pairs: None };
    for local in locals {
        for (&number, constant) in local.numbers.iter().zip(derivation.constant_cases(local)) {
            derived.cases[number] = NullMoments { possible: true, constant, ..Default::default() };
        }
    }
    if request.method != Some(Method::Simulate) {
        control.begin("Computing moments");
        derivation.fill(&mut derived)?;
    }
    Ok(derived)
}

struct Derivation<'a> {
    spec: &'a MeasureSpec<'a>,
    locals: &'a [LocalNull<'a>],
    run_work: f64,
    request: Request,
    control: &'a Control,
}

/// A plan, whether it is for the sd as well as the mean, and the work of its exact algorithm.
#[derive(Clone, Copy)]
struct Choice {
    plan: Plan,
    with_sd: bool,
    exact_work: Option<f64>,
}

/// The moments of the cases of one local null. The list is empty if none were derived.
struct LocalMoments {
    source: Source,
    moments: Vec<Moments>,
    pairs: u64,
}

impl Derivation<'_> {
    fn fill(&self, derived: &mut Derived) -> Result<()> {
        let (exact_work, other_work) = self.work()?;
        let sd_over_limit = exact_work.sd.is_some_and(|work| work > self.request_for_sd().max_work);
        derived.cases.iter_mut().for_each(|case| case.sd_over_limit = sd_over_limit);
        let choice = self.choose(exact_work, other_work);
        match (choice.plan.approximation, choice.plan.fallback) {
            (None, Fallback::Nothing) => return Ok(()),
            (None, Fallback::Refuse(work)) => return Err(self.refusal(work)),
            _ => {}
        }

        // A single local null shows its own progress. Several are each one step of it.
        let quiet = self.control.quiet();
        let is_single = self.locals.len() == 1;
        let steps_each = usize::from(!is_single);
        self.control.expect(steps_each * self.locals.len());
        let solve = |at: usize| {
            let control = if is_single { self.control } else { &quiet };
            let found = self.solve(&self.locals[at], choice, control)?;
            self.control.advance(steps_each).map(|()| (at, found))
        };
        let mut record =
            |(at, found): (usize, LocalMoments)| self.record(&self.locals[at], found, derived);
        let is_small =
            |local: &LocalNull| local.species.is_some_and(|own| own.len() <= SMALL_SUBPOOL);
        if self.locals.iter().all(is_small) {
            merge_in_order(self.locals.len(), solve, record)
        } else {
            (0..self.locals.len()).try_for_each(|at| solve(at).map(&mut record))
        }
    }

    /// Both moments if the exact sd is worth its work, and otherwise the plan for the mean alone.
    fn choose(&self, exact: ExactWork, other: Work) -> Choice {
        let choice = |with_sd, exact_work| {
            let request = if with_sd { self.request_for_sd() } else { self.request };
            let plan = Plan::new(request, Work { exact: exact_work, ..other });
            Choice { plan, with_sd, exact_work }
        };
        let both = choice(true, exact.sd);
        if both.plan.fallback == Fallback::Exact { both } else { choice(false, exact.mean) }
    }

    fn request_for_sd(&self) -> Request {
        let is_volume = self.spec.prepared.facts.dimension == Dimension::Volume;
        let share = if is_volume { VOLUME_SD_SHARE } else { 1.0 };
        Request { max_work: share * self.request.max_work, ..self.request }
    }

    /// The exact work of each moment over all local nulls, and the work of the other methods.
    fn work(&self) -> Result<(ExactWork, Work)> {
        let measure = &self.spec.prepared.measure;
        let can_approximate = self.locals.iter().all(|local| measure.can_approximate(&local.null));
        let simulate = self.run_work * self.request.runs as f64;
        let add = |total: Option<f64>, own: Option<f64>| Some(total? + own?);
        let mut exact = ExactWork::of_both(0.0);
        let mut priced = 0;
        for batch in self.locals.chunks(PRICED_AT_ONCE) {
            for own in map_each(batch.len(), |at| self.exact_work(&batch[at]))? {
                exact = ExactWork { mean: add(exact.mean, own.mean), sd: add(exact.sd, own.sd) };
            }
            priced += batch.len();
            // Once the limit is passed, the rest is extrapolated, so that a refusal comes at once.
            if exact.mean.is_none_or(|work| work > self.request.max_work) {
                let for_all = |work: f64| work * self.locals.len() as f64 / priced as f64;
                exact = ExactWork { mean: exact.mean.map(for_all), sd: exact.sd.map(for_all) };
                break;
            }
        }
        Ok((exact, Work { exact: None, can_approximate, simulate }))
    }

    fn exact_work(&self, local: &LocalNull) -> Result<ExactWork> {
        self.control.check()?;
        let measure = &self.spec.prepared.measure;
        let own = self.on_candidates(local, |among| Ok(measure.exact_work(among, &local.null)))?;
        Ok(VolumeSubsets::new(self.spec, local).map_or(own, |subsets| subsets.least_work(own)))
    }

    /// Whether each case has one possible draw, or a size at which the measure cannot vary.
    fn constant_cases<'s>(&self, local: &'s LocalNull) -> impl Iterator<Item = bool> + 's {
        let prepared = &self.spec.prepared;
        let candidates = local.candidate_count(prepared.pool.size());
        let (fewest, most) = local.null.model.possible_sizes(candidates).into_inner();
        let all_alike = prepared.pool.diameter_bound() == 0.0 && !prepared.facts.is_user_defined;
        let constant_up_to = if all_alike { most } else { prepared.measure.constant_up_to() };
        let is_constant = move |case: &Case| {
            if !local.null.model.has_fixed_size() {
                return fewest == most || most <= constant_up_to;
            }
            let has_one_subset = [fewest, most].contains(&case.size);
            let is_even = case.shares.iter().all(|shares| shares.iter().all(|&f| f == shares[0]));
            case.size <= constant_up_to || (has_one_subset && is_even)
        };
        local.null.cases.iter().map(is_constant)
    }

    fn solve(&self, local: &LocalNull, choice: Choice, control: &Control) -> Result<LocalMoments> {
        let measure = &self.spec.prepared.measure;
        let null = &local.null;
        self.on_candidates(local, |among| {
            let mut pairs = 0;
            if let Some(budget) = choice.plan.approximation {
                // The local nulls share the budget in proportion to their exact work.
                let own = measure.exact_work(among, null).mean;
                let share = own.zip(choice.exact_work).map_or(1.0, |(own, all)| own / all);
                let asked = Tolerance { epsilon: self.request.epsilon, budget: budget * share };
                let found = measure.approximate(among, null, asked, control)?;
                pairs = found.pairs;
                match found.outcome {
                    ApproximationOutcome::Certified(moments) => {
                        return Ok(LocalMoments { source: Source::Approximate, moments, pairs });
                    }
                    ApproximationOutcome::Exact(moments) => {
                        return Ok(LocalMoments { source: Source::Exact, moments, pairs });
                    }
                    ApproximationOutcome::GaveUp => {}
                }
            }
            let moments = match choice.plan.fallback {
                Fallback::Exact => {
                    self.control.foresee(Wait::ExactMoments, choice.exact_work.unwrap_or(0.0))?;
                    self.exact(local, among, choice.with_sd, control)?
                }
                Fallback::Nothing => Vec::new(),
                Fallback::Refuse(work) => return Err(self.refusal(work)),
            };
            Ok(LocalMoments { source: Source::Exact, moments, pairs })
        })
    }

    fn exact(
        &self,
        local: &LocalNull,
        among: Subpool,
        with_sd: bool,
        control: &Control,
    ) -> Result<Vec<Moments>> {
        let measure = &self.spec.prepared.measure;
        let algorithm = || match with_sd {
            true => measure.exact(among, &local.null, control),
            false => measure.exact_means(among, &local.null, control),
        };
        let Some(subsets) = VolumeSubsets::new(self.spec, local) else { return algorithm() };
        let work = measure.exact_work(among, &local.null);
        subsets.solve(if with_sd { work.sd } else { work.mean }, algorithm, with_sd, control)
    }

    fn record(&self, local: &LocalNull, found: LocalMoments, derived: &mut Derived) {
        let is_signed = self.spec.prepared.facts.dimension.is_signed();
        for (&number, mut moments) in local.numbers.iter().zip(found.moments) {
            let case = &mut derived.cases[number];
            if found.source == Source::Exact {
                moments = as_reported(moments, local.null.model == Model::Uniform, case.constant);
                // A measure that is never negative and has a mean of 0 is always 0.
                case.constant |= !is_signed && moments.mean + moments.mean_error == 0.0;
            }
            case.mean = Some(Estimate::new(moments.mean, moments.mean_error, found.source));
            case.sd = moments.sd.map(|sd| Estimate::new(sd, moments.sd_error, found.source));
        }
        if self.request.method == Some(Method::Approximate) || found.source == Source::Approximate {
            *derived.pairs.get_or_insert(0) += found.pairs;
        }
    }

    fn refusal(&self, work: f64) -> Error {
        Error::TooMuchWork { work, limit: self.request.max_work }
    }

    /// Runs `job` on the pool of a local null's candidates.
    fn on_candidates<T>(
        &self,
        local: &LocalNull,
        job: impl FnOnce(Subpool) -> Result<T>,
    ) -> Result<T> {
        let whole = self.spec.prepared.pool;
        let size = local.candidate_count(whole.size());
        let per_species = if local.null.model == Model::Uniform { 0 } else { DOUBLES_PER_CHANCE };
        memory::require_room(per_species * size + DOUBLES_PER_CASE * local.numbers.len())?;
        Subpool::with(whole, local.species, job)
    }
}

/// Exact moments as they are reported. Where all draws are equally likely, an sd that is all
/// rounding is truly 0. Elsewhere it may hide a rare outcome, and so stays in the error.
fn as_reported(moments: Moments, equally_likely: bool, constant: bool) -> Moments {
    let Some(sd) = moments.sd.filter(|&sd| sd <= SD_FROM_ROUNDING * moments.mean.abs()) else {
        return moments.without_slight_errors();
    };
    let all_rounding =
        equally_likely && moments.sd_error <= ERROR_WITHOUT_SPREAD * moments.mean.abs();
    let sd_error = if constant || all_rounding { 0.0 } else { moments.sd_error + sd };
    Moments { sd: Some(0.0), sd_error, ..moments }.without_slight_errors()
}

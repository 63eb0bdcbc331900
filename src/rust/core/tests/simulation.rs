//! Samplers draw what their models promise, and tallies do not depend on how runs are shared out.

mod support;

use std::collections::BTreeMap;

use statrs::{
    distribution::{ChiSquared, ContinuousCDF},
    function::factorial::binomial,
};
use support::*;
use traitnull_core::{
    Result,
    control::Control,
    measure::{Dimension, MPD},
    null::*,
    pool::{Communities, Species},
    simulation::{
        Host, Kept, MeasureSpec, Observation, Ranks, Runner, Seeded, SimulationRequest,
        SiteExperiment,
    },
};

/// Counts how often each case gets each ordered draw.
#[derive(Default)]
struct Census {
    members: Vec<usize>,
    seen: BTreeMap<usize, BTreeMap<Vec<usize>, f64>>,
}

impl Visitor for Census {
    fn clear(&mut self) {
        self.members.clear();
    }

    fn add(&mut self, species: &[Species]) {
        self.members.extend(species.iter().map(|&i| i as usize));
    }

    fn score(&mut self, cases: &[usize], _: Option<&[f64]>) -> Result<()> {
        for &case in cases {
            *self.seen.entry(case).or_default().entry(self.members.clone()).or_default() += 1.0;
        }
        Ok(())
    }

    fn end_run(&mut self) -> Result<()> {
        Ok(())
    }
}

fn census(sampler: &dyn Sampler) -> Census {
    let mut census = Census::default();
    sampler.draw(0..30_000, 5, &mut census).unwrap();
    census
}

fn census_of(design: &Subsets, pool_size: usize, least: usize) -> Census {
    let locals = design.local_nulls(pool_size, least, |_| true).unwrap();
    census(&SubsetSampler::new(locals, pool_size, least, &Control::default()).unwrap())
}

/// Pearson's test of the subsets seen against their chances, which need not sum to 1.
#[track_caller]
fn assert_follows(
    seen: &BTreeMap<Vec<usize>, f64>,
    chances: impl Iterator<Item = (Vec<usize>, f64)>,
) {
    let mut counts = BTreeMap::<_, f64>::new();
    for (mut members, count) in seen.clone() {
        members.sort_unstable();
        *counts.entry(members).or_default() += count;
    }
    let chances: BTreeMap<_, _> = chances.filter(|(_, chance)| *chance > 0.0).collect();
    assert!(counts.keys().all(|subset| chances.contains_key(subset)), "an impossible draw");
    let scale = counts.values().sum::<f64>() / chances.values().sum::<f64>();
    let deviation = |(subset, chance): (&Vec<usize>, &f64)| {
        (counts.get(subset).unwrap_or(&0.0) - chance * scale).powi(2) / (chance * scale)
    };
    assert_plausible(chances.iter().map(deviation).sum(), chances.len());
}

#[track_caller]
fn assert_plausible(statistic: f64, outcomes: usize) {
    let tail = ChiSquared::new(outcomes.max(2) as f64 - 1.0).unwrap().sf(statistic);
    assert!(tail > 1e-4, "chi-squared {statistic} on {outcomes} outcomes");
}

#[test]
fn fixed_size_draws_follow_their_model() {
    let weights = vec![1.0, 0.0, 2.5, f64::INFINITY, 0.4, 3.0, 1.0];
    let huge = weights.iter().map(|weight| weight * 1e300).collect();
    for (model, like) in [
        (Model::Uniform, Model::Uniform),
        (Model::ConditionalPoisson(huge), Model::ConditionalPoisson(weights)),
    ] {
        let sizes = [4, 1, 6, 2, 4, 3];
        let census = census_of(&Subsets::whole_pool(Null { model, ..Null::uniform(sizes) }), 7, 0);
        for (case, size) in sizes.into_iter().enumerate() {
            assert_follows(&census.seen[&case], subsets(7, &like).filter(|s| s.0.len() == size));
        }
    }
}

#[test]
fn weighted_draws_from_many_leaves_follow_their_model() {
    // Sixty species weigh 1 and the rest 3, so the heavy ones drawn follow Fisher's
    // noncentral hypergeometric distribution, whichever leaves they are in.
    let weights: Vec<f64> = (0..100).map(|i| if i < 40 { 3.0 } else { 1.0 }).collect();
    let null = Null { model: Model::ConditionalPoisson(weights), ..Null::uniform([4]) };
    let mut by_count = BTreeMap::new();
    for (members, seen) in &census_of(&Subsets::whole_pool(null), 100, 0).seen[&0] {
        *by_count.entry(vec![members.iter().filter(|&&i| i < 40).count()]).or_default() += seen;
    }
    let chance =
        |heavy: u64| binomial(40, heavy) * binomial(60, 4 - heavy) * 3f64.powi(heavy as i32);
    assert_follows(&by_count, (0..=4).map(|heavy| (vec![heavy as usize], chance(heavy))));
}

#[test]
fn shares_are_dealt_in_every_order_alike() {
    for model in [Model::Uniform, Model::ConditionalPoisson(vec![1.0, 50.0, f64::INFINITY, 2.0])] {
        let mut null = Null { model, ..Null::uniform([2, 4]) };
        for case in &mut null.cases {
            case.shares = Some(vec![1.0 / case.size as f64; case.size]);
        }
        let seen = &census_of(&Subsets::whole_pool(null), 4, 0).seen[&1];
        assert_eq!(seen.len(), 24);
        assert_plausible(seen.values().map(|count| (count - 1250.0).powi(2) / 1250.0).sum(), 24);
    }
}

#[test]
fn bernoulli_draws_follow_their_model_given_the_least_size() {
    for least in [0, 2, 3] {
        let null = Null::bernoulli(vec![0.3, 0.5, 0.0, 0.8, 1.0, 0.25]);
        let expected = subsets(6, &null.model).filter(|s| s.0.len() >= least);
        assert_follows(&census_of(&Subsets::whole_pool(null.clone()), 6, least).seen[&0], expected);
    }
    let tiny = census_of(&Subsets::whole_pool(Null::bernoulli(vec![1e-200; 5])), 5, 2);
    assert_follows(&tiny.seen[&0], subsets(5, &Model::Uniform).filter(|s| s.0.len() == 2));
}

fn table(rows: &[&[Species]]) -> Communities {
    let species = rows.concat();
    let abundances = (1..=species.len()).map(|cell| cell as f64).collect();
    Communities::new(rows.iter().map(|row| row.len()), species, abundances).unwrap()
}

#[test]
fn a_case_draws_only_from_its_own_candidates() {
    let sets: [&[Species]; 2] = [&[0, 2, 3, 5], &[1, 4, 5]];
    for model in [Model::Uniform, Model::ConditionalPoisson(vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0])] {
        let candidates = Some(CandidateSets {
            sets: table(&sets),
            of_case: vec![1, 0, 1],
            has_own_chances: false,
        });
        let cases = Null::uniform([2, 2, 4]).cases;
        let census = census_of(
            &Subsets { model: model.clone(), cases, candidates, case_of_site: vec![] },
            6,
            0,
        );
        for (case, set) in [(0, sets[1]), (1, sets[0])] {
            let allowed = |subset: &[usize]| {
                subset.len() == 2 && subset.iter().all(|&i| set.contains(&(i as u32)))
            };
            assert_follows(&census.seen[&case], subsets(6, &model).filter(|s| allowed(&s.0)));
        }
        assert!(!census.seen.contains_key(&2), "four species cannot come from three");
    }
}

/// A host whose workers take unequal shares of the blocks.
struct ThreeWorkers<'a>(&'a SiteExperiment<'a>);

impl Host for ThreeWorkers<'_> {
    fn seed(&self) -> Result<u64> {
        Ok(0)
    }

    fn delegate(&self, request: &SimulationRequest, blocks: usize) -> Result<Option<Vec<f64>>> {
        let runner = Runner { experiment: self.0, request };
        let shares = [0..5, 5..77, 77..blocks].map(|own| runner.draw_blocks(Kept::Tally, own));
        Ok(Some(shares.into_iter().collect::<Result<Vec<_>>>()?.concat()))
    }
}

#[test]
fn tallies_match_the_draws_however_the_blocks_are_shared_out() {
    let pool = pool_for(&MPD, &Dice::new(3).cube(40, 3));
    let control = Control::default();
    let design = Design::EachSite(Subsets::whole_pool(Null::uniform([5, 40])));
    let specs =
        [MeasureSpec { prepared: MPD.on(&pool, &control).unwrap(), weighted: false, axes: 0 }];
    let experiment = &SiteExperiment { specs: &specs, design: &design, control: &control };
    let mut request =
        SimulationRequest { seed: 7 << 40, runs: 999, wanted: vec![true; 2], observations: vec![] };
    let values = Runner { experiment, request: &request }.values(&Seeded(0)).unwrap();
    request.observations =
        [0, 1].map(|statistic| Observation { statistic, value: values[statistic] }).into();
    assert_eq!(SimulationRequest::from_numbers(&request.to_numbers()).as_ref(), Ok(&request));
    let runner = Runner { experiment, request: &request };
    let whole = on_threads(1, || runner.tally(&Seeded(0))).unwrap();
    assert_eq!(whole, on_threads(3, || runner.tally(&ThreeWorkers(experiment))).unwrap());

    let small: Vec<_> = values.iter().step_by(2).map(|&value| (value, 1.0)).collect();
    let below = small.iter().filter(|draw| draw.0 < values[0]).count() as f64;
    assert_eq!(whole.ranks(0, 0), Ranks { draws: 999.0, below, above: 998.0 - below });
    assert_eq!(whole.ranks(1, 1), Ranks { draws: 999.0, below: 0.0, above: 0.0 });
    let summaries = [0, 1].map(|statistic| whole.summary(statistic, Dimension::Length));
    let (mean, variance) = mean_and_variance(&small).unwrap();
    assert_near(summaries[0].mean, mean, 1e-13, 0.0);
    assert_near(summaries[0].sd.powi(2), variance * 999.0 / 998.0, 1e-12, 0.0);
    assert_eq!(summaries[1].sd, 0.0);

    let exact = exact_on(&MPD, &pool, &Null::uniform([5]))[0];
    assert_near(summaries[0].mean, exact.mean, 0.0, 4.0 * summaries[0].mean_error);
    assert_near(summaries[0].sd, exact.sd.unwrap(), 0.0, 4.0 * summaries[0].sd_error);
}

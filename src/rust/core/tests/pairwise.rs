//! MPD, centroid distance, MNTD and dispersion against enumeration and published values.

mod support;

use support::{averages::*, *};
use traitnull_core::{
    control::Control,
    measure::{CENTROID_DISTANCE, Definition, FDIS, MNTD, MPD},
    null::{Case, Model, Null},
    pool::{Distances, Pool},
};

/// A measure from its definition, given the members and their shares, if it is weighted.
type Formula = fn(&[&[f64]], Option<&[f64]>) -> f64;

const EXACT: [(&Definition, Formula); 3] =
    [(&MPD, mpd), (&CENTROID_DISTANCE, centroid), (&MNTD, mntd)];

/// The distances between all pairs of points, in the order of R's `dist`.
fn triangle(cloud: &Cloud) -> Vec<f64> {
    let column = |i: usize| cloud[i + 1..].iter().map(move |other| distance(&cloud[i], other));
    (0..cloud.len()).flat_map(column).collect()
}

/// The exact mean and variance of each case, in the units of `cloud`. The first result is from a
/// pool of points, and the second from a pool of their distances.
fn exact_both_ways(
    measure: &Definition,
    cloud: &Cloud,
    null: &Null,
) -> [Vec<(f64, Option<f64>)>; 2] {
    let triangle = triangle(cloud);
    let table = Distances::new(&triangle, cloud.len()).unwrap();
    [&pool_for(measure, cloud) as &dyn Pool, &table].map(|pool| {
        let restore = |value| measure.facts.dimension.scale(pool).value(value).unwrap();
        let moments = exact_on(measure, pool, null);
        moments.iter().map(|m| (restore(m.mean), m.sd.map(|sd| restore(sd).powi(2)))).collect()
    })
}

#[track_caller]
fn assert_exact(measure: &Definition, cloud: &Cloud, null: &Null, expected: &[(f64, f64)]) {
    for found in exact_both_ways(measure, cloud, null) {
        assert_eq!(found.len(), expected.len());
        for ((mean, variance), &(true_mean, true_variance)) in found.into_iter().zip(expected) {
            assert_near(mean, true_mean, 1e-10, 1e-14);
            if let Some(variance) = variance {
                assert_near(variance, true_variance, 1e-8, 1e-26 * (1.0 + true_mean * true_mean));
            }
        }
    }
}

/// Compares every measure that has an exact algorithm under `model`, at every possible size.
fn assert_matches_enumeration(cloud: &Cloud, model: &Model) {
    for (measure, definition) in EXACT {
        let least = measure.facts.defined_from;
        let over = |keep: &dyn Fn(usize) -> bool| {
            enumerate(cloud.len(), model, keep, |subset| definition(&members(cloud, subset), None))
        };
        let outcomes: Vec<_> = match model {
            Model::Bernoulli(_) => vec![(0, over(&|size| size >= least))],
            _ => (least..=cloud.len()).rev().map(|s| (s, over(&|size| size == s))).collect(),
        };
        let (cases, expected): (Vec<_>, Vec<_>) = outcomes
            .into_iter()
            .filter_map(|(s, moments)| Some((Case::of_size(s), moments?)))
            .unzip();
        let null = Null { model: model.clone(), cases };
        if !expected.is_empty() && exact_work(measure, &pool_for(measure, cloud), &null).is_some() {
            assert_exact(measure, cloud, &null, &expected);
        }
    }
}

/// `count` sets of one to nine points, each with its random generator. Every fifth is far from the
/// origin, to expose cancellation.
fn small_clouds(seed: u64, count: usize) -> impl Iterator<Item = (Cloud, Dice)> {
    (0..count).map(move |trial| {
        let mut dice = Dice::new(seed + trial as u64);
        let size = 1 + trial % 9;
        let dims = 1 + dice.below(4);
        let mut cloud = dice.awkward_cloud(trial, size, dims);
        if trial % 5 == 0 {
            cloud.iter_mut().flatten().for_each(|x| *x += 1e7);
        }
        (cloud, dice)
    })
}

#[test]
fn the_uniform_model_matches_enumeration() {
    small_clouds(1000, 200)
        .for_each(|(cloud, _)| assert_matches_enumeration(&cloud, &Model::Uniform));
}

#[test]
fn probabilities_match_enumeration_with_and_without_a_size() {
    for (trial, (cloud, mut dice)) in small_clouds(2000, 300).enumerate() {
        let mut prob = dice.probabilities(cloud.len());
        for p in prob.iter_mut().filter(|_| trial % 2 == 0) {
            *p = dice.pick(&[*p, *p, *p * 1e-9, 1.0 - *p * 1e-9]);
        }
        assert_matches_enumeration(&cloud, &Model::given_size(&prob));
        assert_matches_enumeration(&cloud, &Model::Bernoulli(prob));
    }
}

#[test]
fn odds_over_twelve_orders_of_magnitude_match_enumeration() {
    for (cloud, mut dice) in small_clouds(3000, 200) {
        let odds = cloud.iter().map(|_| 10f64.powi(dice.pick(&[0, 0, 3, 6, 12, 12]))).collect();
        assert_matches_enumeration(&cloud, &Model::ConditionalPoisson(odds));
    }
}

#[test]
fn probabilities_whose_products_underflow_still_give_a_pair() {
    let cloud = Dice::new(1).cube(6, 2);
    let pairs = enumerate(6, &Model::Uniform, |s| s == 2, |pair| mpd(&members(&cloud, pair), None))
        .unwrap();
    for measure in [&MPD, &MNTD] {
        assert_exact(measure, &cloud, &Null::bernoulli(vec![1e-200; 6]), &[pairs]);
    }
}

#[test]
fn nearly_equidistant_species_keep_their_variance() {
    let mut dice = Dice::new(4);
    let corner = |i: usize| (0..7).map(|axis| f64::from(axis == i) + 1e-6 * dice.unit()).collect();
    let cloud: Cloud = (0..7).map(corner).collect();
    assert_matches_enumeration(&cloud, &Model::Uniform);
    assert_matches_enumeration(
        &cloud,
        &Model::ConditionalPoisson((1..=7).map(f64::from).collect()),
    );
}

/// All permutations of `items`.
fn orderings(items: &[usize]) -> Vec<Vec<usize>> {
    let starting_with = |at: usize| {
        let rest = [&items[..at], &items[at + 1..]].concat();
        orderings(&rest).into_iter().map(move |tail| [vec![items[at]], tail].concat())
    };
    if items.is_empty() { vec![vec![]] } else { (0..items.len()).flat_map(starting_with).collect() }
}

#[test]
fn shares_assigned_at_random_match_enumeration() {
    for (trial, (cloud, mut dice)) in
        small_clouds(5000, 150).enumerate().filter(|t| (2..=6).contains(&t.1.0.len()))
    {
        let size = 2 + dice.below(cloud.len() - 1);
        let abundances: Vec<f64> =
            (0..size).map(|_| dice.pick(&[1.0, 1.0, 2.0, 7.0, 1e9])).collect();
        let shares: Vec<f64> =
            abundances.iter().map(|a| a / abundances.iter().sum::<f64>()).collect();
        let odds = cloud.iter().map(|_| 0.1 + dice.unit()).collect();
        let model = if trial % 4 == 0 { Model::ConditionalPoisson(odds) } else { Model::Uniform };
        let null = Null { model, cases: vec![Case { size, shares: Some(shares.clone()) }] };
        for (measure, definition) in EXACT {
            let mut outcomes = Vec::new();
            for (subset, weight) in subsets(cloud.len(), &null.model).filter(|s| s.0.len() == size)
            {
                let value = |order: &Vec<usize>| definition(&members(&cloud, order), Some(&shares));
                outcomes.extend(orderings(&subset).iter().map(|order| (value(order), weight)));
            }
            if exact_work(measure, &pool_for(measure, &cloud), &null).is_some() {
                assert_exact(measure, &cloud, &null, &[mean_and_variance(&outcomes).unwrap()]);
            }
        }
    }
}

#[test]
fn pools_of_many_tiles_match_the_pairs_and_leave_one_out() {
    let cloud = Dice::new(6).awkward_cloud(2, 700, 3);
    let distances = triangle(&cloud);
    let pairs: Vec<_> = distances.iter().map(|&d| (d, 1.0)).collect();
    let total: f64 = distances.iter().sum();
    let row = |point: &Vec<f64>| cloud.iter().map(|other| distance(point, other)).sum::<f64>();
    let without: Vec<_> =
        cloud.iter().map(|point| ((total - row(point)) / (699.0 * 349.0), 1.0)).collect();
    let expected = [pairs, without].map(|outcomes| mean_and_variance(&outcomes).unwrap());
    assert_exact(&MPD, &cloud, &Null::uniform([2, 699]), &expected);
}

#[test]
fn equal_odds_give_the_uniform_result_over_many_contours() {
    let cloud = Dice::new(7).awkward_cloud(2, 300, 3);
    for measure in [&MPD, &CENTROID_DISTANCE] {
        let uniform = Null::uniform(2..=300);
        let [expected, _] = exact_both_ways(measure, &cloud, &uniform);
        let expected: Vec<_> =
            expected.iter().map(|(mean, variance)| (*mean, variance.unwrap())).collect();
        assert_exact(
            measure,
            &cloud,
            &Null { model: Model::ConditionalPoisson(vec![3.0; 300]), ..uniform },
            &expected,
        );
    }
}

#[test]
fn a_pool_of_several_blocks_with_species_at_two_places_has_the_moments_of_their_counts() {
    use statrs::function::factorial::ln_binomial;
    // The heavy ones drawn follow Fisher's noncentral hypergeometric distribution.
    let is_heavy = |species: usize| species % 5 < 2;
    let cloud: Cloud = (0..2500).map(|i| vec![if is_heavy(i) { 3.0 } else { 0.0 }, 1.0]).collect();
    let odds = (0..2500).map(|i| if is_heavy(i) { 2.5 } else { 1.0 }).collect();
    let null = Null { model: Model::ConditionalPoisson(odds), ..Null::uniform([20]) };
    for (measure, per_pair) in [(&MPD, 3.0 / 190.0), (&CENTROID_DISTANCE, 9.0 / 400.0)] {
        let outcome = |heavy: u64| {
            let ways = (ln_binomial(1000, heavy) + ln_binomial(1500, 20 - heavy)).exp();
            (per_pair * (heavy * (20 - heavy)) as f64, ways * 2.5f64.powi(heavy as i32))
        };
        let expected = mean_and_variance(&(0..=20).map(outcome).collect::<Vec<_>>()).unwrap();
        assert_exact(measure, &cloud, &null, &[expected]);
    }
}

#[test]
fn equal_probabilities_give_the_binomial_mixture_of_uniform_results() {
    use statrs::distribution::{Binomial, Discrete};
    let cloud = Dice::new(8).cube(400, 2);
    for (p, (measure, _)) in [0.003, 0.1, 0.7].into_iter().flat_map(|p| EXACT.map(|m| (p, m))) {
        let sizes = measure.facts.defined_from..=400;
        let [by_size, _] = exact_both_ways(measure, &cloud, &Null::uniform(sizes.clone()));
        let chances = || sizes.clone().map(|s| Binomial::new(p, 400).unwrap().pmf(s as u64));
        let means: Vec<_> = by_size.iter().map(|m| m.0).zip(chances()).collect();
        let variances: Vec<_> = by_size.iter().map(|m| m.1.unwrap_or(0.0)).zip(chances()).collect();
        let (mean, between) = mean_and_variance(&means).unwrap();
        let within = mean_and_variance(&variances).unwrap().0;
        assert_exact(measure, &cloud, &Null::bernoulli(vec![p; 400]), &[(mean, within + between)]);
    }
}

#[test]
fn the_thread_count_changes_no_bit() {
    let mut dice = Dice::new(9);
    let cloud = dice.cube(1100, 4);
    let prob = dice.probabilities(1100);
    for null in [Null::uniform([2, 50]), Null::bernoulli(prob)] {
        for (measure, _) in EXACT {
            // The variance of MNTD is costly on a large pool.
            let is_costly = measure.facts.nearest && null.model.has_fixed_size();
            let cloud = if is_costly { cloud[..200].to_vec() } else { cloud.clone() };
            let run = |threads| on_threads(threads, || exact_both_ways(measure, &cloud, &null));
            assert_eq!(run(1), run(3));
        }
    }
}

#[test]
fn scorers_match_the_definitions_as_a_community_grows() {
    let mut dice = Dice::new(10);
    let cloud = dice.awkward_cloud(2, 2100, 3);
    let triangle = triangle(&cloud);
    let control = Control::default();
    let fdis: (&Definition, Formula) =
        (&FDIS, |members, shares| around_centroid(members, shares, 1));
    for (measure, definition) in EXACT.into_iter().chain([fdis]) {
        let table = Distances::new(&triangle, cloud.len()).unwrap();
        for pool in [&pool_for(measure, &cloud) as &dyn Pool, &table] {
            let prepared = measure.on(pool, &control).unwrap();
            let mut scorer = prepared.measure.scorer(&control);
            let restore = |value| measure.facts.dimension.scale(pool).value(value).unwrap();
            for (step, sizes) in [(11, &[2, 3, 9, 40, 2100][..]), (13, &[17, 18][..])] {
                scorer.clear();
                let order: Vec<usize> = (0..2100).map(|i| i * step % 2100).collect();
                let mut added = 0;
                for &size in sizes {
                    scorer.add(&order[added..size].iter().map(|&i| i as u32).collect::<Vec<_>>());
                    added = size;
                    let present = members(&cloud, &order[..size]);
                    let shares: Vec<f64> =
                        (0..size).map(|i| (2 * i + 1) as f64 / (size * size) as f64).collect();
                    assert_near(
                        restore(scorer.value().unwrap().unwrap()),
                        definition(&present, None),
                        1e-12,
                        0.0,
                    );
                    let expected = definition(&present, Some(&shares));
                    for rows in [1, 5] {
                        let mut values = vec![None; rows];
                        let shares =
                            ndarray::Array2::from_shape_vec((rows, size), shares.repeat(rows))
                                .unwrap();
                        scorer.weighted_values(shares.view(), &mut values).unwrap();
                        assert_near(restore(values[rows - 1].unwrap()), expected, 1e-12, 0.0);
                    }
                }
            }
        }
    }
}

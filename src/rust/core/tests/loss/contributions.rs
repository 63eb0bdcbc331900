//! What each species adds, against the means of enumerated survivors with it and without it.

use traitnull_core::{
    Error,
    inference::{Source, loss::ContributionRow},
    moments::Attribution,
    null::Model,
};

use super::{support::*, *};

/// Compares a row with the truth. A simulated one may be off by five standard errors, and by what
/// a rare outcome that the draws missed would add to a measure of about this `size`.
#[track_caller]
fn assert_row(row: ContributionRow, truth: Option<f64>, size: f64) {
    assert_eq!(row.is_ok(), truth.is_some());
    if let Some((found, truth)) = row.ok().zip(truth) {
        let error = found.error.unwrap_or(0.0);
        match found.source {
            Source::Simulate => {
                assert_near(found.value, truth, 0.0, 5.0 * error + 2e-3 * size + 1e-12)
            }
            _ => assert_near(found.value, truth, 1e-9, error + 1e-13),
        }
    }
}

#[test]
fn marginal_contributions_match_enumeration() {
    for seed in 0..36 {
        let mut survival = Dice::new(300 + seed as u64).probabilities(COUNT);
        match seed % 7 {
            3 => survival.iter_mut().for_each(|p| *p = p.round()),
            5 => survival[2..].fill(0.0),
            _ => {}
        }
        for Example { measure, pool, fewest, value } in examples(seed) {
            let mean_given = |species: usize, chance: f64| {
                let mut survival = survival.clone();
                survival[species] = chance;
                Some(
                    enumerate(COUNT, &Model::Bernoulli(survival), |size| size >= fewest, &value)?.0,
                )
            };
            let truths: Vec<_> =
                (0..COUNT).map(|i| Some(mean_given(i, 1.0)? - mean_given(i, 0.0)?)).collect();
            for request in [EXACT, SIMULATED] {
                let find =
                    |loss: &LossAnalysis| loss.contributions(Attribution::Marginal(&survival));
                for (row, &truth) in
                    analyse(measure, &*pool, request, find).unwrap().into_iter().zip(&truths)
                {
                    assert_row(row, truth, value(&Vec::from_iter(0..COUNT)));
                }
            }
        }
    }
}

#[test]
fn shapley_values_match_their_definition_and_sum_to_the_site() {
    let factorial = |count: usize| (1..=count).product::<usize>() as f64;
    for seed in 0..27 {
        let shared_out =
            examples(seed).into_iter().filter(|one| one.measure.facts.has_shapley_values);
        for Example { measure, pool, value, .. } in shared_out {
            let mut truths = [0.0; COUNT];
            for (subset, _) in subsets(COUNT, &Model::Uniform) {
                let size = subset.len();
                let worth = value(&subset) / factorial(COUNT);
                for (species, truth) in truths.iter_mut().enumerate() {
                    *truth += match subset.contains(&species) {
                        true => worth * factorial(size - 1) * factorial(COUNT - size),
                        false => -worth * factorial(size) * factorial(COUNT - size - 1),
                    };
                }
            }
            let whole = value(&Vec::from_iter(0..COUNT));
            for request in [EXACT, SIMULATED] {
                let rows = analyse(measure, &*pool, request, |loss| {
                    loss.contributions(Attribution::Shapley)
                })
                .unwrap();
                assert_near(rows.iter().map(|row| row.unwrap().value).sum(), whole, 1e-10, 1e-13);
                rows.into_iter()
                    .zip(truths)
                    .for_each(|(row, truth)| assert_row(row, Some(truth), whole));
            }
        }
    }
}

/// Enumeration cannot reach the sites on which the quadrature ends early, and the neighbours of a
/// species are cut short.
#[test]
fn averages_at_a_rich_site_match_two_exact_means() {
    let mut dice = Dice::new(8);
    let cloud = dice.cube(301, 2);
    for scale in [1.0, 0.01] {
        let survival: Vec<f64> = dice.probabilities(300).iter().map(|p| scale * p).collect();
        for measure in [&MPD, &CENTROID_DISTANCE, &MNTD] {
            analyse(measure, &pool_for(measure, &cloud), EXACT, |loss| {
                let rows = loss.contributions(Attribution::Marginal(&survival)).unwrap();
                for species in 0..4 {
                    let mean_given = |chance: f64| {
                        let mut survival = survival.clone();
                        survival[species] = chance;
                        loss.under_survival(&survival).unwrap()[0].expected.mean.unwrap().value
                    };
                    assert_near(
                        rows[species].unwrap().value,
                        mean_given(1.0) - mean_given(0.0),
                        0.0,
                        1e-12,
                    );
                }
            });
        }
    }
}

#[test]
fn simulated_errors_have_the_right_size() {
    let mut dice = Dice::new(9);
    let pool = pool_for(&MNTD, &dice.cube(201, 2));
    // So few survive that many draws have no value.
    let survival = vec![0.012; 200];
    let find = |request| {
        analyse(&MNTD, &pool, request, |loss| loss.contributions(Attribution::Marginal(&survival)))
            .unwrap()
    };
    let squares = find(SIMULATED).into_iter().zip(find(EXACT)).map(|(simulated, exact)| {
        let simulated = simulated.unwrap();
        ((simulated.value - exact.unwrap().value) / simulated.error.unwrap()).powi(2)
    });
    assert_near((squares.sum::<f64>() / 200.0).sqrt(), 1.0, 0.5, 0.0);
}

#[test]
fn work_past_the_limit_is_simulated_or_refused() {
    let pool = pool_for(&HULL_VOLUME, &Dice::new(1).cube(121, 4));
    let find = |request| {
        let request = Request { max_work: 1e8, ..request };
        analyse(&HULL_VOLUME, &pool, request, |loss| loss.contributions(Attribution::Shapley))
    };
    assert!(matches!(find(EXACT), Err(Error::TooMuchWork { .. })));
    assert_eq!(find(AUTOMATIC).unwrap()[0].unwrap().source, Source::Simulate);
    assert!(matches!(find(SIMULATED), Err(Error::TooManyLosses { .. })));
}

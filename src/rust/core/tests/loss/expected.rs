//! The moments of what is left, under the loss itself and under random loss.

use traitnull_core::{
    Error,
    inference::{Note, NullMoments, Source, loss::LossRow},
    measure::EVENNESS,
    null::Model,
};

use super::{support::*, *};

/// Compares the moments that were found with the true mean and variance. A simulated moment may be
/// off by five standard errors, and by what a rare outcome that the draws missed would add.
#[track_caller]
fn assert_moments(found: NullMoments, truth: Option<(f64, f64)>) {
    let Some((mean, variance)) = truth else { return assert_eq!(found.mean, None) };
    for (estimate, expected) in [(found.mean, mean), (found.sd, variance.sqrt())] {
        match estimate.map(|known| (known.value, known.error, known.source)) {
            Some((value, Some(error), Source::Simulate)) => {
                assert_near(value, expected, 0.01, 5.0 * error + 1e-7);
            }
            Some((value, Some(error), _)) => assert_near(value, expected, 1e-9, error + 1e-12),
            _ => {}
        }
    }
}

#[test]
fn independent_loss_and_its_baseline_match_enumeration() {
    for seed in 0..27 {
        let mut survival = Dice::new(100 + seed as u64).probabilities(COUNT);
        if seed % 9 == 4 {
            survival.fill(0.3);
        } else if seed % 9 == 7 {
            survival.iter_mut().for_each(|p| *p = p.round());
        }
        let model = Model::Bernoulli(survival.clone());
        let mut chance_of_size = [0.0; COUNT + 1];
        subsets(COUNT, &model).for_each(|(subset, chance)| chance_of_size[subset.len()] += chance);
        let count_of_size = |size| subsets(COUNT, &model).filter(|s| s.0.len() == size).count();
        let chance_of_subset: Vec<f64> =
            (0..=COUNT).map(|size| chance_of_size[size] / count_of_size(size) as f64).collect();

        for Example { measure, pool, fewest, value } in examples(seed) {
            let truth = enumerate(COUNT, &model, |size| size >= fewest, &value);
            let shuffled: Vec<_> = subsets(COUNT, &model)
                .filter(|(subset, _)| subset.len() >= fewest)
                .map(|(subset, _)| (value(&subset), chance_of_subset[subset.len()]))
                .collect();
            for request in [EXACT, SIMULATED] {
                let row = analyse(measure, &*pool, request, |loss| loss.under_survival(&survival))
                    .unwrap()[0];
                assert_eq!(row.expected.mean.is_some(), truth.is_some());
                assert_eq!(row.at_random.sd.is_some(), truth.is_some());
                assert_moments(row.expected, truth);
                assert_moments(row.at_random, mean_and_variance(&shuffled));
                assert_near(row.size, survival.iter().sum(), 1e-12, 0.0);
            }
        }
    }
}

#[test]
fn ordered_and_random_curves_match_enumeration() {
    for seed in 0..18 {
        let mut dice = Dice::new(200 + seed as u64);
        let ranks: Vec<f64> = (0..=COUNT).map(|_| dice.below(1 + seed % 5) as f64).collect();
        let outlives_the_lost = |subset: &[usize]| {
            let mut lost = (0..COUNT).filter(|species| !subset.contains(species));
            lost.all(|lost| subset.iter().all(|&kept| ranks[kept] >= ranks[lost]))
        };
        for Example { measure, pool, fewest, value } in examples(seed) {
            let truth = |size: usize, is_allowed: &dyn Fn(&[usize]) -> bool| {
                let outcomes: Vec<_> = subsets(COUNT, &Model::Uniform)
                    .filter(|(subset, _)| {
                        subset.len() == size && size >= fewest && is_allowed(subset)
                    })
                    .map(|(subset, chance)| (value(&subset), chance))
                    .collect();
                mean_and_variance(&outcomes)
            };
            // Sizes with gaps make a draw cross several classes at once.
            let sizes = (seed % 2 == 1).then_some(&[7, 0, 2, 9, 5, 2][..]);
            for request in [EXACT, SIMULATED] {
                let rows =
                    analyse(measure, &*pool, request, |loss| loss.along_order(Some(&ranks), sizes))
                        .unwrap();
                assert_eq!(rows.len(), sizes.map_or(COUNT, <[_]>::len));
                for row in rows {
                    let in_order = truth(row.size as usize, &outlives_the_lost);
                    if measure.facts.name != "mntd" {
                        assert_eq!(row.expected.mean.is_some(), in_order.is_some());
                    }
                    assert_moments(row.expected, in_order);
                    assert_moments(row.at_random, truth(row.size as usize, &|_| true));
                }
            }
        }
    }
}

fn evenness_curve(request: Request) -> Result<Vec<LossRow>, Error> {
    let pool = pool_for(&EVENNESS, &Dice::new(1).cube(COUNT + 1, 2));
    analyse(&EVENNESS, &pool, request, |loss| loss.along_order(None, Some(&[2, 5, 8, 9])))
}

#[test]
fn a_row_without_a_number_says_why() {
    let notes =
        |request| evenness_curve(request).unwrap().iter().map(|row| row.note).collect::<Vec<_>>();
    let too_few = Some(Note::TooFewSpecies);
    let too_many = Some(Note::FewerThanSize);
    assert_eq!(notes(EXACT), [too_few, Some(Note::NoExactMean), None, too_many]);
    assert_eq!(notes(AUTOMATIC), [too_few, None, None, too_many]);
}

#[test]
fn a_simulation_past_the_limit_is_refused() {
    let refusal = evenness_curve(Request { max_work: 1e4, ..AUTOMATIC }).unwrap_err();
    assert!(matches!(refusal, Error::TooManyLosses { limit: 1e4, .. }));
}

#[test]
fn simulated_loss_does_not_depend_on_the_threads() {
    let on = |threads| on_threads(threads, || evenness_curve(AUTOMATIC).unwrap()[1].expected);
    assert_eq!(on(1), on(3));
}

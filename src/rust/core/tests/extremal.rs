//! Box, hull and disk against enumeration, published values and each other.

mod support;

use support::{shapes::*, *};
use traitnull_core::{
    control::Control,
    measure::{BOX_VOLUME, DISK_DIAMETER, Definition, HULL_VOLUME},
    moments::Moments,
    null::{Model, Null},
};

type Oracle<'a> = Box<dyn Fn(&[usize]) -> f64 + 'a>;

/// Each measure, with a direct computation of it on a subset, and a magnitude for tolerances.
fn oracles(cloud: &Cloud) -> [(&'static Definition, Oracle<'_>, f64); 3] {
    let all = members(cloud, &(0..cloud.len()).collect::<Vec<_>>());
    let facets = Facets::new(cloud);
    [
        (&BOX_VOLUME, Box::new(|subset| box_volume(&members(cloud, subset))), box_volume(&all)),
        (&HULL_VOLUME, Box::new(move |subset| facets.volume(subset)), box_volume(&all)),
        (
            &DISK_DIAMETER,
            Box::new(|subset| ball_diameter(&members(cloud, subset))),
            ball_diameter(&all),
        ),
    ]
}

/// The exact moments in the caller's units, or `None` where no exact algorithm exists.
fn exact(measure: &Definition, cloud: &Cloud, null: &Null) -> Option<Vec<Moments>> {
    let pool = pool_for(measure, cloud);
    exact_work(measure, &pool, null)?;
    let restore = |value| measure.facts.dimension.scale(&pool).value(value).unwrap();
    let restored = |m: Moments| Moments {
        mean: restore(m.mean),
        sd: m.sd.map(restore),
        mean_error: restore(m.mean_error),
        sd_error: restore(m.sd_error),
    };
    Some(exact_on(measure, &pool, null).into_iter().map(restored).collect())
}

/// The measure of each prefix of `order`, from the empty one on.
fn prefix_values(measure: &Definition, cloud: &Cloud, order: &[usize]) -> Vec<f64> {
    let pool = pool_for(measure, cloud);
    let control = Control::default();
    let prepared = measure.on(&pool, &control).unwrap();
    let mut scorer = prepared.measure.scorer(&control);
    let value = |size: usize| {
        scorer.add(
            &order[size.saturating_sub(1)..size].iter().map(|&i| i as u32).collect::<Vec<_>>(),
        );
        measure.facts.dimension.scale(&pool).value(scorer.value().unwrap().unwrap()).unwrap()
    };
    (0..=order.len()).map(value).collect()
}

/// The measure of the community of all species.
fn whole(measure: &Definition, cloud: &Cloud) -> f64 {
    prefix_values(measure, cloud, &(0..cloud.len()).collect::<Vec<_>>())[cloud.len()]
}

fn small_clouds(seed: u64, count: usize) -> impl Iterator<Item = (Cloud, Dice)> {
    (0..count).map(move |trial| {
        let mut dice = Dice::new(seed + trial as u64);
        (dice.awkward_cloud(trial, 1 + trial % 9, 1 + trial / 4 % 4), dice)
    })
}

#[test]
fn exact_moments_match_enumeration() {
    for (cloud, mut dice) in small_clouds(1, 720) {
        let count = cloud.len();
        let mut prob = dice.probabilities(count);
        prob[dice.below(count)] = 0.7;
        let nulls =
            [Null::uniform(0..=count), Null::uniform([count * 3 / 4]), Null::bernoulli(prob)];
        for (measure, oracle, scale) in oracles(&cloud) {
            for null in &nulls {
                for (found, size) in
                    exact(measure, &cloud, null).unwrap_or_default().iter().zip(null.sizes())
                {
                    let counts = |drawn| drawn == size || null.model != Model::Uniform;
                    let (mean, variance) = enumerate(count, &null.model, counts, &oracle).unwrap();
                    // The oracle's nudges give a flat pool a volume of about 1e-27.
                    assert_near(found.mean, mean, 1e-9, 1e-13 * scale + 1e-25);
                    if measure.facts.name == "disk_diameter" {
                        assert_near(found.sd.unwrap(), variance.sqrt(), 1e-9, 1e-13 * scale);
                    }
                }
            }
        }
    }
}

#[test]
fn means_with_certain_species_match_enumeration() {
    for (cloud, mut dice) in small_clouds(2, 360) {
        let count = cloud.len();
        let mut odds: Vec<f64> =
            (0..count).map(|_| dice.pick(&[0.0, f64::INFINITY, 3.0, 3.0, 3.0])).collect();
        odds[dice.below(count)] = 3.0;
        let model = Model::ConditionalPoisson(odds);
        let null = Null { model: model.clone(), ..Null::uniform(model.possible_sizes(count)) };
        for (measure, oracle, scale) in oracles(&cloud).into_iter().take(2) {
            for (found, size) in exact(measure, &cloud, &null).unwrap().iter().zip(null.sizes()) {
                let (mean, _) = enumerate(count, &model, |drawn| drawn == size, &oracle).unwrap();
                assert_near(found.mean, mean, 1e-9, 1e-13 * scale + 1e-25);
            }
        }
    }
}

#[test]
fn scorers_match_the_definitions_as_a_community_grows() {
    for trial in 0..240 {
        let mut dice = Dice::new(trial as u64);
        let cloud = dice.awkward_cloud(trial, 9, 1 + trial / 4 % 5);
        let order: Vec<usize> = (0..cloud.len()).collect();
        for (measure, oracle, scale) in oracles(&cloud) {
            for (size, found) in prefix_values(measure, &cloud, &order).into_iter().enumerate() {
                assert_near(found, oracle(&order[..size]), 1e-12, 1e-13 * scale + 1e-25);
            }
        }
    }
}

#[test]
fn hulls_and_balls_of_known_solids_are_right_up_to_eight_dimensions() {
    for dims in 1..=8 {
        let corner = |at: usize| {
            (0..dims).map(|axis| f64::from(axis == at / 2) * [1.0, -1.0][at % 2]).collect()
        };
        // A cross-polytope with its centre, a point of a facet and duplicates, all at a tiny scale.
        let mut cloud: Cloud =
            [2 * dims].into_iter().chain(0..2 * dims).chain(0..dims).map(corner).collect();
        cloud.push(vec![1.0 / dims as f64; dims]);
        cloud.iter_mut().flatten().for_each(|x| *x *= 1e-30);
        let volume = (1..=dims).map(|k| 2e-30 / k as f64).product();
        assert_near(whole(&HULL_VOLUME, &cloud), volume, 1e-13, 0.0);
        assert_near(whole(&DISK_DIAMETER, &cloud), 2e-30, 1e-13, 0.0);
    }
    for dims in 1..=5 {
        let corner =
            |at: usize| (0..dims).map(|axis| 0.1 + 0.3 * (at >> axis & 1) as f64).collect();
        let cube: Cloud = (0..1 << dims).map(corner).collect();
        assert_near(whole(&HULL_VOLUME, &cube), 0.3f64.powi(dims), 1e-13, 0.0);
    }
    let simplex: Cloud =
        (0..60).map(|i| (0..60).map(|axis| f64::from(axis == i)).collect()).collect();
    assert_near(whole(&DISK_DIAMETER, &simplex), 2.0 * (59.0f64 / 60.0).sqrt(), 1e-13, 0.0);
}

#[test]
fn a_ball_is_found_for_points_that_are_all_nearly_on_its_sphere() {
    let mut dice = Dice::new(5);
    for (dims, noise) in
        [2, 3, 10].into_iter().flat_map(|d| [0.0, 1e-14, 1e-12, 1e-9].map(|e| (d, e)))
    {
        let mut cloud = dice.cube(400, dims);
        for point in &mut cloud {
            let length = distance(point, &vec![0.5; dims]) * (1.0 + noise * dice.unit());
            point.iter_mut().for_each(|x| *x = (*x - 0.5) / length);
        }
        assert_near(whole(&DISK_DIAMETER, &cloud), 2.0, 1e-13 + noise, 0.0);
    }
}

#[test]
fn flat_up_to_rounding_is_zero_and_thin_or_small_is_not() {
    let mut dice = Dice::new(6);
    for dims in 2..=8 {
        let mut shares = dice.cube(12, dims);
        for point in &mut shares {
            let total: f64 = point.iter().sum();
            point.iter_mut().for_each(|x| *x /= total);
        }
        assert_eq!(whole(&HULL_VOLUME, &shares), 0.0);
        assert_eq!(
            exact(&HULL_VOLUME, &shares, &Null::uniform([10])).unwrap()[0],
            Moments::exact(0.0, 0.0)
        );

        // A simplex a millionth of the pool's width, after which the pool's far corner comes.
        let corner = |at: usize| (0..dims).map(|axis| f64::from(axis == at) * 1e-6).collect();
        let cloud: Cloud = (0..=dims).map(corner).chain([vec![1.0; dims]]).collect();
        let volumes = prefix_values(&HULL_VOLUME, &cloud, &(0..=dims).collect::<Vec<_>>());
        assert_near(volumes[dims + 1], (1..=dims).map(|k| 1e-6 / k as f64).product(), 1e-13, 0.0);
    }
}

#[test]
fn high_dimensional_means_match_the_scorer_over_all_subsets() {
    for (trial, dims) in (5..=8).flat_map(|dims| (0..4).map(move |trial| (trial, dims))) {
        let cloud = Dice::new(trial as u64).awkward_cloud(trial, dims + 3, dims);
        for measure in [&HULL_VOLUME, &BOX_VOLUME] {
            let value = |subset: &[usize]| prefix_values(measure, &cloud, subset)[subset.len()];
            let (mean, _) =
                enumerate(dims + 3, &Model::Uniform, |size| size == dims + 1, value).unwrap();
            let found = exact(measure, &cloud, &Null::uniform([dims + 1])).unwrap()[0];
            assert_near(found.mean, mean, 1e-9, 1e-13 * whole(&BOX_VOLUME, &cloud));
        }
    }
}

#[test]
fn larger_tied_pools_match_leaving_one_out() {
    for (kind, (dims, count)) in
        (0..4).flat_map(|kind| [(2, 150), (3, 40)].map(|shape| (kind, shape)))
    {
        let cloud = Dice::new(7).awkward_cloud(kind, count, dims);
        for measure in [&BOX_VOLUME, &HULL_VOLUME, &DISK_DIAMETER] {
            let without = |out| {
                prefix_values(
                    measure,
                    &cloud,
                    &(0..count).filter(|&i| i != out).collect::<Vec<_>>(),
                )
            };
            let mean = (0..count).map(|out| without(out)[count - 1]).sum::<f64>() / count as f64;
            for found in exact(measure, &cloud, &Null::uniform([count - 1])).unwrap_or_default() {
                assert_near(found.mean, mean, 1e-11, 0.0);
            }
        }
    }
}

#[test]
fn equal_probabilities_give_the_binomial_mixture_even_where_sweeps_are_cut_short() {
    use statrs::distribution::{Binomial, Discrete};
    for (dims, count) in [(1, 200), (2, 200), (3, 110)] {
        let cloud = Dice::new(8).awkward_cloud(2, count, dims);
        for measure in [&BOX_VOLUME, &HULL_VOLUME, &DISK_DIAMETER] {
            let Some(by_size) = exact(measure, &cloud, &Null::uniform(0..=count)) else { continue };
            let chances = Binomial::new(0.5, count as u64).unwrap();
            let mixed =
                by_size.iter().zip(0..).map(|(moments, size)| moments.mean * chances.pmf(size));
            let bernoulli = exact(measure, &cloud, &Null::bernoulli(vec![0.5; count])).unwrap();
            assert_near(bernoulli[0].mean, mixed.sum(), 1e-11, 0.0);
            let alone = exact(measure, &cloud, &Null::uniform([count / 2])).unwrap();
            assert_near(alone[0].mean, by_size[count / 2].mean, 1e-13, 0.0);
        }
    }
}

#[test]
fn tiny_probabilities_keep_their_digits_or_report_the_loss() {
    for (dims, p) in (1..=3).flat_map(|dims| [1e-3, 1e-5, 1e-8, 1e-14].map(|p| (dims, p))) {
        let cloud = Dice::new(9).cube(8, dims);
        let null = Null::bernoulli(vec![p; 8]);
        for (measure, oracle, _) in oracles(&cloud) {
            let (mean, _) = enumerate(8, &null.model, |_| true, oracle).unwrap();
            for found in exact(measure, &cloud, &null).unwrap_or_default() {
                assert_near(found.mean, mean, 1e-9, found.mean_error);
                assert!(
                    found.mean_error == 0.0 || (measure.facts.name == "box_volume" && dims > 2)
                );
            }
        }
    }
}

#[test]
fn the_thread_count_changes_no_bit() {
    let mut dice = Dice::new(10);
    for cloud in [dice.cube(100, 1), dice.cube(90, 2), dice.cube(40, 3)] {
        for null in [Null::uniform([5, 20]), Null::bernoulli(dice.probabilities(cloud.len()))] {
            for measure in [&BOX_VOLUME, &HULL_VOLUME, &DISK_DIAMETER] {
                let run = |threads| on_threads(threads, || exact(measure, &cloud, &null));
                assert_eq!(run(1), run(3));
            }
        }
    }
}

//! Measures between sites, against their definitions and against all shuffles of the labels.

mod support;

use support::{shapes::*, trees::*, *};
use traitnull_core::{
    beta::{self, PairDefinition, PairMoments, SitePairs, Values},
    control::Control,
    moments::Budget,
    pool::{Communities, Points, Pool, Species, Tree},
};

/// An abundance for each species of the pool.
type Site = Vec<f64>;

const UNLIMITED: Budget =
    Budget { modest: f64::MAX, most: f64::MAX, may_approximate: false, beside_runs: f64::INFINITY };

fn table_of(sites: &[Site]) -> Communities {
    let cells = |(at, site): (usize, &Site)| {
        site.clone().into_iter().zip(0..).map(move |(a, i)| (at, i as Species, a))
    };
    let cells: Vec<_> = sites.iter().enumerate().flat_map(cells).collect();
    Communities::from_cells(sites.len(), cells.into_iter(), &Control::default()).unwrap()
}

/// The measure of this name, the pool of `cloud`, and the factor that turns results back into the
/// units of `cloud`.
fn prepared(name: &str, cloud: &Cloud) -> (PairDefinition, Points, f64) {
    let measure = beta::by_name(name).unwrap();
    let pool = Points::new(matrix(cloud).view(), measure.family.scaling()).unwrap();
    let unit = measure.facts.dimension.scale(&pool).spread(1.0).unwrap();
    (measure, pool, unit)
}

fn values(
    name: &str,
    cloud: &Cloud,
    sites: &[Site],
    pairs: &SitePairs,
    weighted: bool,
) -> Vec<f64> {
    let (measure, pool, unit) = prepared(name, cloud);
    let mut out = vec![f64::NAN; pairs.count()];
    let values = Values { measures: &[measure], out: &mut out };
    measure
        .family
        .on(&pool, weighted)
        .unwrap()
        .compare(&table_of(sites), pairs, values, &Control::default())
        .unwrap();
    out.into_iter().map(|value| value * unit).collect()
}

fn moments(
    name: &str,
    cloud: &Cloud,
    sites: &[Site],
    weighted: bool,
    budget: Budget,
) -> Vec<PairMoments> {
    let (measure, pool, unit) = prepared(name, cloud);
    let pairs = SitePairs::All(sites.len());
    let family = measure.family.on(&pool as &dyn Pool, weighted).unwrap();
    let found =
        family.moments(&measure, &table_of(sites), &pairs, budget, &Control::default()).unwrap();
    let restored = |one: PairMoments| PairMoments {
        mean: one.mean * unit,
        sd: one.sd * unit,
        sd_error: one.sd_error * unit,
        ..one
    };
    found.unwrap().into_iter().map(restored).collect()
}

/// The value of a measure of distance for two sites, computed directly from its definition.
fn by_definition(name: &str, cloud: &Cloud, sites: [&Site; 2], weighted: bool) -> f64 {
    let counts = sites.map(|site| {
        site.iter().map(|&a| if weighted { a } else { f64::from(a > 0.0) }).collect::<Vec<_>>()
    });
    let totals = counts.clone().map(|site| site.iter().sum::<f64>());
    let share = |side: usize, i: usize| counts[side][i] / totals[side];
    let pairs = || (0..cloud.len()).flat_map(|i| (0..cloud.len()).map(move |j| (i, j)));
    let sum = |weight: &dyn Fn(usize, usize) -> f64| {
        pairs().map(|(i, j)| weight(i, j) * distance(&cloud[i], &cloud[j])).sum::<f64>()
    };
    // Whole numbers, so that this is exact however one species dominates.
    let gap = |i: usize| {
        (counts[0][i] as i128 * totals[1] as i128 - counts[1][i] as i128 * totals[0] as i128) as f64
            / (totals[0] * totals[1])
    };
    let nearest = |side: usize, i: usize| {
        let others = (0..cloud.len()).filter(|&j| counts[1 - side][j] > 0.0);
        let weight =
            if weighted { share(side, i) / 2.0 } else { counts[side][i] / (totals[0] + totals[1]) };
        weight * others.map(|j| distance(&cloud[i], &cloud[j])).fold(f64::MAX, f64::min)
    };
    match name {
        "beta_mpd" => sum(&|i, j| share(0, i) * share(1, j)),
        "rao_dissimilarity" => sum(&|i, j| -gap(i) * gap(j) / 2.0),
        _ => (0..cloud.len()).map(|i| nearest(0, i) + nearest(1, i)).sum(),
    }
}

/// A site that has each of `count` species with probability `chance`, and has at least one.
fn random_site(dice: &mut Dice, count: usize, chance: f64) -> Site {
    let mut site: Site =
        (0..count).map(|_| f64::from(dice.unit() < chance) * (1 + dice.below(9)) as f64).collect();
    site[dice.below(count)] += 1.0;
    site
}

const DISTANCES: [&str; 3] = ["beta_mpd", "rao_dissimilarity", "beta_mntd"];

#[test]
fn exact_moments_match_all_shuffles_of_the_labels() {
    for trial in 0..150 {
        let mut dice = Dice::new(trial as u64);
        let count = 1 + trial % 7;
        let cloud = dice.awkward_cloud(trial % 3, count, 2);
        let mut sites = [0.3, 0.6].map(|chance| random_site(&mut dice, count, chance));
        if trial % 4 == 0 {
            // One species dominates each site, and it is the same one in about half of the trials.
            sites[0][0] = 1e9;
            sites[1][dice.below(2) % count] = 3e9;
        }
        for (name, weighted) in DISTANCES.into_iter().flat_map(|name| [(name, false), (name, true)])
        {
            let shuffled = |order: Vec<usize>| {
                let moved: Cloud = order.iter().map(|&i| cloud[i].clone()).collect();
                (by_definition(name, &moved, [&sites[0], &sites[1]], weighted), 1.0)
            };
            let (mean, variance) =
                mean_and_variance(&orders(count).into_iter().map(shuffled).collect::<Vec<_>>())
                    .unwrap();
            let found = moments(name, &cloud, &sites, weighted, UNLIMITED)[0];
            assert_near(found.mean, mean, 1e-11, 0.0);
            assert_near(found.sd, variance.sqrt(), 1e-9, found.sd_error + 1e-12 * mean);
            assert!(
                found.sd_error <= 1e-6 * found.sd && !found.is_approximate,
                "{name} in trial {trial}: {found:?}"
            );
        }
    }
}

#[test]
fn every_route_to_a_value_gives_the_definition() {
    let mut dice = Dice::new(1);
    let cloud = dice.awkward_cloud(2, 37, 3);
    let mut sites: Vec<Site> = (0..30).map(|_| random_site(&mut dice, 37, 0.3)).collect();
    sites[4] = vec![0.0; 37];
    let many = SitePairs::All(30).iter().map(|[a, b]| [b as u32, a as u32]).collect();
    for pairs in
        [SitePairs::All(30), SitePairs::Listed(many), SitePairs::Listed(vec![[7, 2], [3, 3]])]
    {
        for (name, weighted) in DISTANCES.into_iter().flat_map(|name| [(name, false), (name, true)])
        {
            for ([a, b], found) in pairs.iter().zip(values(name, &cloud, &sites, &pairs, weighted))
            {
                match a == 4 || b == 4 {
                    true => assert!(found.is_nan()),
                    false => assert_near(
                        found,
                        by_definition(name, &cloud, [&sites[a], &sites[b]], weighted),
                        1e-12,
                        1e-15,
                    ),
                }
            }
        }
    }
}

#[test]
fn passes_over_a_tree_give_the_nearest_species_of_the_other_site() {
    const TIPS: usize = 150;
    let mut dice = Dice::new(3);
    let branches = random_tree(&mut dice, TIPS);
    let tree = Tree::new(TIPS, &branches).unwrap();
    let row = |i: usize| (0..TIPS).map(|j| path_length(&branches, i, j)).collect();
    let distances: Vec<Vec<f64>> = (0..TIPS).map(row).collect();
    let chances = [0.0, 0.1, 0.5, 0.9, 1.0].into_iter().cycle().take(35);
    let sites: Vec<Site> = chances.map(|chance| random_site(&mut dice, TIPS, chance)).collect();
    let mean_nearest = |from: &Site, to: &Site| {
        let targets = || (0..TIPS).filter(|&j| to[j] > 0.0);
        let nearest = |i: usize| targets().map(|j| distances[i][j]).fold(f64::MAX, f64::min);
        (0..TIPS).map(|i| from[i] * nearest(i)).sum::<f64>() / from.iter().sum::<f64>()
    };
    let measure = beta::by_name("beta_mntd").unwrap();
    let unit = measure.facts.dimension.scale(&tree).spread(1.0).unwrap();
    let comparison = measure.family.on(&tree, true).unwrap();
    let table = table_of(&sites);
    let control = &Control::default();
    // These labels replace species i by species i + 7.
    let labels: Vec<Species> = (0..TIPS).map(|i| ((i + 7) % TIPS) as Species).collect();
    let mut shifted_sites = sites.clone();
    shifted_sites.iter_mut().for_each(|site| site.rotate_right(7));
    for pairs in [SitePairs::All(35), SitePairs::Listed(vec![[33, 2], [3, 3], [2, 18], [4, 0]])] {
        let assert_values_of = |sites: &[Site], found: &[f64]| {
            for ([a, b], found) in pairs.iter().zip(found) {
                let both = mean_nearest(&sites[a], &sites[b]) + mean_nearest(&sites[b], &sites[a]);
                assert_near(found * unit, both / 2.0, 1e-12, 0.0);
            }
        };
        let mut out = vec![f64::NAN; pairs.count()];
        let values = Values { measures: &[measure], out: &mut out };
        comparison.compare(&table, &pairs, values, control).unwrap();
        assert_values_of(&sites, &out);

        let compare = comparison.with_labels(&table, &pairs).unwrap().unwrap();
        compare(&labels, &pairs, Values { measures: &[measure], out: &mut out }, control).unwrap();
        assert_values_of(&shifted_sites, &out);
    }
}

#[test]
fn short_lists_give_an_sd_within_its_bound_or_none() {
    let mut dice = Dice::new(2);
    let cloud = dice.awkward_cloud(0, 260, 1);
    let sites: Vec<Site> =
        [0.5, 0.6, 0.45, 0.01].map(|chance| random_site(&mut dice, 260, chance)).into();
    let exact = moments("beta_mntd", &cloud, &sites, true, UNLIMITED);
    let modest = Budget { modest: 4e6, most: 4e6, may_approximate: true, ..UNLIMITED };
    let found = moments("beta_mntd", &cloud, &sites, true, modest);
    let beside_cheap_runs = Budget { beside_runs: 1e3, ..modest };
    let left_to_runs = moments("beta_mntd", &cloud, &sites, true, beside_cheap_runs);
    assert!(left_to_runs.iter().all(|pair| pair.sd.is_nan() && pair.mean > 0.0));
    for (([_, second], found), exact) in SitePairs::All(4).iter().zip(found).zip(exact) {
        assert_near(found.mean, exact.mean, 1e-13, 0.0);
        assert_eq!(found.sd.is_nan(), second == 3);
        if second < 3 {
            assert!(found.is_approximate && found.sd_error < 0.1 * found.sd, "{found:?}");
            assert_near(found.sd, exact.sd, 0.0, found.sd_error);
            assert_near(found.sd, exact.sd, 2e-3, 0.0);
        }
    }
    // Without the poor site, the exact lists end early, and many pairs of them do not overlap.
    let rich = moments("beta_mntd", &cloud, &sites[..2], true, UNLIMITED)[0];
    assert_near(rich.sd, moments("beta_mntd", &cloud, &sites, true, UNLIMITED)[0].sd, 1e-10, 0.0);
}

/// Jaccard's index of the hulls of two clouds.
fn jaccard(first: &Cloud, second: &Cloud) -> f64 {
    let cloud = [first.clone(), second.clone()].concat();
    let site = |own: bool| (0..cloud.len()).map(|i| f64::from((i < first.len()) == own)).collect();
    values("hull_jaccard", &cloud, &[site(true), site(false)], &SitePairs::All(2), false)[0]
}

/// The part of a hull on one side of a plane is the hull of its points there and of all crossings.
fn clipped(cloud: &Cloud, height: impl Fn(&[f64]) -> f64) -> Cloud {
    let (inside, outside): (Cloud, Cloud) =
        cloud.iter().cloned().partition(|point| height(point) <= 0.0);
    let crossing = |a: &Vec<f64>, b: &Vec<f64>| {
        let share = height(a) / (height(a) - height(b));
        a.iter().zip(b).map(|(a, b)| a + share * (b - a)).collect::<Vec<_>>()
    };
    let chance_beyond_ties = inside.iter().filter(|point| height(point) < 0.0);
    let crossings: Cloud =
        chance_beyond_ties.flat_map(|a| outside.iter().map(|b| crossing(a, b))).collect();
    [inside, crossings].concat()
}

fn volume(cloud: &Cloud) -> f64 {
    Facets::new(cloud).volume(&(0..cloud.len()).collect::<Vec<_>>())
}

#[test]
fn a_hull_on_a_lattice_shares_with_a_simplex_what_one_plane_leaves_of_it() {
    for trial in 0..200 {
        let mut dice = Dice::new(trial as u64);
        let dims = 1 + trial % 4;
        let cloud = dice.awkward_cloud(trial / 4 % 2, dims + 3, dims);
        // The simplex holds all of the cloud, but for what its slanting facet cuts off.
        let reach = if trial / 4 % 2 == 0 {
            dims as f64 / 2.0
        } else {
            (dims + dice.below(2 * dims + 1)) as f64
        };
        let simplex: Cloud = (0..=dims)
            .map(|own| (0..dims).map(|axis| f64::from(axis == own) * reach).collect())
            .collect();
        let part = clipped(&cloud, |point| point.iter().sum::<f64>() - reach);
        let common = if part.len() > dims { volume(&part) } else { 0.0 };
        let expected = 1.0 - common / (volume(&cloud) + volume(&simplex) - common);
        assert_near(jaccard(&cloud, &simplex), expected, 0.0, 1e-11);
        assert_near(jaccard(&simplex, &cloud), expected, 0.0, 1e-11);
    }
}

#[test]
fn identical_nested_touching_disjoint_and_thin_boxes_overlap_as_they_must() {
    for (dims, thickness) in (1..=5).flat_map(|dims| [(dims, 1.0), (dims, 1e-7)]) {
        // A shear keeps the ratios of volumes, and sets the thin direction across the axes.
        let cuboid = |low: f64, high: f64| -> Cloud {
            let corner = |bits: usize| {
                let mut point: Vec<f64> = (0..dims).map(|axis| (bits >> axis & 1) as f64).collect();
                point[0] = (low + point[0] * (high - low)) * thickness
                    + point[1..].iter().sum::<f64>() / 4.0;
                point
            };
            (0..1 << dims).map(corner).collect()
        };
        let cases = [
            (0.0, 1.0, 0.0),
            (0.25, 0.75, 0.5),
            (1.0, 2.0, 1.0),
            (3.0, 4.0, 1.0),
            (0.5, 1.5, 2.0 / 3.0),
        ];
        for (low, high, expected) in cases {
            assert_near(
                jaccard(&cuboid(0.0, 1.0), &cuboid(low, high)),
                expected,
                0.0,
                1e-13 / thickness,
            );
        }
    }
}

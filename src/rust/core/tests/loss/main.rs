//! What sites keep when they lose species, against enumeration of the survivors.

mod contributions;
mod expected;
#[path = "../support/mod.rs"]
mod support;

use support::{
    Cloud, Dice,
    averages::{centroid, mntd, mpd},
    distance, members, pool_for,
    shapes::{Facets, box_volume},
    trees::{covered_length, random_tree},
};
use traitnull_core::{
    control::Control,
    inference::{Method, Request, loss::LossAnalysis},
    measure::{
        BOX_VOLUME, BRANCH_LENGTH, CENTROID_DISTANCE, Definition, ENTITIES, HULL_VOLUME, MNTD, MPD,
    },
    pool::{Communities, Pool, Tree},
    simulation::{MeasureSpec, Seeded},
};

const EXACT: Request = Request {
    method: Some(Method::Exact),
    epsilon: 0.05,
    runs: 0,
    adaptive: false,
    max_work: 1e12,
};
const SIMULATED: Request = Request { method: Some(Method::Simulate), runs: 4000, ..EXACT };
const AUTOMATIC: Request = Request { method: None, runs: 200, ..EXACT };

const COUNT: usize = 8;

/// Runs `job` on one site that holds all species of the pool but the last.
fn analyse<T>(
    measure: &Definition,
    pool: &dyn Pool,
    request: Request,
    job: impl FnOnce(&LossAnalysis) -> T,
) -> T {
    let richness = pool.size() - 1;
    let sites =
        &Communities::new([richness], (0..richness as u32).collect(), vec![1.0; richness]).unwrap();
    let control = &Control::default();
    let spec =
        &MeasureSpec { prepared: measure.on(pool, control).unwrap(), weighted: false, axes: 0 };
    job(&LossAnalysis { spec, sites, request, host: &Seeded(5), control })
}

type Formula = Box<dyn Fn(&[usize]) -> f64>;

/// A measure on a pool, with its definition by brute force and the fewest species that it needs.
struct Example {
    measure: &'static Definition,
    pool: Box<dyn Pool>,
    fewest: usize,
    value: Formula,
}

fn examples(seed: usize) -> Vec<Example> {
    let mut dice = Dice::new(seed as u64);
    let cloud = dice.awkward_cloud(seed % 3, COUNT + 1, 1 + seed / 3 % 3);
    let on_points = |measure, fewest, value: fn(&[&[f64]]) -> f64| {
        let own: Cloud = cloud.clone();
        let value = Box::new(move |subset: &[usize]| value(&members(&own, subset)));
        Example { measure, pool: Box::new(pool_for(measure, &cloud)), fewest, value }
    };
    let facets = Facets::new(&cloud);
    let branches = random_tree(&mut dice, COUNT + 1);
    vec![
        on_points(&MPD, 2, |points| mpd(points, None)),
        on_points(&MNTD, 2, |points| mntd(points, None)),
        on_points(&CENTROID_DISTANCE, 1, |points| centroid(points, None)),
        on_points(&BOX_VOLUME, 0, box_volume),
        on_points(&ENTITIES, 0, |points| {
            let is_first = |&at: &usize| points[..at].iter().all(|p| distance(p, points[at]) > 0.0);
            (0..points.len()).filter(is_first).count() as f64
        }),
        Example {
            value: Box::new(move |subset| facets.volume(subset)),
            ..on_points(&HULL_VOLUME, 0, |_| 0.0)
        },
        Example {
            measure: &BRANCH_LENGTH,
            pool: Box::new(Tree::new(COUNT + 1, &branches).unwrap()),
            fewest: 0,
            value: Box::new(move |subset| covered_length(&branches, subset)),
        },
    ]
}

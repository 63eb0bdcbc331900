//! Reference values for the tests, found by enumerating every subset of a small pool. The
//! enumeration shares no code with the algorithms that it checks.

#![allow(dead_code, reason = "each test binary uses its own part")]

pub mod averages;
pub mod shapes;
pub mod trees;

use ndarray::Array2;
use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{Rng, SeedableRng},
};
use traitnull_core::{
    control::Control,
    measure::{Definition, Dimension},
    moments::Moments,
    null::{Model, Null},
    pool::{Points, Pool},
};

pub type Cloud = Vec<Vec<f64>>;

/// Seeded random input for property tests.
pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.unit() * bound as f64) as usize
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub fn cube(&mut self, count: usize, dims: usize) -> Cloud {
        (0..count).map(|_| (0..dims).map(|_| self.unit()).collect()).collect()
    }

    /// Points that are hard on geometric code. As `kind` modulo 4 goes from 0 to 3, they are
    /// random, on an integer grid, duplicated, or on a grid that is disturbed in the last bit.
    pub fn awkward_cloud(&mut self, kind: usize, count: usize, dims: usize) -> Cloud {
        let mut cloud = self.cube(count, dims);
        if kind % 4 == 2 {
            return (0..count).map(|_| self.pick(&cloud[..count.div_ceil(2)])).collect();
        }
        for x in cloud.iter_mut().flatten().filter(|_| kind % 2 == 1) {
            *x = (*x * 3.0).floor() + 1.0;
            if kind % 4 == 3 {
                *x = self.pick(&[x.next_down(), *x, x.next_up()]);
            }
        }
        cloud
    }

    /// Probabilities, among them exactly 0 and 1.
    pub fn probabilities(&mut self, count: usize) -> Vec<f64> {
        let one = |_| {
            let p = self.unit();
            self.pick(&[0.0, 1.0, 0.5, p, p, p, p, p])
        };
        (0..count).map(one).collect()
    }
}

pub fn matrix(cloud: &Cloud) -> Array2<f64> {
    Array2::from_shape_fn((cloud.len(), cloud[0].len()), |(i, axis)| cloud[i][axis])
}

/// The pool, scaled as `measure` needs it.
pub fn pool_for(measure: &Definition, cloud: &Cloud) -> Points {
    Points::new(matrix(cloud).view(), measure.facts.dimension.scaling()).unwrap()
}

/// The work of the exact mean, if the measure has one on this pool under this model.
pub fn exact_work(measure: &Definition, pool: &dyn Pool, null: &Null) -> Option<f64> {
    let prepared = measure.on(pool, &Control::default()).unwrap();
    prepared.measure.exact_work(prepared.whole_pool(), null).mean
}

/// An sd that is predicted to take more work than this is too slow for a test.
const MOST_SD_WORK: f64 = 3e8;

/// The exact moments, in the pool's own units. It also asserts that an sd is returned only if the
/// measure predicts the work for one. A volume's sd is left out if it would take long.
pub fn exact_on(measure: &Definition, pool: &dyn Pool, null: &Null) -> Vec<Moments> {
    let control = Control::default();
    let prepared = measure.on(pool, &control).unwrap();
    let among = prepared.whole_pool();
    let sd_work = prepared.measure.exact_work(among, null).sd;
    let is_volume = measure.facts.dimension == Dimension::Volume;
    if is_volume && sd_work.is_some_and(|work| work > MOST_SD_WORK) {
        return prepared.measure.exact_means(among, null, &control).unwrap();
    }
    let moments = prepared.measure.exact(among, null, &control).unwrap();
    // A volume's sd may also be withheld for having lost its digits.
    assert!(is_volume || moments.iter().all(|case| case.sd.is_some() == sd_work.is_some()));
    moments
}

/// All the distances of a pool, in the order of R's `dist`.
pub fn table(pool: &dyn Pool) -> Vec<f64> {
    let mut table = vec![0.0; pool.size() * (pool.size() - 1) / 2];
    traitnull_core::pool::fill_triangle(pool, &mut table, &Control::default()).unwrap();
    table
}

pub fn members<'c>(cloud: &'c Cloud, subset: &[usize]) -> Vec<&'c [f64]> {
    subset.iter().map(|&i| &cloud[i][..]).collect()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// Every subset of `0..count` with its chance under `model`, up to a constant factor.
pub fn subsets(count: usize, model: &Model) -> impl Iterator<Item = (Vec<usize>, f64)> {
    (0..1u32 << count).map(move |mask| {
        let has = |i: usize| mask >> i & 1 == 1;
        let factor = |i: usize| match model {
            Model::Uniform => 1.0,
            Model::Bernoulli(prob) if has(i) => prob[i],
            Model::Bernoulli(prob) => 1.0 - prob[i],
            Model::ConditionalPoisson(weights) if weights[i].is_infinite() => f64::from(has(i)),
            Model::ConditionalPoisson(weights) if has(i) => weights[i],
            Model::ConditionalPoisson(_) => 1.0,
        };
        ((0..count).filter(|&i| has(i)).collect(), (0..count).map(factor).product())
    })
}

/// Every permutation of `0..count`.
pub fn orders(count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![vec![]], |orders, next| {
        let inserted = |order: &Vec<usize>, at| [&order[..at], &[next], &order[at..]].concat();
        orders.iter().flat_map(|order| (0..=next).map(|at| inserted(order, at))).collect()
    })
}

/// The mean and variance of weighted values, or `None` if none has any weight.
pub fn mean_and_variance(outcomes: &[(f64, f64)]) -> Option<(f64, f64)> {
    let mass: f64 = outcomes.iter().map(|(_, weight)| weight).sum();
    let mean = outcomes.iter().map(|(value, weight)| weight / mass * value).sum::<f64>();
    let variance = outcomes.iter().map(|(value, weight)| weight / mass * (value - mean).powi(2));
    (mass > 0.0).then(|| (mean, variance.sum()))
}

/// The mean and variance of `value` over the subsets whose size passes `keep`.
pub fn enumerate(
    count: usize,
    model: &Model,
    keep: impl Fn(usize) -> bool,
    value: impl Fn(&[usize]) -> f64,
) -> Option<(f64, f64)> {
    let kept = subsets(count, model).filter(|(subset, weight)| *weight > 0.0 && keep(subset.len()));
    mean_and_variance(&kept.map(|(subset, weight)| (value(&subset), weight)).collect::<Vec<_>>())
}

/// Runs `job` on a thread pool of its own.
pub fn on_threads<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(job)
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, relative: f64, absolute: f64) {
    let allowed = relative * expected.abs() + absolute;
    assert!((found - expected).abs() <= allowed, "found {found:e}, expected {expected:e}");
}

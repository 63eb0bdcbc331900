//! Finds the few ridges that matter when most species are likely to be drawn.
//!
//! The *depth* of one side of a hyperplane is Σ -ln q over the species strictly on that side, where
//! q bounds a species' chance of being absent. A facet with depth over T on both sides is part of
//! the hull with a chance below 2 exp(-T), and its cone is no larger than the hull of all species,
//! V. So leaving out all such facets changes the mean volume by at most 2 C(n, d) exp(-T) V.
//!
//! The other facets are *shallow*. Moving a hyperplane outwards never makes it deeper, so they are
//! all connected to the facets of the whole hull through shared ridges, and a search from one ridge
//! of that hull finds them. See `docs/loss.md`.

use std::collections::HashSet;

use super::pencils::SortedPencil;
use crate::{
    Result,
    community::growing_hull,
    control::Control,
    geometry::MAX_DIMS,
    memory,
    moments::extremal::{Absences, Absent, sweep},
    numeric::binomial,
    pool::Points,
    random::Random,
};

/// The share of V that the omitted facets may add up to.
const OMITTED_SHARE: f64 = 1e-10;

/// The depth of a species that is certain. It is finite, so that it can be subtracted, and is
/// beyond any limit T.
const CERTAIN_DEPTH: f64 = 1000.0;

/// The number of random sequences of species from which the number of ridges is predicted.
const SAMPLED_SEQUENCES: usize = 32;

/// The most work that planning a walk may spend on the hull of all species.
const MOST_HULL_WORK: f64 = 2e8;

/// The memory that a ridge takes while it is waiting or remembered, in doubles.
const DOUBLES_PER_RIDGE: usize = 16;

/// The species of a ridge in increasing order, padded with zeros.
pub type Ridge = [u32; MAX_DIMS - 1];

/// What the omitted facets must not change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Mean,
    /// Each species' contribution compares the mean with that when the species is absent. So the
    /// depth of a side is counted without its safest species.
    Contributions,
}

pub struct ShallowWalk {
    /// -ln q for each species.
    depths: Vec<f64>,
    /// The limit T.
    most_depth: f64,
    purpose: Purpose,
    /// A ridge of the hull of all species.
    pub start: Ridge,
    pub predicted_ridges: f64,
    /// The bound on what the omitted facets add to a mean or a contribution.
    pub error: f64,
}

/// The depth of a set of species.
#[derive(Clone, Copy)]
pub struct Depth {
    total: f64,
    of_safest: f64,
}

impl ShallowWalk {
    /// Plans a walk, or returns `None` unless it is predicted to have fewer than `most_ridges`. The
    /// chance that any set of species is absent must be at most the product of their `absence`.
    pub fn plan(
        points: &Points,
        absence: impl Iterator<Item = f64>,
        purpose: Purpose,
        most_ridges: f64,
    ) -> Option<Self> {
        let dims = points.dims();
        let mut walk = Self {
            depths: absence.map(|chance| (-chance.ln()).min(CERTAIN_DEPTH)).collect(),
            most_depth: (2.0 * binomial(points.size(), dims) / OMITTED_SHARE).ln(),
            purpose,
            start: Ridge::default(),
            predicted_ridges: 0.0,
            error: 0.0,
        };
        let ridges_per_facet = dims as f64 / 2.0 * walk.ridges_per_hull_ridge(dims);
        let has_hope = ridges_per_facet * f64::from(1 << dims) < most_ridges;
        if !has_hope || growing_hull::work(dims, points.size()) > MOST_HULL_WORK {
            return None;
        }
        // A hull that is too large to build is no place to start a walk.
        let hull = growing_hull::boundary(points, &Control::default()).ok()??;
        walk.start = ridge_of(hull.one_facet[1..].iter().copied());
        walk.predicted_ridges = ridges_per_facet * hull.facet_count as f64;
        walk.error = OMITTED_SHARE * hull.volume;
        (walk.predicted_ridges < most_ridges).then_some(walk)
    }

    /// If a shallow side can hold k species, each ridge of the whole hull stands for about
    /// C(k + d - 1, d - 1) shallow ones. This averages that over a fixed sample of sides.
    fn ridges_per_hull_ridge(&self, dims: usize) -> f64 {
        let count = self.depths.len();
        let mut random = Random::new(0, 0);
        let of_one_side = |_| {
            let mut depth = Depth::EMPTY;
            let stays_shallow = |_: &usize| {
                depth = depth.and(self.absent(random.below(count)));
                self.is_shallow(depth)
            };
            binomial((0..count).take_while(stays_shallow).count() + dims - 1, dims - 1)
        };
        (0..SAMPLED_SEQUENCES).map(of_one_side).sum::<f64>() / SAMPLED_SEQUENCES as f64
    }

    #[inline]
    fn is_shallow(&self, depth: Depth) -> bool {
        let spared = if self.purpose == Purpose::Contributions { depth.of_safest } else { 0.0 };
        depth.total - spared <= self.most_depth
    }

    /// Appends the other ridges of each shallow facet in `pencil`. `suffixes` is scratch space.
    pub fn add_neighbours(
        &self,
        pencil: SortedPencil,
        suffixes: &mut Vec<[Depth; 2]>,
        neighbours: &mut Vec<Ridge>,
    ) {
        sweep(self, pencil.rays, usize::MAX, suffixes, |ray, around| {
            let is_shallow =
                |side: usize| self.is_shallow(around.earlier[side].and(around.later[1 - side]));
            if is_shallow(0) || is_shallow(1) {
                for &replaced in pencil.ridge {
                    let kept = pencil.ridge.iter().copied().filter(|&species| species != replaced);
                    neighbours.push(ridge_of(kept.chain([ray.point as usize])));
                }
            }
        });
    }
}

fn ridge_of(species: impl Iterator<Item = usize>) -> Ridge {
    let mut ridge = Ridge::default();
    let mut count = 0;
    for (slot, species) in ridge.iter_mut().zip(species) {
        *slot = species as u32;
        count += 1;
    }
    ridge[..count].sort_unstable();
    ridge
}

impl Absences for ShallowWalk {
    type Absent = Depth;

    #[inline]
    fn absent(&self, species: usize) -> Depth {
        Depth { total: self.depths[species], of_safest: self.depths[species] }
    }
}

impl Absent for Depth {
    const EMPTY: Self = Self { total: 0.0, of_safest: 0.0 };

    #[inline]
    fn and(self, other: Self) -> Self {
        Self { total: self.total + other.total, of_safest: self.of_safest.max(other.of_safest) }
    }

    fn entry(self) -> (usize, f64) {
        (0, (-self.total).exp())
    }
}

/// The ridges that a search has seen, and those of them that it has yet to visit.
pub struct Frontier {
    seen: HashSet<Ridge>,
    waiting: Vec<Ridge>,
}

impl Frontier {
    pub fn at(start: Ridge) -> Self {
        Self { seen: HashSet::from([start]), waiting: vec![start] }
    }

    pub fn extend(&mut self, ridges: Vec<Ridge>) {
        self.waiting.extend(ridges.into_iter().filter(|&ridge| self.seen.insert(ridge)));
    }

    /// Takes the waiting ridges, in the order in which they were found, or `None` if none wait.
    pub fn next_level(&mut self) -> Result<Option<Vec<Ridge>>> {
        // A level can be several times as large as all before it.
        memory::require_room(4 * DOUBLES_PER_RIDGE * self.seen.len())?;
        Ok(Some(std::mem::take(&mut self.waiting)).filter(|level| !level.is_empty()))
    }
}

#[cfg(test)]
pub mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::{
        measure::hull::{
            facets,
            ridges::{PencilSum, Ridges},
        },
        moments::extremal::Bernoulli,
        pool::AxisScaling,
    };

    /// Points on a coarse grid, so that twins and coplanar sets abound, of which most are safe.
    pub fn safe_site(seed: usize) -> (Points, Vec<f64>) {
        let mut random = Random::new(7, seed);
        let levels = [3, 5, 1000][seed / 3 % 3];
        let shape = (28, 2 + seed % 3);
        let grid = Array2::from_shape_simple_fn(shape, || random.below(levels) as f64);
        let classes = [1.0, 1.0, 1.0, 1.0 - 1e-7, 1.0 - 1e-7, 0.5, 0.01];
        let prob = (0..shape.0).map(|_| classes[random.below(classes.len())]).collect();
        (Points::new(grid.view(), AxisScaling::PerAxis).unwrap(), prob)
    }

    #[test]
    fn a_walk_gives_the_mean_of_all_ridges_within_its_bound() {
        let control = &Control::default();
        for (points, prob) in (0..45).map(safe_site) {
            let absence = prob.iter().map(|p| 1.0 - p);
            let walk = ShallowWalk::plan(&points, absence, Purpose::Mean, f64::INFINITY).unwrap();
            let mean = |walk| {
                facets::means(&points, &Bernoulli(&prob), &[28], walk, control).unwrap()[0].mean
            };
            assert!((mean(Some(&walk)) - mean(None)).abs() <= walk.error);
        }
    }

    struct RidgeCount(usize);

    impl PencilSum for RidgeCount {
        fn add(&mut self, _: SortedPencil) {
            self.0 += 1;
        }
    }

    #[test]
    fn a_walk_leaves_out_most_ridges() {
        let (points, prob) = safe_site(7);
        let walk =
            ShallowWalk::plan(&points, prob.iter().map(|p| 1.0 - p), Purpose::Mean, f64::INFINITY);
        let ridges = Ridges { points: &points, apex: points.point(0), walk: walk.as_ref() };
        let mut visited = 0;
        ridges.sum(&Control::default(), || RidgeCount(0), |part| visited += part.0).unwrap();
        assert!(
            visited as f64 <= binomial(points.size(), points.dims() - 1) / 2.0,
            "{visited} ridges"
        );
    }
}

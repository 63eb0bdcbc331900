//! The volume of the axis-parallel bounding box: the product of the members' ranges on the d axes.
//!
//! The expected volume is the integral, over the pool's own box, of the chance that a point x is in
//! the members' box. It is in the box unless, on some axis, nothing is drawn below it or nothing
//! above it. By inclusion and exclusion,
//!
//! ```text
//! P[x is in the box] = Σ_π (-1)^|π| P[no species of A(π, x) is drawn]
//! ```
//!
//! The sum runs over the 3^d *patterns* π, which choose for each axis its lower end, its upper end
//! or neither. |π| is the number of axes with a chosen end, and A(π, x) holds the species that lie
//! between x and a chosen end on some axis. The formula is for draws that are not empty.
//!
//! A *sweep* moves x inwards from one end of an axis, and *passes* the species one by one. A(π, x)
//! changes only when a species is passed, so the integral is a sum over the *cells* in between.
//!
//! For n species, the exact mean takes O(n^d) time under the [`uniform`] model and O(n^(d-1) log n)
//! under the [`bernoulli`] model. Scoring s members takes O(sd). The variance comes from
//! [`windows`].
//!
//! This replaces section 3 and the appendix of Staals and Tsirogiannis, whose formulas fail on ties
//! and lose digits when the coordinates are far from 0. See `docs/extremal.md`.

mod bernoulli;
mod prefixes;
mod quadrants;
mod sweep;
mod uniform;

use super::{Definition, Dimension, Facts, Measure, Needs};
use crate::{
    Result,
    community::Scorer,
    control::Control,
    geometry::tolerance::FLAT,
    moments::{
        ExactWork, Moments,
        extremal::{Candidates, line, windows, with_better_means},
    },
    null::{Model, Null},
    pool::{Points, Species, Subpool},
};

/// The work of fetching one member. Each of its coordinates adds one unit.
const MEMBER_WORK: f64 = 7.0;

/// The most axes allowed. On more, most volumes are beyond the range of a double.
const MOST_AXES: usize = 64;

pub const BOX_VOLUME: Definition = Definition {
    facts: Facts {
        dimension: Dimension::Volume,
        defined_from: 0,
        needs: Needs::Coordinates,
        weighted: false,
        max_axes: Some(MOST_AXES),
        ..Facts::new("box_volume", "bounding box volume")
    },
    prepare: |pool, _| Ok(Box::new(BoxVolume { points: pool.points()? })),
};

struct BoxVolume<'a> {
    points: &'a Points,
}

impl Measure for BoxVolume<'_> {
    fn scorer<'a>(&'a self, _: &'a Control) -> Box<dyn Scorer + 'a> {
        Box::new(BoundingBox::new(self.points))
    }

    fn score_work(&self, size: usize) -> f64 {
        size as f64 * (MEMBER_WORK + self.points.dims() as f64)
    }

    fn exact_work(&self, among: Subpool, null: &Null) -> ExactWork {
        let Some((points, count)) = Candidates::count(among, null) else {
            return ExactWork::NONE;
        };
        let mean = match &null.model {
            _ if points.dims() == 1 => return line::work(points, count, null),
            Model::Bernoulli(prob) => bernoulli::work(points, prob),
            Model::Uniform => uniform::work(points, null),
            Model::ConditionalPoisson(_) if null.model.certain_among_equals().is_some() => {
                return ExactWork::of_mean(uniform::work(points, null));
            }
            Model::ConditionalPoisson(_) => return ExactWork::NONE,
        };
        ExactWork { mean: Some(mean), sd: Some(mean + windows::work(points, count, null)) }
    }

    fn exact(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        let candidates = &Candidates::new(among.pool.points()?, null, 0)?;
        let sizes: Vec<usize> = null.sizes().collect();
        if is_flat(&candidates.points) {
            return Ok(vec![Moments::exact(0.0, 0.0); sizes.len()]);
        }
        if self.points.dims() == 1 {
            return line::moments(candidates, &sizes, control);
        }
        if matches!(null.model, Model::ConditionalPoisson(_)) {
            return self.exact_means(among, null, control);
        }
        let found = windows::moments(&candidates.points, candidates.prob(), &sizes, control)?;
        with_better_means(found, || self.exact_means(among, null, control))
    }

    fn exact_means(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        let candidates = &Candidates::new(among.pool.points()?, null, 0)?;
        let points = &candidates.points;
        let sizes: Vec<usize> = null.sizes().collect();
        match candidates.prob() {
            _ if is_flat(points) => Ok(vec![Moments::exact(0.0, 0.0); sizes.len()]),
            _ if points.dims() == 1 => line::means(candidates, &sizes, control),
            Some(prob) => {
                let mean = bernoulli::mean(points, prob, control)?;
                let digits_were_lost = mean.mean_error > 0.0;
                if digits_were_lost && quadrants::is_affordable(points) {
                    return Ok(vec![quadrants::mean(points, prob, control)?]);
                }
                Ok(vec![mean])
            }
            None => uniform::means(points, &candidates.model, &sizes, control),
        }
    }
}

fn is_flat(points: &Points) -> bool {
    let mut bounds = BoundingBox::new(points);
    points.iter().for_each(|point| bounds.widen(point));
    bounds.is_flat()
}

/// The bounding box of the members, which is also the scorer.
struct BoundingBox<'a> {
    points: &'a Points,
    /// The lowest and the highest coordinate on each axis.
    ends: Vec<(f64, f64)>,
}

impl<'a> BoundingBox<'a> {
    const EMPTY: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);

    fn new(points: &'a Points) -> Self {
        Self { points, ends: vec![Self::EMPTY; points.dims()] }
    }

    /// Enlarges the box to hold `point`.
    #[inline]
    fn widen(&mut self, point: &[f64]) {
        for (ends, &x) in self.ends.iter_mut().zip(point) {
            *ends = (x.min(ends.0), x.max(ends.1));
        }
    }

    fn ranges(&self) -> impl Iterator<Item = f64> {
        self.ends.iter().map(|(low, high)| high - low)
    }

    /// Whether the range on some axis is so small a share of the pool's that it is only rounding
    /// error.
    fn is_flat(&self) -> bool {
        self.ranges().zip(self.points.extents()).any(|(range, extent)| range <= FLAT * extent)
    }
}

impl Scorer for BoundingBox<'_> {
    fn clear(&mut self) {
        self.ends.fill(Self::EMPTY);
    }

    fn add(&mut self, species: &[Species]) {
        species.iter().for_each(|&i| self.widen(self.points.point(i as usize)));
    }

    fn value(&mut self) -> Result<Option<f64>> {
        let volume: f64 = self.ranges().product();
        match self.is_flat() {
            true => Ok(Some(0.0)),
            false if volume.is_normal() => Ok(Some(volume)),
            false => Err(crate::Error::OutOfRange),
        }
    }
}

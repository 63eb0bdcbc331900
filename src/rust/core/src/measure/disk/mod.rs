//! The diameter of the smallest disk that encloses the members or, on more axes, of the smallest
//! ball.
//!
//! [`Ball`] scores a community on any number of axes. On one or two axes, [`terms`] gives the exact
//! mean and sd under the uniform and Bernoulli models (section 7 of Staals and Tsirogiannis).
//!
//! For n species, those take O(n²) time on a line. In the plane they take O(n³) on most pools, and
//! O(n³ log n) on any. Memory is O(n) per thread.

mod distribution;
mod terms;

use super::{Definition, Facts, Measure, Needs};
use crate::{
    Result,
    community::Scorer,
    control::Control,
    geometry::Ball,
    moments::{
        ExactWork, Moments,
        extremal::{Bernoulli, Candidates, Uniform},
    },
    null::{Model, Null},
    numeric::pair_count,
    pool::{Points, Species, Subpool},
};

/// The work of adding one member to a ball, apart from its coordinates.
const MEMBER_WORK: f64 = 15.0;
/// The work of one coordinate of that member.
const AXIS_WORK: f64 = 13.0;

/// The work of the exact moments on a line, for one pair of species.
const PAIR_WORK: f64 = 7.0;
/// The work of the exact moments in the plane, for one pair and one other species.
const TRIPLE_WORK: f64 = 35.0;

pub const DISK_DIAMETER: Definition = Definition {
    facts: Facts {
        defined_from: 0,
        needs: Needs::Coordinates,
        weighted: false,
        ..Facts::new("disk_diameter", "diameter of the smallest enclosing disk")
    },
    prepare: |pool, _| Ok(Box::new(DiskDiameter { points: pool.points()? })),
};

struct DiskDiameter<'a> {
    points: &'a Points,
}

impl Measure for DiskDiameter<'_> {
    fn scorer<'a>(&'a self, control: &'a Control) -> Box<dyn Scorer + 'a> {
        Box::new(EnclosingBall {
            points: self.points,
            ball: Ball::new(self.points.dims()),
            control,
        })
    }

    fn score_work(&self, size: usize) -> f64 {
        size as f64 * (MEMBER_WORK + AXIS_WORK * self.points.dims() as f64)
    }

    fn exact_work(&self, among: Subpool, null: &Null) -> ExactWork {
        let Some((_, count)) = Candidates::count(among, null) else { return ExactWork::NONE };
        match self.points.dims() {
            _ if matches!(null.model, Model::ConditionalPoisson(_)) => ExactWork::NONE,
            1 => ExactWork::of_both(PAIR_WORK * pair_count(count)),
            2 => ExactWork::of_both(TRIPLE_WORK * pair_count(count) * count as f64),
            _ => ExactWork::NONE,
        }
    }

    fn exact(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        let candidates = &Candidates::new(among.pool.points()?, null, terms::SCRATCH_PER_SPECIES)?;
        let points = &candidates.points;
        let prob = candidates.prob();
        let sizes: Vec<usize> = null.sizes().collect();
        match prob {
            Some(prob) => terms::moments(points, &Bernoulli(prob), &sizes, control),
            None => terms::moments(points, &Uniform { pool_size: points.size() }, &sizes, control),
        }
    }
}

/// The scorer, which keeps the smallest ball around the members.
struct EnclosingBall<'a> {
    points: &'a Points,
    ball: Ball,
    control: &'a Control,
}

impl Scorer for EnclosingBall<'_> {
    fn clear(&mut self) {
        self.ball.clear();
    }

    fn add(&mut self, species: &[Species]) {
        species.iter().for_each(|&i| self.ball.add(self.points.point(i as usize)));
    }

    fn value(&mut self) -> Result<Option<f64>> {
        self.ball.diameter(self.control).map(Some)
    }
}

//! Functional divergence (FDiv): how far the abundant members lie towards the edge of the
//! community.
//!
//! Let g_i be the distance from member i to the unweighted mean of the vertices of the members'
//! convex hull, ḡ the unweighted mean of the g_i, and w_i the shares. Then
//!
//! ```text
//! FDiv = Σ w_i g_i / (Σ w_i |g_i - ḡ| + ḡ)
//! ```
//!
//! The source is Villéger, Mason and Mouillot (2008, Ecology 89, 2290-2301).
//!
//! A vertex is a distinct point that is not a convex combination of the others. So identical
//! species count once among the vertices, and a point on an edge does not count. A community that
//! spans fewer dimensions than there are axes has the vertices of its hull in those dimensions.
//!
//! Finding the vertices is the main cost. [`Vertices`] compares each of s members with the others,
//! in about O(s²d) time on d axes. On few axes it is faster to build the hull. `docs/additive.md`
//! describes both ways. The moments are always simulated.

use super::{Definition, Dimension, Facts, Measure, Needs};
use crate::{
    Result,
    community::{HullVertices, Scorer, growing_hull},
    control::Control,
    geometry::{Vertices, add_scaled, squared_distance},
    pool::{Points, Species},
    simd::{self, Level},
};

/// The work, per axis, of the search that decides whether one member is a vertex.
const SEARCH_WORK: f64 = 80.0;
/// The work, per axis, of comparing one member with one other.
const SCAN_WORK: f64 = 0.4;
/// The work of one member's distance to the centre, once the hull is built.
const MEMBER_WORK: f64 = 15.0;

/// The number of members per axis from which every member is predicted to need a search. In smaller
/// communities, many members are evidently vertices.
const MEMBERS_PER_AXIS_FOR_FULL_SEARCH: f64 = 4.0;

/// The number of members that are added to the candidate vertices before the interior ones are
/// removed. Small batches keep the list of candidates short.
const MEMBERS_PER_BATCH: usize = 16;

/// The most axes on which building a hull finds the vertices faster than the search does.
const MOST_AXES_FOR_A_HULL: usize = 4;
/// The largest share of determinants that may need exact arithmetic for the hull to stay faster.
const MOST_UNCERTAIN_SIGNS: f64 = 1e-3;

pub const DIVERGENCE: Definition = Definition {
    facts: Facts {
        dimension: Dimension::Ratio,
        defined_from: 3,
        needs: Needs::Coordinates,
        ..Facts::new("fdiv", "functional divergence")
    },
    prepare: |pool, _| {
        let points = pool.points()?;
        let builds_hulls = points.dims() <= MOST_AXES_FOR_A_HULL
            && growing_hull::share_of_uncertain_signs(points) <= MOST_UNCERTAIN_SIGNS;
        Ok(Box::new(Divergence { points, builds_hulls }))
    },
};

struct Divergence<'a> {
    points: &'a Points,
    /// Whether the vertices of a new, large community are taken from its hull.
    builds_hulls: bool,
}

impl Measure for Divergence<'_> {
    fn scorer<'a>(&'a self, control: &'a Control) -> Box<dyn Scorer + 'a> {
        let points = self.points;
        Box::new(DivergenceScorer {
            points,
            members: Vec::new(),
            scaled: Vec::new(),
            sums: Vec::new(),
            vertices: Vertices::new(points.dims()),
            hull: self.builds_hulls.then(|| growing_hull::scorer(points, control)),
            processed: 0,
            distances: Vec::new(),
            deviations: Vec::new(),
            mean: None,
            level: Level::new(),
            control,
        })
    }

    fn score_work(&self, size: usize) -> f64 {
        let dims = self.points.dims();
        if self.builds_hulls && size > MEMBERS_PER_BATCH {
            return growing_hull::work(dims, size) + MEMBER_WORK * size as f64;
        }
        let searched = (size as f64 / (MEMBERS_PER_AXIS_FOR_FULL_SEARCH * dims as f64)).min(1.0);
        (size * dims) as f64 * (searched * SEARCH_WORK + SCAN_WORK * size as f64)
    }
}

struct DivergenceScorer<'a> {
    points: &'a Points,
    members: Vec<Species>,
    /// The members' coordinates, one member after another, each divided by the pool's extent on its
    /// axis.
    scaled: Vec<f64>,
    /// The sum of `scaled` on each axis.
    sums: Vec<f64>,
    vertices: Vertices,
    hull: Option<Box<dyn Scorer + 'a>>,
    /// The number of members that `vertices` accounts for.
    processed: usize,
    /// The distances g_i. Adding a member empties this list, and `update_distances` refills it.
    distances: Vec<f64>,
    /// The deviations |g_i - ḡ|.
    deviations: Vec<f64>,
    /// The mean distance ḡ, or `None` if all members coincide.
    mean: Option<f64>,
    level: Level,
    control: &'a Control,
}

impl DivergenceScorer<'_> {
    /// Brings the vertices, distances and deviations up to date with the members. Returns ḡ, or
    /// `None` if all members coincide.
    fn update_distances(&mut self) -> Result<Option<f64>> {
        if !self.distances.is_empty() {
            return Ok(self.mean);
        }
        let dims = self.points.dims();
        let size = self.members.len();
        if self.processed == 0 && size > MEMBERS_PER_BATCH {
            self.start_from_hull()?;
        }
        for member in self.processed..size {
            let point = &self.scaled[member * dims..][..dims];
            // A vertex is likely to be the farthest point in its direction from the centroid.
            let outwards = point.iter().zip(&self.sums).map(|(x, sum)| x - sum / size as f64);
            self.vertices.add(member, point, outwards);
            if member % MEMBERS_PER_BATCH == MEMBERS_PER_BATCH - 1 {
                self.control.check()?;
                self.vertices.find_vertices();
            }
        }
        self.processed = size;
        let vertices = self.vertices.find_vertices();
        let point = |member: usize| self.points.point(self.members[member] as usize);
        let mut centre = vec![0.0; dims];
        for &member in vertices {
            add_scaled(&mut centre, 1.0 / vertices.len() as f64, point(member));
        }

        self.distances
            .extend((0..size).map(|member| squared_distance(point(member), &centre).sqrt()));
        let mean = simd::total(self.level, &self.distances) / size as f64;
        self.deviations.clear();
        self.deviations.extend(self.distances.iter().map(|distance| (distance - mean).abs()));
        self.mean = (vertices.len() > 1 && mean > 0.0).then_some(mean);
        Ok(self.mean)
    }

    /// Builds the members' hull, if this scorer builds hulls, and takes its corners as the
    /// candidate vertices.
    fn start_from_hull(&mut self) -> Result<()> {
        let Some(mut hull) = self.hull.take() else { return Ok(()) };
        hull.clear();
        hull.add(&self.members);
        if let Some(hull_vertices) = hull.hull_vertices()? {
            self.use_hull_vertices(hull_vertices);
        }
        self.hull = Some(hull);
        Ok(())
    }
}

impl Scorer for DivergenceScorer<'_> {
    fn clear(&mut self) {
        self.members.clear();
        self.scaled.clear();
        self.sums.clear();
        self.vertices.clear();
        self.processed = 0;
    }

    fn add(&mut self, species: &[Species]) {
        self.members.extend_from_slice(species);
        self.distances.clear();
        self.sums.resize(self.points.dims(), 0.0);
        for &i in species {
            let axes = self.points.point(i as usize).iter().zip(self.points.extents());
            for ((x, &extent), sum) in axes.zip(&mut self.sums) {
                let scaled = if extent > 0.0 { x / extent } else { 0.0 };
                self.scaled.push(scaled);
                *sum += scaled;
            }
        }
    }

    fn value(&mut self) -> Result<Option<f64>> {
        let Some(mean) = self.update_distances()? else { return Ok(None) };
        let mean_deviation = simd::total(self.level, &self.deviations) / self.members.len() as f64;
        Ok(Some(mean / (mean_deviation + mean)))
    }

    fn weighted_value(&mut self, shares: &[f64]) -> Result<Option<f64>> {
        let Some(mean) = self.update_distances()? else { return Ok(None) };
        let weighted = |values: &[f64]| simd::dot(self.level, values, shares);
        Ok(Some((weighted(&self.distances) / (weighted(&self.deviations) + mean)).min(1.0)))
    }

    /// With only one or two new members, it is faster to check them against the vertices so far.
    fn wants_hull_vertices(&self) -> bool {
        self.members.len() > self.processed + 2
    }

    fn use_hull_vertices(&mut self, hull_vertices: &HullVertices) {
        let dims = self.points.dims();
        self.vertices.clear();
        for (&member, outwards) in
            hull_vertices.members.iter().zip(hull_vertices.directions.chunks_exact(dims))
        {
            self.vertices.add(
                member,
                &self.scaled[member * dims..][..dims],
                outwards.iter().copied(),
            );
        }
        self.processed = self.members.len();
    }
}

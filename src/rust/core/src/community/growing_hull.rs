//! The convex hull of one growing community, and its volume.
//!
//! The hull starts as a simplex of d + 1 members, where d is the number of axes, and [`Hull`] adds
//! the other members one at a time. Its volume is the sum of the cones from one point over its
//! *facets*, the faces of dimension d - 1. Until the members span all d axes they are *flat*, and
//! the volume is 0.
//!
//! The cost of a member grows with the number of facets, which in practice rises about fivefold
//! with each axis. `docs/extremal.md` describes the method.

use crate::{
    Result,
    community::{HullVertices, Scorer},
    control::Control,
    geometry::{AffineHull, Axes, Flat, Hull, Minors, add_scaled, affine_hull, certain_sign, dot},
    pool::{Points, Species},
    random::Random,
};

/// The fewest new members that are sorted by their distance from their mean. The mean of fewer says
/// too little about where the middle of the community is.
const FEWEST_MEMBERS_TO_SORT: usize = 8;

/// The number of determinants that [`share_of_uncertain_signs`] samples.
const SAMPLED_DETERMINANTS: usize = 4096;

/// The work of adding one member, apart from its facets.
const MEMBER_WORK: f64 = 70.0;
/// The work of one facet that a member creates.
const FACET_WORK: f64 = 0.8;
/// The factor by which each further axis multiplies the number of facets.
const FACET_GROWTH_PER_AXIS: f64 = 5.2;

/// The number of members per axis at which a new member creates half as many facets as it does in a
/// large hull.
const MEMBERS_PER_AXIS_AT_HALF_WORK: f64 = 4.0;

/// The predicted work of building the hull of `size` species on `dims` axes.
pub fn work(dims: usize, size: usize) -> f64 {
    let saturation = size as f64 / (size as f64 + MEMBERS_PER_AXIS_AT_HALF_WORK * dims as f64);
    size as f64 * (MEMBER_WORK + FACET_WORK * saturation * FACET_GROWTH_PER_AXIS.powi(dims as i32))
}

/// A scorer whose value is the volume of the hull.
pub fn scorer<'a>(points: &'a Points, control: &'a Control) -> Box<dyn Scorer + 'a> {
    hull_scorer(points, control)
}

/// A summary of the hull of some points.
pub struct Boundary {
    pub volume: f64,
    pub facet_count: usize,
    /// The species that are the corners of one of the facets.
    pub one_facet: Vec<usize>,
}

/// The boundary of the hull of all the `points`, or `None` if they are flat.
pub fn boundary(points: &Points, control: &Control) -> Result<Option<Boundary>> {
    let mut scorer = hull_scorer(points, control);
    scorer.add(&Vec::from_iter(0..points.size() as Species));
    scorer.boundary()
}

trait HullScorer: Scorer {
    /// The boundary of the members' hull, in which a corner is a position among the members.
    fn boundary(&mut self) -> Result<Option<Boundary>>;
}

/// The scorer is compiled for each number of axes, so that the loops over the axes unroll.
fn hull_scorer<'a>(points: &'a Points, control: &'a Control) -> Box<dyn HullScorer + 'a> {
    let builders = [
        GrowingHull::<1>::boxed,
        GrowingHull::<2>::boxed,
        GrowingHull::<3>::boxed,
        GrowingHull::<4>::boxed,
        GrowingHull::<5>::boxed,
        GrowingHull::<6>::boxed,
        GrowingHull::<7>::boxed,
        GrowingHull::<8>::boxed,
    ];
    builders[points.dims() - 1](points, control)
}

/// The share of orientation determinants whose sign is lost in rounding error, and so needs exact
/// arithmetic. It is estimated from a fixed sample of sets of d + 1 species. A set with two
/// identical species does not count as uncertain.
pub fn share_of_uncertain_signs(points: &Points) -> f64 {
    let dims = points.dims();
    let mut minors = Minors::default();
    let mut random = Random::new(0, 0);
    let is_uncertain = |_: &usize| {
        let corners: Vec<&[f64]> =
            (0..=dims).map(|_| points.point(random.below(points.size()))).collect();
        minors.fill(dims, dims, |row, axis| corners[row + 1][axis] - corners[0][axis]);
        let has_twins = (1..=dims).any(|at| corners[..at].contains(&corners[at]));
        !has_twins && certain_sign(minors.of(Axes::all(dims)), minors.error()).is_none()
    };
    (0..SAMPLED_DETERMINANTS).filter(is_uncertain).count() as f64 / SAMPLED_DETERMINANTS as f64
}

/// The scorer of hull volume on `D` axes.
struct GrowingHull<'a, const D: usize> {
    points: &'a Points,
    members: Vec<[f64; D]>,
    /// The number of members that `span` and `hull` account for.
    processed: usize,
    span: Span,
    /// The members that are next to join the hull, as pairs of a sorting key and the member's
    /// position. The key is lowest for the outermost member.
    queue: Vec<(f32, u32)>,
    hull: Hull<D>,
    /// For each point that `hull` keeps, its position among the members.
    member_of_vertex: Vec<usize>,
    hull_vertices: HullVertices,
    /// For each point that `hull` keeps, the sum of the unit normals of its facets, or NaN if it is
    /// a corner of none.
    outward_normals: Vec<[f64; D]>,
    control: &'a Control,
}

/// What is known of the dimension that the members span.
enum Span {
    /// The members have not been examined, or are too few to have a volume.
    Unknown,
    /// The members lie in this affine subspace, and have no volume.
    Flat(Box<Flat>),
    /// The members span all axes, and their hull has been started.
    AllAxes,
}

impl<const D: usize> GrowingHull<'_, D> {
    fn boxed<'a>(points: &'a Points, control: &'a Control) -> Box<dyn HullScorer + 'a> {
        Box::new(GrowingHull {
            points,
            members: Vec::new(),
            processed: 0,
            span: Span::Unknown,
            queue: Vec::new(),
            hull: Hull::<D>::default(),
            member_of_vertex: Vec::new(),
            hull_vertices: HullVertices::default(),
            outward_normals: Vec::new(),
            control,
        })
    }

    /// Queues the members from position `first` on, in decreasing order of their standardised
    /// distance from their mean. The outermost members enclose most of the others, so few facets
    /// are created only to be removed.
    fn queue_from(&mut self, first: usize) {
        self.queue.clear();
        let new = &self.members[first..];
        self.queue.extend((first..self.members.len()).map(|member| (0.0, member as u32)));
        if new.len() < FEWEST_MEMBERS_TO_SORT {
            return;
        }
        for axis in 0..D {
            let mean = new.iter().map(|point| point[axis]).sum::<f64>() / new.len() as f64;
            let square = |point: &[f64; D]| (point[axis] - mean).powi(2);
            let scale = 1.0 / new.iter().map(square).sum::<f64>().max(f64::MIN_POSITIVE);
            for (entry, point) in self.queue.iter_mut().zip(new) {
                entry.0 -= (square(point) * scale) as f32;
            }
        }
        self.queue.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    }

    /// Starts the hull as the simplex of the members at positions `corners` of the queue, and
    /// removes those members from the queue.
    fn start_from(&mut self, corners: Vec<usize>) -> Result<()> {
        self.member_of_vertex = corners;
        self.member_of_vertex
            .iter_mut()
            .for_each(|corner| *corner = self.queue[*corner].1 as usize);
        self.queue.retain(|entry| !self.member_of_vertex.contains(&(entry.1 as usize)));
        self.span = Span::AllAxes;
        self.hull.start(self.member_of_vertex.iter().map(|&member| self.members[member]))
    }
}

impl<const D: usize> HullScorer for GrowingHull<'_, D> {
    fn boundary(&mut self) -> Result<Option<Boundary>> {
        self.value()?;
        let first_facet = self.hull.facets().next().filter(|_| matches!(self.span, Span::AllAxes));
        Ok(first_facet.map(|(corners, _)| Boundary {
            volume: self.hull.volume(),
            facet_count: self.hull.facets().count(),
            one_facet: corners.iter().map(|&corner| self.member_of_vertex[corner]).collect(),
        }))
    }
}

impl<const D: usize> Scorer for GrowingHull<'_, D> {
    fn clear(&mut self) {
        self.members.clear();
        self.processed = 0;
        self.span = Span::Unknown;
    }

    fn add(&mut self, species: &[Species]) {
        let point = |&i: &Species| std::array::from_fn(|axis| self.points.point(i as usize)[axis]);
        self.members.extend(species.iter().map(point));
    }

    fn value(&mut self) -> Result<Option<f64>> {
        let first = std::mem::replace(&mut self.processed, self.members.len());
        let new = &self.members[first..];
        match &self.span {
            Span::AllAxes => self.queue_from(first),
            Span::Unknown if self.members.len() <= D => return Ok(Some(0.0)),
            Span::Flat(flat) if new.iter().all(|point| flat.holds(point)) => return Ok(Some(0.0)),
            _ => {
                self.queue_from(0);
                let queued = self.queue.iter().map(|entry| &self.members[entry.1 as usize][..]);
                match affine_hull(queued, self.points.extents()) {
                    AffineHull::Flat(flat) => {
                        self.span = Span::Flat(flat);
                        return Ok(Some(0.0));
                    }
                    AffineHull::Simplex(corners) => self.start_from(corners)?,
                }
            }
        }
        for &(_, member) in &self.queue {
            self.hull.add(&self.members[member as usize], self.control)?;
            self.member_of_vertex.resize(self.hull.vertex_count(), member as usize);
        }
        Ok(Some(self.hull.volume()))
    }

    fn hull_vertices(&mut self) -> Result<Option<&HullVertices>> {
        self.value()?;
        if !matches!(self.span, Span::AllAxes) {
            return Ok(None);
        }
        // The sum of the unit normals about a vertex points out of the hull there.
        self.outward_normals.clear();
        self.outward_normals.resize(self.member_of_vertex.len(), [f64::NAN; D]);
        for (corners, normal) in self.hull.facets() {
            let scaled: [f64; D] =
                std::array::from_fn(|axis| normal[axis] * self.points.extents()[axis]);
            let factor = 1.0 / dot(&scaled, &scaled).sqrt().max(f64::MIN_POSITIVE);
            for corner in corners {
                let outward = &mut self.outward_normals[corner];
                *outward = if outward[0].is_nan() { [0.0; D] } else { *outward };
                add_scaled(outward, factor, &scaled);
            }
        }
        self.hull_vertices.members.clear();
        self.hull_vertices.directions.clear();
        for (&member, outward) in self
            .member_of_vertex
            .iter()
            .zip(&self.outward_normals)
            .filter(|(_, out)| !out[0].is_nan())
        {
            self.hull_vertices.members.push(member);
            self.hull_vertices.directions.extend(outward);
        }
        Ok(Some(&self.hull_vertices))
    }
}

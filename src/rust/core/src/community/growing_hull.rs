//! The convex hull of one growing community, and its volume.
//!
//! The hull starts as a simplex of d + 1 members, where d is the number of axes, and [`Hull`] adds
//! the other members one at a time. Its volume is the sum of the cones from one point over its
//! *facets*, the faces of dimension d - 1. Until the members span all d axes they are *flat*, and
//! the volume is 0.
//!
//! On two axes, the first area of a community comes from [`Quickhull`], which is several times
//! faster but cannot grow. The cost of a member grows with the number of facets, which in practice
//! rises about fivefold with each axis. `docs/extremal.md` describes the method.

use crate::{
    Result,
    community::{HullVertices, Scorer},
    control::Control,
    geometry::{
        AffineHull, Axes, Flat, Hull, Minors, Quickhull, add_scaled, affine_hull, certain_sign,
        dot, factorial,
    },
    pool::{Points, Species},
    random::Random,
};

/// The fewest new members that are sorted by their distance from their mean. The mean of fewer says
/// too little about where the middle of the community is.
const FEWEST_MEMBERS_TO_SORT: usize = 8;

/// New members are sorted into this many classes of distance, each 4% nearer than the one before.
const DISTANCE_CLASSES: usize = 48;

/// A simplex whose determinant is above this share of the pool's box is not flat, on any number of
/// axes.
const SURELY_NOT_FLAT: f64 = 1e-6;

/// The number of determinants that [`share_of_uncertain_signs`] samples.
const SAMPLED_DETERMINANTS: usize = 4096;

/// The work of adding one member, for each axis, apart from its facets.
const MEMBER_WORK: f64 = 9.0;
/// The work of one facet that a member creates.
const FACET_WORK: f64 = 0.5;
/// The factor by which each further axis multiplies the number of facets.
const FACET_GROWTH_PER_AXIS: f64 = 5.2;

/// The number of members per axis at which a new member creates half as many facets as it does in a
/// large hull.
const MEMBERS_PER_AXIS_AT_HALF_WORK: f64 = 4.0;

/// The predicted work of building the hull of `size` species on `dims` axes.
pub fn work(dims: usize, size: usize) -> f64 {
    let saturation = size as f64 / (size as f64 + MEMBERS_PER_AXIS_AT_HALF_WORK * dims as f64);
    let facets = saturation * FACET_GROWTH_PER_AXIS.powi(dims as i32);
    size as f64 * (MEMBER_WORK * dims as f64 + FACET_WORK * facets)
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
    /// The positions of the members that are next to join the hull, the outermost first.
    queue: Vec<usize>,
    /// Scratch space for those members' squared distances from their mean.
    distances: Vec<f32>,
    hull: Hull<D>,
    quickhull: Quickhull,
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
    /// No value has been asked for yet.
    Fresh,
    /// No hull has been started, perhaps because the members are too few to have a volume.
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
            span: Span::Fresh,
            queue: Vec::new(),
            distances: Vec::new(),
            hull: Hull::<D>::default(),
            quickhull: Quickhull::default(),
            member_of_vertex: Vec::new(),
            hull_vertices: HullVertices::default(),
            outward_normals: Vec::new(),
            control,
        })
    }

    /// Queues the members from position `first` on, in roughly decreasing order of their
    /// standardised distance from their mean. The outermost members enclose most of the others, so
    /// few facets are created only to be removed.
    fn queue_from(&mut self, first: usize) {
        self.queue.clear();
        self.queue.extend(first..self.members.len());
        if self.queue.len() < FEWEST_MEMBERS_TO_SORT {
            return;
        }
        standardised_squares(&self.members[first..], &mut self.distances);
        // A counting sort. The bits of a positive float grow like its logarithm, by 2^23 for each
        // doubling.
        let farthest = self.distances.iter().map(|square| square.to_bits()).max().unwrap_or(0);
        let class = |square: &f32| {
            (((farthest - square.to_bits()) >> 20) as usize).min(DISTANCE_CLASSES - 1)
        };
        let mut starts = [0; DISTANCE_CLASSES];
        self.distances.iter().for_each(|square| starts[class(square)] += 1);
        starts.iter_mut().fold(0, |before, start| before + std::mem::replace(start, before));
        for (square, member) in self.distances.iter().zip(first..) {
            self.queue[starts[class(square)]] = member;
            starts[class(square)] += 1;
        }
    }

    /// Adds the new members to the hull, and returns its volume.
    fn grow(&mut self) -> Result<f64> {
        let first = std::mem::replace(&mut self.processed, self.members.len());
        let new = &self.members[first..];
        match &self.span {
            Span::AllAxes => self.queue_from(first),
            Span::Fresh | Span::Unknown if self.members.len() <= D => return Ok(0.0),
            Span::Flat(flat) if new.iter().all(|point| flat.holds(point)) => return Ok(0.0),
            _ => self.start()?,
        }
        if !matches!(self.span, Span::AllAxes) {
            return Ok(0.0);
        }
        for &member in &self.queue {
            self.hull.add(&self.members[member], self.control)?;
            if self.member_of_vertex.len() < self.hull.vertex_count() {
                self.member_of_vertex.push(member);
            }
        }
        Ok(self.hull.volume())
    }

    fn is_surely_not_flat(&self, volume: f64) -> bool {
        volume * factorial(D) > SURELY_NOT_FLAT * self.points.extents().iter().product::<f64>()
    }

    /// Queues all members, and starts the hull from some of them unless they are flat.
    fn start(&mut self) -> Result<()> {
        self.queue_from(0);
        self.span = Span::AllAxes;
        // The outermost members nearly always span the axes, and then need no search.
        self.start_from_front()?;
        if !self.is_surely_not_flat(self.hull.volume()) {
            let queued = self.queue.iter().map(|&member| &self.members[member][..]);
            match affine_hull(queued, self.points.extents()) {
                AffineHull::Flat(flat) => self.span = Span::Flat(flat),
                AffineHull::Simplex(mut corners) => {
                    corners.sort_unstable();
                    corners
                        .into_iter()
                        .enumerate()
                        .for_each(|(front, at)| self.queue[front..=at].rotate_right(1));
                    self.start_from_front()?;
                }
            }
        }
        self.queue.drain(..=D);
        Ok(())
    }

    fn start_from_front(&mut self) -> Result<()> {
        self.queue[..=D].clone_into(&mut self.member_of_vertex);
        self.hull.start(self.member_of_vertex.iter().map(|&member| self.members[member]))
    }
}

/// Each point's squared distance from the mean of all, when every axis is scaled to one variance.
fn standardised_squares<const D: usize>(points: &[[f64; D]], squares: &mut Vec<f32>) {
    let mut mean = [0.0; D];
    points.iter().for_each(|point| add_scaled(&mut mean, 1.0 / points.len() as f64, point));
    let of_point = |point: &[f64; D]| {
        std::array::from_fn::<f64, D, _>(|axis| (point[axis] - mean[axis]).powi(2))
    };
    let mut totals = [f64::MIN_POSITIVE; D];
    points.iter().for_each(|point| add_scaled(&mut totals, 1.0, &of_point(point)));
    let scales = totals.map(f64::recip);
    squares.clear();
    squares.extend(points.iter().map(|point| dot(&of_point(point), &scales) as f32));
}

impl<const D: usize> HullScorer for GrowingHull<'_, D> {
    fn boundary(&mut self) -> Result<Option<Boundary>> {
        self.grow()?;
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
        self.span = Span::Fresh;
    }

    fn add(&mut self, species: &[Species]) {
        let (points, _) = self.points.coordinates().as_chunks::<D>();
        self.members.extend(species.iter().map(|&i| points[i as usize]));
    }

    fn value(&mut self) -> Result<Option<f64>> {
        if D == 2 && self.members.len() > D && matches!(self.span, Span::Fresh) {
            self.span = Span::Unknown;
            let area = self.quickhull.area(self.members.as_flattened().as_chunks().0);
            if self.is_surely_not_flat(area) {
                return Ok(Some(area));
            }
        }
        self.grow().map(Some)
    }

    fn hull_vertices(&mut self) -> Result<Option<&HullVertices>> {
        self.grow()?;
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

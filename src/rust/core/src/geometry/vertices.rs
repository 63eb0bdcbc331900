//! The vertices of the convex hull of a growing set of points, found without building the hull.
//!
//! A point is a vertex if it lies more than [`FLAT`] outside the hull of the others. Of identical
//! points, one is kept. Each vertex p stores a direction u that proves it to be one:
//!
//! ```text
//! x · u < p · u - FLAT |u|   for every other point x.
//! ```
//!
//! Checking that takes O(d) for each new point x on d axes. Only where the check fails does
//! [`Separation`] search for another direction, or show that there is none. See docs/additive.md.

use super::{dot, separation::Separation, tolerance::FLAT};

/// The points that may still be vertices, each with its direction.
pub struct Vertices {
    dims: usize,
    /// The caller's number for each point.
    labels: Vec<usize>,
    /// How many of the leading points are known to be vertices among themselves.
    checked: usize,
    /// The coordinates of the points, one point after another.
    points: Vec<f64>,
    /// The direction u of each point, laid out like `points`.
    directions: Vec<f64>,
    separation: Separation,
}

impl Vertices {
    pub fn new(dims: usize) -> Self {
        Self {
            dims,
            labels: Vec::new(),
            checked: 0,
            points: Vec::new(),
            directions: Vec::new(),
            separation: Separation::default(),
        }
    }

    pub fn clear(&mut self) {
        self.labels.clear();
        self.points.clear();
        self.directions.clear();
        self.checked = 0;
    }

    /// Adds a point. `guess` is a direction in which it may be the farthest of all points. A wrong
    /// guess only costs time.
    pub fn add(&mut self, label: usize, point: &[f64], guess: impl Iterator<Item = f64>) {
        self.labels.push(label);
        self.points.extend_from_slice(point);
        self.directions.extend(guess);
    }

    /// Drops the points that are not vertices, and returns the labels of the rest in the order in
    /// which they were added.
    pub fn find_vertices(&mut self) -> &[usize] {
        // A constant number of axes lets every loop over them unroll.
        match self.dims {
            2 => self.drop_non_vertices(2),
            3 => self.drop_non_vertices(3),
            4 => self.drop_non_vertices(4),
            5 => self.drop_non_vertices(5),
            dims => self.drop_non_vertices(dims),
        }
        &self.labels
    }

    #[inline(always)]
    fn drop_non_vertices(&mut self, dims: usize) {
        let mut old_count = self.checked;
        for at in (0..self.labels.len()).rev() {
            let own = at * dims..(at + 1) * dims;
            let point = &self.points[own.start..][..dims];
            let direction = &mut self.directions[own.start..][..dims];
            let before = &self.points[..own.start];
            let after = &self.points[own.end..];
            let others = before.chunks_exact(dims).chain(after.chunks_exact(dims));
            let threshold = dot(point, direction) - FLAT * dot(direction, direction).sqrt();
            // An old vertex has already been checked against the other old ones.
            let is_old = at < old_count;
            let unchecked =
                self.points[if is_old { old_count * dims } else { 0 }..].chunks_exact(dims);
            let wanted = unchecked.len() - usize::from(!is_old);
            if unchecked.filter(|other| dot(other, direction) < threshold).count() == wanted {
                continue;
            }
            if let Some(found) = self.separation.find(point, others, FLAT) {
                direction.copy_from_slice(found);
            } else {
                old_count -= usize::from(is_old);
                self.labels.remove(at);
                self.points.drain(own.clone());
                self.directions.drain(own);
            }
        }
        self.checked = self.labels.len();
    }
}

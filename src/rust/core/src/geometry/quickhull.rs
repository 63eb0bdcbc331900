//! The area of the convex hull of points in the plane, by Quickhull.
//!
//! The line from the leftmost point to the rightmost splits the points in two. For the points
//! beyond an edge ab, the farthest one c is on the hull, and adds the triangle abc. The points
//! beyond ac and those beyond cb are then treated in the same way, and the rest are dropped. That
//! takes O(n log n) time on typical points.
//!
//! The area is a sum of positive terms. A point whose side is lost in rounding makes a triangle
//! whose area is only that rounding, so the area needs no exact signs, though a list of vertices
//! would.
//!
//! Source: Eddy (1977), A new convex hull algorithm for planar sets, ACM Transactions on
//! Mathematical Software 3, 398-403.

use std::hint::select_unpredictable;

type Point = [f64; 2];

/// The working memory of [`area`](Self::area).
#[derive(Default)]
pub struct Quickhull {
    /// The points beyond each edge that waits, one edge after another, and then unused room.
    beyond: Vec<Point>,
    /// The edges that wait, the last of them first.
    edges: Vec<Edge>,
}

struct Edge {
    ends: [Point; 2],
    /// Where its points start and end in `beyond`.
    start: usize,
    end: usize,
}

/// Twice the area of the triangle that `point` forms with an edge, if it is on the edge's left. It
/// is negative on the right, and exactly 0 at either end.
#[inline(always)]
fn height([from, to]: [Point; 2], point: Point) -> f64 {
    (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])
}

/// One of the `points` with the largest `key`. There must be a point.
#[inline(always)]
fn largest(points: &[Point], key: impl Fn(Point) -> f64) -> Point {
    let mut most = f64::MIN;
    let mut best = 0;
    for (at, &point) in points.iter().enumerate() {
        best = select_unpredictable(key(point) > most, at, best);
        most = if key(point) > most { key(point) } else { most };
    }
    points[best]
}

impl Quickhull {
    pub fn area(&mut self, points: &[Point]) -> f64 {
        self.beyond.resize(self.beyond.len().max(2 * points.len()), Point::default());
        self.beyond[..points.len()].copy_from_slice(points);
        let left = largest(points, |point| -point[0]);
        let right = largest(points, |point| point[0]);
        self.split(0, points.len(), [[left, right], [right, left]]);
        let mut twice_area = 0.0;
        while let Some(Edge { ends, start, end }) = self.edges.pop() {
            let farthest = largest(&self.beyond[start..end], |point| height(ends, point));
            twice_area += height(ends, farthest);
            if end - start > 1 {
                self.split(start, end, [[ends[0], farthest], [farthest, ends[1]]]);
            }
        }
        twice_area / 2.0
    }

    /// Replaces the last points of `beyond`, from `start` to `end`, by those that are beyond either
    /// of two `edges`, and lets each edge that has any wait.
    #[inline(always)]
    fn split(&mut self, start: usize, end: usize, edges: [[Point; 2]; 2]) {
        let (first, second) = self.beyond[start..].split_at_mut(end - start);
        let mut counts = [0, 0];
        for at in 0..first.len() {
            // Each point is written to both lists, and only one that it belongs to grows.
            let point = first[at];
            let is_beyond = edges.map(|edge| height(edge, point) > 0.0);
            first[counts[0]] = point;
            second[counts[1]] = point;
            counts[0] += usize::from(is_beyond[0]);
            counts[1] += usize::from(is_beyond[1] & !is_beyond[0]);
        }
        let middle = start + counts[0];
        self.beyond.copy_within(end..end + counts[1], middle);
        for (ends, start, end) in
            [(edges[0], start, middle), (edges[1], middle, middle + counts[1])]
        {
            if start < end {
                self.edges.push(Edge { ends, start, end });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{control::Control, geometry::Hull, random::Random};

    #[test]
    fn points_with_ties_and_repeats_have_the_area_of_the_growing_hull() {
        let mut quickhull = Quickhull::default();
        for trial in 0..300 {
            let mut random = Random::new(8, trial);
            let steps = [3, 7, 1 << 30][trial % 3];
            let mut coordinate = || random.below(steps) as f64 / steps as f64;
            let mut points = vec![[0.25, 0.25], [0.5, 0.25], [0.25, 0.5]];
            points.extend((0..trial / 3).map(|_| [coordinate(), coordinate()]));
            let mut hull = Hull::<2>::default();
            hull.start(points[..3].iter().copied()).unwrap();
            points.iter().for_each(|point| hull.add(point, &Control::default()).unwrap());
            assert!((quickhull.area(&points) - hull.volume()).abs() < 1e-15, "trial {trial}");
        }
    }
}

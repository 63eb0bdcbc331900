//! The geometry of sets of points: exact predicates, convex hulls and their intersections,
//! enclosing balls and k-d trees. Nothing here knows of species or probabilities.
//!
//! A point is a slice or array of coordinates, and d, `D` or `dims` is the number of axes. An
//! *extent* is the range of all the points that a caller may pass, on one axis.

mod ball;
mod flat;
mod hull;
mod integers;
mod kd_tree;
mod minors;
mod pencil;
mod polytope;
mod predicates;
mod quickhull;
mod rotation;
mod separation;
pub mod tolerance;
mod vertices;

pub use ball::Ball;
pub use flat::{AffineHull, Flat, affine_hull};
pub use hull::Hull;
pub use kd_tree::{KdNode, KdTree};
pub use minors::{Axes, MAX_DIMS, Minors};
pub use pencil::{Pencil, Ray};
pub use polytope::{HalfSpace, Polytope};
pub use predicates::{Sign, angle_at, certain_sign, in_circle, orientation};
pub use quickhull::Quickhull;
pub use rotation::Rotation;
pub use vertices::Vertices;

/// The inner product of two vectors, over the length of the shorter.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Adds `factor` times `direction` to `vector`.
#[inline]
pub fn add_scaled(vector: &mut [f64], factor: f64, direction: &[f64]) {
    vector.iter_mut().zip(direction).for_each(|(x, step)| *x += factor * step);
}

#[inline]
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// The factorial d! of `dims`. A simplex's volume is the absolute determinant of its edges over d!.
pub fn factorial(dims: usize) -> f64 {
    (1..=dims).map(|k| k as f64).product()
}

//! Solids that are given by a function of space.

mod cell;
mod grid;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use nalgebra::Vector2;

use super::triangle::Point;
use super::{Mesh, MeshError};
use crate::math::{Bounds, Transform};

/// The solid where a function is negative. Clones share the function.
///
/// Any level function gives the right surface. Blends and offsets are measured in its values, so
/// they are in metres only where it is a distance, as it is for the ready-made solids.
///
/// ```
/// # use ashlar::{Bounds, geometry::Implicit};
/// let bead = Implicit::sphere([0.0; 3], 1.0).difference(Implicit::capsule([0.0, -2.0, 0.0], [0.0, 2.0, 0.0], 0.4));
/// let mesh = bead.mesh(&Bounds { min: [-1.1; 3], max: [1.1; 3] }, 0.1)?;
/// assert_eq!(mesh.report()?.euler_number, 0);
/// # Ok::<(), ashlar::MeshError>(())
/// ```
#[derive(Clone)]
pub struct Implicit(Arc<dyn Fn(Point) -> f64 + Send + Sync>);

impl Implicit {
    /// The solid where `level` is negative.
    pub fn new(level: impl Fn([f64; 3]) -> f64 + Send + Sync + 'static) -> Self {
        Self::of(move |point| level(point.into()))
    }

    /// A ball.
    pub fn sphere(center: [f64; 3], radius: f64) -> Self {
        Self::of(move |point| (point - Point::from(center)).norm() - radius)
    }

    /// A box around the origin.
    pub fn cuboid(size: [f64; 3]) -> Self {
        Self::of(move |point| {
            let beyond = point.abs() - 0.5 * Point::from(size);
            beyond.map(|gap| greater(gap, 0.0)).norm() + beyond.max().min(0.0)
        })
    }

    /// A tube of radius `minor` around a level circle of radius `major` about the origin.
    pub fn torus(major: f64, minor: f64) -> Self {
        Self::of(move |point| Vector2::new(point.xz().norm() - major, point.y).norm() - minor)
    }

    /// All within `radius` of the line between two points.
    pub fn capsule(from: [f64; 3], to: [f64; 3], radius: f64) -> Self {
        let (from, axis) = (Point::from(from), Point::from(to) - Point::from(from));
        let per_length = axis / axis.norm_squared().max(f64::MIN_POSITIVE);
        Self::of(move |point| (point - from - axis * (point - from).dot(&per_length).clamp(0.0, 1.0)).norm() - radius)
    }

    /// Moves, turns and scales the solid. Under an uneven scale, distances become lower bounds.
    #[must_use]
    pub fn transformed(self, transform: Transform) -> Self {
        let (place, scale) = (transform.affine(), Point::from(transform.scale).abs().min());
        match place.linear.try_inverse() {
            Some(inverse) => Self::of(move |point| scale * (self.0)(inverse * (point - place.translation))),
            None => Self::of(|_| f64::MAX),
        }
    }

    /// Grows the solid by `distance`, which rounds its edges, or shrinks it by a negative one.
    #[must_use]
    pub fn offset(self, distance: f64) -> Self {
        Self::of(move |point| (self.0)(point) - distance)
    }

    /// What is in either.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        self.smooth_union(other, 0.0)
    }

    /// What is in both.
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        self.smooth_intersection(other, 0.0)
    }

    /// What is in this one and not in the other.
    #[must_use]
    pub fn difference(self, other: Self) -> Self {
        self.smooth_difference(other, 0.0)
    }

    /// A union with a fillet that reaches `width` from where the surfaces meet.
    #[must_use]
    pub fn smooth_union(self, other: Self, width: f64) -> Self {
        Self::of(move |point| -blend(-(self.0)(point), -(other.0)(point), width))
    }

    /// An intersection that is rounded off for `width` from where the surfaces meet.
    #[must_use]
    pub fn smooth_intersection(self, other: Self, width: f64) -> Self {
        Self::of(move |point| blend((self.0)(point), (other.0)(point), width))
    }

    /// A difference that is rounded off for `width` from where the surfaces meet.
    #[must_use]
    pub fn smooth_difference(self, other: Self, width: f64) -> Self {
        Self::of(move |point| blend((self.0)(point), -(other.0)(point), width))
    }

    /// The function's value at `point`.
    pub fn level(&self, point: [f64; 3]) -> f64 {
        (self.0)(point.into())
    }

    /// The surface of what is within `bounds`, found in parallel on a grid of `cell_size`.
    ///
    /// It is always a closed manifold, with a lid where the bounds cut the solid, and has normals from
    /// the gradient. Details below a cell are lost. A value that is NaN is an error.
    pub fn mesh(&self, bounds: &Bounds, cell_size: f64) -> Result<Mesh, MeshError> {
        grid::Grid::sample(self, bounds, cell_size)?.mesh()
    }

    fn of(level: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Self {
        Self(Arc::new(level))
    }
}

impl fmt::Debug for Implicit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Implicit").finish_non_exhaustive()
    }
}

/// Unlike `f64::max`, it hands a NaN on, so that meshing reports it.
fn greater(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

/// The greater value, plus a parabola that takes the kink out where they are within `width`.
fn blend(a: f64, b: f64, width: f64) -> f64 {
    let overlap = (width - (a - b).abs()).max(0.0);
    greater(a, b) + overlap * overlap / (4.0 * greater(width, f64::MIN_POSITIVE))
}

//! Implicit surfaces and signed distance fields (SDFs), with CSG and meshing by marching cubes.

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

/// An implicit solid: the region where a function, such as a signed distance field (SDF), is negative. Clones share
/// the function.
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
#[doc(alias("SDF", "signed distance field", "isosurface", "level set", "CSG"))]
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
            beyond.map(|gap| max_or_nan(gap, 0.0)).norm() + beyond.max().min(0.0)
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

    /// The CSG union of the two solids.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        self.smooth_union(other, 0.0)
    }

    /// The CSG intersection of the two solids.
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        self.smooth_intersection(other, 0.0)
    }

    /// The CSG difference: this solid with `other` removed.
    #[must_use]
    pub fn difference(self, other: Self) -> Self {
        self.smooth_difference(other, 0.0)
    }

    /// A union with a fillet that reaches `width` from where the surfaces meet.
    #[doc(alias("smooth minimum", "smin"))]
    #[must_use]
    pub fn smooth_union(self, other: Self, width: f64) -> Self {
        Self::of(move |point| -smooth_max(-(self.0)(point), -(other.0)(point), width))
    }

    /// An intersection that is rounded off for `width` from where the surfaces meet.
    #[must_use]
    pub fn smooth_intersection(self, other: Self, width: f64) -> Self {
        Self::of(move |point| smooth_max((self.0)(point), (other.0)(point), width))
    }

    /// A difference that is rounded off for `width` from where the surfaces meet.
    #[must_use]
    pub fn smooth_difference(self, other: Self, width: f64) -> Self {
        Self::of(move |point| smooth_max((self.0)(point), -(other.0)(point), width))
    }

    /// The function's value at `point`.
    pub fn level(&self, point: [f64; 3]) -> f64 {
        (self.0)(point.into())
    }

    /// Extracts the surface within `bounds` by marching cubes, in parallel, on a grid of `cell_size`.
    ///
    /// The result is always a closed manifold, capped where the bounds cut the solid, with normals from the
    /// gradient. Details smaller than a cell are lost. A value that is NaN is an error.
    #[doc(alias("marching cubes", "polygonize"))]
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

/// Unlike `f64::max`, this propagates NaN, so that meshing reports it.
fn max_or_nan(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

/// A quadratic smooth maximum, which blends where the values are within `width` of each other.
fn smooth_max(a: f64, b: f64, width: f64) -> f64 {
    let overlap = (width - (a - b).abs()).max(0.0);
    max_or_nan(a, b) + overlap * overlap / (4.0 * max_or_nan(width, f64::MIN_POSITIVE))
}

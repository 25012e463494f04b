//! Planar, cylindrical, spherical and box UV projection.

use std::f64::consts::{PI, TAU};

use crate::geometry::triangle::{Point, Triangle};
use crate::geometry::{Mesh, MeshError};
use crate::math::Transform;

/// How texture coordinates are projected onto a mesh, from a projector that is one unit wide about its origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UvProjection {
    /// Along Z, as onto [`shapes::quad`](crate::shapes::quad).
    Planar,
    /// Towards the Y axis, with u once around from the back and v from top to bottom.
    Cylindrical,
    /// Towards the origin, as onto [`shapes::sphere`](crate::shapes::sphere).
    Spherical,
    /// Along the axis that each triangle faces most, as onto [`shapes::cuboid`](crate::shapes::cuboid).
    Box,
}

impl Mesh {
    /// Replaces the first texture coordinates and drops the tangents. `projector` places and sizes the
    /// image; without one it is fitted to the bounds.
    ///
    /// Vertices are split at seams and poles. A triangle that spans the seam gets a u past 1.
    pub fn project_uvs(&mut self, projection: UvProjection, projector: Option<Transform>) -> Result<(), MeshError> {
        let faces = self.checked_faces()?;
        let place = projector.unwrap_or_else(|| self.fitted_projector()).affine();
        let inverse =
            place.linear.try_inverse().filter(|inverse| (inverse.sum() + place.translation.sum()).is_finite());
        let inverse =
            inverse.ok_or_else(|| MeshError::argument("projector", "it must be finite, and no scale may be 0"))?;
        let project = |&face: &[u32; 3]| {
            let corners = self.triangle(face).0.map(|corner| inverse * (corner - place.translation));
            projection.uvs(corners).map(|uv| uv.map(|value| (value as f32).clamp(f32::MIN, f32::MAX)))
        };
        let uvs: Vec<_> = faces.iter().flat_map(project).collect();
        (self.uvs[0], self.tangents) = (Vec::new(), Vec::new());
        self.uvs[0] = self.split_by(uvs, [0.0; 2]);
        Ok(())
    }

    fn fitted_projector(&self) -> Transform {
        let bounds = self.bounds();
        let center = if bounds.is_empty() { [0.0; 3] } else { bounds.center() };
        Transform::at(center).stretched(bounds.size().map(|size| if size > 0.0 { size } else { 1.0 }))
    }
}

impl UvProjection {
    fn uvs(self, corners: [Point; 3]) -> [[f64; 2]; 3] {
        let along =
            |right: Point, down: Point| corners.map(|corner| [0.5 + corner.dot(&right), 0.5 + corner.dot(&down)]);
        let around = |v: fn(Point) -> f64| {
            let longitudes = longitudes(corners);
            [0, 1, 2].map(|corner| [longitudes[corner], v(corners[corner])])
        };
        match self {
            Self::Planar => along(Point::x(), -Point::y()),
            Self::Cylindrical => around(|corner| 0.5 - corner.y),
            Self::Spherical => around(|corner| corner.xz().norm().atan2(corner.y) / PI),
            Self::Box => {
                let normal = Triangle(corners).area_vector();
                let front = Point::ith(normal.iamax(), normal[normal.iamax()].signum());
                let down = if front.y == 0.0 { -Point::y() } else { front.y * Point::z() };
                along(front.cross(&down), down)
            }
        }
    }
}

/// Returns each corner's u, unwrapped across the seam. A corner on the axis takes the mean of the others.
fn longitudes(corners: [Point; 3]) -> [f64; 3] {
    let own = corners.map(|corner| (corner.xz().norm() > 1e-6).then(|| (0.5 + corner.x.atan2(corner.z) / TAU).fract()));
    let greatest = own.into_iter().flatten().fold(0.0, f64::max);
    let own = own.map(|u| u.map(|u| if greatest - u > 0.5 { u + 1.0 } else { u }));
    let known = || own.into_iter().flatten();
    own.map(|u| u.unwrap_or(known().sum::<f64>() / known().count().max(1) as f64))
}

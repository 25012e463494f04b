//! Generated meshes, with normals, texture coordinates and exact tangents.
//!
//! Each is centred on the origin, and round ones stand along the Y axis. On round shapes u runs
//! once around from the back, and v from top to bottom. Each face of a box shows the whole image.
//!
//! ```
//! use ashlar::shapes::{self, Tessellation};
//! let ball = shapes::sphere(0.5);
//! let pebble = Tessellation::new(8).sphere(0.01);
//! assert!(pebble.primitive_count() < ball.primitive_count());
//! ```

mod boxes;
mod parametric;
mod revolution;
#[cfg(test)]
mod tests;
mod wires;

pub use boxes::{cuboid, grid, plane, quad};
pub use parametric::{height_field, height_map, parametric};
pub use revolution::{ProfilePoint, creased_profile, profile};
pub use wires::{arrow, axes, lines, polyline, wire_box, wire_sphere};

use super::Mesh;

/// How finely curves are divided. Its methods make the same shapes as this module's functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tessellation {
    segments: u32,
}

impl Tessellation {
    /// Divides a full circle into this many segments, and at least three.
    pub fn new(segments: u32) -> Self {
        Self { segments: segments.max(3) }
    }

    /// How many segments an arc of `angle` radians gets.
    fn segments_in(self, angle: f64) -> u32 {
        (f64::from(self.segments) * angle.abs() / std::f64::consts::TAU).ceil() as u32
    }
}

impl Default for Tessellation {
    /// 64 segments, which keeps a circle 800 pixels wide within half a pixel of round.
    fn default() -> Self {
        Self::new(64)
    }
}

/// A UV sphere, mapped by longitude and latitude.
pub fn sphere(radius: f32) -> Mesh {
    Tessellation::default().sphere(radius)
}

/// A box whose edges and corners are rounded off by `radius`, or by as much as fits.
pub fn rounded_cuboid(size: [f32; 3], radius: f32) -> Mesh {
    Tessellation::default().rounded_cuboid(size, radius)
}

/// A cylinder with both ends closed.
pub fn cylinder(radius: f32, height: f32) -> Mesh {
    Tessellation::default().cylinder(radius, height)
}

/// A cone with its tip up and its base closed.
pub fn cone(radius: f32, height: f32) -> Mesh {
    Tessellation::default().cone(radius, height)
}

/// A cylinder of `height` with a hemisphere added at each end.
pub fn capsule(radius: f32, height: f32) -> Mesh {
    Tessellation::default().capsule(radius, height)
}

/// A tube of radius `minor` around a horizontal circle of radius `major`.
pub fn torus(major: f32, minor: f32) -> Mesh {
    Tessellation::default().torus(major, minor)
}

/// A flat ring that faces +Y, with v growing outwards. An `inner` radius of 0 gives a disc.
#[doc(alias("annulus", "disc"))]
pub fn ring(inner: f32, outer: f32) -> Mesh {
    Tessellation::default().ring(inner, outer)
}

/// The surface that `profile` sweeps as it turns about the Y axis, with v following its length.
///
/// The front is on the left as one follows the profile, so list a solid's outside from top to bottom.
///
/// ```
/// # use ashlar::shapes;
/// let pawn = shapes::revolve(&shapes::profile(&[[0.0, 1.0], [0.2, 0.8], [0.1, 0.5], [0.4, 0.0]]));
/// assert_eq!(pawn.bounds().size()[1], 1.0);
/// ```
#[doc(alias("lathe", "surface of revolution"))]
pub fn revolve(profile: &[ProfilePoint]) -> Mesh {
    Tessellation::default().revolve(profile)
}

//! Transforms, projections, bounds, rays and colour.
//!
//! Space is right-handed with +Y up, in metres and radians. Public types hold plain arrays, which
//! every maths library converts from.

mod affine;
mod bounds;
pub mod color;
mod frustum;
mod lens;
pub mod noise;
mod projection;
mod ray;
pub mod rotation;
mod shaft;
mod transform;

pub(crate) use affine::Affine;
pub use bounds::Bounds;
pub(crate) use frustum::{Containment, Frustum};
pub(crate) use lens::Lens;
pub use projection::Projection;
pub(crate) use ray::ShearedRay;
pub use ray::{Ray, TriangleHit};
pub(crate) use shaft::Shaft;
pub use transform::Transform;
pub(crate) use transform::{lerp, look_rotation, slerp, unit_quaternion};

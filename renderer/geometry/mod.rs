//! Meshes, and what can be done with them without a device.

mod bvh;
mod deform;
mod envelope;
mod error;
mod mesh;
mod normals;
pub mod shapes;
mod split;
mod tangents;
#[cfg(test)]
pub(crate) mod testing;
mod triangle;
#[cfg(feature = "obj")]
mod triangulate;
mod weave;

pub(crate) use bvh::{Aabb, Threads, Tree};
pub use bvh::{Bvh, MeshPoint};
pub use deform::{Influences, MorphOffset, MorphTarget};
pub(crate) use envelope::Envelope;
pub use error::MeshError;
pub use mesh::{Mesh, Topology};
pub(crate) use triangle::{Triangle, widen};
pub(crate) use weave::{LinkKind, Weave};
#[cfg(feature = "obj")]
pub(crate) use {normals::corner_normals, triangulate::Triangulator};

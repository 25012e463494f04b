//! Meshes, and what can be done with them without a device.

mod mesh;
mod normals;
pub mod shapes;
mod split;
mod tangents;
#[cfg(feature = "obj")]
mod triangulate;
mod weave;

pub use mesh::{Mesh, MeshError, Topology};
pub(crate) use weave::{LinkKind, Weave};
#[cfg(feature = "obj")]
pub(crate) use {normals::corner_normals, triangulate::Triangulator};

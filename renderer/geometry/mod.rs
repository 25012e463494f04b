//! Meshes, and what can be done with them without a device.

mod mesh;
mod normals;
pub mod shapes;
mod split;
mod tangents;

pub use mesh::{Mesh, MeshError, Topology};

//! Meshes, and what can be done with them without a device.

mod mesh;
pub mod shapes;

pub use mesh::{Mesh, MeshError, Topology};

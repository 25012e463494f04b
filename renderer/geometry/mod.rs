//! Meshes, and what can be done with them without a device.
//!
//! Most operations are methods of [`Mesh`]. Those that need connectivity weld vertices by position first, so seams
//! and hard edges do not open. All of them validate the mesh.

mod bvh;
mod cloth_topology;
mod corner;
mod deform;
mod error;
mod half_edge;
mod implicit;
mod lod;
mod mesh;
mod normals;
mod occluder;
mod ops;
mod pose_bounds;
mod repair;
pub mod shapes;
mod split;
mod tangents;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod triangle;
#[cfg(any(feature = "obj", feature = "ply"))]
mod triangulate;
mod uv;
mod watertight;
mod welded;

pub(crate) use bvh::{Aabb, Bvh4, Link, Threads};
pub use bvh::{Bvh, MeshPoint};
pub(crate) use cloth_topology::{ClothTopology, ConstraintKind};
pub use deform::{Influences, MorphOffset, MorphTarget};
pub use error::MeshError;
pub use half_edge::{FaceId, HalfEdgeId, HalfEdgeMesh, VertexId};
pub use implicit::Implicit;
pub(crate) use lod::Lod;
pub use mesh::{Mesh, Topology};
pub use normals::NormalWeight;
#[cfg(feature = "obj")]
pub(crate) use normals::corner_normals;
pub(crate) use occluder::Occluder;
pub use ops::{PolygonMesh, convex_hull};
pub(crate) use pose_bounds::PoseBounds;
pub use repair::MeshReport;
pub(crate) use triangle::{Triangle, widen};
#[cfg(any(feature = "obj", feature = "ply"))]
pub(crate) use triangulate::Triangulator;
pub use uv::{UvDistortion, UvProjection};

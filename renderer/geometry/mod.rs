//! Meshes, and what can be done with them without a device.
//!
//! Most operations are methods of [`Mesh`]. Those that follow a surface take vertices at one
//! position for one, so seams and hard edges do not open. All check the mesh first.

mod bvh;
mod care;
mod closed;
mod corner;
mod deform;
mod envelope;
mod error;
mod half_edge;
mod implicit;
mod joined;
mod levels;
mod mesh;
mod normals;
mod occluder;
mod ops;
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
mod weave;

pub(crate) use bvh::{Aabb, Link, Threads, Tree};
pub use bvh::{Bvh, MeshPoint};
pub use care::MeshReport;
pub use deform::{Influences, MorphOffset, MorphTarget};
pub(crate) use envelope::Envelope;
pub use error::MeshError;
pub use half_edge::{FaceId, HalfEdgeId, HalfEdgeMesh, VertexId};
pub use implicit::Implicit;
pub(crate) use levels::Level;
pub use mesh::{Mesh, Topology};
pub use normals::NormalWeight;
#[cfg(feature = "obj")]
pub(crate) use normals::corner_normals;
pub(crate) use occluder::Occluder;
pub use ops::{PolygonMesh, convex_hull};
pub(crate) use triangle::{Triangle, widen};
#[cfg(any(feature = "obj", feature = "ply"))]
pub(crate) use triangulate::Triangulator;
pub use uv::{UvDistortion, UvProjection};
pub(crate) use weave::{LinkKind, Weave};

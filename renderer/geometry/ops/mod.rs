//! Operations that change a mesh's shape or make a new one.

mod hull;
mod polygons;
mod quadric;
mod simplify;
mod smooth;
mod subdivide;
#[cfg(test)]
mod tests;

pub use hull::convex_hull;
pub use polygons::PolygonMesh;

//! Giving meshes texture coordinates. All of it works on the first set.

mod cholesky;
mod conformal;
mod distortion;
mod project;
#[cfg(test)]
mod tests;
mod unwrap;

pub use distortion::UvDistortion;
pub use project::UvProjection;

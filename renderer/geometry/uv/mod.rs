//! UV mapping: projection, unwrapping and distortion measures. All of it works on the first set of texture
//! coordinates.

mod cholesky;
mod conformal;
mod distortion;
mod project;
#[cfg(test)]
mod tests;
mod unwrap;

pub use distortion::UvDistortion;
pub use project::UvProjection;

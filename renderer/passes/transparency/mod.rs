//! What is drawn over the opaque surfaces: transmission, alpha blending, OIT and sprites.

pub(crate) mod blended;
mod oit;
pub(crate) mod sprites;
pub(crate) mod transmission;

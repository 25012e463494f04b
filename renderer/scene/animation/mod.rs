//! Clips of keyframes, and playing them.

mod clip;
mod keyframes;
mod layer;
mod material_property;
mod node_property;
mod player;
mod target;
#[cfg(test)]
mod tests;

pub use clip::{Channel, Clip, MaterialChannel, Track};
pub use keyframes::{Interpolation, Keyframes};
pub use layer::{JointMask, Layer};
pub use material_property::MaterialProperty;
pub use node_property::NodeProperty;
pub use player::Player;

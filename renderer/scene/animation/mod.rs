//! Keyframe clips and their playback, skins, poses and inverse kinematics.

mod clip;
pub(crate) mod ik;
mod keyframes;
mod layer;
mod material_property;
mod node_property;
mod player;
pub(crate) mod pose;
pub(crate) mod skeleton;
pub(crate) mod skin;
mod target;
#[cfg(test)]
mod tests;

pub use clip::{Channel, Clip, MaterialChannel, Track};
pub use keyframes::{Interpolation, Keyframes};
pub use layer::{JointMask, Layer};
pub use material_property::MaterialProperty;
pub use node_property::NodeProperty;
pub use player::Player;

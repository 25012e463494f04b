//! The compiled shaders and the Rust side of their interfaces, which `build.rs` generates.

use ash::vk;

use crate::gpu::{BindingKind, BindingLayout, ConstantWords, Program};
use crate::graph::{Bound, BufferId, Constants, ImageId, Sampled, Shader};
use crate::scene::MapSlot;

include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

#[cfg(test)]
mod tests;

//! What the model importers share.
#![cfg_attr(not(all(feature = "gltf", feature = "obj", feature = "ply")), allow(dead_code, unused_imports))]

pub mod files;
mod load;
pub mod plain;
pub mod repair;
mod report;
pub mod text;

pub use load::Load;
pub use report::{Stage, Warnings, Within};

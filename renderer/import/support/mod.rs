//! What the model importers share.

pub mod files;
pub mod repair;
mod report;
pub mod text;

pub use report::{Stage, Warnings, Within};

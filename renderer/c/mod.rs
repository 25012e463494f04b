//! The C interface. `c/ashlar.h` is generated from this module, and `docs/embedding.md` has its rules.
//!
//! # Safety
//! Every pointer that a function takes must be null, or valid for as many values as its
//! documentation says. Strings end with a zero. Vulkan's and windows' handles must be as each function says.
#![allow(unsafe_code, clippy::missing_safety_doc)]
#![allow(dead_code, missing_debug_implementations, reason = "the constants and types are for the header")]
#![allow(clippy::unit_arg, reason = "a setter is one expression")]

mod boundary;
mod device;
mod draw;
mod items;
mod nodes;
mod objects;
mod scene;
mod simulation;
mod view;
mod window;

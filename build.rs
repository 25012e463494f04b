//! Compiles `shaders-glsl/` to SPIR-V, and generates the Rust side of each shader's interface.
//!
//! The library fills in only these generated types, so a binding, offset or size cannot differ
//! between the two languages without the build failing.

#[path = "tools/shader_build/mod.rs"]
mod shader_build;

use std::path::{Path, PathBuf};

fn main() {
    println!("cargo::rerun-if-changed=shaders-glsl");
    let output = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    if let Err(error) = shader_build::build(Path::new("shaders-glsl"), &output) {
        error.lines().for_each(|line| println!("cargo::error={line}"));
    }
}

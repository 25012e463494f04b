//! Compiles `shaders-glsl/` to SPIR-V, and generates the Rust side of each shader's interface.
//!
//! The library fills in only these generated types, so a binding, offset or size cannot differ
//! between the two languages without the build failing.

#[path = "tools/shader_build/mod.rs"]
mod shader_build;

use std::env::var_os;
use std::path::{Path, PathBuf};

fn main() {
    println!("cargo::rerun-if-changed=shaders-glsl");
    let (root, output) = (Path::new("shaders-glsl"), PathBuf::from(var_os("OUT_DIR").expect("cargo sets OUT_DIR")));
    // The viewer and the samples need this feature, and no other program needs their shaders.
    let users: &[&str] = match var_os("CARGO_FEATURE_CLI") {
        Some(_) => &["tools/cli/view/shaders", "samples/custom_pass/shaders", "samples/embed_ash/shaders"],
        None => &[],
    };
    users.iter().for_each(|folder| println!("cargo::rerun-if-changed={folder}"));
    let built = shader_build::build(root, &output).and_then(|()| shader_build::build_as_a_user(root, users, &output));
    if let Err(error) = built {
        error.lines().for_each(|line| println!("cargo::error={line}"));
    }
}

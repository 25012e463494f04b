//! Compiling your own GLSL against Ashlar's includes, from your build script.
//!
//! ```no_run
//! // build.rs, with ashlar and its feature `shader-compiler` among the build dependencies.
//! println!("cargo::rerun-if-changed=shaders");
//! ashlar::build::compile_shaders("shaders", std::env::var("OUT_DIR")?)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fs;
use std::path::Path;

use super::ShaderError;
use super::compile::Compiler;

/// Each file that a shader may include, and its text.
const INCLUDES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/includes.rs"));

/// Compiles each `.vert`, `.frag` and `.comp` file under `from`. `ink.frag` becomes `ink.frag.spv` in `to`.
///
/// `#include "file"` looks beside the shader, and `#include <file>` among Ashlar's includes: `frame.glsl`,
/// `material.glsl` and `noise.glsl`.
pub fn compile_shaders(from: impl AsRef<Path>, to: impl AsRef<Path>) -> Result<(), ShaderError> {
    let (from, to) = (from.as_ref(), to.as_ref());
    let includes = to.join("ashlar");
    write_includes(&includes)?;
    Compiler::new(includes).and_then(|compiler| compiler.compile_folder(from, to)).map_err(|cause| blame(from, cause))
}

/// Writes Ashlar's includes into the folder `to`, for another compiler to search. That must target Vulkan 1.2.
pub fn write_includes(to: impl AsRef<Path>) -> Result<(), ShaderError> {
    for (name, text) in INCLUDES {
        let path = to.as_ref().join(name);
        fs::create_dir_all(&to).and_then(|()| fs::write(&path, text)).map_err(|cause| blame(&path, cause))?;
    }
    Ok(())
}

fn blame(path: &Path, cause: impl ToString) -> ShaderError {
    ShaderError { name: path.display().to_string(), cause: cause.to_string() }
}

//! SPIR-V reflection and GLSL compilation, for users' shaders. The build script includes the same
//! files for Ashlar's own.

#[cfg(feature = "shader-compiler")]
pub mod build;
#[cfg(feature = "shader-compiler")]
#[allow(dead_code, reason = "the build script uses the rest")]
mod compile;
#[allow(dead_code, reason = "the build script uses the rest")]
mod interface;
mod reflect;
mod shader;
#[cfg(test)]
mod tests;

#[cfg(feature = "shader-reload")]
pub(crate) use compile::{CompileMode, Compiler, files_under};
pub(crate) use interface::{Binding, Interface, Resource, Stage};
pub use shader::{Shader, ShaderError};

type Result<T, E = String> = std::result::Result<T, E>;

//! Shaders that users bring: SPIR-V, and what it says of its interface. The build script shares the
//! reflection and the compiler, for Ashlar's own shaders.

#[cfg(feature = "shader-compiler")]
pub mod build;
#[cfg(feature = "shader-compiler")]
#[allow(dead_code, reason = "the build script uses the rest")]
mod compile;
#[allow(dead_code, reason = "the build script uses the rest")]
mod interface;
mod reflect;
mod shader;

#[cfg(feature = "shader-reload")]
pub(crate) use compile::{Compiler, Finish, files_under};
pub(crate) use interface::{Binding, Interface, Resource, Stage};
pub use shader::{Shader, ShaderError};

type Result<T, E = String> = std::result::Result<T, E>;

use crate::geometry::MeshError;
use crate::gpu::GpuError;
use crate::import::ImportError;
use crate::scene::SceneError;
use crate::spirv::ShaderError;
use crate::texture::ImageError;

/// The result of a call that can fail in more than one part of the library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Any of the library's errors. Its text says what failed, on what, and why.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Vulkan failed, or the device cannot do what was asked.
    #[error(transparent)]
    Gpu(#[from] GpuError),
    /// The scene or the view holds something that cannot be drawn.
    #[error(transparent)]
    Scene(#[from] SceneError),
    /// A file could not be loaded.
    #[error(transparent)]
    Import(#[from] ImportError),
    /// A file could not be saved.
    #[cfg(feature = "obj")]
    #[error(transparent)]
    Export(#[from] crate::export::ExportError),
    /// A mesh is broken.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// A shader of the user's cannot be read, or does not fit.
    #[error(transparent)]
    Shader(#[from] ShaderError),
    /// An image could not be read or written.
    #[error(transparent)]
    Image(#[from] ImageError),
    /// A window could not be opened, or was lost.
    #[cfg(feature = "window")]
    #[error(transparent)]
    Window(#[from] crate::window::WindowError),
}

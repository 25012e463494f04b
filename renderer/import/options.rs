//! The options and resource limits of loading a model.

use std::fmt;

/// Settings of [`Scene::load_with`](crate::Scene::load_with).
///
/// ```no_run
/// # use ashlar::{LoadOptions, Scene};
/// let mut options = LoadOptions::default();
/// options.strict = true;
/// options.limits.decoded_bytes = 512 << 20;
/// Scene::new().load_with("upload.glb", &options)?;
/// # Ok::<(), ashlar::ImportError>(())
/// ```
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct LoadOptions<'a> {
    /// Which of a glTF file's scenes to load, from 0. The default is the one that the file names.
    pub scene: Option<usize>,
    /// Refuses a file that would give a warning.
    pub strict: bool,
    /// Lets the model name files outside its own folder. Leave it off for a stranger's model.
    pub outside_files: bool,
    /// How large the model may be.
    pub limits: LoadLimits,
    /// A progress callback. It may be called from any thread, but from one at a time.
    pub progress: Option<&'a (dyn Fn(LoadProgress) + Sync)>,
}

impl fmt::Debug for LoadOptions<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { scene, strict, outside_files, limits, progress: _ } = self;
        let mut fields = formatter.debug_struct("LoadOptions");
        fields.field("scene", scene).field("strict", strict).field("outside_files", outside_files);
        fields.field("limits", limits).finish_non_exhaustive()
    }
}

/// The resource limits of a load. Each is checked before the memory for it is allocated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadLimits {
    /// The size of each file. The default is 8 GiB.
    pub file_bytes: u64,
    /// The size of all geometry, keyframes and images once they are decoded. The default is 16 GiB.
    pub decoded_bytes: u64,
    /// The pixels of each image. The default is 16384 x 16384.
    pub image_pixels: u64,
    /// The vertices of each mesh. The default is 500 million.
    pub vertices: u64,
    /// The number of nodes. The default is 10 million.
    pub nodes: u64,
    /// How deep nodes are nested. The default is 100,000.
    pub depth: u64,
}

impl Default for LoadLimits {
    fn default() -> Self {
        Self {
            file_bytes: 8 << 30,
            decoded_bytes: 16 << 30,
            image_pixels: crate::texture::MAX_PIXELS,
            vertices: 500_000_000,
            nodes: 10_000_000,
            depth: 100_000,
        }
    }
}

/// How far a load has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadProgress {
    /// What is being done, such as "decoding".
    pub stage: &'static str,
    /// How many of the stage's steps are finished.
    pub done: u64,
    /// How many steps the stage has.
    pub total: u64,
}

//! Reads models and environments from files.
//!
//! An importer builds a scene of its own, which is appended only once it is whole. It repairs what
//! has an evident meaning, with a warning, and refuses the rest with the place and the cause.

mod environment;
mod error;
#[cfg(feature = "gltf")]
mod gltf;
#[cfg(feature = "obj")]
mod obj;
#[cfg(any(feature = "gltf", feature = "obj"))]
mod support;

use std::path::Path;

pub use error::ImportError;

use crate::scene::{Handle, Model, Node, Scene, Switch};

/// How far a load has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, such as "decoding".
    pub stage: &'static str,
    /// How many of the stage's steps are finished.
    pub done: u64,
    /// How many steps the stage has.
    pub total: u64,
}

type Observer<'a> = &'a (dyn Fn(Progress) + Sync);

/// What an importer made of a file.
#[derive(Default)]
struct Imported {
    scene: Scene,
    cameras: Vec<Handle<Node>>,
    warnings: Vec<String>,
    variants: Vec<String>,
    switches: Vec<Switch>,
}

struct Format {
    extensions: &'static [&'static str],
    /// Takes the file's contents and path. An error says the place in the file and the cause.
    import: fn(Vec<u8>, &Path, Observer) -> Result<Imported, String>,
}

const FORMATS: &[Format] = &[
    #[cfg(feature = "gltf")]
    Format { extensions: &["gltf", "glb"], import: gltf::import },
    #[cfg(feature = "obj")]
    Format { extensions: &["obj"], import: obj::import },
];

impl Scene {
    /// Adds a `.gltf`, `.glb` or `.obj` file under a new node. A failure leaves the scene as it was.
    ///
    /// The formats need the cargo features `gltf` and `obj`.
    ///
    /// ```no_run
    /// # use ashlar::{Scene, Transform};
    /// let mut scene = Scene::new();
    /// let helmet = scene.load("helmet.glb")?;
    /// scene.get_mut(helmet.root)?.transform = Transform::at([0.0, 1.5, 0.0]);
    /// helmet.warnings.iter().for_each(|warning| eprintln!("{warning}"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<Model, ImportError> {
        self.load_with_progress(path, &|_| {})
    }

    /// Like [`Self::load`], and calls `progress` along the way, from any thread but one at a time.
    pub fn load_with_progress(
        &mut self,
        path: impl AsRef<Path>,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<Model, ImportError> {
        let _span = tracing::info_span!("load").entered();
        let path = path.as_ref();
        let Imported { scene, cameras, warnings, variants, switches } = import(path, progress)?;
        let model = self.append_imported(scene, cameras, switches);
        if let (Ok(root), Some(stem)) = (self.get_mut(model.root), path.file_stem()) {
            root.name = stem.to_string_lossy().into();
        }
        Ok(Model { warnings, variants, ..model })
    }
}

fn import(path: &Path, observer: Observer) -> Result<Imported, ImportError> {
    let unreadable = |cause| ImportError::Read { path: path.into(), cause };
    check_is_file(path).map_err(unreadable)?;
    let extension = path.extension().unwrap_or_default();
    let format =
        FORMATS.iter().find(|format| format.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)));
    let format = format.ok_or_else(|| ImportError::UnknownFormat { path: path.into() })?;

    observer(Progress { stage: "reading", done: 0, total: 1 });
    let bytes = std::fs::read(path).map_err(unreadable)?;
    observer(Progress { stage: "reading", done: 1, total: 1 });
    (format.import)(bytes, path, observer).map_err(|cause| ImportError::invalid(path, &cause))
}

/// Reading a pipe or a device might never end.
fn check_is_file(path: &Path) -> std::io::Result<()> {
    if path.metadata()?.is_file() { Ok(()) } else { Err(std::io::Error::other("it is not a file")) }
}

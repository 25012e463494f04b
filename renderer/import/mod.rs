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
mod options;
#[cfg(feature = "ply")]
mod ply;
#[cfg(feature = "stl")]
mod stl;
mod support;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

pub use error::ImportError;
pub use options::{LoadLimits, LoadOptions, LoadProgress};

use self::support::{Load, Warnings};
use crate::geometry::Mesh;
use crate::scene::{Handle, Model, Node, Scene, VariantBinding};

/// What an importer made of a file.
#[derive(Default)]
struct Imported {
    scene: Scene,
    cameras: Vec<Handle<Node>>,
    warnings: Warnings,
    variants: Vec<String>,
    variant_bindings: Vec<VariantBinding>,
}

impl Imported {
    #[cfg(any(feature = "obj", feature = "ply", feature = "stl"))]
    fn new(scene: Scene, warnings: Warnings) -> Self {
        Self { scene, warnings, ..Self::default() }
    }
}

struct Format {
    extensions: &'static [&'static str],
    /// Takes the file's contents. An error says the place in the file and the cause.
    import: fn(Vec<u8>, &Load) -> Result<Imported, String>,
}

const FORMATS: &[Format] = &[
    #[cfg(feature = "gltf")]
    Format { extensions: &["gltf", "glb"], import: gltf::import },
    #[cfg(feature = "obj")]
    Format { extensions: &["obj"], import: obj::import },
    #[cfg(feature = "ply")]
    Format { extensions: &["ply"], import: ply::import },
    #[cfg(feature = "stl")]
    Format { extensions: &["stl"], import: stl::import },
];

impl Scene {
    /// Adds a glTF, OBJ, PLY or STL file under a new node. A failure leaves the scene as it was.
    ///
    /// Each format needs the cargo feature of its name.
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
        self.load_with(path, &LoadOptions::default())
    }

    /// Like [`Self::load`], with other limits, another scene of the file, or reports of progress.
    pub fn load_with(&mut self, path: impl AsRef<Path>, options: &LoadOptions) -> Result<Model, ImportError> {
        let _span = tracing::info_span!("load").entered();
        let path = path.as_ref();
        let Imported { scene, cameras, warnings, variants, variant_bindings } = import(path, options)?;
        let warnings = warnings.into_list();
        if let Some(first) = warnings.first().filter(|_| options.strict) {
            return Err(ImportError::invalid(path, &format!("loading is strict, and there is a warning: {first}")));
        }
        let model = self.append_imported(scene, cameras, variant_bindings);
        if let (Ok(root), Some(stem)) = (self.get_mut(model.root), path.file_stem()) {
            root.name = stem.to_string_lossy().into();
        }
        Ok(Model { warnings, variants, ..model })
    }
}

fn import(path: &Path, options: &LoadOptions) -> Result<Imported, ImportError> {
    let unreadable = |cause| ImportError::Read { path: path.into(), cause };
    check_is_file(path).map_err(unreadable)?;
    let extension = path.extension().unwrap_or_default();
    let format =
        FORMATS.iter().find(|format| format.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)));
    let format = format.ok_or_else(|| ImportError::UnknownFormat { path: path.into() })?;

    let (load, invalid) = (Load::new(path, options), |cause: String| ImportError::invalid(path, &cause));
    if let Some(scene) = options.scene.filter(|&scene| scene > 0 && !format.extensions.contains(&"gltf")) {
        return Err(invalid(format!("scene {scene} does not exist: the file has 1")));
    }
    load.check_file_size(path.metadata().map_err(unreadable)?.len()).map_err(invalid)?;
    load.report(LoadProgress { stage: "reading", done: 0, total: 1 });
    let bytes = std::fs::read(path).map_err(unreadable)?;
    load.report(LoadProgress { stage: "reading", done: 1, total: 1 });

    // The decoders are third-party crates, and the host must survive a panic in one.
    let imported = catch_unwind(AssertUnwindSafe(|| (format.import)(bytes, &load)));
    let mut imported = imported.unwrap_or_else(|_| Err("a decoder failed on it".into())).map_err(invalid)?;
    // An image over the budget was only left out, so the budget is checked again here.
    load.check_budget().map_err(invalid)?;
    enable_lod_for_repeated_meshes(&mut imported.scene);
    if imported.scene.iter::<Mesh>().next().is_none() {
        imported.warnings.add("there is nothing to draw");
    }
    Ok(imported)
}

/// Turns on LOD for meshes with many instances. Generating the levels costs as much as drawing a mesh many times,
/// so it pays off quickly only for these.
fn enable_lod_for_repeated_meshes(scene: &mut Scene) {
    const MIN_COPIES: usize = 16;
    let mut copies = vec![0; scene.meshes.slot_count()];
    for (_, node) in scene.iter::<Node>() {
        node.parts.iter().for_each(|part| copies[part.mesh.index()] += node.instances.len().max(1));
    }
    let repeated = scene.iter::<Mesh>().map(|(mesh, _)| mesh).filter(|mesh| copies[mesh.index()] >= MIN_COPIES);
    for mesh in Vec::from_iter(repeated) {
        scene.meshes.get_mut(mesh).into_iter().for_each(|mesh| mesh.levels_of_detail = true);
    }
}

/// Reading a pipe or a device might never end.
fn check_is_file(path: &Path) -> std::io::Result<()> {
    if path.metadata()?.is_file() { Ok(()) } else { Err(std::io::Error::other("it is not a file")) }
}

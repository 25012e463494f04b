//! Loads files that the tests write, and compares the scene with what the formats' specifications say.

#![cfg(all(feature = "gltf", feature = "obj", feature = "ply", feature = "stl"))]

mod damaged;
mod environment;
mod gltf;
mod obj;
mod options;
mod ply;
mod stl;

use std::path::PathBuf;

use ashlar::{Image, Material, Mesh, Model, Node, Scene};
use tempfile::TempDir;

/// A temporary folder to write a model into.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    fn image(&self, name: &str, size: [u32; 2], pixel: impl Fn(u32, u32) -> [u8; 4]) -> &Self {
        let pixels = (0..size[0] * size[1]).map(|index| pixel(index % size[0], index / size[0]));
        Image::from_rgba8(size, pixels.collect()).unwrap().save(self.path(name)).unwrap();
        self
    }

    fn load(&self, name: &str) -> Loaded {
        Loaded::from(self.path(name))
    }

    /// Checks that the file is refused in one line with its name and `cause`, and that the scene is untouched.
    #[track_caller]
    fn assert_refused(&self, name: &str, cause: &str) {
        let mut scene = Scene::new();
        let message = scene.load(self.path(name)).expect_err(cause).to_string();
        assert!(message.contains(name) && message.contains(cause) && !message.contains('\n'), "{message}");
        assert_eq!(scene.iter::<Node>().count() + scene.iter::<Mesh>().count(), 0);
    }
}

struct Loaded {
    scene: Scene,
    model: Model,
}

/// The folder of the small files that fuzzing starts from.
fn seeds(format: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "fuzz/seeds", format].iter().collect()
}

fn load_seed(format: &str, name: &str) -> Loaded {
    Loaded::from(seeds(format).join(name))
}

impl Loaded {
    fn from(path: PathBuf) -> Self {
        let mut scene = Scene::new();
        let model = scene.load(path).unwrap_or_else(|error| panic!("{error}"));
        scene.iter::<Mesh>().for_each(|(_, mesh)| mesh.validate().unwrap());
        Self { scene, model }
    }

    fn meshes(&self) -> Vec<&Mesh> {
        self.scene.iter().map(|(_, mesh)| mesh).collect()
    }

    /// The only mesh.
    #[track_caller]
    fn mesh(&self) -> &Mesh {
        assert_eq!(self.meshes().len(), 1);
        self.meshes()[0]
    }

    /// The first material.
    fn material(&self) -> &Material {
        self.scene.iter().next().unwrap().1
    }

    fn node(&self, name: &str) -> &Node {
        self.scene.get(self.scene.find(name).unwrap()).unwrap()
    }

    #[track_caller]
    fn assert_warns(&self, words: &str) {
        let warnings = &self.model.warnings;
        assert!(warnings.iter().any(|warning| warning.contains(words)), "{warnings:?} lacks '{words}'");
    }
}

/// An attribute's value at each index.
fn corners<T: Copy>(mesh: &Mesh, attribute: &[T]) -> Vec<T> {
    mesh.indices.iter().map(|&index| attribute[index as usize]).collect()
}

#[track_caller]
fn assert_close<T: Copy + Into<f64> + std::fmt::Debug, const N: usize>(actual: [T; N], expected: [f64; N]) {
    let is_close = actual.iter().zip(expected).all(|(&actual, expected)| (actual.into() - expected).abs() < 1e-4);
    assert!(is_close, "{actual:?} is not {expected:?}");
}

#[test]
fn what_is_no_model_is_refused() {
    let folder = Folder::new();
    folder.assert_refused("absent.glb", "cannot read");
    folder.write("chair.blend", "BLENDER").assert_refused("chair.blend", "format is not supported");
    folder.write("folder.obj/inside", "").assert_refused("folder.obj", "not a file");
}

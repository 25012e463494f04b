//! Writes scenes as Wavefront OBJ and MTL.

mod faces;
mod library;
mod maps;

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::geometry::Mesh;
use crate::scene::{Material, Node, Scene, SceneError};
use crate::texture::{ImageError, write_atomically};

/// Why a scene cannot be saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// A file cannot be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The scene holds something broken.
    #[error(transparent)]
    Scene(#[from] SceneError),
    /// A texture cannot be decoded or written.
    #[error(transparent)]
    Image(#[from] ImageError),
}

impl Scene {
    /// Writes every visible mesh, where it is in the world, to a `.obj` file. Its materials go into a
    /// `.mtl` file beside it, and their maps into PNG files that begin with its name.
    ///
    /// Returns a warning for each thing in a mesh or material that the format cannot hold. Lights,
    /// cameras, animation and simulations are not written. It needs the cargo feature `obj`.
    ///
    /// ```no_run
    /// # let scene = ashlar::Scene::new();
    /// for warning in scene.save_obj("room.obj")? {
    ///     eprintln!("{warning}");
    /// }
    /// # Ok::<(), ashlar::ExportError>(())
    /// ```
    pub fn save_obj(&self, path: impl AsRef<Path>) -> Result<Vec<String>, ExportError> {
        let path = path.as_ref();
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("obj")) {
            let cause = io::Error::new(io::ErrorKind::InvalidInput, "its name must end in .obj");
            return Err(ExportError::Write { path: path.into(), cause });
        }
        let stem = sanitize(&path.file_stem().unwrap_or_default().to_string_lossy());
        let (mut library, mut warnings) = (library::Library::new(self, &stem), Warnings::default());
        let faces = faces::write(self, &mut library, &mut warnings)?;

        // The OBJ file comes last, so that it never names a file that is not there.
        let write = |path: PathBuf, text: String| {
            write_atomically(&path, text.as_bytes()).map_err(|cause| ExportError::Write { path, cause })
        };
        write(path.with_file_name(format!("{stem}.mtl")), library.text)?;
        library.images.save_beside(path)?;
        write(path.into(), format!("# Ashlar\nmtllib {stem}.mtl\n{faces}"))?;
        Ok(warnings.0)
    }
}

impl Mesh {
    /// Writes the mesh with the default material, as [`Scene::save_obj`] does.
    pub fn save_obj(&self, path: impl AsRef<Path>) -> Result<Vec<String>, ExportError> {
        let mut scene = Scene::new();
        let material = if self.colors.is_empty() { Material::default() } else { Material::dielectric([1.0; 3], 0.5) };
        let node = Node::mesh(scene.add(self.clone()), scene.add(material));
        scene.add(node.with_name(&self.name));
        scene.save_obj(path)
    }
}

#[derive(Default)]
struct Warnings(Vec<String>);

impl Warnings {
    fn lost(&mut self, kind: &str, name: &str, what: &str) {
        self.0.push(format!("{kind} '{name}': OBJ cannot hold {what}"));
    }
}

/// Hands out unique names, since readers merge objects or materials with the same name.
#[derive(Default)]
struct Names(FxHashSet<String>);

impl Names {
    fn unique(&mut self, wanted: &str, kind: &str) -> String {
        let mut name = Some(sanitize(wanted)).filter(|name| !name.is_empty()).unwrap_or_else(|| kind.into());
        while !self.0.insert(name.clone()) {
            name = format!("{name}.{}", self.0.len());
        }
        name
    }
}

/// Replaces the characters that would end, continue or quote a statement, or start a comment.
fn sanitize(name: &str) -> String {
    name.trim().replace(|c: char| c.is_control() || matches!(c, '#' | '\\' | '"'), "_")
}

/// Adds a line of a keyword and numbers.
fn statement(text: &mut String, keyword: &str, values: impl IntoIterator<Item = impl std::fmt::Display>) {
    use std::fmt::Write;
    text.push_str(keyword);
    // Writing to a string cannot fail.
    values.into_iter().for_each(|value| _ = write!(text, " {value}"));
    text.push('\n');
}

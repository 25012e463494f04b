use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::{ImportError, check_is_file};
use crate::scene::Environment;
use crate::texture::Texture;

/// The usual names of a cube's faces, each in the order +X, -X, +Y, -Y, +Z, -Z.
const FACE_NAMES: [[&str; 6]; 3] = [
    ["px", "nx", "py", "ny", "pz", "nz"],
    ["posx", "negx", "posy", "negy", "posz", "negz"],
    ["right", "left", "top", "bottom", "front", "back"],
];

impl Environment {
    /// Reads an equirectangular image, or a folder that holds the six faces of a cube.
    ///
    /// The faces' names end in `px`, `nx`, `py`, `ny`, `pz` and `nz`, in `posx`, `negx` and so on,
    /// or in `right`, `left`, `top`, `bottom`, `front` and `back`, as in `sky_px.png`.
    ///
    /// ```no_run
    /// # use ashlar::{Environment, Scene};
    /// let mut scene = Scene::new();
    /// scene.set_environment(Environment::open("garden.hdr")?);
    /// # Ok::<(), ashlar::ImportError>(())
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ImportError> {
        let path = path.as_ref();
        if path.is_dir() { Self::open_faces(find_faces(path)?) } else { open_image(path).map(Self::Panorama) }
    }

    /// Reads six square images of one size, in the order +X, -X, +Y, -Y, +Z, -Z.
    pub fn open_faces(paths: [impl AsRef<Path>; 6]) -> Result<Self, ImportError> {
        let paths = paths.each_ref().map(AsRef::as_ref);
        let opened: Vec<_> = paths.par_iter().map(|path| open_image(path)).collect();
        let faces = opened.into_iter().collect::<Result<Vec<_>, _>>()?;
        let [side, _] = faces[0].size();
        if let Some((face, path)) = faces.iter().zip(paths).find(|(face, _)| face.size() != [side; 2]) {
            let [width, height] = face.size();
            let cause = format!("it is {width}x{height}, but each face of this cube must be {side}x{side}");
            return Err(ImportError::invalid(path, &cause));
        }
        Ok(Self::Cube(Box::new(std::array::from_fn(|face| faces[face].clone()))))
    }
}

fn open_image(path: &Path) -> Result<Texture, ImportError> {
    check_is_file(path).map_err(|cause| ImportError::Read { path: path.into(), cause })?;
    Ok(Texture::open(path)?)
}

fn find_faces(folder: &Path) -> Result<[PathBuf; 6], ImportError> {
    let entries = folder.read_dir().map_err(|cause| ImportError::Read { path: folder.into(), cause })?;
    let is_image = |path: &PathBuf| image::ImageFormat::from_path(path).is_ok();
    let mut images: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_image).collect();
    images.sort();

    let find = |face: &str| images.iter().find(|path| names_face(path, face));
    let missing =
        |names: &[&'static str; 6]| -> Vec<_> { names.iter().copied().filter(|face| find(face).is_none()).collect() };
    let names = FACE_NAMES.iter().min_by_key(|names| missing(names).len()).unwrap_or(&FACE_NAMES[0]);
    match missing(names).join(", ") {
        missing if missing.is_empty() => Ok(names.map(|face| find(face).cloned().unwrap_or_default())),
        missing => Err(ImportError::invalid(folder, &format!("a cube needs six images, and none is named {missing}"))),
    }
}

fn names_face(path: &Path, face: &str) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    stem.strip_suffix(face).is_some_and(|prefix| !prefix.ends_with(char::is_alphabetic))
}

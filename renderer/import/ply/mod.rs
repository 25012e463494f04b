//! Stanford PLY, as text and binary.
//!
//! It is parsed here, since the crates for it believe a header's counts, and refuse the encodings,
//! line ends and decimal commas that scanners write.

mod contents;
mod header;
mod meshes;
mod rows;

use self::contents::Contents;
use super::Imported;
use super::support::plain::{add_node, default_material};
use super::support::{Load, Stage, Warnings, files, text};
use crate::scene::{Handle, MapSlot, Material, Node, Scene};
use crate::texture::Texture;

pub(super) fn import(bytes: Vec<u8>, load: &Load) -> Result<Imported, String> {
    let (mut scene, mut warnings) = (Scene::new(), Warnings::default());
    let parsing = Stage::begin(load, "parsing", 1);
    // Only a file that is all text can have been saved in another encoding.
    let is_plain = bytes.trim_ascii_start().get(..3).is_some_and(|magic| magic.eq_ignore_ascii_case(b"ply"));
    let has_mark = bytes.starts_with("\u{feff}".as_bytes());
    let bytes = if is_plain || has_mark { bytes } else { text::decode(&bytes).into_owned().into_bytes() };
    let (header, body) = header::parse(&bytes)?;
    let contents = Contents::read(&header, body, load, &mut warnings)?;
    drop(bytes);
    parsing.step();

    let (origin, meshes) = meshes::build(contents, load)?;
    let mut parts = Vec::new();
    for (mesh, texture_number) in meshes {
        let name = header.textures.get(texture_number).filter(|_| !mesh.uvs[0].is_empty());
        let material = match name.and_then(|name| add_texture(&mut scene, name, load, &mut warnings)) {
            Some(texture) => Material::dielectric([1.0; 3], 0.5).with_map(MapSlot::BaseColor, texture),
            None => default_material(&mesh),
        };
        parts.push((mesh, material.with_double_sided(true)));
    }
    add_node(&mut scene, Node::new().at(origin), parts, &mut warnings)?;
    Ok(Imported::new(scene, warnings))
}

fn add_texture(scene: &mut Scene, name: &str, load: &Load, warnings: &mut Warnings) -> Option<Handle<Texture>> {
    let path = load.locate(files::folder_of(load.path), name).ok_or_else(|| format!("the image '{name}' is missing"));
    let texture = path.and_then(|path| load.texture(name.into(), load.read(&path)?));
    texture.inspect_err(|cause| warnings.add(format_args!("{cause}, so it was left out"))).ok().map(|it| scene.add(it))
}

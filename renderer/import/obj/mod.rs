//! Wavefront OBJ and MTL.
//!
//! The format has no living specification, and tobj reads one dialect of it. So the text is first
//! rewritten in that dialect, while what tobj would drop is noted on the side.

mod bake;
mod faces;
mod library;
mod maps;
mod material;
mod normalize;
mod objects;
mod statement;
mod texture_map;

use std::path::Path;

use super::Imported;
use super::support::{Load, Stage, Warnings, text};
use crate::scene::Scene;

pub(super) fn import(bytes: Vec<u8>, load: &Load) -> Result<Imported, String> {
    let (mut scene, mut warnings) = (Scene::new(), Warnings::default());
    let parsing = Stage::begin(load, "parsing", 3);
    let (plain, metadata) = normalize::normalize(&text::decode(&bytes), load, &mut warnings)?;
    load.check_nodes(metadata.objects.list.len() - 1)?;
    drop(bytes);
    parsing.step();
    let parsed = parse(plain)?;
    parsing.step();
    let faces = faces::Faces::new(parsed, &metadata);
    parsing.step();

    let definitions = library::find_definitions(load, &metadata, &mut warnings);
    let materials = maps::materials(&mut scene, &definitions, load, &mut warnings);
    objects::add_all(&mut scene, &faces, &metadata, materials, load, &mut warnings)?;
    Ok(Imported::new(scene, warnings))
}

/// The whole file as one mesh, with its polygons whole and its three kinds of index apart.
fn parse(plain: String) -> Result<tobj::Mesh, String> {
    let no_libraries = |_: &Path| Err(tobj::LoadError::OpenFileFailed);
    let parsed = tobj::load_obj_buf(&mut plain.as_bytes(), &tobj::LoadOptions::default(), no_libraries);
    let (mut models, _) = parsed.map_err(|fault| fault.to_string())?;
    Ok(models.pop().map(|model| model.mesh).unwrap_or_default())
}

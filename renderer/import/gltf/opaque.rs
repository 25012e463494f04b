//! Finds materials that are marked as blended, but are opaque everywhere.
//!
//! Exporters mark whatever has an alpha channel. Blended triangles write no depth, so such a solid
//! would show its own far side.

use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::MaterialHandles;
use super::schema::Document;
use crate::scene::{Alpha, Handle, MapSlot, Scene, VariantMapping};
use crate::texture::Texture;

pub fn make_opaque(scene: &mut Scene, document: &Document, parts: &[Vec<VariantMapping>], materials: &MaterialHandles) {
    let channels = document.animations.iter().flat_map(|animation| &animation.channels);
    let faded = channels.filter_map(|channel| {
        let within_materials = channel.target.pointer()?.strip_prefix("/materials/")?;
        within_materials.strip_suffix("/pbrMetallicRoughness/baseColorFactor")?.parse::<usize>().ok()
    });
    let mut must_blend: FxHashSet<_> = faded.filter_map(|index| materials.get(&Some(index)).copied()).collect();

    let mapping = parts.iter().flatten();
    for part in mapping.flat_map(|it| it.variants.iter().map(|(_, part)| part).chain([&it.default])) {
        let is_blended = scene.get(part.material).is_ok_and(|material| material.alpha == Alpha::Blend);
        if is_blended && scene.get(part.mesh).is_ok_and(|mesh| mesh.colors.iter().any(|&[.., alpha]| alpha < 1.0)) {
            must_blend.insert(part.material);
        }
    }

    let mut opaque_textures = FxHashMap::default();
    for &handle in materials.values().filter(|handle| !must_blend.contains(*handle)) {
        let Ok(material) = scene.get(handle) else { continue };
        let mut is_opaque = |texture: Handle<Texture>| {
            *opaque_textures.entry(texture).or_insert_with(|| scene.get(texture).is_ok_and(|it| it.is_opaque()))
        };
        if material.alpha == Alpha::Blend
            && material.base_color[3] >= 1.0
            && material.map(MapSlot::BaseColor).is_none_or(|map| is_opaque(map.texture))
            && let Ok(material) = scene.get_mut(handle)
        {
            material.alpha = Alpha::Opaque;
        }
    }
}

//! The path tracer's texture atlases. A ray may hit any material, and the baseline device has no descriptor
//! indexing. The atlases have no mipmaps, since a pixel's many samples do the filtering.

use std::cmp::Reverse;
use std::sync::Arc;

use ash::vk;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::gpu::{GpuError, Image, ImageDesc};
use crate::gpu_scene::materials::Materials;
use crate::gpu_scene::materials::features::reads;
use crate::gpu_scene::table::Table;
use crate::graph::Graph;
use crate::scene::{Filter, Handle, Map, MapSlot, Scene, Wrap};
use crate::shaders::AtlasMap;
use crate::texture::{MipLevel, MipOptions, Texture};

/// An array layer is this much larger than its largest image, so that smaller ones fit side by side with their borders.
const LAYER_MARGIN: u32 = 32;

pub(super) struct Atlases {
    pub data: Atlas,
    /// This one is sRGB.
    pub color: Atlas,
    /// This has a row of `maps` for each slot of each material, where 0 stands for no map.
    pub map_indices: Table<u32>,
    pub maps: Table<AtlasMap>,
    /// These are the values of the slots' constants, as `surface_hit.glsl` describes them.
    pub constants: [u32; MapSlot::COUNT],
    textures_revision: u64,
    materials_revision: u64,
}

pub(super) struct Atlas {
    pub image: Arc<Image>,
    rects: FxHashMap<Key, AtlasRect>,
}

/// A texture, and the axes along which its border repeats it.
type Key = (Handle<Texture>, [bool; 2]);

#[derive(Clone, Copy, Debug, PartialEq)]
struct AtlasRect {
    layer: u32,
    corner: [u32; 2],
    size: [u32; 2],
}

impl Atlases {
    /// Brings `previous` up to date. An atlas is repacked only if a texture has changed or is missing from it.
    pub fn updated(previous: Option<Self>, graph: &mut Graph, scene: &Scene, materials: &Materials) -> Result<Self> {
        let (textures_revision, materials_revision) = (scene.textures.revision(), scene.materials.revision());
        let (mut map_indices, mut maps, images) = match previous {
            Some(it) if (it.textures_revision, it.materials_revision) == (textures_revision, materials_revision) => {
                return Ok(it);
            }
            Some(it) => {
                (it.map_indices, it.maps, (it.textures_revision == textures_revision).then_some((it.data, it.color)))
            }
            None => (Table::new("map indices"), Table::new("atlas maps"), None),
        };
        let mut uses = Vec::new();
        for (handle, material) in scene.materials.iter().filter(|(handle, _)| materials.key_of(*handle).is_some()) {
            let is_read = reads(material);
            let maps = material.maps().filter(|&(slot, _)| is_traced(slot) && is_read(slot));
            uses.extend(maps.map(|(slot, map)| (handle.index(), slot, map)));
        }
        let mut atlas = |is_color: bool, previous: Option<Atlas>| {
            let own = uses.iter().filter(|(_, slot, _)| slot.holds_color() == is_color);
            let keys: Vec<_> = own.map(|(.., map)| key_of(map)).collect();
            let reusable = previous.filter(|atlas| keys.iter().all(|key| atlas.rects.contains_key(key)));
            reusable.map_or_else(|| Atlas::new(graph, scene, keys, is_color), Ok)
        };
        let (data, color) = images.unzip();
        let (data, color) = (atlas(false, data)?, atlas(true, color)?);

        let (mut indices, mut constants) =
            (vec![0; scene.materials.slot_count() * MapSlot::COUNT], [0; MapSlot::COUNT]);
        for (&(material, slot, map), row) in uses.iter().zip(1..) {
            maps.set(row as usize, if slot.holds_color() { &color } else { &data }.describe(map));
            indices[material * MapSlot::COUNT + slot as usize] = row;
            constants[slot as usize] = 1 | u32::from(slot.holds_color()) << 1 | (slot as u32) << 2;
        }
        indices.into_iter().enumerate().for_each(|(index, row)| map_indices.set(index, row));
        map_indices.flush(graph)?;
        maps.flush(graph)?;
        Ok(Self { data, color, map_indices, maps, constants, textures_revision, materials_revision })
    }
}

/// Rays compute ambient occlusion and thickness themselves, and support neither parallax nor custom shaders.
fn is_traced(slot: MapSlot) -> bool {
    !matches!(
        slot,
        MapSlot::Occlusion | MapSlot::Thickness | MapSlot::Height | MapSlot::CustomColor | MapSlot::CustomData
    )
}

fn key_of(map: &Map) -> Key {
    (map.texture, map.sampler.wrap.map(|wrap| wrap == Wrap::Repeat))
}

impl Atlas {
    fn describe(&self, map: &Map) -> AtlasMap {
        let AtlasRect { layer, corner, size } = self.rects[&key_of(map)];
        let ([u_row, v_row], [wrap_u, wrap_v]) = (map.transform.rows(), map.sampler.wrap.map(|wrap| wrap as u32));
        let is_nearest = map.sampler.magnify == Filter::Nearest;
        let sampling = wrap_u
            | wrap_v << 2
            | u32::from(map.uv_set) << 4
            | u32::from(is_nearest) << 5
            | self.image.desc.size[0] << 8;
        let (corner, size) = (corner.map(|at| (at + 1) as f32), size.map(|side| (side - 2) as f32));
        AtlasMap { corner, size, u_row, layer: layer as f32, v_row, sampling }
    }

    fn new(graph: &mut Graph, scene: &Scene, mut keys: Vec<Key>, srgb: bool) -> Result<Self> {
        keys.sort_by_key(|(texture, repeats)| (texture.index(), *repeats));
        keys.dedup();
        let limits = &graph.device().limits;
        let max_size = limits.max_image_dimension2_d - LAYER_MARGIN;
        let options = MipOptions { srgb, has_holes: false, alpha_cutoff: None, max_size, mipmaps: false, blocks: None };
        let bordered = |&(texture, repeats): &Key| -> Result<_> {
            let texture = Texture::new(scene.get(texture)?.peek()?.as_ref().clone().into_bytes(srgb));
            Ok(with_border(&texture.mip_chain(&options)?.levels[0], repeats))
        };
        let mut images = keys.iter().map(bordered).collect::<Result<Vec<_>>>()?;
        if images.is_empty() {
            images.push(MipLevel { size: [1; 2], texels: vec![0; 4] });
        }

        let longest = images.iter().flat_map(|image| image.size).max().unwrap_or(1);
        // Many small images would otherwise take a layer each.
        let area: f64 = images.iter().map(|image| f64::from(image.size[0]) * f64::from(image.size[1])).sum();
        let side = longest.max((area / 64.0).sqrt() as u32).min(max_size) + LAYER_MARGIN;
        let rects = pack_shelves(&Vec::from_iter(images.iter().map(|image| image.size)), side);
        let layers = rects.iter().map(|rect| rect.layer + 1).max().unwrap_or(1);
        let max_layers = limits.max_image_array_layers.into();
        GpuError::check_limit("the number of layers in the path tracer's atlas", layers.into(), max_layers)?;

        let format = if srgb { vk::Format::R8G8B8A8_SRGB } else { vk::Format::R8G8B8A8_UNORM };
        let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST;
        let desc = ImageDesc { layers, ..ImageDesc::new([side; 2], format) };
        let image = Image::new(graph.device(), "the path tracer's atlas", desc, usage)?;
        let whole = graph.import_image(&image);
        for (rect, level) in rects.iter().zip(images) {
            graph.patch_image(whole.layer(rect.layer), [rect.corner, rect.size], &level.texels)?;
        }
        Ok(Self { image, rects: keys.into_iter().zip(rects).collect() })
    }
}

/// Adds a one-texel gutter for bilinear filtering, which wraps along the axes that repeat and clamps otherwise.
fn with_border(MipLevel { size, texels }: &MipLevel, repeats: [bool; 2]) -> MipLevel {
    let sources = |axis: usize| {
        let last = size[axis] as usize - 1;
        let [before, after] = if repeats[axis] { [last, 0] } else { [0, last] };
        [before..before + 1, 0..last + 1, after..after + 1]
    };
    let mut bordered = Vec::new();
    for row in sources(1).into_iter().flatten() {
        let row = &texels.as_chunks::<4>().0[row * size[0] as usize..];
        sources(0).into_iter().for_each(|columns| bordered.extend_from_slice(row[columns].as_flattened()));
    }
    MipLevel { size: size.map(|side| side + 2), texels: bordered }
}

/// Packs rectangles into square array layers by shelf packing, the tallest first.
fn pack_shelves(sizes: &[[u32; 2]], side: u32) -> Vec<AtlasRect> {
    let mut rects: Vec<_> = sizes.iter().map(|&size| AtlasRect { layer: 0, corner: [0; 2], size }).collect();
    let mut by_height: Vec<_> = rects.iter_mut().collect();
    by_height.sort_by_key(|rect| Reverse(rect.size[1]));
    let (mut layer, [mut x, mut y], mut next_shelf) = (0, [0; 2], 0);
    for rect in by_height {
        let [width, height] = rect.size;
        if x + width > side {
            [x, y] = [0, next_shelf];
        }
        if y + height > side {
            (layer, [x, y], next_shelf) = (layer + 1, [0; 2], 0);
        }
        (rect.layer, rect.corner) = (layer, [x, y]);
        (x, next_shelf) = (x + width, next_shelf.max(y + height));
    }
    rects
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shelved_images_fit_and_never_overlap() {
        let mut random = fastrand::Rng::with_seed(1);
        let rects = pack_shelves(&Vec::from_iter((0..300).map(|_| [random.u32(1..=100), random.u32(1..=100)])), 100);
        for (index, a) in rects.iter().enumerate() {
            let end = |rect: &AtlasRect, axis: usize| rect.corner[axis] + rect.size[axis];
            let is_apart =
                |b: &AtlasRect| (0..2).any(|axis| end(a, axis) <= b.corner[axis] || end(b, axis) <= a.corner[axis]);
            assert!(end(a, 0).max(end(a, 1)) <= 100);
            assert!(rects[..index].iter().all(|b| b.layer != a.layer || is_apart(b)), "{a:?}");
        }
    }
}

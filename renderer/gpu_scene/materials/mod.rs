//! Materials on the device. Their factors go in one table. So materials that differ only in factors have the same
//! *material key*, which is a pipeline variant and a set of textures, and share draw calls.

pub(crate) mod features;

use std::collections::BTreeMap;
use std::sync::Arc;

use ash::vk;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use self::features::{MaterialFeatures, factors, reads};
use super::ItemErrors;
use super::interner::Interner;
use super::table::Table;
use super::textures::{TextureUse, Textures};
use super::user_programs::material_programs;
use crate::error::Result;
use crate::gpu::{Access, Descriptor, DescriptorSet, Image, SamplerDesc};
use crate::graph::{BufferId, Graph};
use crate::scene::{Alpha, Filter, Handle, Map, MapSlot, Material, Sampler, Scene, SceneError, Wrap};
use crate::shaders::{MATERIAL_LAYOUT, MaterialData};

const TEXTURE_UNITS: usize = MATERIAL_LAYOUT[0].count as usize;

#[derive(Clone, PartialEq, Eq, Hash)]
struct MaterialKey {
    features: MaterialFeatures,
    textures: SmallVec<[(vk::ImageView, vk::Sampler); 4]>,
}

struct TextureSet {
    set: DescriptorSet,
    _images: Vec<Arc<Image>>,
}

pub(crate) struct Materials {
    table: Table<MaterialData>,
    /// This has the handle and the material key of each of the scene's slots.
    slots: Vec<Option<(Handle<Material>, u32)>>,
    keys: Interner<MaterialKey, Arc<TextureSet>>,
    /// These are the invalid slots. Each holds on to its last good key, so that its textures stay on the device.
    rejected: BTreeMap<usize, Option<u32>>,
    /// These are the good images of the materials that have a bad one, which a retry must not upload again.
    waiting_images: Vec<Arc<Image>>,
    anisotropy: u32,
    revision: u64,
}

impl Materials {
    pub fn new(anisotropy: u32) -> Self {
        Self {
            table: Table::new("materials"),
            slots: Vec::new(),
            keys: Interner::default(),
            rejected: BTreeMap::new(),
            waiting_images: Vec::new(),
            anisotropy,
            revision: 0,
        }
    }

    pub fn import(&self, graph: &mut Graph) -> BufferId<MaterialData> {
        self.table.import(graph)
    }

    /// Returns the number of the material's key, or `None` for a stale handle or an invalid material.
    #[inline]
    pub fn key_of(&self, material: Handle<Material>) -> Option<u32> {
        self.slots
            .get(material.index())?
            .filter(|(current, _)| *current == material)
            .map(|(_, material_key)| material_key)
    }

    pub fn features(&self, material_key: u32) -> &MaterialFeatures {
        &self.keys.get(material_key).0.features
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn texture_set(&self, material_key: u32) -> &DescriptorSet {
        &self.keys.get(material_key).1.set
    }

    /// Uploads what has changed. Returns the slots whose material is gone or has another key, sorted.
    pub fn update(
        &mut self,
        graph: &mut Graph,
        scene: &Scene,
        textures: &mut Textures,
        replaced_textures: &FxHashSet<usize>,
        errors: &mut ItemErrors,
    ) -> Result<Vec<u32>> {
        let mut changed: Vec<usize> = scene.materials.changed_since(self.revision).collect();
        changed.extend(self.rejected.keys());
        if !replaced_textures.is_empty() {
            let is_affected =
                |material: &Material| material.maps().any(|(_, map)| replaced_textures.contains(&map.texture.index()));
            changed.extend(
                scene.materials.iter().filter(|(_, material)| is_affected(material)).map(|(handle, _)| handle.index()),
            );
        }
        changed.sort_unstable();
        changed.dedup();
        self.revision = scene.materials.revision();
        self.slots.resize(scene.materials.slot_count(), None);

        let is_valid = |&(handle, material): &(Handle<Material>, &Material)| {
            check(scene, material)
                .map_err(|cause| errors.report(SceneError::blame(material, handle.index(), cause)))
                .is_ok()
        };
        let valid: Vec<_> = changed.iter().filter_map(|&slot| scene.materials.at(slot)).filter(is_valid).collect();
        textures.prepare(graph, scene, valid.iter().flat_map(|(_, material)| texture_uses(material)), errors)?;
        // A material is also left out if one of its images could not be made.
        let has_images = |material: &Material| texture_uses(material).all(|used| textures.get(used).is_some());
        let (drawable, incomplete): (Vec<_>, Vec<_>) =
            valid.into_iter().partition(|(_, material)| has_images(material));
        let waiting_uses = incomplete.iter().flat_map(|(_, material)| texture_uses(material));
        self.waiting_images = waiting_uses.filter_map(|used| textures.get(used)).collect();
        let mut drawable = drawable.into_iter().peekable();

        let mut rekeyed = Vec::new();
        for slot in changed {
            let new = match drawable.next_if(|(handle, _)| handle.index() == slot) {
                Some((handle, material)) => Some((handle, self.write(graph, slot, material, textures)?)),
                None => None,
            };
            let old = std::mem::replace(&mut self.slots[slot], new);
            rekeyed.extend((old.is_some() && old != new).then_some(slot as u32));
            let old_key = old.map(|(_, key)| key).or(self.rejected.remove(&slot).flatten());
            if new.is_none() && scene.materials.at(slot).is_some() {
                self.rejected.insert(slot, old_key);
            } else if let Some(unused) = old_key.and_then(|key| self.keys.release(key)) {
                graph.retire(unused);
            }
        }
        self.table.flush(graph)?;
        Ok(rekeyed)
    }

    /// Fills the material's row, and returns the number of its key.
    fn write(&mut self, graph: &mut Graph, slot: usize, material: &Material, textures: &Textures) -> Result<u32> {
        let mut row = factors(material);
        let mut material_key = MaterialKey { features: MaterialFeatures::of(material), textures: SmallVec::new() };
        let (mut units, mut images) = (Vec::new(), Vec::new());
        for (map_slot, map) in sampled_maps(material) {
            let used = texture_use(material, map_slot, map);
            // Slots with the same texture, sampler and UVs share a unit, so the compiler merges their fetches.
            let unit = units.iter().position(|other| *other == (used, map)).unwrap_or(units.len());
            if unit == units.len() {
                let image = textures.get(used).expect("the material's textures were prepared");
                let sampler = graph.device().sampler(sampler_desc(map.sampler, self.anisotropy))?;
                material_key.textures.push((whole_view(&image)?, sampler));
                row.uv_transforms[unit] = map.transform.rows().map(|[u, v, offset]| [u, v, offset, 0.0]);
                units.push((used, map));
                images.push(image);
            }
            material_key.features.maps.bind(map_slot, unit, map);
        }
        self.table.set(slot, row);

        if let Some(shared) = self.keys.share(&material_key) {
            return Ok(shared);
        }
        let blank = (whole_view(&textures.blank)?, graph.device().sampler(SamplerDesc::NEAREST)?);
        let descriptors: [_; TEXTURE_UNITS] = std::array::from_fn(|unit| {
            let &(view, sampler) = material_key.textures.get(unit).unwrap_or(&blank);
            Descriptor::image(view, Access::TEXTURE.layout, sampler)
        });
        let set = graph.descriptor_pools().write(MATERIAL_LAYOUT, &descriptors)?;
        set.name(format_args!("textures of material '{}'", material.name));
        Ok(self.keys.insert(material_key, Arc::new(TextureSet { set, _images: images })))
    }
}

fn check(scene: &Scene, material: &Material) -> Result<(), String> {
    material.check()?;
    material.shader.map(material_programs).transpose().map_err(|cause| cause.to_string())?;
    if sampled_maps(material).count() > TEXTURE_UNITS {
        return Err(format!("it has more than {TEXTURE_UNITS} maps"));
    }
    material.maps().try_for_each(|(slot, map)| {
        scene.get(map.texture).map(drop).map_err(|cause| format!("the {slot:?} map: {cause}"))
    })
}

/// Returns the maps that the material samples.
fn sampled_maps(material: &Material) -> impl Iterator<Item = (MapSlot, &Map)> {
    let is_read = reads(material);
    material.maps().filter(move |(slot, _)| is_read(*slot))
}

fn texture_uses(material: &Material) -> impl Iterator<Item = TextureUse> {
    sampled_maps(material).map(|(slot, map)| texture_use(material, slot, map))
}

fn texture_use(material: &Material, slot: MapSlot, map: &Map) -> TextureUse {
    let cutoff = match (slot, material.alpha) {
        // The cutoff is quantised, so that a fade does not rebuild the mipmaps in every frame.
        (MapSlot::BaseColor, Alpha::Mask(cutoff)) => {
            Some(((cutoff / material.base_color[3]).min(1.0) * 32.0).round() / 32.0)
        }
        _ => None,
    };
    let has_holes = slot == MapSlot::BaseColor && material.alpha != Alpha::Opaque;
    TextureUse { texture: map.texture, srgb: slot.holds_color(), has_holes, cutoff: cutoff.map(f32::to_bits) }
}

fn whole_view(image: &Image) -> Result<vk::ImageView> {
    Ok(image.view(image.desc.whole(), vk::ImageViewType::TYPE_2D)?)
}

fn sampler_desc(sampler: Sampler, anisotropy: u32) -> SamplerDesc {
    let filter = |filter| if filter == Filter::Linear { vk::Filter::LINEAR } else { vk::Filter::NEAREST };
    let mipmap =
        |filter| if filter == Filter::Linear { vk::SamplerMipmapMode::LINEAR } else { vk::SamplerMipmapMode::NEAREST };
    // Anisotropic filtering would blur a texture that asks for nearest filtering.
    let is_smooth = sampler.magnify == Filter::Linear && sampler.minify == Filter::Linear && sampler.mipmap.is_some();
    SamplerDesc {
        compares_depth: false,
        magnify: filter(sampler.magnify),
        minify: filter(sampler.minify),
        mipmap: sampler.mipmap.map(mipmap),
        wrap: sampler.wrap.map(|wrap| match wrap {
            Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
            Wrap::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
            Wrap::Clamp => vk::SamplerAddressMode::CLAMP_TO_EDGE,
        }),
        anisotropy: if is_smooth { anisotropy } else { 1 },
    }
}

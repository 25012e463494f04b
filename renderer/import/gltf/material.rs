//! Converts glTF's materials, texture references and samplers.

use gltf::json::texture::{MagFilter, MinFilter, WrappingMode};
use gltf::json::validation::Checked::{self, Valid};

use super::lookup;
use super::schema::{self, Document, TextureInfo};
use crate::import::support::Warnings;
use crate::scene::{Alpha, Filter, Handle, Map, MapSlot, Material, Sampler, Shading, UvTransform, Wrap};
use crate::texture::Texture;

impl schema::Material {
    /// The textures that affect the picture.
    pub fn textures(&self) -> impl Iterator<Item = (MapSlot, &TextureInfo)> {
        let (pbr, specular) = (&self.pbr_metallic_roughness, &self.extensions.specular);
        let base = match &self.extensions.specular_glossiness {
            Some(old) => [
                (MapSlot::BaseColor, &old.diffuse_texture),
                (MapSlot::Glossiness, &old.specular_glossiness_texture),
                (MapSlot::Specular, &None),
                (MapSlot::SpecularColor, &old.specular_glossiness_texture),
            ],
            None => [
                (MapSlot::BaseColor, &pbr.base_color_texture),
                (MapSlot::MetallicRoughness, &pbr.metallic_roughness_texture),
                (MapSlot::Specular, &specular.specular_texture),
                (MapSlot::SpecularColor, &specular.specular_color_texture),
            ],
        };
        let common = [
            (MapSlot::Normal, &self.normal_texture),
            (MapSlot::Emissive, &self.emissive_texture),
            (MapSlot::Occlusion, &self.occlusion_texture),
        ];
        let matters = |slot| slot == MapSlot::BaseColor || self.extensions.unlit.is_none();
        let slots = base.into_iter().chain(common).chain(self.extensions.lobe_textures());
        slots.filter_map(move |(slot, info)| Some((slot, info.as_ref().filter(|_| matters(slot))?)))
    }

    /// Which of a primitive's sets of texture coordinates become the mesh's two. Later sets take
    /// the place of those of the first two that no texture uses.
    pub fn uv_sets(&self) -> [u32; 2] {
        let is_used = |set| self.textures().any(|(_, info)| info.uv_set() == set);
        let mut sets = [0, 1];
        for (_, info) in self.textures() {
            if !sets.contains(&info.uv_set())
                && let Some(free) = sets.iter_mut().find(|set| !is_used(**set))
            {
                *free = info.uv_set();
            }
        }
        sets
    }

    /// The set of the mesh's texture coordinates that tangents must follow, if any are needed.
    pub fn normal_mapped(&self) -> Option<u8> {
        let in_tangent_space = |slot| matches!(slot, MapSlot::Normal | MapSlot::ClearcoatNormal | MapSlot::Anisotropy);
        match self.textures().find(|(slot, _)| in_tangent_space(*slot)) {
            Some((_, info)) => Some(u8::from(info.uv_set() == self.uv_sets()[1])),
            None => self.extensions.anisotropy.anisotropy_strength.filter(|&strength| strength > 0.0).map(|_| 0),
        }
    }
}

impl TextureInfo {
    /// The image that the texture shows, unless only an unknown extension names one.
    pub fn image(&self, document: &Document) -> Result<Option<usize>, String> {
        let source = lookup(&document.textures, "texture", self.index)?.image();
        source.map(|image| lookup(&document.images, "image", image).map(|_| image)).transpose()
    }

    fn uv_set(&self) -> u32 {
        self.extensions.transform.tex_coord.unwrap_or(self.tex_coord)
    }
}

/// `textures` has an entry for each of the file's images.
pub fn convert(
    json: &schema::Material,
    document: &Document,
    textures: &[Option<Handle<Texture>>],
    warnings: &mut Warnings,
) -> Result<Material, String> {
    let mut material = factors(json, warnings);
    let uv_sets = json.uv_sets();
    for (slot, info) in json.textures() {
        let Some(image) = info.image(document)? else {
            warnings.add(format_args!("texture {} has no image in a supported format", info.index));
            continue;
        };
        let Some(uv_set) = uv_sets.iter().position(|&set| set == info.uv_set()) else {
            warnings.add(format_args!("its {slot:?} map needs a third set of texture coordinates, and was left out"));
            continue;
        };
        let sampler = match document.textures[info.index].sampler {
            Some(index) => sampler(lookup(&document.samplers, "sampler", index)?),
            None => Sampler::default(),
        };
        let (uv_set, transform) = (uv_set as u8, uv_transform(&info.extensions.transform, warnings));
        material.set_map(slot, textures[image].map(|texture| Map { texture, sampler, uv_set, transform }));
    }
    // The factor alone would make the whole surface glow.
    if json.emissive_texture.is_some() && material.map(MapSlot::Emissive).is_none() {
        material.emissive = [0.0; 3];
    }
    Ok(material)
}

fn factors(json: &schema::Material, warnings: &mut Warnings) -> Material {
    let (pbr, extensions) = (&json.pbr_metallic_roughness, &json.extensions);
    let (fraction, positive, finite) = (|| 0.0..=1.0, || 0.0..=f32::MAX, || f32::MIN..=f32::MAX);
    let mut material = Material::default().with_name(&json.name);
    material.shading = if extensions.unlit.is_some() { Shading::Unlit } else { Shading::Physical };
    material.double_sided = json.double_sided;
    material.alpha = match json.alpha_mode.as_deref() {
        None | Some("OPAQUE") => Alpha::Opaque,
        Some("MASK") => Alpha::Mask(warnings.clamp("alphaCutoff", json.alpha_cutoff.unwrap_or(0.5), positive())),
        Some("BLEND") => Alpha::Blend,
        Some(other) => {
            warnings.add(format_args!("its alphaMode '{other}' is not one of glTF's, and was taken as OPAQUE"));
            Alpha::Opaque
        }
    };

    let mut factor = |name, value: Option<f32>, range| warnings.clamp(name, value.unwrap_or(1.0), range);
    let base_color = pbr.base_color_factor.unwrap_or([1.0; 4]);
    let specular_color = extensions.specular.specular_color_factor.unwrap_or([1.0; 3]);
    let strength = factor("emissiveStrength", extensions.emission.emissive_strength, positive());
    material.base_color = base_color.map(|value| factor("baseColorFactor", Some(value), fraction()));
    material.metallic = factor("metallicFactor", pbr.metallic_factor, fraction());
    material.roughness = factor("roughnessFactor", pbr.roughness_factor, fraction());
    material.emissive = json.emissive_factor.map(|value| factor("emissiveFactor", Some(value * strength), positive()));
    material.normal_scale =
        factor("the normal scale", json.normal_texture.as_ref().and_then(|info| info.scale), finite());
    let occlusion_strength = json.occlusion_texture.as_ref().and_then(|info| info.strength);
    material.occlusion_strength = factor("the occlusion strength", occlusion_strength, fraction());
    material.specular = factor("specularFactor", extensions.specular.specular_factor, fraction());
    material.specular_color = specular_color.map(|value| factor("specularColorFactor", Some(value), positive()));
    material.ior = factor("ior", extensions.refraction.ior.or(Some(1.5)), positive());
    extensions.set_lobes(&mut material, warnings);
    if let Some(old) = &extensions.specular_glossiness {
        old.set_base(&mut material, warnings);
    }
    material
}

fn uv_transform(json: &schema::TextureTransform, warnings: &mut Warnings) -> UvTransform {
    let mut finite = |value| warnings.clamp("a texture transform", value, f32::MIN..=f32::MAX);
    let (offset, scale) = (json.offset.map(&mut finite), json.scale.unwrap_or([1.0; 2]).map(&mut finite));
    UvTransform { offset, rotation: finite(json.rotation), scale }
}

/// A filter that the file leaves undefined is trilinear.
fn sampler(json: &gltf::json::texture::Sampler) -> Sampler {
    use Filter::{Linear, Nearest};
    let magnify = if json.mag_filter == Some(Valid(MagFilter::Nearest)) { Nearest } else { Linear };
    let (minify, mipmap) = match json.min_filter {
        Some(Valid(MinFilter::Nearest)) => (Nearest, None),
        Some(Valid(MinFilter::Linear)) => (Linear, None),
        Some(Valid(MinFilter::NearestMipmapNearest)) => (Nearest, Some(Nearest)),
        Some(Valid(MinFilter::LinearMipmapNearest)) => (Linear, Some(Nearest)),
        Some(Valid(MinFilter::NearestMipmapLinear)) => (Nearest, Some(Linear)),
        _ => (Linear, Some(Linear)),
    };
    let wrap = |mode: Checked<WrappingMode>| match mode {
        Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    };
    Sampler { magnify, minify, mipmap, wrap: [json.wrap_s, json.wrap_t].map(wrap) }
}

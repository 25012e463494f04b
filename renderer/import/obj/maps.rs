//! Loads the textures of MTL materials, and assigns them to texture slots.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bake::{self, ImageChannel};
use super::library::Definition;
use super::texture_map::TextureMap;
use crate::import::support::{Load, Stage, Warnings};
use crate::scene::{Alpha, Handle, MapSlot, Material, Scene};
use crate::texture::{Image, Texture};

const ALPHA: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Color,
    Opacity,
    Specular,
    Emissive,
    Roughness,
    Shininess,
    Metallic,
    Normal,
    Bump,
}

type Maps = BTreeMap<Role, TextureMap>;

/// Returns a material for each definition. Their textures are added to `scene`.
pub fn materials(
    scene: &mut Scene,
    definitions: &[Option<Definition>],
    load: &Load,
    warnings: &mut Warnings,
) -> Vec<Option<Material>> {
    let located = |definition: &Option<_>| definition.as_ref().map(|definition| locate(definition, load, warnings));
    let maps: Vec<Maps> = definitions.iter().map(located).map(Option::unwrap_or_default).collect();
    let files = decode(maps.iter().flat_map(Maps::values).map(|map| &*map.path).collect(), load, warnings);

    let mut textures = Textures { scene, files: &files, added: FxHashMap::default() };
    let convert = |(definition, mut maps): (&Option<Definition>, Maps)| {
        let (definition, mut own_warnings) = (definition.as_ref()?, Warnings::default());
        let mut material = definition.factors(&mut own_warnings);
        warnings.add_within(own_warnings, || format!("material '{}'", material.name));
        maps.retain(|_, map| files.contains_key(&map.path));
        textures.set_color(&maps, definition, &mut material);
        textures.set_emission(&maps, &mut material);
        textures.set_reflection(&maps, definition, &mut material);
        textures.set_normal_map(&maps, &mut material);
        Some(material)
    };
    definitions.iter().zip(maps).map(convert).collect()
}

fn locate(definition: &Definition, load: &Load, warnings: &mut Warnings) -> Maps {
    let values = &definition.values;
    // Blender writes roughness as map_Ns, and metalness as a reflection map.
    let blenders = |rest| Option::filter(rest, |_| definition.is_from_blender);
    let roughness = definition.other("map_pr").or(blenders(values.shininess_texture.as_deref()));
    let normal = definition.other("norm");
    let written = [
        (Role::Color, values.diffuse_texture.as_deref()),
        (Role::Opacity, values.dissolve_texture.as_deref()),
        (Role::Specular, values.specular_texture.as_deref()),
        (Role::Emissive, definition.other("map_ke")),
        (Role::Roughness, roughness),
        (Role::Shininess, values.shininess_texture.as_deref().filter(|_| roughness.is_none())),
        (Role::Metallic, definition.other("map_pm").or(blenders(definition.other("refl")))),
        (Role::Normal, normal),
        (Role::Bump, values.normal_texture.as_deref().filter(|_| normal.is_none())),
    ];
    let found = |(role, rest): (Role, Option<&str>)| {
        let map = TextureMap::parse(rest?).locate(&definition.folders, load);
        Some((role, map.inspect_err(|cause| warnings.add(format_args!("{cause}, so it was left out"))).ok()?))
    };
    written.into_iter().filter_map(found).collect()
}

/// A texture, and its pixels.
type Files = FxHashMap<PathBuf, (Texture, Arc<Image>)>;

fn decode(paths: BTreeSet<&Path>, load: &Load, warnings: &mut Warnings) -> Files {
    let stage = Stage::begin(load, "decoding", paths.len());
    let open = |path: &Path| -> Result<_, Box<dyn std::error::Error + Send + Sync>> {
        let texture = load.texture(path.file_name().unwrap_or_default().to_string_lossy().into(), load.read(path)?)?;
        let image = texture.peek()?;
        Ok((path.into(), (texture, image)))
    };
    let opened: Vec<_> = paths.into_par_iter().map(open).inspect(|_| stage.step()).collect();
    let warn =
        |file: Result<_, _>| file.inspect_err(|cause| warnings.add(format_args!("{cause}, so it was left out"))).ok();
    opened.into_iter().filter_map(warn).collect()
}

/// Adds each file, and each image that is baked from files, to the scene once.
struct Textures<'a> {
    scene: &'a mut Scene,
    files: &'a Files,
    added: FxHashMap<TextureKey, Handle<Texture>>,
}

#[derive(PartialEq, Eq, Hash)]
enum TextureKey {
    File(PathBuf),
    Opacity { color: Option<PathBuf>, opacity: Source },
    MetallicRoughness { metallic: Option<Source>, roughness: Option<Source>, exponent_bits: Option<u32> },
    Heights(Source),
}

/// A file and a channel.
type Source = (PathBuf, Option<usize>);

fn source(map: &TextureMap) -> Source {
    (map.path.clone(), map.channel)
}

impl<'a> Textures<'a> {
    fn set_color(&mut self, maps: &Maps, definition: &Definition, material: &mut Material) {
        let color = maps.get(&Role::Color);
        // A map multiplies its factor, but exporters write black for a factor that a map replaces.
        if color.is_some() && definition.values.diffuse.is_none_or(|factor| factor == [0.0; 3]) {
            material.base_color[..3].fill(1.0);
        }
        let Some(opacity) = maps.get(&Role::Opacity) else {
            return material.set_map(MapSlot::BaseColor, color.map(|color| color.with_texture(self.file(color))));
        };

        let mut image_channel = self.image_channel(opacity);
        image_channel.channel = image_channel.channel.or(bake::has_alpha(image_channel.image).then_some(ALPHA));
        let color_image = color.map(|color| self.image_channel(color).image);
        // Exporters name the colour's file again to mean its alpha, even if it has none.
        let is_same_file = color.is_some_and(|color| color.path == opacity.path);
        let texture = if is_same_file && opacity.channel.is_none_or(|channel| channel == ALPHA) {
            image_channel.channel = Some(ALPHA);
            self.file(opacity)
        } else {
            let key = TextureKey::Opacity { color: color.map(|color| color.path.clone()), opacity: source(opacity) };
            self.baked(key, opacity, || bake::with_opacity(color_image, image_channel))
        };
        material.set_map(MapSlot::BaseColor, Some(color.unwrap_or(opacity).with_texture(texture)));
        if material.base_color[3] == 0.0 || material.alpha == Alpha::Opaque {
            material.base_color[3] = 1.0;
            material.alpha = if bake::is_cutout(image_channel) { Alpha::Mask(0.5) } else { Alpha::Blend };
        }
    }

    fn set_emission(&mut self, maps: &Maps, material: &mut Material) {
        if let Some(emissive) = maps.get(&Role::Emissive) {
            material.emissive = if material.emissive == [0.0; 3] { [1.0; 3] } else { material.emissive };
            material.set_map(MapSlot::Emissive, Some(emissive.with_texture(self.file(emissive))));
        }
    }

    fn set_reflection(&mut self, maps: &Maps, definition: &Definition, material: &mut Material) {
        if let Some(specular) = maps.get(&Role::Specular) {
            material.specular = if material.specular == 0.0 { 1.0 } else { material.specular };
            material.set_map(MapSlot::SpecularColor, Some(specular.with_texture(self.file(specular))));
        }
        let (metallic, roughness) =
            (maps.get(&Role::Metallic), maps.get(&Role::Roughness).or(maps.get(&Role::Shininess)));
        let Some(uv_source) = roughness.or(metallic) else { return };
        let exponent = maps.get(&Role::Shininess).map(|_| definition.values.shininess.unwrap_or(100.0) as f32);
        let key = TextureKey::MetallicRoughness {
            metallic: metallic.map(source),
            roughness: roughness.map(source),
            exponent_bits: exponent.map(f32::to_bits),
        };
        let [metallic, roughness] = [metallic, roughness].map(|map| map.map(|map| self.image_channel(map)));
        let to_roughness = |value| exponent.map_or(value, |exponent| definition.roughness_of(exponent * value));
        let texture = self.baked(key, uv_source, || bake::metallic_roughness(metallic, roughness, to_roughness));
        material.set_map(MapSlot::MetallicRoughness, Some(uv_source.with_texture(texture)));
        material.metallic = metallic.map_or(material.metallic, |_| 1.0);
        material.roughness = roughness.map_or(material.roughness, |_| 1.0);
    }

    fn set_normal_map(&mut self, maps: &Maps, material: &mut Material) {
        let Some(map) = maps.get(&Role::Normal).or(maps.get(&Role::Bump)) else { return };
        let image_channel = self.image_channel(map);
        let texture = if maps.contains_key(&Role::Normal) || bake::holds_normals(image_channel.image) {
            self.file(map)
        } else {
            self.baked(TextureKey::Heights(source(map)), map, || bake::normals_from_heights(image_channel))
        };
        material.normal_scale = map.bump_multiplier;
        material.set_map(MapSlot::Normal, Some(map.with_texture(texture)));
    }

    fn image_channel(&self, map: &TextureMap) -> ImageChannel<'a> {
        ImageChannel { image: &self.files[&map.path].1, channel: map.channel }
    }

    fn file(&mut self, map: &TextureMap) -> Handle<Texture> {
        let key = TextureKey::File(map.path.clone());
        *self.added.entry(key).or_insert_with(|| self.scene.add(self.files[&map.path].0.clone()))
    }

    fn baked(&mut self, key: TextureKey, named_after: &TextureMap, bake: impl FnOnce() -> Image) -> Handle<Texture> {
        *self.added.entry(key).or_insert_with(|| {
            let mut texture = Texture::new(bake());
            texture.name.clone_from(&self.files[&named_after.path].0.name);
            self.scene.add(texture)
        })
    }
}

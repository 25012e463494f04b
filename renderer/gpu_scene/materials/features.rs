//! A material's shader features, which select a pipeline variant, and its row in the material table.

use bytemuck::Zeroable;

use crate::gpu_scene::user_programs::{MaterialPrograms, material_programs};
use crate::scene::{Alpha, Map, MapSlot, Material, Parallax, Shading, UvTransform};
use crate::shaders::MaterialData;

/// A [`Shading`] without its numbers, numbered as in `geometry/surface/shading_constants.glsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ShadingModel {
    Physical,
    Unlit,
    Flat,
    Gouraud,
    Phong,
    BlinnPhong,
    Toon,
    Mirror,
    Refractive,
}

/// The material features that become a pipeline's specialisation constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MaterialFeatures {
    pub shading: ShadingModel,
    pub masked: bool,
    pub blended: bool,
    pub emissive: bool,
    pub double_sided: bool,
    pub own_specular: bool,
    pub clearcoat: bool,
    pub sheen: bool,
    pub iridescence: bool,
    pub anisotropy: bool,
    pub transmission: bool,
    pub diffuse_transmission: bool,
    pub volume: bool,
    pub dispersion: bool,
    pub steep_parallax: bool,
    pub outlined: bool,
    /// These programs call a user's surface function.
    pub custom: Option<&'static MaterialPrograms>,
    pub maps: MapUnits,
}

/// The texture unit of each map slot, and how each unit is addressed. Slots that read alike share a unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct MapUnits {
    /// Each is 1 plus the slot's unit, or 0 for an empty slot.
    slots: [u8; MapSlot::COUNT],
    /// This has a bit for each unit with a UV transform.
    pub transformed: u32,
    /// This has a bit for each unit that uses the second UV set.
    pub second_uv_set: u32,
}

impl MapUnits {
    pub fn bind(&mut self, slot: MapSlot, unit: usize, map: &Map) {
        self.slots[slot as usize] = unit as u8 + 1;
        self.transformed |= u32::from(map.transform != UvTransform::default()) << unit;
        self.second_uv_set |= u32::from(map.uv_set == 1) << unit;
    }

    pub fn unit(&self, slot: MapSlot) -> Option<u32> {
        u32::from(self.slots[slot as usize]).checked_sub(1)
    }

    pub fn has(&self, slot: MapSlot) -> bool {
        self.unit(slot).is_some()
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Empties all other slots, so that pipelines which read only these can be shared.
    pub fn only(&self, slots: impl IntoIterator<Item = MapSlot>) -> Self {
        let mut kept = Self::default();
        for (slot, unit) in slots.into_iter().filter_map(|slot| Some((slot, self.unit(slot)?))) {
            kept.slots[slot as usize] = self.slots[slot as usize];
            kept.transformed |= self.transformed & 1 << unit;
            kept.second_uv_set |= self.second_uv_set & 1 << unit;
        }
        kept
    }

    /// The values of the constants in `map_slots.glsl`.
    pub fn constants(&self) -> [u32; MapSlot::COUNT] {
        self.slots.map(u32::from)
    }
}

impl MaterialFeatures {
    /// Returns the features without `maps`, whose texture units are assigned later.
    pub fn of(material: &Material) -> Self {
        let shading = match material.shading {
            Shading::Physical => ShadingModel::Physical,
            Shading::Unlit => ShadingModel::Unlit,
            Shading::Flat => ShadingModel::Flat,
            Shading::Gouraud(_) => ShadingModel::Gouraud,
            Shading::Phong(_) => ShadingModel::Phong,
            Shading::BlinnPhong(_) => ShadingModel::BlinnPhong,
            Shading::Toon { .. } => ShadingModel::Toon,
            Shading::Mirror => ShadingModel::Mirror,
            Shading::Refractive => ShadingModel::Refractive,
        };
        let has = |strength: f32| shading == ShadingModel::Physical && strength > 0.0;
        let (transmission, diffuse_transmission) =
            (has(material.transmission), has(material.diffuse_transmission.strength));
        let volume = (transmission || diffuse_transmission) && material.volume.thickness > 0.0;
        let refracts = (transmission && volume) || shading == ShadingModel::Refractive;
        Self {
            shading,
            masked: matches!(material.alpha, Alpha::Mask(_)),
            blended: material.alpha == Alpha::Blend,
            emissive: shading != ShadingModel::Unlit && material.emissive != [0.0; 3],
            double_sided: material.double_sided,
            own_specular: shading != ShadingModel::Unlit
                && (shading, material.ior, material.specular, material.specular_color)
                    != (ShadingModel::Physical, 1.5, 1.0, [1.0; 3]),
            clearcoat: has(material.clearcoat.strength),
            sheen: material.sheen.color.into_iter().any(has),
            iridescence: has(material.iridescence.strength),
            anisotropy: has(material.anisotropy.strength),
            transmission,
            diffuse_transmission,
            volume,
            dispersion: refracts && material.volume.dispersion > 0.0,
            steep_parallax: matches!(material.parallax, Parallax::Steep(_)),
            outlined: material.outline.width > 0.0,
            custom: material.shader.and_then(|shader| material_programs(shader).ok()),
            maps: MapUnits::default(),
        }
    }

    /// Returns the features of the inverted-hull outline, which is unlit and has the same alpha mask.
    pub fn of_outline(&self) -> Self {
        Self { masked: self.masked, maps: self.maps.only(self.masked.then_some(MapSlot::BaseColor)), ..Self::unlit() }
    }

    /// Returns the features of the unlit fallback that is drawn while the real pipeline compiles.
    pub fn of_fallback(&self) -> Self {
        Self { blended: self.blended, maps: self.maps.only([MapSlot::BaseColor]), ..self.of_outline() }
    }

    /// Returns the features that the prepass needs for alpha and, `with_normals`, for the shading normal.
    pub fn of_prepass(&self, with_normals: bool) -> Self {
        let has_alpha = self.masked || self.blended;
        if self.custom.is_some() && (has_alpha || with_normals) {
            return *self;
        }
        let read = [has_alpha.then_some(MapSlot::BaseColor), with_normals.then_some(MapSlot::Normal)];
        // Parallax moves the UVs of the other maps.
        let parallax = read.iter().flatten().any(|&slot| self.maps.has(slot)).then_some(MapSlot::Height);
        let maps = self.maps.only(read.into_iter().chain([parallax]).flatten());
        let Self { masked, blended, double_sided, steep_parallax, .. } = *self;
        let shading = if self.shading == ShadingModel::Flat { self.shading } else { ShadingModel::Unlit };
        Self { shading, masked, blended, double_sided, steep_parallax, maps, ..Self::unlit() }
    }

    fn unlit() -> Self {
        Self::of(&Material::unlit([0.0; 3]))
    }

    pub fn needs_tangents(&self) -> bool {
        self.anisotropy || self.maps.has(MapSlot::Normal) || self.maps.has(MapSlot::ClearcoatNormal)
    }

    /// Whether a user's surface function computes an alpha that is tested or blended.
    pub fn has_custom_alpha(&self) -> bool {
        self.custom.is_some() && (self.masked || self.blended)
    }

    /// Whether it is blended or transmissive, so that what is behind it must be drawn first.
    pub fn is_translucent(&self) -> bool {
        self.blended || self.transmission
    }
}

/// Returns a test of whether `material` samples the map in a slot.
pub(crate) fn reads(material: &Material) -> impl Fn(MapSlot) -> bool {
    use MapSlot::*;
    let features = MaterialFeatures::of(material);
    let (is_physical, is_lit) = (features.shading == ShadingModel::Physical, features.shading != ShadingModel::Unlit);
    move |slot| match slot {
        BaseColor => true,
        CustomColor | CustomData => features.custom.is_some(),
        Height => material.parallax.depth() > 0.0,
        Normal => is_lit && !matches!(features.shading, ShadingModel::Flat | ShadingModel::Gouraud),
        Occlusion | Emissive => is_lit,
        Specular | SpecularColor => is_physical || material.shading.highlight().is_some(),
        MetallicRoughness | Glossiness => {
            is_physical || matches!(features.shading, ShadingModel::Mirror | ShadingModel::Refractive)
        }
        Clearcoat | ClearcoatRoughness | ClearcoatNormal => features.clearcoat,
        SheenColor | SheenRoughness => features.sheen,
        Iridescence | IridescenceThickness => features.iridescence,
        Anisotropy => features.anisotropy,
        Transmission => features.transmission,
        Thickness => features.volume,
        DiffuseTransmission | DiffuseTransmissionColor => features.diffuse_transmission,
    }
}

/// Returns the material's row, without the UV transforms.
pub(crate) fn factors(material: &Material) -> MaterialData {
    let Material { clearcoat, sheen, iridescence, anisotropy, diffuse_transmission, volume, outline, .. } = material;
    let fresnel = ((material.ior - 1.0) / (material.ior + 1.0)).powi(2);
    let highlight = material.shading.highlight();
    let (sin, cos) = anisotropy.rotation.sin_cos();
    // The Beer-Lambert coefficient is kept finite, so that zero thickness absorbs nothing.
    let absorption = |channel: f32| (-channel.max(1e-30).log2() / volume.attenuation_distance.max(1e-30)).max(0.0);
    MaterialData {
        base_color: material.base_color,
        emissive: material.emissive,
        alpha_cutoff: if let Alpha::Mask(cutoff) = material.alpha { cutoff } else { 0.0 },
        reflectance: highlight.map_or(material.specular_color.map(|tint| tint * fresnel), |highlight| highlight.color),
        specular: material.specular,
        metallic: material.metallic,
        roughness: material.roughness,
        normal_scale: material.normal_scale,
        occlusion_strength: material.occlusion_strength,
        sheen_color: sheen.color,
        sheen_roughness: sheen.roughness,
        clearcoat: clearcoat.strength,
        clearcoat_roughness: clearcoat.roughness,
        clearcoat_normal_scale: clearcoat.normal_scale,
        transmission: material.transmission,
        iridescence_thickness: iridescence.thickness,
        iridescence: iridescence.strength,
        iridescence_ior: iridescence.ior,
        anisotropy_direction: [cos, sin],
        anisotropy: anisotropy.strength,
        // An IOR of 0 stands for infinity.
        ior: if material.ior == 0.0 { 1e3 } else { material.ior.clamp(1.0, 1e3) },
        diffuse_transmission_color: diffuse_transmission.color,
        diffuse_transmission: diffuse_transmission.strength,
        absorption: volume.attenuation_color.map(absorption),
        thickness: volume.thickness,
        outline_color: outline.color,
        outline_width: outline.width,
        dispersion: volume.dispersion,
        parallax_depth: material.parallax.depth(),
        shininess: highlight.map_or(1.0, |highlight| highlight.shininess),
        bands: if let Shading::Toon { bands, .. } = material.shading { bands.into() } else { 1.0 },
        line_width: material.line_width,
        point_size: material.point_size,
        padding: [0.0; 2],
        parameters: material.parameters,
        uv_transforms: Zeroable::zeroed(),
    }
}

//! What a material asks of its pipeline, and its row of numbers.

use bytemuck::Zeroable;

use crate::gpu::Program;
use crate::gpu_scene::user_programs::material_program;
use crate::scene::{Alpha, MapSlot, Material, Parallax, Shading};
use crate::shaders::MaterialData;

/// A [`Shading`] without its numbers, numbered as in `surface/style.glsl`.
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

/// What a pipeline is specialised to.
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
    /// With a user's surface function.
    pub program: Option<&'static Program>,
    /// For each slot, the code that `surface/variant.glsl` describes.
    pub maps: [u8; MapSlot::COUNT],
}

impl MaterialFeatures {
    /// All but the maps, which depend on how their textures are shared.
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
            program: material.shader.and_then(|shader| material_program(shader).ok()),
            maps: [0; MapSlot::COUNT],
        }
    }

    /// Those of the outline: unlit, and cut by the same mask.
    pub fn of_outline(&self) -> Self {
        let mut maps = [0; MapSlot::COUNT];
        if self.masked {
            maps[MapSlot::BaseColor as usize] = self.maps[MapSlot::BaseColor as usize];
        }
        Self { masked: self.masked, maps, ..Self::of(&Material::unlit([0.0; 3])) }
    }

    /// Those that stand in for these while their pipeline is built: the base colour alone.
    pub fn of_stand_in(&self) -> Self {
        let mut plain = Self { blended: self.blended, ..self.of_outline() };
        plain.maps[MapSlot::BaseColor as usize] = self.maps[MapSlot::BaseColor as usize];
        plain
    }

    pub fn needs_tangents(&self) -> bool {
        self.anisotropy || [MapSlot::Normal, MapSlot::ClearcoatNormal].iter().any(|&slot| self.maps[slot as usize] != 0)
    }

    /// Whether what is behind the surface shows, and so must be drawn first.
    pub fn is_see_through(&self) -> bool {
        self.blended || self.transmission
    }
}

/// Tells whether a map in each slot can change the picture of `material`.
pub(crate) fn reads(material: &Material) -> impl Fn(MapSlot) -> bool {
    use MapSlot::*;
    let features = MaterialFeatures::of(material);
    let (is_physical, is_lit) = (features.shading == ShadingModel::Physical, features.shading != ShadingModel::Unlit);
    move |slot| match slot {
        BaseColor => true,
        CustomColor | CustomData => features.program.is_some(),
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

/// All but the maps' transforms.
pub(crate) fn factors(material: &Material) -> MaterialData {
    let Material { clearcoat, sheen, iridescence, anisotropy, diffuse_transmission, volume, outline, .. } = material;
    let fresnel = ((material.ior - 1.0) / (material.ior + 1.0)).powi(2);
    let highlight = material.shading.highlight();
    let (sin, cos) = anisotropy.rotation.sin_cos();
    // Finite, so that no thickness at all still absorbs nothing.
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
        // 0 stands for an index without bound.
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

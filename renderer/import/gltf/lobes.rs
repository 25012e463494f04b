//! The extensions that add lobes to a material, and specular-glossiness, which replaces its base.

use std::ops::RangeInclusive;

use super::material_schema::{MaterialExtensions, SpecularGlossiness};
use super::schema::TextureInfo;
use crate::import::support::Warnings;
use crate::scene::{Anisotropy, Clearcoat, DiffuseTransmission, Iridescence, MapSlot, Material, Sheen, Volume};

const FRACTION: RangeInclusive<f32> = 0.0..=1.0;
const POSITIVE: RangeInclusive<f32> = 0.0..=f32::MAX;
const FINITE: RangeInclusive<f32> = f32::MIN..=f32::MAX;

impl MaterialExtensions {
    pub fn lobe_textures(&self) -> [(MapSlot, &Option<TextureInfo>); 12] {
        [
            (MapSlot::Clearcoat, &self.clearcoat.clearcoat_texture),
            (MapSlot::ClearcoatRoughness, &self.clearcoat.clearcoat_roughness_texture),
            (MapSlot::ClearcoatNormal, &self.clearcoat.clearcoat_normal_texture),
            (MapSlot::SheenColor, &self.sheen.sheen_color_texture),
            (MapSlot::SheenRoughness, &self.sheen.sheen_roughness_texture),
            (MapSlot::Iridescence, &self.iridescence.iridescence_texture),
            (MapSlot::IridescenceThickness, &self.iridescence.iridescence_thickness_texture),
            (MapSlot::Anisotropy, &self.anisotropy.anisotropy_texture),
            (MapSlot::Transmission, &self.transmission.transmission_texture),
            (MapSlot::Thickness, &self.volume.thickness_texture),
            (MapSlot::DiffuseTransmission, &self.diffuse_transmission.diffuse_transmission_texture),
            (MapSlot::DiffuseTransmissionColor, &self.diffuse_transmission.diffuse_transmission_color_texture),
        ]
    }

    pub fn set_lobes(&self, material: &mut Material, warnings: &mut Warnings) {
        let Self { clearcoat, sheen, iridescence: film, anisotropy, diffuse_transmission: diffuse, volume, .. } = self;
        let mut read = Factors(warnings);
        let normal_scale = clearcoat.clearcoat_normal_texture.as_ref().and_then(|info| info.scale);
        material.clearcoat = Clearcoat {
            strength: read.number("clearcoatFactor", clearcoat.clearcoat_factor, 0.0, FRACTION),
            roughness: read.number("clearcoatRoughnessFactor", clearcoat.clearcoat_roughness_factor, 0.0, FRACTION),
            normal_scale: read.number("the clearcoat's normal scale", normal_scale, 1.0, FINITE),
        };
        material.sheen = Sheen {
            color: read.color("sheenColorFactor", sheen.sheen_color_factor, 0.0),
            roughness: read.number("sheenRoughnessFactor", sheen.sheen_roughness_factor, 0.0, FRACTION),
        };
        material.iridescence = Iridescence {
            strength: read.number("iridescenceFactor", film.iridescence_factor, 0.0, FRACTION),
            ior: read.number("iridescenceIor", film.iridescence_ior, 1.3, 1.0..=f32::MAX),
            thickness: [
                read.number("iridescenceThicknessMinimum", film.iridescence_thickness_minimum, 100.0, POSITIVE),
                read.number("iridescenceThicknessMaximum", film.iridescence_thickness_maximum, 400.0, POSITIVE),
            ],
        };
        material.anisotropy = Anisotropy {
            strength: read.number("anisotropyStrength", anisotropy.anisotropy_strength, 0.0, FRACTION),
            rotation: read.number("anisotropyRotation", anisotropy.anisotropy_rotation, 0.0, FINITE),
        };
        material.transmission = read.number("transmissionFactor", self.transmission.transmission_factor, 0.0, FRACTION);
        material.diffuse_transmission = DiffuseTransmission {
            strength: read.number("diffuseTransmissionFactor", diffuse.diffuse_transmission_factor, 0.0, FRACTION),
            color: read.color("diffuseTransmissionColorFactor", diffuse.diffuse_transmission_color_factor, 1.0),
        };
        // Exporters write a distance of 0 for a volume that absorbs nothing.
        let distance = volume.attenuation_distance.filter(|&distance| distance != 0.0).unwrap_or(f32::INFINITY);
        if distance < 0.0 {
            read.0.add(format_args!("attenuationDistance is {distance:?}, and was ignored"));
        }
        material.volume = Volume {
            thickness: read.number("thicknessFactor", volume.thickness_factor, 0.0, POSITIVE),
            attenuation_color: read.color("attenuationColor", volume.attenuation_color, 1.0),
            attenuation_distance: if distance > 0.0 { distance } else { f32::INFINITY },
            dispersion: read.number("dispersion", self.dispersion.dispersion, 0.0, POSITIVE),
        };
    }
}

impl SpecularGlossiness {
    /// The conversion is lossless: with an IOR of 0, which `KHR_materials_ior` reserves for this purpose, a
    /// dielectric reflects just its specular colour.
    pub fn set_base(&self, material: &mut Material, warnings: &mut Warnings) {
        let mut read = Factors(warnings);
        (material.metallic, material.specular, material.ior) = (0.0, 1.0, 0.0);
        material.base_color = read.color("diffuseFactor", self.diffuse_factor, 1.0);
        material.specular_color = read.color("specularFactor", self.specular_factor, 1.0);
        material.roughness = 1.0 - read.number("glossinessFactor", self.glossiness_factor, 1.0, FRACTION);
    }
}

/// Gives absent factors their defaults, and limits the others with a warning.
struct Factors<'a>(&'a mut Warnings);

impl Factors<'_> {
    fn number(&mut self, name: &str, value: Option<f32>, default: f32, range: RangeInclusive<f32>) -> f32 {
        self.0.clamp(name, value.unwrap_or(default), range)
    }

    fn color<const N: usize>(&mut self, name: &str, color: Option<[f32; N]>, default: f32) -> [f32; N] {
        color.unwrap_or([default; N]).map(|channel| self.0.clamp(name, channel, FRACTION))
    }
}

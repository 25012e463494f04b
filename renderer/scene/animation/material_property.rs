use std::ops::RangeInclusive;

use super::target::assign;
use crate::scene::{Alpha, MapSlot, Material};

/// A scalar property of a [`Material`] that a [`MaterialChannel`](super::MaterialChannel) can animate. Values are
/// clamped to its valid range. A variant's `u8` is the component of a colour or a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named for the field that it sets")]
pub enum MaterialProperty {
    BaseColor(u8),
    Metallic,
    Roughness,
    Emissive(u8),
    AlphaCutoff,
    NormalScale,
    OcclusionStrength,
    Specular,
    SpecularColor(u8),
    Ior,
    Transmission,
    DiffuseTransmission,
    DiffuseTransmissionColor(u8),
    Thickness,
    AttenuationColor(u8),
    AttenuationDistance,
    Dispersion,
    Anisotropy,
    AnisotropyRotation,
    Iridescence,
    IridescenceIor,
    IridescenceThickness(u8),
    SheenColor(u8),
    SheenRoughness,
    Clearcoat,
    ClearcoatRoughness,
    ClearcoatNormalScale,
    UvOffset(MapSlot, u8),
    UvRotation(MapSlot),
    UvScale(MapSlot, u8),
}

const FRACTION: RangeInclusive<f32> = 0.0..=1.0;
const POSITIVE: RangeInclusive<f32> = 0.0..=f32::MAX;
const FINITE: RangeInclusive<f32> = f32::MIN..=f32::MAX;

impl MaterialProperty {
    /// It copies the material, since it is read only once, for the rest pose.
    pub(crate) fn get(self, material: &Material) -> Option<f64> {
        self.field_mut(&mut material.clone()).map(|(number, _)| number.min(f32::MAX).into())
    }

    /// Returns whether that changed anything.
    pub(super) fn set(self, material: &mut Material, value: f64) -> bool {
        self.field_mut(material)
            .is_some_and(|(number, range)| assign(number, (value as f32).clamp(*range.start(), *range.end())))
    }

    fn field_mut(self, material: &mut Material) -> Option<(&mut f32, RangeInclusive<f32>)> {
        fn component(numbers: &mut [f32], index: u8) -> Option<&mut f32> {
            numbers.get_mut(usize::from(index))
        }
        Some(match self {
            Self::BaseColor(3) => (&mut material.base_color[3], FRACTION),
            Self::BaseColor(index) => (component(&mut material.base_color, index)?, POSITIVE),
            Self::Metallic => (&mut material.metallic, FRACTION),
            Self::Roughness => (&mut material.roughness, FRACTION),
            Self::Emissive(index) => (component(&mut material.emissive, index)?, POSITIVE),
            Self::AlphaCutoff => match &mut material.alpha {
                Alpha::Mask(cutoff) => (cutoff, POSITIVE),
                _ => return None,
            },
            Self::NormalScale => (&mut material.normal_scale, FINITE),
            Self::OcclusionStrength => (&mut material.occlusion_strength, FRACTION),
            Self::Specular => (&mut material.specular, FRACTION),
            Self::SpecularColor(index) => (component(&mut material.specular_color, index)?, POSITIVE),
            Self::Ior => (&mut material.ior, POSITIVE),
            Self::Transmission => (&mut material.transmission, FRACTION),
            Self::DiffuseTransmission => (&mut material.diffuse_transmission.strength, FRACTION),
            Self::DiffuseTransmissionColor(index) => {
                (component(&mut material.diffuse_transmission.color, index)?, FRACTION)
            }
            Self::Thickness => (&mut material.volume.thickness, POSITIVE),
            Self::AttenuationColor(index) => (component(&mut material.volume.attenuation_color, index)?, FRACTION),
            Self::AttenuationDistance => (&mut material.volume.attenuation_distance, f32::MIN_POSITIVE..=f32::MAX),
            Self::Dispersion => (&mut material.volume.dispersion, POSITIVE),
            Self::Anisotropy => (&mut material.anisotropy.strength, FRACTION),
            Self::AnisotropyRotation => (&mut material.anisotropy.rotation, FINITE),
            Self::Iridescence => (&mut material.iridescence.strength, FRACTION),
            Self::IridescenceIor => (&mut material.iridescence.ior, 1.0..=f32::MAX),
            Self::IridescenceThickness(index) => (component(&mut material.iridescence.thickness, index)?, POSITIVE),
            Self::SheenColor(index) => (component(&mut material.sheen.color, index)?, FRACTION),
            Self::SheenRoughness => (&mut material.sheen.roughness, FRACTION),
            Self::Clearcoat => (&mut material.clearcoat.strength, FRACTION),
            Self::ClearcoatRoughness => (&mut material.clearcoat.roughness, FRACTION),
            Self::ClearcoatNormalScale => (&mut material.clearcoat.normal_scale, FINITE),
            Self::UvOffset(slot, index) => (component(&mut material.map_mut(slot)?.transform.offset, index)?, FINITE),
            Self::UvRotation(slot) => (&mut material.map_mut(slot)?.transform.rotation, FINITE),
            Self::UvScale(slot, index) => (component(&mut material.map_mut(slot)?.transform.scale, index)?, FINITE),
        })
    }
}

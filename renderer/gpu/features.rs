//! The optional features that are used where a device has them.

use ash::vk::{Bool32, PhysicalDeviceFeatures};

type Member = fn(&mut PhysicalDeviceFeatures) -> &mut Bool32;

const OPTIONAL: &[(&str, Member)] = &[
    ("depthClamp", |features| &mut features.depth_clamp),
    ("fillModeNonSolid", |features| &mut features.fill_mode_non_solid),
    ("fragmentStoresAndAtomics", |features| &mut features.fragment_stores_and_atomics),
    ("fullDrawIndexUint32", |features| &mut features.full_draw_index_uint32),
    ("largePoints", |features| &mut features.large_points),
    ("samplerAnisotropy", |features| &mut features.sampler_anisotropy),
    ("textureCompressionASTC_LDR", |features| &mut features.texture_compression_astc_ldr),
    ("textureCompressionBC", |features| &mut features.texture_compression_bc),
    ("textureCompressionETC2", |features| &mut features.texture_compression_etc2),
];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    OPTIONAL.iter().map(|&(name, _)| name)
}

/// Those of the optional features that are both `offered` and allowed.
pub(super) fn select(mut offered: PhysicalDeviceFeatures, is_allowed: impl Fn(&str) -> bool) -> PhysicalDeviceFeatures {
    let mut selected = PhysicalDeviceFeatures::default();
    for (_, member) in OPTIONAL.iter().filter(|(name, _)| is_allowed(name)) {
        *member(&mut selected) = *member(&mut offered);
    }
    selected
}

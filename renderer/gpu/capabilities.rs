//! The optional features of a device, and the limits that depend on them.
//!
//! The list below is the only one. Detection, device creation, `--disable`, a host's declaration and
//! the names of shader variants all follow from it.

use std::ffi::CStr;

use ash::{ext, khr, vk};

use super::vulkan_features::VulkanFeatures;
use super::{GpuError, Result};

/// Something that Ashlar uses where a device has it, and does without elsewhere.
///
/// ```
/// # use ashlar::{Capability, Gpu};
/// let gpu = Gpu::headless()?;
/// for capability in Capability::ALL {
///     println!("{}: {}", capability.name, gpu.info().capabilities.contains(&capability.name));
/// }
/// # Ok::<(), ashlar::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[doc(alias = "feature", alias = "extension")]
pub struct Capability {
    /// Its name in [`GpuOptions::disable`](super::GpuOptions::disable) and
    /// [`DeviceInfo::capabilities`](super::DeviceInfo::capabilities).
    pub name: &'static str,
    /// The Vulkan features that it needs, all of them.
    pub features: &'static [&'static str],
    /// The device extensions that it needs beyond Vulkan 1.2.
    pub extensions: &'static [&'static CStr],
    /// Where each of `features` is kept.
    members: &'static [Member],
}

/// One member of one of Vulkan's feature structures.
#[derive(Debug)]
struct Member {
    /// The structure's field in [`VulkanFeatures`].
    structure: &'static str,
    get: fn(&mut VulkanFeatures) -> &mut vk::Bool32,
}

macro_rules! capabilities {
    ($(
        $(#[$doc:meta])*
        $name:ident: [$($structure:ident.$member:ident $feature:literal),*] $(+ [$($extension:expr),*])?;
    )*) => {
        /// What a device was opened with. A fast path asks this, and has a fallback.
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Capabilities {
            $($(#[$doc])* pub $name: bool,)*
            /// 1 without `sampler_anisotropy`.
            pub max_anisotropy: f32,
            /// The largest point in pixels; 1 without `large_points`.
            pub max_point_size: f32,
            /// The length of a runtime-sized array of textures; 0 without `descriptor_indexing`.
            pub max_bindless_textures: u32,
        }

        impl Capabilities {
            /// The limits are left at those of the baseline.
            fn from_names(names: &[&str]) -> Self {
                Self {
                    $($name: names.contains(&stringify!($name)),)*
                    max_anisotropy: 1.0,
                    max_point_size: 1.0,
                    max_bindless_textures: 0,
                }
            }

            pub fn has(&self, name: &str) -> bool {
                match name {
                    $(stringify!($name) => self.$name,)*
                    _ => false,
                }
            }
        }

        impl Capability {
            /// Every capability. Later releases may add more.
            pub const ALL: &[Self] = &[$(Self {
                name: stringify!($name),
                features: &[$($feature),*],
                extensions: &[$($($extension),*)?],
                members: &[$(Member { structure: stringify!($structure), get: |all| &mut all.$structure.$member }),*],
            }),*];
        }
    };
}

capabilities! {
    /// Shadow casters in front of a cascade are flattened on to its near plane (pancaking).
    depth_clamp: [v1_0.depth_clamp "depthClamp"];
    /// Triangles can be drawn as wireframes.
    fill_mode_non_solid: [v1_0.fill_mode_non_solid "fillModeNonSolid"];
    /// Fragment shaders can write buffers, as OIT does.
    fragment_stores_and_atomics: [v1_0.fragment_stores_and_atomics "fragmentStoresAndAtomics"];
    /// Indices may exceed 2²⁴ - 1.
    full_draw_index_uint32: [v1_0.full_draw_index_uint32 "fullDrawIndexUint32"];
    large_points: [v1_0.large_points "largePoints"];
    sampler_anisotropy: [v1_0.sampler_anisotropy "samplerAnisotropy"];
    texture_compression_astc_ldr: [v1_0.texture_compression_astc_ldr "textureCompressionASTC_LDR"];
    texture_compression_bc: [v1_0.texture_compression_bc "textureCompressionBC"];
    texture_compression_etc2: [v1_0.texture_compression_etc2 "textureCompressionETC2"];
    /// Each colour attachment can have its own blend state and write mask.
    independent_blend: [v1_0.independent_blend "independentBlend"];
    /// Vertex shaders can write `gl_ClipDistance`.
    clip_distance: [v1_0.shader_clip_distance "shaderClipDistance"];
    /// Fragment shaders can read `gl_PrimitiveID`, which Vulkan ties to geometry shaders.
    primitive_id: [v1_0.geometry_shader "geometryShader"];
    /// One indirect command can hold many draws, each with its own first instance.
    multi_draw_indirect: [
        v1_0.multi_draw_indirect "multiDrawIndirect",
        v1_0.draw_indirect_first_instance "drawIndirectFirstInstance"
    ];
    /// The number of those draws can come from a buffer.
    draw_indirect_count: [
        v1_0.multi_draw_indirect "multiDrawIndirect",
        v1_0.draw_indirect_first_instance "drawIndirectFirstInstance",
        v1_2.draw_indirect_count "drawIndirectCount"
    ];
    /// Vertex shaders can read `gl_DrawID`, `gl_BaseVertex` and `gl_BaseInstance`.
    draw_parameters: [v1_1.shader_draw_parameters "shaderDrawParameters"];
    /// Bindless textures: a runtime-sized, partially bound array that is indexed non-uniformly.
    descriptor_indexing: [
        v1_0.shader_sampled_image_array_dynamic_indexing "shaderSampledImageArrayDynamicIndexing",
        v1_2.shader_sampled_image_array_non_uniform_indexing "shaderSampledImageArrayNonUniformIndexing",
        v1_2.runtime_descriptor_array "runtimeDescriptorArray",
        v1_2.descriptor_binding_partially_bound "descriptorBindingPartiallyBound",
        v1_2.descriptor_binding_sampled_image_update_after_bind "descriptorBindingSampledImageUpdateAfterBind",
        v1_2.descriptor_binding_update_unused_while_pending "descriptorBindingUpdateUnusedWhilePending"
    ];
    /// Samplers can reduce by minimum or maximum, as a Hi-Z pyramid does.
    sampler_filter_minmax: [v1_2.sampler_filter_minmax "samplerFilterMinmax"];
    /// Shaders have 64-bit integers, and atomic operations on them in storage buffers.
    int64_atomics: [v1_0.shader_int64 "shaderInt64", v1_2.shader_buffer_int64_atomics "shaderBufferInt64Atomics"];
    buffer_device_address: [v1_2.buffer_device_address "bufferDeviceAddress"];
    /// Any shader can trace rays through the driver's acceleration structures.
    ray_query: [
        v1_2.buffer_device_address "bufferDeviceAddress",
        acceleration_structure.acceleration_structure "accelerationStructure",
        ray_query.ray_query "rayQuery"
    ] + [khr::acceleration_structure::NAME, khr::deferred_host_operations::NAME, khr::ray_query::NAME];
    /// The driver reports how much of each heap the process may use.
    memory_budget: [] + [ext::memory_budget::NAME];
}

impl Capability {
    /// Those of its features that are members of `VkPhysicalDeviceFeatures`.
    pub(super) fn core_features(&self) -> impl Iterator<Item = &'static str> + use<> {
        let features = self.features.iter().zip(self.members);
        features.filter(|(_, member)| member.structure == "v1_0").map(|(&name, _)| name)
    }

    /// Whether it needs everything that `other` does, and so cannot be on while that is off.
    fn builds_on(&self, other: &Self) -> bool {
        other.features.iter().all(|feature| self.features.contains(feature))
            && other.extensions.iter().all(|extension| self.extensions.contains(extension))
    }
}

/// The names of the capabilities that a device supports.
pub(super) fn supported(
    mut features: VulkanFeatures,
    has_extension: impl Fn(&CStr) -> bool,
    max_bindless_textures: u32,
) -> Vec<&'static str> {
    let is_supported = |capability: &&Capability| {
        capability.members.iter().all(|member| *(member.get)(&mut features) == vk::TRUE)
            && capability.extensions.iter().all(|name| has_extension(name))
            && (capability.name != "descriptor_indexing" || max_bindless_textures > 0)
    };
    Capability::ALL.iter().filter(is_supported).map(|capability| capability.name).collect()
}

/// How long a bindless array can be on a device with these limits, or 0 if it is too short to be of use.
pub(super) fn max_bindless_textures(limits: &vk::PhysicalDeviceDescriptorIndexingProperties) -> u32 {
    /// The other sets of a pipeline count towards the same limits.
    const RESERVED: u32 = 64;
    const MIN_LENGTH: u32 = 512;
    /// Every set takes the memory of the whole array.
    const MAX_LENGTH: u32 = 1 << 14;
    let limit = (limits.max_per_stage_descriptor_update_after_bind_samplers)
        .min(limits.max_per_stage_descriptor_update_after_bind_sampled_images)
        .min(limits.max_per_stage_update_after_bind_resources)
        .min(limits.max_descriptor_set_update_after_bind_samplers)
        .min(limits.max_descriptor_set_update_after_bind_sampled_images);
    if limit < RESERVED + MIN_LENGTH { 0 } else { (limit - RESERVED).min(MAX_LENGTH) }
}

/// What is left of `supported` without the `disabled` capabilities and those that build on them.
pub(super) fn without(supported: &[&str], disabled: &[String]) -> Result<Vec<&'static str>> {
    let mut left: Vec<_> = Capability::ALL.iter().filter(|it| supported.contains(&it.name)).collect();
    for name in disabled {
        match Capability::ALL.iter().find(|it| it.name == name) {
            Some(off) => left.retain(|it| !it.builds_on(off)),
            None if name == "all" => left.clear(),
            None => {
                let names = Capability::ALL.iter().map(|it| it.name).collect::<Vec<_>>().join(", ");
                let cause = format!("'{name}' is not one of all, {names}");
                return Err(GpuError::invalid("disabling a capability", cause));
            }
        }
    }
    Ok(left.iter().map(|it| it.name).collect())
}

impl Capabilities {
    /// The capabilities with these names, on a device with these limits.
    pub(super) fn new(names: &[&str], limits: &vk::PhysicalDeviceLimits, max_bindless_textures: u32) -> Self {
        let mut capabilities = Self::from_names(names);
        if capabilities.sampler_anisotropy {
            capabilities.max_anisotropy = limits.max_sampler_anisotropy;
        }
        if capabilities.large_points {
            capabilities.max_point_size = limits.point_size_range[1];
        }
        if capabilities.descriptor_indexing {
            capabilities.max_bindless_textures = max_bindless_textures;
        }
        capabilities
    }

    pub(super) fn enabled(&self) -> impl Iterator<Item = &'static Capability> {
        Capability::ALL.iter().filter(|capability| self.has(capability.name))
    }

    /// The features to create the device with.
    pub(super) fn vulkan_features(&self) -> VulkanFeatures {
        let mut features = VulkanFeatures::default();
        for member in self.enabled().flat_map(|capability| capability.members) {
            *(member.get)(&mut features) = vk::TRUE;
        }
        features
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn capabilities(names: &[&str]) -> Capabilities {
        let limits = vk::PhysicalDeviceLimits::default().max_sampler_anisotropy(16.0).point_size_range([1.0, 64.0]);
        Capabilities::new(names, &limits, 1000)
    }

    #[test]
    fn each_feature_has_the_name_of_the_member_that_it_sets() {
        let plain = |text: &str| text.replace('_', "").to_lowercase();
        for capability in Capability::ALL {
            let it = capabilities(&[capability.name]).vulkan_features();
            let text = plain(&format!("{:?}", (it.v1_0, it.v1_1, it.v1_2, it.acceleration_structure, it.ray_query)));
            assert_eq!(text.matches(": 1").count(), capability.features.len(), "{}", capability.name);
            for feature in capability.features {
                assert!(text.contains(&format!(" {}: 1", plain(feature))), "{feature}");
            }
        }
    }

    #[test]
    fn a_capability_needs_all_its_features_and_extensions() {
        let mut features = VulkanFeatures::default();
        (features.v1_0.multi_draw_indirect, features.v1_2.draw_indirect_count) = (vk::TRUE, vk::TRUE);
        (features.v1_2.buffer_device_address, features.ray_query.ray_query) = (vk::TRUE, vk::TRUE);
        features.acceleration_structure.acceleration_structure = vk::TRUE;
        assert_eq!(supported(features, |_| true, 0), ["buffer_device_address", "ray_query", "memory_budget"]);
        features.v1_0.draw_indirect_first_instance = vk::TRUE;
        assert_eq!(
            supported(features, |name| name == c"VK_KHR_ray_query", 0),
            ["multi_draw_indirect", "draw_indirect_count", "buffer_device_address"]
        );
    }

    #[test]
    fn descriptor_indexing_needs_room_for_an_array_beside_the_other_sets() {
        let length = |samplers| {
            let limits = vk::PhysicalDeviceDescriptorIndexingProperties::default()
                .max_per_stage_descriptor_update_after_bind_samplers(samplers)
                .max_per_stage_descriptor_update_after_bind_sampled_images(500_000)
                .max_per_stage_update_after_bind_resources(500_000)
                .max_descriptor_set_update_after_bind_samplers(500_000)
                .max_descriptor_set_update_after_bind_sampled_images(500_000);
            max_bindless_textures(&limits)
        };
        assert_eq!([16, 1024, u32::MAX].map(length), [0, 960, 16384]);
        let features = capabilities(&["descriptor_indexing"]).vulkan_features();
        assert_eq!([0, 960].map(|length| supported(features, |_| false, length).len()), [0, 1]);
    }

    #[test]
    fn disabling_a_capability_also_disables_what_builds_on_it() {
        let all = ["depth_clamp", "buffer_device_address", "ray_query", "memory_budget"];
        let left = |name: &str| without(&all, &[name.into()]);
        assert_eq!(left("ray_query").unwrap(), ["depth_clamp", "buffer_device_address", "memory_budget"]);
        assert_eq!(left("buffer_device_address").unwrap(), ["depth_clamp", "memory_budget"]);
        assert_eq!(left("memory_budget").unwrap(), all[..3]);
        assert_eq!(left("large_points").unwrap(), all);
        assert_eq!(left("all").unwrap(), [""; 0]);
        assert!(left("rays").unwrap_err().to_string().contains("'rays' is not one of all, depth_clamp, "));
    }

    #[test]
    fn a_limit_is_the_baselines_without_its_capability() {
        let limits = |it: Capabilities| (it.max_anisotropy, it.max_point_size, it.max_bindless_textures);
        assert_eq!(limits(capabilities(&["large_points"])), (1.0, 64.0, 0));
        assert_eq!(limits(capabilities(&["sampler_anisotropy", "descriptor_indexing"])), (16.0, 1.0, 1000));
    }
}

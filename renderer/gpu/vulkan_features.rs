//! Vulkan's feature structures, as one value that can be queried from a device or enabled on it.

use std::ffi::CStr;

use ash::{khr, vk};

/// Every structure that a [`Capability`](super::Capability) has a feature in. None is chained to another.
#[derive(Clone, Copy, Default)]
pub(super) struct VulkanFeatures {
    pub v1_0: vk::PhysicalDeviceFeatures,
    pub v1_1: vk::PhysicalDeviceVulkan11Features<'static>,
    pub v1_2: vk::PhysicalDeviceVulkan12Features<'static>,
    pub acceleration_structure: vk::PhysicalDeviceAccelerationStructureFeaturesKHR<'static>,
    pub ray_query: vk::PhysicalDeviceRayQueryFeaturesKHR<'static>,
}

impl VulkanFeatures {
    /// The features that `device` supports.
    ///
    /// # Safety
    /// `device` must belong to `instance`, and both must have Vulkan 1.2.
    pub unsafe fn query(
        instance: &ash::Instance,
        device: vk::PhysicalDevice,
        has_extension: impl Fn(&CStr) -> bool,
    ) -> Self {
        let mut features = Self::default();
        let mut chain = features.chain(has_extension);
        // SAFETY: the chain has only structures that the device knows.
        unsafe { instance.get_physical_device_features2(device, &mut chain) };
        features.v1_0 = chain.features;
        let Self { v1_0: _, v1_1, v1_2, acceleration_structure, ray_query } = &mut features;
        for next in [&mut v1_1.p_next, &mut v1_2.p_next, &mut acceleration_structure.p_next, &mut ray_query.p_next] {
            *next = std::ptr::null_mut();
        }
        features
    }

    /// Links the structures through `pNext`. An extension's structure is valid only with that extension.
    pub fn chain(&mut self, has_extension: impl Fn(&CStr) -> bool) -> vk::PhysicalDeviceFeatures2<'_> {
        let Self { v1_0, v1_1, v1_2, acceleration_structure, ray_query } = self;
        let mut chain = vk::PhysicalDeviceFeatures2::default().features(*v1_0).push_next(v1_1).push_next(v1_2);
        if has_extension(khr::acceleration_structure::NAME) {
            chain = chain.push_next(acceleration_structure);
        }
        if has_extension(khr::ray_query::NAME) {
            chain = chain.push_next(ray_query);
        }
        chain
    }
}

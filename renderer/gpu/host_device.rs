//! Working on a device that the host made and owns.

use std::ffi::{CStr, c_void};
use std::path::PathBuf;
use std::sync::Arc;

use ash::ext;
use ash::vk::{self, Handle};

use super::device::RawDevice;
use super::instance::Instance;
use super::selection::{PROMOTED_EXTENSIONS, PhysicalDevice};
use super::{Capability, Device, Gpu, GpuError, GpuOptions, Result};

/// A host's Vulkan device, for [`Gpu::adopt`]. Handles and names are Vulkan's own.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[doc(alias = "external device", alias = "interop")]
pub struct HostDevice {
    /// The `VkInstance`.
    pub instance: u64,
    /// The `apiVersion` that the instance was created with.
    pub api_version: u32,
    /// The `VkPhysicalDevice`.
    pub physical_device: u64,
    /// The `VkDevice`.
    pub device: u64,
    /// The family of the queue that the host submits frames to. It must draw and compute.
    pub queue_family: u32,
    /// The features that the device was created with. Names that Ashlar has no use for are ignored.
    /// A [`Capability`] is used when all its features are listed here, and all its extensions below.
    pub features: Vec<String>,
    /// The instance's and the device's extensions. With `VK_EXT_debug_utils`, objects and passes get names.
    pub extensions: Vec<String>,
    /// The host's `vkGetInstanceProcAddr`. When null, the system's loader is used.
    pub get_instance_proc_addr: *const c_void,
    /// As in [`GpuOptions::pipeline_cache`].
    pub pipeline_cache: Option<PathBuf>,
}

impl HostDevice {
    /// The features that a device must be created with. One with `VK_KHR_portability_subset` also
    /// needs its `mutableComparisonSamplers`.
    pub const REQUIRED_FEATURES: &[&str] = &["dynamicRendering", "synchronization2"];

    /// The members of `VkPhysicalDeviceFeatures` that are used where the host enables them.
    /// [`Capability::ALL`] also has those of later structures, and says which belong together.
    pub fn optional_features() -> impl Iterator<Item = &'static str> {
        let all = || Capability::ALL.iter().flat_map(Capability::core_features);
        all().enumerate().filter(move |&(index, name)| !all().take(index).any(|it| it == name)).map(|(_, name)| name)
    }

    /// The extensions that a device must be created with. `api_version` is the lower of the
    /// instance's and the device's, and must be at least 1.2.
    pub fn required_extensions(api_version: u32) -> &'static [&'static CStr] {
        if api_version < vk::API_VERSION_1_3 { &PROMOTED_EXTENSIONS } else { &[] }
    }

    /// A device that has only the required features and extensions.
    pub fn new(instance: u64, api_version: u32, physical_device: u64, device: u64, queue_family: u32) -> Self {
        Self {
            instance,
            api_version,
            physical_device,
            device,
            queue_family,
            features: Self::REQUIRED_FEATURES.iter().map(|&name| name.into()).collect(),
            extensions: PROMOTED_EXTENSIONS.iter().map(|name| name.to_string_lossy().into()).collect(),
            get_instance_proc_addr: std::ptr::null(),
            pipeline_cache: GpuOptions::default().pipeline_cache,
        }
    }

    fn has_extension(&self, name: &CStr) -> bool {
        self.extensions.iter().any(|enabled| enabled.as_bytes() == name.to_bytes())
    }

    fn has_feature(&self, name: &str) -> bool {
        self.features.iter().any(|enabled| enabled == name)
    }

    fn declares(&self, capability: &Capability) -> bool {
        capability.features.iter().all(|name| self.has_feature(name))
            && capability.extensions.iter().all(|name| self.has_extension(name))
    }

    /// Why it cannot be used, if the device's own version is `device_version`.
    fn unmet_requirement(&self, device_version: u32) -> Option<String> {
        let version = self.api_version.min(device_version);
        if version < vk::API_VERSION_1_2 {
            return Some(format!("it was opened with Vulkan 1.{}, and 1.2 is needed", vk::api_version_minor(version)));
        }
        let feature = Self::REQUIRED_FEATURES.iter().find(|name| !self.has_feature(name)).map(|&name| name.into());
        let extension = Self::required_extensions(version).iter().find(|name| !self.has_extension(name));
        feature.or(extension.map(|name| name.to_string_lossy())).map(|name| format!("it was created without {name}"))
    }
}

impl Gpu {
    /// Works on the host's device. Ashlar never destroys it, and never submits to or waits for a
    /// queue of it, so frames are recorded through [`Renderer::begin`](crate::Renderer::begin).
    ///
    /// # Safety
    /// `host` must describe the device truthfully, and its instance and device must outlive the `Gpu` and all that is made from it.
    #[doc(alias = "from_raw")]
    pub unsafe fn adopt(host: &HostDevice) -> Result<Self, GpuError> {
        let refuse = |cause: String| GpuError::NoDevice(format!("cannot use the host's device: {cause}"));
        if [host.instance, host.physical_device, host.device].contains(&0) {
            return Err(refuse("one of its handles is null".into()));
        }
        let has_debug_utils = host.has_extension(ext::debug_utils::NAME);
        // SAFETY: passed on to the caller.
        let instance = unsafe {
            Instance::borrowed(Handle::from_raw(host.instance), host.get_instance_proc_addr, has_debug_utils)
        }?;
        let physical = Handle::from_raw(host.physical_device);
        let mut candidate = PhysicalDevice::new(&instance, physical, None, Some(host.queue_family))?;
        let device_version = candidate.properties.api_version;
        if let Some(cause) = host.unmet_requirement(device_version).or(candidate.info.unusable.take()) {
            return Err(refuse(cause));
        }
        let version = host.api_version.min(device_version);
        candidate.properties.api_version = version;
        let declared = Capability::ALL.iter().filter(|it| host.declares(it)).map(|it| it.name);
        let enabled: Vec<_> = declared.filter(|name| candidate.info.capabilities.contains(name)).collect();
        let capabilities = candidate.capabilities(&enabled);
        // SAFETY: passed on to the caller.
        let raw = unsafe { RawDevice::borrowed(&instance, Handle::from_raw(host.device), version) };
        let device =
            Device::from_raw(Arc::new(instance), raw, &candidate, capabilities, host.pipeline_cache.as_deref())?;
        Ok(Self { device: Arc::new(device) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_declares_a_capability_by_all_its_features_and_extensions() {
        let mut host = HostDevice::new(1, vk::API_VERSION_1_3, 1, 1, 0);
        let declared =
            |host: &HostDevice| Vec::from_iter(Capability::ALL.iter().filter(|it| host.declares(it)).map(|it| it.name));
        host.features
            .extend(["bufferDeviceAddress", "accelerationStructure", "rayQuery", "shaderInt64"].map(String::from));
        host.extensions.extend(["VK_KHR_ray_query", "VK_KHR_acceleration_structure"].map(String::from));
        assert_eq!(declared(&host), ["buffer_device_address"]);
        host.extensions.push("VK_KHR_deferred_host_operations".into());
        assert_eq!(declared(&host), ["buffer_device_address", "ray_query"]);
    }

    #[test]
    fn the_optional_features_are_core_features_and_listed_once() {
        let count = |name| HostDevice::optional_features().filter(|it| *it == name).count();
        assert_eq!(["depthClamp", "multiDrawIndirect", "drawIndirectCount"].map(count), [1, 1, 0]);
    }

    #[test]
    fn what_a_hosts_device_lacks_is_named() {
        let mut host = HostDevice::new(1, vk::API_VERSION_1_3, 1, 1, 0);
        assert_eq!(host.unmet_requirement(vk::API_VERSION_1_2), None);
        host.extensions.clear();
        assert_eq!(host.unmet_requirement(vk::API_VERSION_1_3), None);
        assert_eq!(
            host.unmet_requirement(vk::API_VERSION_1_2).unwrap(),
            "it was created without VK_KHR_dynamic_rendering"
        );
        assert_eq!(
            host.unmet_requirement(vk::API_VERSION_1_1).unwrap(),
            "it was opened with Vulkan 1.1, and 1.2 is needed"
        );
        host.features.pop();
        assert_eq!(host.unmet_requirement(vk::API_VERSION_1_3).unwrap(), "it was created without synchronization2");
    }
}

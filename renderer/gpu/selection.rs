//! Physical device selection: what each supports, which to use, and why any is unusable.

use std::ffi::CStr;
use std::fmt;

use ash::{khr, vk};

use super::error::During;
use super::instance::Instance;
use super::vulkan_features::VulkanFeatures;
use super::{Capabilities, GpuError, Result, capabilities};

/// The extensions that Vulkan 1.2 needs, which are core in 1.3.
pub(super) const PROMOTED_EXTENSIONS: [&CStr; 2] = [khr::dynamic_rendering::NAME, khr::synchronization2::NAME];

/// What sort of processor a device is, fastest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[doc(alias = "PhysicalDeviceType")]
pub enum DeviceKind {
    /// A GPU with its own memory.
    Discrete,
    /// A GPU that shares the CPU's memory.
    Integrated,
    /// A GPU seen through a virtual machine.
    Virtual,
    /// None of the others.
    Other,
    /// A driver that draws with the CPU.
    Software,
}

impl fmt::Display for DeviceKind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Discrete => "discrete GPU",
            Self::Integrated => "integrated GPU",
            Self::Virtual => "virtual GPU",
            Self::Other => "other device",
            Self::Software => "software",
        })
    }
}

/// A Vulkan device, as [`Gpu::devices`](crate::Gpu::devices) lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "PhysicalDevice", alias = "Adapter")]
pub struct DeviceInfo {
    /// The name that the driver gives it.
    pub name: String,
    /// What sort of processor it is.
    pub kind: DeviceKind,
    /// The driver's name and version.
    pub driver: String,
    /// Major, minor and patch.
    pub vulkan_version: [u32; 3],
    /// The size of its largest local heap.
    pub memory_bytes: u64,
    /// Why Ashlar cannot use it, if so.
    pub unusable: Option<String>,
    /// Whether it is the one that is chosen when none is asked for.
    pub preferred: bool,
    /// The name of each [`Capability`](crate::Capability) that it supports. In
    /// [`Gpu::info`](crate::Gpu::info), only those that are enabled.
    pub capabilities: Vec<&'static str>,
}

/// A `VkPhysicalDevice`, and what it supports.
pub(super) struct PhysicalDevice {
    pub raw: vk::PhysicalDevice,
    pub info: DeviceInfo,
    pub properties: vk::PhysicalDeviceProperties,
    pub queue_family: u32,
    pub timestamp_bits: u32,
    extensions: Vec<vk::ExtensionProperties>,
    max_bindless_textures: u32,
}

impl PhysicalDevice {
    /// Every device. With a `surface`, one that cannot present to it is unusable.
    pub fn enumerate(instance: &Instance, surface: Option<vk::SurfaceKHR>) -> Result<Vec<Self>> {
        // SAFETY: a query of a live instance.
        let devices = match unsafe { instance.raw.enumerate_physical_devices() } {
            Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
            other => other.during("listing devices")?,
        };
        let mut candidates =
            devices.into_iter().map(|raw| Self::new(instance, raw, surface, None)).collect::<Result<Vec<_>>>()?;
        if let Some(index) = fastest(candidates.iter().map(|candidate| &candidate.info)) {
            candidates[index].info.preferred = true;
        }
        Ok(candidates)
    }

    /// If `queue_family` is given, no other family is considered.
    pub fn new(
        instance: &Instance,
        raw: vk::PhysicalDevice,
        surface: Option<vk::SurfaceKHR>,
        queue_family: Option<u32>,
    ) -> Result<Self> {
        let vulkan = &instance.raw;
        // SAFETY: queries of a device that this instance listed.
        let (properties, memory, families, extensions) = unsafe {
            (
                vulkan.get_physical_device_properties(raw),
                vulkan.get_physical_device_memory_properties(raw),
                vulkan.get_physical_device_queue_family_properties(raw),
                vulkan.enumerate_device_extension_properties(raw).during("listing a device's extensions")?,
            )
        };
        let version = properties.api_version;
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut indexing = vk::PhysicalDeviceDescriptorIndexingProperties::default();
        let mut features = VulkanFeatures::default();
        let has_extension = |name: &CStr| lists(&extensions, name);
        if version >= vk::API_VERSION_1_2 {
            let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut driver).push_next(&mut indexing);
            // SAFETY: Vulkan 1.2 knows these structures.
            unsafe {
                vulkan.get_physical_device_properties2(raw, &mut chain);
                features = VulkanFeatures::query(vulkan, raw, has_extension);
            }
        }
        let max_bindless_textures = capabilities::max_bindless_textures(&indexing);
        let presents = |family| {
            surface.is_none_or(|surface| {
                let surfaces = khr::surface::Instance::new(&instance.entry, vulkan);
                // SAFETY: the surface is this instance's, and the family this device's.
                unsafe { surfaces.get_physical_device_surface_support(raw, family, surface) == Ok(true) }
            })
        };
        let draws = |family: &vk::QueueFamilyProperties| {
            family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
        };
        let queue = (families.iter().zip(0..).filter(|&(_, index)| queue_family.is_none_or(|only| only == index)))
            .find(|&(family, index)| draws(family) && presents(index));
        let local_heaps =
            memory.memory_heaps_as_slice().iter().filter(|heap| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
        let text = |text: Result<&CStr, _>| text.unwrap_or_default().to_string_lossy().into_owned();

        let info = DeviceInfo {
            name: text(properties.device_name_as_c_str()),
            kind: match properties.device_type {
                vk::PhysicalDeviceType::DISCRETE_GPU => DeviceKind::Discrete,
                vk::PhysicalDeviceType::INTEGRATED_GPU => DeviceKind::Integrated,
                vk::PhysicalDeviceType::VIRTUAL_GPU => DeviceKind::Virtual,
                vk::PhysicalDeviceType::CPU => DeviceKind::Software,
                _ => DeviceKind::Other,
            },
            driver: format!("{} {}", text(driver.driver_name_as_c_str()), text(driver.driver_info_as_c_str()))
                .trim()
                .into(),
            vulkan_version: [
                vk::api_version_major(version),
                vk::api_version_minor(version),
                vk::api_version_patch(version),
            ],
            memory_bytes: local_heaps.map(|heap| heap.size).max().unwrap_or(0),
            unusable: unmet_requirement(version, has_extension, queue.is_some(), surface.is_some())
                .or_else(|| too_few_samplers(&properties.limits)),
            preferred: false,
            capabilities: capabilities::supported(features, has_extension, max_bindless_textures),
        };
        let (timestamp_bits, queue_family) =
            queue.map_or((0, 0), |(family, index)| (family.timestamp_valid_bits, index));
        Ok(Self { raw, info, properties, queue_family, timestamp_bits, extensions, max_bindless_textures })
    }

    /// The capabilities with these names, which the device must support.
    pub fn capabilities(&self, names: &[&str]) -> Capabilities {
        Capabilities::new(names, &self.properties.limits, self.max_bindless_textures)
    }

    pub fn has_extension(&self, name: &CStr) -> bool {
        lists(&self.extensions, name)
    }
}

fn lists(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

fn unmet_requirement(
    version: u32,
    has_extension: impl Fn(&CStr) -> bool,
    has_queue: bool,
    for_window: bool,
) -> Option<String> {
    if version < vk::API_VERSION_1_2 {
        return Some(format!("it has Vulkan 1.{}, and 1.2 is needed", vk::api_version_minor(version)));
    }
    let promoted = PROMOTED_EXTENSIONS.into_iter().filter(|_| version < vk::API_VERSION_1_3);
    if let Some(missing) = promoted.chain(for_window.then_some(khr::swapchain::NAME)).find(|name| !has_extension(name))
    {
        return Some(format!("it lacks {}", missing.to_string_lossy()));
    }
    let duty = if for_window { "draws, computes and presents to this window" } else { "draws and computes" };
    (!has_queue).then(|| format!("it has no queue that {duty}"))
}

/// Vulkan promises only 16, and a material with every map and all of the lighting binds nearly twice that.
fn too_few_samplers(limits: &vk::PhysicalDeviceLimits) -> Option<String> {
    const NEEDED: u32 = 32;
    let limit = limits.max_per_stage_descriptor_samplers.min(limits.max_per_stage_descriptor_sampled_images);
    (limit < NEEDED).then(|| format!("its shaders can sample {limit} textures, and {NEEDED} are needed"))
}

fn fastest<'a>(devices: impl Iterator<Item = &'a DeviceInfo>) -> Option<usize> {
    let usable = devices.enumerate().filter(|(_, device)| device.unusable.is_none());
    usable.min_by_key(|(_, device)| (device.kind, std::cmp::Reverse(device.memory_bytes))).map(|(index, _)| index)
}

/// The device that `wanted` names by its index or a part of its name, or else the fastest.
pub(super) fn choose(devices: &[&DeviceInfo], wanted: Option<&str>) -> Result<usize> {
    let is_wanted = |index: usize, name: &str| match wanted.map(|text| (text, text.parse::<usize>())) {
        None => true,
        // A number past the list is part of a name, like 4090.
        Some((_, Ok(number))) if number < devices.len().max(10) => number == index,
        Some((text, _)) => name.to_lowercase().contains(&text.to_lowercase()),
    };
    let matching: Vec<usize> = (0..devices.len()).filter(|&index| is_wanted(index, &devices[index].name)).collect();
    if let Some(best) = fastest(matching.iter().map(|&index| devices[index])) {
        return Ok(matching[best]);
    }
    if devices.is_empty() {
        return Err(GpuError::NoVulkan("no driver has a device".into()));
    }
    let describe = |(index, device): (usize, &&DeviceInfo)| {
        format!("{index} is {} ({})", device.name, device.unusable.as_deref().unwrap_or("usable"))
    };
    let list = devices.iter().enumerate().map(describe).collect::<Vec<_>>().join(", ");
    let wish = wanted.map(|text| format!(" matches '{text}'")).unwrap_or_default();
    Err(GpuError::NoDevice(format!("no usable Vulkan device{wish}: {list}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_with_the_least_samplers_that_vulkan_allows_is_unusable() {
        let with = |samplers| {
            let limits = vk::PhysicalDeviceLimits::default().max_per_stage_descriptor_sampled_images(128);
            too_few_samplers(&limits.max_per_stage_descriptor_samplers(samplers))
        };
        assert!(with(16).is_some_and(|cause| cause.contains("16 textures")) && with(32).is_none());
    }

    fn device(name: &str, kind: DeviceKind, gigabytes: u64, unusable: Option<&str>) -> DeviceInfo {
        let (name, unusable, memory_bytes) = (name.into(), unusable.map(String::from), gigabytes << 30);
        DeviceInfo {
            name,
            kind,
            driver: String::new(),
            vulkan_version: [1, 3, 0],
            memory_bytes,
            unusable,
            preferred: false,
            capabilities: Vec::new(),
        }
    }

    #[test]
    fn the_fastest_usable_device_is_chosen_unless_one_is_named() {
        let devices = [
            &device("llvmpipe", DeviceKind::Software, 64, None),
            &device("Intel Iris", DeviceKind::Integrated, 16, None),
            &device("GeForce GT 710", DeviceKind::Discrete, 24, Some("it is too old")),
            &device("Radeon RX 6400", DeviceKind::Discrete, 4, None),
            &device("Radeon RX 6800", DeviceKind::Discrete, 16, None),
        ];
        let choices = [None, Some("0"), Some("iris"), Some("6400"), Some("radeon")].map(|wish| choose(&devices, wish));
        assert_eq!(choices, [4, 0, 1, 3, 4].map(Ok));
        for wish in ["2", "geforce", "8", "matrox"] {
            let message = choose(&devices, Some(wish)).unwrap_err().to_string();
            assert!(message.contains(wish) && message.contains("GeForce GT 710 (it is too old)"), "{message}");
        }
    }

    #[test]
    fn vulkan_1_2_will_do_with_two_extensions() {
        let reason = |version, extensions, window| unmet_requirement(version, |_| extensions, true, window);
        assert_eq!(reason(vk::API_VERSION_1_2, true, true), None);
        assert_eq!(reason(vk::API_VERSION_1_3, false, false), None);
        assert_eq!(reason(vk::API_VERSION_1_2, false, false).unwrap(), "it lacks VK_KHR_dynamic_rendering");
        assert_eq!(reason(vk::API_VERSION_1_3, false, true).unwrap(), "it lacks VK_KHR_swapchain");
        assert_eq!(reason(vk::API_VERSION_1_1, true, false).unwrap(), "it has Vulkan 1.1, and 1.2 is needed");
    }
}

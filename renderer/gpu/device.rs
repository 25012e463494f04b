use std::ffi::{CStr, CString};
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use ash::{ext, khr, vk};
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationSizes, MemoryLocation};
use parking_lot::{Mutex, MutexGuard};
use rustc_hash::FxHashMap;

use super::error::During;
use super::instance::Instance;
use super::pipeline::PipelineKey;
use super::pipeline_cache::PipelineCache;
use super::selection::{PROMOTED_EXTENSIONS, PhysicalDevice};
use super::{
    BindingLayout, Capabilities, DeviceInfo, GpuError, GpuOptions, Modules, Program, Result, SamplerDesc, capabilities,
};

/// A logical device, its queue and its memory.
pub(crate) struct Device {
    pub info: DeviceInfo,
    pub capabilities: Capabilities,
    /// Vulkan's own limits. Those that depend on a capability are in `capabilities`.
    pub limits: vk::PhysicalDeviceLimits,
    pub(super) physical: vk::PhysicalDevice,
    /// Absent when the device is a host's.
    queue: Option<Mutex<vk::Queue>>,
    pub(super) queue_family: u32,
    pub(super) timestamp_bits: u32,
    pub(super) presents: bool,
    /// Whether pipelines capture statistics, through `VK_KHR_pipeline_executable_properties`.
    pub(super) has_statistics: bool,
    pub(super) debug_utils: Option<ext::debug_utils::Device>,
    pub(super) shared: Mutex<SharedObjects>,
    pub(super) pipeline_cache: PipelineCache,
    /// See [`GpuOptions::dry_run`].
    pub is_dry: bool,
    /// The number of live descriptor pools.
    pub(super) descriptor_pools: AtomicU32,
    pub(super) allocations_made: AtomicU64,
    /// How many allocations succeed before one is refused.
    #[cfg(test)]
    pub allocations_left: Mutex<Option<u32>>,
    // Fields drop in this order: memory, then the device, then the instance.
    pub(super) allocator: Mutex<Allocator>,
    pub(super) raw: RawDevice,
    pub(super) instance: Arc<Instance>,
}

/// Immutable objects that are made on first use and last as long as the device.
#[derive(Default)]
pub(super) struct SharedObjects {
    pub samplers: FxHashMap<SamplerDesc, vk::Sampler>,
    pub set_layouts: FxHashMap<&'static [BindingLayout], vk::DescriptorSetLayout>,
    pub pipeline_layouts: FxHashMap<&'static Program, vk::PipelineLayout>,
    pub pipelines: FxHashMap<PipelineKey, vk::Pipeline>,
    /// This and `outdated_pipelines` are filled only when shaders are reloaded.
    pub replaced_modules: FxHashMap<&'static Program, Modules>,
    pub outdated_pipelines: Vec<vk::Pipeline>,
}

impl Device {
    pub(super) fn new(
        instance: Arc<Instance>,
        candidate: &PhysicalDevice,
        presents: bool,
        options: &GpuOptions,
    ) -> Result<Self> {
        let has_statistics =
            options.shader_statistics && candidate.has_extension(khr::pipeline_executable_properties::NAME);
        let capabilities =
            candidate.capabilities(&capabilities::without(&candidate.info.capabilities, &options.disable)?);
        let raw = RawDevice::new(&instance, candidate, &capabilities, presents, has_statistics)?;
        // SAFETY: the device was made with one queue of this family.
        let queue = unsafe { raw.get_device_queue(candidate.queue_family, 0) };
        let mut device = Self::from_raw(instance, raw, candidate, capabilities, options.pipeline_cache.as_deref())?;
        device.name(queue, "Ashlar's queue");
        device.name(device.raw.handle(), "Ashlar's device");
        (device.queue, device.presents, device.has_statistics) = (Some(Mutex::new(queue)), presents, has_statistics);
        device.is_dry = options.dry_run;
        Ok(device)
    }

    /// Wraps a `VkDevice`. The result has no queue, since a host's device never gets one.
    pub(super) fn from_raw(
        instance: Arc<Instance>,
        raw: RawDevice,
        candidate: &PhysicalDevice,
        capabilities: Capabilities,
        cache: Option<&Path>,
    ) -> Result<Self> {
        const MIB: u64 = 1 << 20;
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.clone(),
            physical_device: candidate.raw,
            debug_settings: Default::default(),
            buffer_device_address: capabilities.buffer_device_address,
            // Blocks start small and grow, since the device's memory is shared with the host application.
            allocation_sizes: AllocationSizes::new(16 * MIB, 8 * MIB)
                .with_max_device_memblock_size(256 * MIB)
                .with_max_host_memblock_size(64 * MIB),
        });
        let device = Self {
            info: DeviceInfo {
                capabilities: capabilities.enabled().map(|it| it.name).collect(),
                ..candidate.info.clone()
            },
            limits: candidate.properties.limits,
            capabilities,
            physical: candidate.raw,
            queue: None,
            queue_family: candidate.queue_family,
            timestamp_bits: candidate.timestamp_bits,
            presents: false,
            has_statistics: false,
            is_dry: false,
            debug_utils: instance.has_debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &raw)),
            shared: Mutex::default(),
            descriptor_pools: AtomicU32::new(0),
            allocations_made: AtomicU64::new(0),
            #[cfg(test)]
            allocations_left: Mutex::default(),
            allocator: Mutex::new(allocator.during("creating the allocator")?),
            pipeline_cache: PipelineCache::open(&raw, &candidate.properties, cache)?,
            raw,
            instance,
        };
        device.name(device.pipeline_cache.raw, "pipeline cache");
        Ok(device)
    }

    /// Whether RenderDoc is watching, so that names and markers are worth their cost in every frame.
    pub fn is_captured(&self) -> bool {
        self.instance.is_captured
    }

    /// Names an object for validation messages and captures.
    pub(super) fn name(&self, object: impl vk::Handle, name: &str) {
        if let (Some(debug_utils), Ok(name)) = (&self.debug_utils, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(&name);
            // SAFETY: the caller has just made the object on this device. A missing name harms nothing.
            _ = unsafe { debug_utils.set_debug_utils_object_name(&info) };
        }
    }

    /// Host-visible memory from here is always coherent, so it is never flushed.
    pub(super) fn allocate(
        &self,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Allocation> {
        #[cfg(test)]
        if let ref mut counter @ Some(left) = *self.allocations_left.lock() {
            *counter = left.checked_sub(1);
            counter.ok_or(gpu_allocator::AllocationError::OutOfMemory).during(name)?;
        }
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let desc = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        // The lock also keeps other threads from naming the same block.
        let mut allocator = self.allocator.lock();
        let allocation =
            allocator.allocate(&desc).during(format_args!("allocating {} bytes for {name}", requirements.size))?;
        self.allocations_made.fetch_add(1, Ordering::Relaxed);
        if allocation.offset() == 0 {
            // SAFETY: the handle is only named.
            self.name(unsafe { allocation.memory() }, &format!("{location:?} memory"));
        }
        Ok(allocation)
    }

    pub(super) fn free(&self, allocation: Allocation) {
        if let Err(error) = self.allocator.lock().free(allocation) {
            log::error!("freeing device memory failed: {error}");
        }
    }

    pub(super) fn queue(&self) -> Result<MutexGuard<'_, vk::Queue>> {
        let refuse = || GpuError::invalid("submitting", "the device is the host's; record frames with Renderer::begin");
        self.queue.as_ref().map(Mutex::lock).ok_or_else(refuse)
    }

    pub(super) fn wait_idle(&self) -> Result<()> {
        // SAFETY: the lock is held until the call returns.
        unsafe { self.raw.queue_wait_idle(*self.queue()?) }.during("waiting for the device")
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        let (raw, shared) = (&self.raw, self.shared.get_mut());
        // SAFETY: every frame keeps the device alive until it has finished, so nothing is in use.
        unsafe {
            self.pipeline_cache.save_and_destroy(raw);
            shared
                .pipelines
                .values()
                .chain(&shared.outdated_pipelines)
                .for_each(|&pipeline| raw.destroy_pipeline(pipeline, None));
            shared.pipeline_layouts.values().for_each(|&layout| raw.destroy_pipeline_layout(layout, None));
            shared.set_layouts.values().for_each(|&layout| raw.destroy_descriptor_set_layout(layout, None));
            shared.samplers.values().for_each(|&sampler| raw.destroy_sampler(sampler, None));
        }
    }
}

/// A `VkDevice`, whose Vulkan 1.3 commands also work where they come from extensions.
pub(super) struct RawDevice {
    commands: ash::Device,
    is_owned: bool,
}

impl RawDevice {
    fn new(
        instance: &Instance,
        candidate: &PhysicalDevice,
        capabilities: &Capabilities,
        presents: bool,
        has_statistics: bool,
    ) -> Result<Self> {
        let needs_extensions = candidate.properties.api_version < vk::API_VERSION_1_3;
        let extensions: Vec<_> = (PROMOTED_EXTENSIONS.into_iter().filter(|_| needs_extensions))
            .chain(presents.then_some(khr::swapchain::NAME))
            .chain(Some(khr::portability_subset::NAME).filter(|name| candidate.has_extension(name)))
            .chain(has_statistics.then_some(khr::pipeline_executable_properties::NAME))
            .chain(capabilities.enabled().flat_map(|capability| capability.extensions).copied())
            .collect();
        let extension_names: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let mut features = capabilities.vulkan_features();
        let mut features = features.chain(|name| extensions.contains(&name));
        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(candidate.queue_family).queue_priorities(&[1.0])];
        let mut dynamic_rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
        let mut synchronization2 = vk::PhysicalDeviceSynchronization2Features::default().synchronization2(true);
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extension_names)
            .push_next(&mut features)
            .push_next(&mut dynamic_rendering)
            .push_next(&mut synchronization2);
        let mut statistics =
            vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default().pipeline_executable_info(true);
        let info = if has_statistics { info.push_next(&mut statistics) } else { info };
        // With the portability subset, as on MoltenVK, even comparison samplers have to be enabled.
        let mut subset = vk::PhysicalDevicePortabilitySubsetFeaturesKHR::default();
        let info = if candidate.has_extension(khr::portability_subset::NAME) {
            let mut all = vk::PhysicalDeviceFeatures2::default().push_next(&mut subset);
            // SAFETY: the candidate has the extension.
            unsafe { instance.raw.get_physical_device_features2(candidate.raw, &mut all) };
            info.push_next(&mut subset)
        } else {
            info
        };
        // SAFETY: the candidate has these extensions and features.
        let created = unsafe { instance.raw.create_device(candidate.raw, &info, None) };
        let handle = created.during(format_args!("opening {}", candidate.info.name))?.handle();
        // SAFETY: it was just made.
        let mut device = unsafe { Self::borrowed(instance, handle, candidate.properties.api_version) };
        device.is_owned = true;
        Ok(device)
    }

    /// # Safety
    /// `handle` must be a device of `instance`, of this version, that outlives the result.
    pub unsafe fn borrowed(instance: &Instance, handle: vk::Device, api_version: u32) -> Self {
        let needs_extensions = api_version < vk::API_VERSION_1_3;
        // SAFETY: `handle` is a live device of this instance.
        let find = |name: &CStr| unsafe { instance.raw.get_device_proc_addr(handle, name.as_ptr()) };
        let load = |name: &CStr| {
            let suffixed = CString::new([name.to_bytes(), b"KHR"].concat()).ok().filter(|_| needs_extensions);
            let command = suffixed.and_then(|name| find(&name)).or_else(|| find(name));
            command.map_or(std::ptr::null(), |command| command as *const _)
        };
        // SAFETY: a promoted command has the signature of the extension's.
        Self { commands: unsafe { ash::Device::load_with(load, handle) }, is_owned: false }
    }
}

impl Deref for RawDevice {
    type Target = ash::Device;

    fn deref(&self) -> &ash::Device {
        &self.commands
    }
}

impl Drop for RawDevice {
    fn drop(&mut self) {
        if self.is_owned {
            // SAFETY: every object of the device keeps it alive, so none is left.
            unsafe { self.commands.destroy_device(None) };
        }
    }
}

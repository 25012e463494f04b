//! What any ash application has: an instance, a device, a queue and three frames in flight.

use std::ffi::{CStr, CString, c_char, c_void};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use ash::{ext, khr, vk};

use super::Result;

pub const API_VERSION: u32 = vk::API_VERSION_1_3;
pub const FRAMES_IN_FLIGHT: usize = 3;

pub struct Host {
    pub entry: ash::Entry,
    pub instance: ash::Instance,
    pub physical: vk::PhysicalDevice,
    pub device: ash::Device,
    pub queue_family: u32,
    pub queue: vk::Queue,
    pub has_anisotropy: bool,
    /// How many findings the validation layer has reported.
    pub findings: Arc<AtomicU32>,
    messenger: vk::DebugUtilsMessengerEXT,
    pool: vk::CommandPool,
    /// Each frame in flight has a command buffer and a fence. The next to record into comes first.
    frames: Vec<(vk::CommandBuffer, vk::Fence)>,
}

impl Host {
    /// `window_extensions` is empty for a host without a window.
    pub fn new(validate: bool, renderdoc: bool, window_extensions: &[*const c_char]) -> Result<Self> {
        let findings = Arc::new(AtomicU32::new(0));
        let mut extensions = [window_extensions, &[ext::debug_utils::NAME.as_ptr()]].concat();
        extensions.extend(validate.then_some(ext::validation_features::NAME.as_ptr()));
        let mut layers = Vec::from_iter(renderdoc.then_some(c"VK_LAYER_RENDERDOC_Capture".as_ptr()));
        layers.extend(validate.then_some(c"VK_LAYER_KHRONOS_validation".as_ptr()));
        let mut checks = vk::ValidationFeaturesEXT::default()
            .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
        let application = vk::ApplicationInfo::default().api_version(API_VERSION);
        let info =
            vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&extensions);
        let info = if validate { info.push_next(&mut checks) } else { info }.enabled_layer_names(&layers);
        use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Type};
        let messenger = vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Type::VALIDATION | Type::PERFORMANCE)
            .pfn_user_callback(Some(report))
            .user_data(Arc::as_ptr(&findings).cast_mut().cast());

        // SAFETY: the descriptions are valid, and `drop` destroys each object before what it was made from.
        unsafe {
            let entry = ash::Entry::load()?;
            let instance = entry.create_instance(&info, None)?;
            let messenger =
                ext::debug_utils::Instance::new(&entry, &instance).create_debug_utils_messenger(&messenger, None)?;
            let usable = |physical| {
                let families = instance.get_physical_device_queue_family_properties(physical);
                let draws = |it: &vk::QueueFamilyProperties| {
                    it.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
                };
                let is_recent = instance.get_physical_device_properties(physical).api_version >= vk::API_VERSION_1_2;
                Some((physical, families.iter().position(draws).filter(|_| is_recent)? as u32))
            };
            let found = instance.enumerate_physical_devices()?.into_iter().find_map(usable);
            let (physical, queue_family) = found.ok_or("this sample needs a Vulkan 1.2 device")?;

            // These are `HostDevice::REQUIRED_FEATURES`.
            let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
            let mut barriers = vk::PhysicalDeviceSynchronization2Features::default().synchronization2(true);
            let has_anisotropy = instance.get_physical_device_features(physical).sampler_anisotropy == vk::TRUE;
            let optional = vk::PhysicalDeviceFeatures::default().sampler_anisotropy(has_anisotropy);
            let version = instance.get_physical_device_properties(physical).api_version.min(API_VERSION);
            let mut extensions: Vec<_> =
                ashlar::HostDevice::required_extensions(version).iter().map(|name| name.as_ptr()).collect();
            extensions.extend(window_extensions.first().map(|_| khr::swapchain::NAME.as_ptr()));
            let queues =
                [vk::DeviceQueueCreateInfo::default().queue_family_index(queue_family).queue_priorities(&[1.0])];
            let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&extensions);
            let device = instance.create_device(
                physical,
                &info.enabled_features(&optional).push_next(&mut rendering).push_next(&mut barriers),
                None,
            )?;
            // Before Vulkan 1.3, the commands for those two features end in KHR.
            let find = |name: &CStr| instance.get_device_proc_addr(device.handle(), name.as_ptr());
            let suffixed = |name: &CStr| CString::new([name.to_bytes(), b"KHR"].concat()).unwrap_or_default();
            let load = |name: &CStr| find(&suffixed(name)).or(find(name)).map_or(std::ptr::null(), |it| it as *const _);
            let device = ash::Device::load_with(load, device.handle());

            let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
            let pool = device.create_command_pool(&info.queue_family_index(queue_family), None)?;
            let info = vk::CommandBufferAllocateInfo::default()
                .command_pool(pool)
                .command_buffer_count(FRAMES_IN_FLIGHT as u32);
            let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
            let with_fence = |commands| Ok((commands, device.create_fence(&signalled, None)?));
            let frames = device.allocate_command_buffers(&info)?.into_iter().map(with_fence).collect::<Result<_>>()?;
            let queue = device.get_device_queue(queue_family, 0);
            Ok(Self {
                entry,
                instance,
                physical,
                device,
                queue_family,
                queue,
                has_anisotropy,
                findings,
                messenger,
                pool,
                frames,
            })
        }
    }

    /// Waits for the frame three before this one, and begins to record.
    pub fn begin(&mut self) -> Result<vk::CommandBuffer> {
        let (commands, fence) = self.frames[0];
        // SAFETY: the buffer is free once its fence is signalled.
        unsafe {
            self.device.wait_for_fences(&[fence], true, u64::MAX)?;
            self.device.begin_command_buffer(commands, &Default::default())?;
        }
        Ok(commands)
    }

    pub fn submit(&mut self, wait: &[vk::Semaphore], signal: &[vk::Semaphore]) -> Result<()> {
        let ((commands, fence), stages) = (self.frames[0], vec![vk::PipelineStageFlags::ALL_COMMANDS; wait.len()]);
        let info =
            vk::SubmitInfo::default().wait_semaphores(wait).wait_dst_stage_mask(&stages).signal_semaphores(signal);
        self.frames.rotate_left(1);
        // SAFETY: the buffer was begun, and only this thread uses the queue.
        unsafe {
            self.device.end_command_buffer(commands)?;
            self.device.reset_fences(&[fence])?;
            Ok(self.device.queue_submit(self.queue, &[info.command_buffers(&[commands])], fence)?)
        }
    }

    /// Records a layout transition with a full pipeline barrier, which keeps the sample short.
    pub fn change_layout(
        &self,
        commands: vk::CommandBuffer,
        image: vk::Image,
        aspect: vk::ImageAspectFlags,
        [from, to]: [vk::ImageLayout; 2],
    ) {
        let barriers = [vk::ImageMemoryBarrier2::default()
            .src_stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
            .src_access_mask(vk::AccessFlags2::MEMORY_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
            .dst_access_mask(vk::AccessFlags2::MEMORY_READ | vk::AccessFlags2::MEMORY_WRITE)
            .old_layout(from)
            .new_layout(to)
            .image(image)
            .subresource_range(super::picture::whole(aspect))];
        // SAFETY: the buffer is recording, outside any render pass.
        unsafe {
            self.device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().image_memory_barriers(&barriers))
        };
    }

    pub fn allocate(&self, needs: vk::MemoryRequirements, flags: vk::MemoryPropertyFlags) -> Result<vk::DeviceMemory> {
        // SAFETY: the type is one that `needs` allows.
        unsafe {
            let types = self.instance.get_physical_device_memory_properties(self.physical).memory_types;
            let fits = |&index: &u32| {
                needs.memory_type_bits >> index & 1 == 1 && types[index as usize].property_flags.contains(flags)
            };
            let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size);
            Ok(self
                .device
                .allocate_memory(&info.memory_type_index((0..32).find(fits).ok_or("no memory type fits")?), None)?)
        }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        // SAFETY: nothing is in use after the wait, and all that was made from the device is gone.
        unsafe {
            _ = self.device.device_wait_idle();
            self.frames.iter().for_each(|&(_, fence)| self.device.destroy_fence(fence, None));
            self.device.destroy_command_pool(self.pool, None);
            self.device.destroy_device(None);
            ext::debug_utils::Instance::new(&self.entry, &self.instance)
                .destroy_debug_utils_messenger(self.messenger, None);
            self.instance.destroy_instance(None);
        }
    }
}

unsafe extern "system" fn report(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT,
    findings: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the host's counter, which outlives the messenger.
    unsafe {
        eprintln!("validation: {}", (*data).message_as_c_str().unwrap_or_default().to_string_lossy());
        (*findings.cast::<AtomicU32>()).fetch_add(1, Ordering::Relaxed);
    }
    vk::FALSE
}

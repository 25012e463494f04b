use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use ash::vk::Handle;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::instance::Instance;
use super::selection::{PhysicalDevice, choose};
use super::swapchain::{WindowSurface, window_extensions};
use super::{Device, DeviceInfo, Result, ValidationLog};

/// How to open a [`Gpu`].
///
/// ```
/// # use ashlar::{Gpu, GpuOptions};
/// let mut options = GpuOptions::default();
/// options.pipeline_cache = None;
/// let gpu = Gpu::new(&options)?;
/// println!("drawing on {}", gpu.info().name);
/// # Ok::<(), ashlar::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GpuOptions {
    /// The device's index in [`Gpu::devices`], or a part of its name. The default is the fastest.
    pub device: Option<String>,
    /// Turns on the Khronos layer with synchronisation checks. See [`Gpu::validation`].
    pub validate: bool,
    /// Loads RenderDoc, if it is not in the process yet, so that [`Gpu::capture`] works.
    pub renderdoc: bool,
    /// Has the driver keep its compiler's statistics, for [`Gpu::pipelines`].
    pub shader_statistics: bool,
    /// Has frames build their pipelines and nothing else: no memory is taken, and no work submitted. So
    /// it suits a driver that compiles for a device which is not there. Waiting for a frame is an error.
    pub dry_run: bool,
    /// The folder that keeps compiled pipelines between runs, by default in the user's cache.
    pub pipeline_cache: Option<PathBuf>,
    /// The name of each [`Capability`](crate::Capability) to leave off, so that its fallback runs. `"all"`
    /// leaves the baseline that every device has. An unknown name is an error.
    pub disable: Vec<String>,
}

impl Default for GpuOptions {
    fn default() -> Self {
        Self {
            device: None,
            validate: false,
            renderdoc: false,
            shader_statistics: false,
            dry_run: false,
            pipeline_cache: dirs::cache_dir().map(|cache| cache.join("ashlar")),
            disable: Vec::new(),
        }
    }
}

/// The raw handles of a [`Gpu`], for recording into command buffers of your own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VulkanHandles {
    /// The `VkInstance`.
    pub instance: u64,
    /// The `VkPhysicalDevice`.
    pub physical_device: u64,
    /// The `VkDevice`.
    pub device: u64,
    /// The `VkQueue`, or 0 on a host's device. Do not use it while another thread is in a call that submits or waits.
    pub queue: u64,
    /// The index of the queue's family.
    pub queue_family: u32,
}

/// An open Vulkan device. Clones share it, and it closes with the last thing that uses it.
#[derive(Clone)]
#[doc(alias = "Device", alias = "VkDevice", alias = "Context")]
pub struct Gpu {
    pub(crate) device: Arc<Device>,
}

impl Gpu {
    /// Opens the fastest device, for drawing without a window.
    pub fn headless() -> Result<Self> {
        Self::new(&GpuOptions::default())
    }

    /// Opens a device for drawing without a window.
    pub fn new(options: &GpuOptions) -> Result<Self> {
        let instance = Arc::new(Instance::new(options, &[])?);
        let candidates = PhysicalDevice::enumerate(&instance, None)?;
        Self::open(instance, &candidates, options, false)
    }

    /// Opens a device that can present to `window`, and to other windows on its display.
    pub fn for_window(options: &GpuOptions, window: &(impl HasWindowHandle + HasDisplayHandle)) -> Result<Self> {
        let instance = Arc::new(Instance::new(options, window_extensions(window)?)?);
        let candidates = PhysicalDevice::enumerate(&instance, Some(WindowSurface::new(&instance, window)?.raw))?;
        Self::open(instance, &candidates, options, true)
    }

    fn open(
        instance: Arc<Instance>,
        candidates: &[PhysicalDevice],
        options: &GpuOptions,
        presents: bool,
    ) -> Result<Self> {
        let infos: Vec<_> = candidates.iter().map(|candidate| &candidate.info).collect();
        let chosen = &candidates[choose(&infos, options.device.as_deref())?];
        log::info!("using {} ({}, {})", chosen.info.name, chosen.info.kind, chosen.info.driver);
        Ok(Self { device: Arc::new(Device::new(instance, chosen, presents, options)?) })
    }

    /// Every Vulkan device, usable or not.
    pub fn devices() -> Result<Vec<DeviceInfo>> {
        let candidates = PhysicalDevice::enumerate(&Instance::new(&GpuOptions::default(), &[])?, None)?;
        Ok(candidates.into_iter().map(|candidate| candidate.info).collect())
    }

    /// The device that was opened.
    pub fn info(&self) -> &DeviceInfo {
        &self.device.info
    }

    /// What the validation layer finds, now and later.
    pub fn validation(&self) -> ValidationLog {
        self.device.instance.validation.clone()
    }

    /// The raw handles. They live as long as this `Gpu`, and must not be destroyed.
    pub fn handles(&self) -> VulkanHandles {
        let device = &self.device;
        VulkanHandles {
            instance: device.instance.raw.handle().as_raw(),
            physical_device: device.physical.as_raw(),
            device: device.raw.handle().as_raw(),
            queue: device.queue().map_or(0, |queue| queue.as_raw()),
            queue_family: device.queue_family,
        }
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Gpu").field(self.info()).finish()
    }
}

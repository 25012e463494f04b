use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk;

use super::error::During;
use super::{Device, Result};

/// A handle that is destroyed when it is dropped.
pub(super) struct Owned<T: Destroy> {
    pub raw: T,
    pub device: Arc<Device>,
}

impl<T: Destroy> Owned<T> {
    /// Takes over and names the result of a `create` call on `device`.
    pub fn new(device: &Arc<Device>, name: &str, created: VkResult<T>) -> Result<Self> {
        let raw = created.during(format_args!("creating {name}"))?;
        device.name(raw, name);
        Ok(Self { raw, device: device.clone() })
    }
}

impl Owned<vk::Semaphore> {
    pub fn semaphore(device: &Arc<Device>, name: &str) -> Result<Self> {
        // SAFETY: the default description is a valid one.
        Self::new(device, name, unsafe { device.raw.create_semaphore(&Default::default(), None) })
    }
}

impl<T: Destroy> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: the handle is this device's, and frames keep what they use until they finish.
        unsafe { self.raw.destroy(&self.device.raw) };
    }
}

pub(super) trait Destroy: vk::Handle + Copy {
    /// # Safety
    /// The handle must be `device`'s, and no longer in use.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! destroy_with {
    ($($handle:ident: $function:ident),*) => {$(
        impl Destroy for vk::$handle {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: passed on to the caller.
                unsafe { device.$function(self, None) };
            }
        }
    )*};
}

destroy_with!(
    Buffer: destroy_buffer,
    CommandPool: destroy_command_pool,
    DescriptorPool: destroy_descriptor_pool,
    Fence: destroy_fence,
    Image: destroy_image,
    ImageView: destroy_image_view,
    QueryPool: destroy_query_pool,
    Semaphore: destroy_semaphore,
    ShaderModule: destroy_shader_module
);

/// Device memory that is freed when it is dropped.
pub(super) struct Memory {
    pub allocation: gpu_allocator::vulkan::Allocation,
    pub device: Arc<Device>,
}

impl Drop for Memory {
    fn drop(&mut self) {
        self.device.free(std::mem::take(&mut self.allocation));
    }
}

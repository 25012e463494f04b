//! All that the host does with Ashlar.

use ash::vk::{self, Handle};
use ashlar::{Gpu, HostDevice, HostImage, Renderer, Scene, Target, View};

use super::Result;
use super::host::{API_VERSION, FRAMES_IN_FLIGHT, Host};
use super::picture::{COLOR_FORMAT, DEPTH_FORMAT, Picture};

/// Ashlar's objects on the host's device. They must be dropped before the host.
pub struct Guest {
    pub gpu: Gpu,
    pub renderer: Renderer,
    /// The number of the last frame that was recorded.
    frame: u64,
    device: ash::Device,
}

impl Guest {
    pub fn new(host: &Host) -> Result<Self> {
        let (instance, device) = (host.instance.handle().as_raw(), host.device.handle().as_raw());
        let mut described = HostDevice::new(instance, API_VERSION, host.physical.as_raw(), device, host.queue_family);
        described.features.extend(host.has_anisotropy.then(|| "samplerAnisotropy".into()));
        described.extensions.push("VK_EXT_debug_utils".into());
        // SAFETY: that is how the host made its device, and the host outlives its guest.
        let gpu = unsafe { Gpu::adopt(&described) }?;
        Ok(Self { renderer: Renderer::new(&gpu)?, gpu, frame: 0, device: host.device.clone() })
    }

    /// Wraps the host's images as a target. They start in `initial_layout`, and are left in the attachment layout.
    pub fn target(&self, picture: &Picture, initial_layout: vk::ImageLayout) -> Result<Target> {
        let layouts = [initial_layout, vk::ImageLayout::ATTACHMENT_OPTIMAL].map(vk::ImageLayout::as_raw);
        let describe = |image: vk::Image, format: vk::Format| {
            HostImage::new(image.as_raw(), format.as_raw(), picture.size, layouts)
        };
        let (color, depth) = (describe(picture.color.image, COLOR_FORMAT), describe(picture.depth.image, DEPTH_FORMAT));
        // SAFETY: a `Picture` waits for the device before it destroys its images.
        Ok(unsafe { Target::from_host(&self.gpu, color, Some(depth)) }?)
    }

    /// Records the scene into `commands`, which the host has just begun.
    pub fn draw(&mut self, commands: vk::CommandBuffer, scene: &Scene, view: &View, target: &Target) -> Result<()> {
        let finished = (self.frame + 1).saturating_sub(FRAMES_IN_FLIGHT as u64);
        // SAFETY: the host has waited for the frame three before this one, and submits this one next.
        let mut frame = unsafe { self.renderer.begin(commands.as_raw(), finished) };
        self.frame = frame.number();
        frame.update(scene)?;
        Ok(frame.draw(view, target)?)
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        // SAFETY: only this thread uses the queue. The renderer must outlive its frames, and never waits for them itself.
        _ = unsafe { self.device.device_wait_idle() };
    }
}

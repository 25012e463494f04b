//! The host's swapchain, which presents its colour image.

use ash::{khr, vk};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::Window;

use super::Result;
use super::host::{FRAMES_IN_FLIGHT, Host};
use super::picture::{COLOR_LAYER, Picture};

pub struct Swapchain {
    pub size: [u32; 2],
    raw: vk::SwapchainKHR,
    surface: vk::SurfaceKHR,
    /// Each swapchain image has its own semaphore, which presentation waits on.
    images: Vec<(vk::Image, vk::Semaphore)>,
    /// Each frame in flight has an acquire semaphore. The next to use comes first.
    acquired: Vec<vk::Semaphore>,
    swapchains: khr::swapchain::Device,
    surfaces: khr::surface::Instance,
    device: ash::Device,
}

impl Swapchain {
    /// The swapchain must be dropped before `window`, and before another is made for that window.
    pub fn new(host: &Host, window: &Window) -> Result<Self> {
        let surfaces = khr::surface::Instance::new(&host.entry, &host.instance);
        let (swapchains, device) = (khr::swapchain::Device::new(&host.instance, &host.device), host.device.clone());
        let (display, handle) = (window.display_handle()?.as_raw(), window.window_handle()?.as_raw());
        // SAFETY: the window is live, and the settings are the surface's own.
        unsafe {
            let surface = ash_window::create_surface(&host.entry, &host.instance, display, handle, None)?;
            let limits = surfaces.get_physical_device_surface_capabilities(host.physical, surface)?;
            let formats = surfaces.get_physical_device_surface_formats(host.physical, surface)?;
            let is_srgb =
                |it: &&vk::SurfaceFormatKHR| matches!(it.format, vk::Format::B8G8R8A8_SRGB | vk::Format::R8G8B8A8_SRGB);
            let format = formats.iter().find(is_srgb).ok_or("the window has no sRGB format")?;
            let extent = limits.current_extent;
            let size =
                if extent.width == u32::MAX { window.inner_size().into() } else { [extent.width, extent.height] };
            let info = vk::SwapchainCreateInfoKHR::default()
                .surface(surface)
                .min_image_count(limits.min_image_count)
                .image_format(format.format)
                .image_color_space(format.color_space)
                .image_extent(vk::Extent2D { width: size[0], height: size[1] })
                .image_array_layers(1)
                .image_usage(vk::ImageUsageFlags::TRANSFER_DST)
                .pre_transform(limits.current_transform)
                .composite_alpha(vk::CompositeAlphaFlagsKHR::OPAQUE)
                .present_mode(vk::PresentModeKHR::FIFO);
            let raw = swapchains.create_swapchain(&info, None)?;
            let semaphore = || device.create_semaphore(&Default::default(), None);
            let images = swapchains.get_swapchain_images(raw)?.into_iter().map(|image| Ok((image, semaphore()?)));
            let images = images.collect::<Result<_>>()?;
            let acquired = (0..FRAMES_IN_FLIGHT).map(|_| Ok(semaphore()?)).collect::<Result<_>>()?;
            Ok(Self { size, raw, surface, images, acquired, swapchains, surfaces, device })
        }
    }

    /// Ends the frame that `commands` holds by presenting `picture`. Returns false if the swapchain is out of date.
    pub fn present(&mut self, host: &mut Host, commands: vk::CommandBuffer, picture: &Picture) -> Result<bool> {
        use vk::ImageLayout as Layout;
        let area = [vk::Offset3D::default(), vk::Offset3D { x: self.size[0] as i32, y: self.size[1] as i32, z: 1 }];
        let blit = vk::ImageBlit {
            src_subresource: COLOR_LAYER,
            src_offsets: area,
            dst_subresource: COLOR_LAYER,
            dst_offsets: area,
        };
        let acquired = self.acquired[0];
        self.acquired.rotate_left(1);
        // SAFETY: the frame that last used the semaphore has finished, and `picture` has this size.
        unsafe {
            let index = match self.swapchains.acquire_next_image(self.raw, u64::MAX, acquired, vk::Fence::null()) {
                // A frame that Ashlar has recorded into must be submitted all the same.
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => return host.submit(&[], &[]).map(|()| false),
                other => other?.0,
            };
            let ((image, drawn), color) = (self.images[index as usize], vk::ImageAspectFlags::COLOR);
            picture.ready_to_copy(host, commands);
            host.change_layout(commands, image, color, [Layout::UNDEFINED, Layout::TRANSFER_DST_OPTIMAL]);
            let (from, to) = (Layout::TRANSFER_SRC_OPTIMAL, Layout::TRANSFER_DST_OPTIMAL);
            self.device.cmd_blit_image(commands, picture.color.image, from, image, to, &[blit], vk::Filter::NEAREST);
            host.change_layout(commands, image, color, [to, Layout::PRESENT_SRC_KHR]);
            host.submit(&[acquired], &[drawn])?;
            let (drawn, raw, index) = ([drawn], [self.raw], [index]);
            let info = vk::PresentInfoKHR::default().wait_semaphores(&drawn).swapchains(&raw).image_indices(&index);
            match self.swapchains.queue_present(host.queue, &info) {
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => Ok(false),
                is_suboptimal => Ok(!is_suboptimal?),
            }
        }
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        // SAFETY: nothing uses them after the wait.
        unsafe {
            _ = self.device.device_wait_idle();
            let semaphores = self.images.iter().map(|(_, drawn)| drawn).chain(&self.acquired);
            semaphores.for_each(|&semaphore| self.device.destroy_semaphore(semaphore, None));
            self.swapchains.destroy_swapchain(self.raw, None);
            self.surfaces.destroy_surface(self.surface, None);
        }
    }
}

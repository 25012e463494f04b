//! A window's surface, and the images that are presented to it.

use std::any::Any;
use std::ffi::c_char;
use std::sync::Arc;

use ash::{khr, vk};
use raw_window_handle::{HandleError, HasDisplayHandle, HasWindowHandle};

use super::error::During;
use super::instance::Instance;
use super::owned::Owned;
use super::queue::FRAMES_IN_FLIGHT;
use super::swapchain_settings::{PresentMode, SwapchainSettings, choose_format};
use super::{ColorSpace, Device, GpuError, Image, ImageDesc, Result};

/// A compositor may never hand out an image for a hidden window.
const ACQUIRE_TIMEOUT_NANOSECONDS: u64 = 200_000_000;

fn no_handle(error: HandleError) -> GpuError {
    GpuError::other("getting the window's handle", error)
}

/// The instance extensions that surfaces on `window`'s display need.
pub(super) fn window_extensions(window: &impl HasDisplayHandle) -> Result<&'static [*const c_char]> {
    let display = window.display_handle().map_err(no_handle)?;
    ash_window::enumerate_required_extensions(display.as_raw()).during("finding the window system's extensions")
}

/// A `VkSurfaceKHR`, which must be dropped before its window.
pub(super) struct WindowSurface {
    pub raw: vk::SurfaceKHR,
    functions: khr::surface::Instance,
    _instance: Arc<Instance>,
}

impl WindowSurface {
    pub fn new(instance: &Arc<Instance>, window: &(impl HasWindowHandle + HasDisplayHandle)) -> Result<Self> {
        let (display, window) =
            (window.display_handle().map_err(no_handle)?, window.window_handle().map_err(no_handle)?);
        // SAFETY: the handles are live, and both callers drop the surface before the window.
        let raw = unsafe {
            ash_window::create_surface(&instance.entry, &instance.raw, display.as_raw(), window.as_raw(), None)
        };
        let functions = khr::surface::Instance::new(&instance.entry, &instance.raw);
        Ok(Self { raw: raw.during("creating the window's surface")?, functions, _instance: instance.clone() })
    }
}

impl Drop for WindowSurface {
    fn drop(&mut self) {
        // SAFETY: its swapchain is gone.
        unsafe { self.functions.destroy_surface(self.raw, None) };
    }
}

/// An image that one submission must draw into, and that must then be presented.
pub(crate) struct AcquiredImage {
    pub image: Arc<Image>,
    pub(super) ready_to_draw: vk::Semaphore,
    pub(super) ready_to_present: vk::Semaphore,
    index: u32,
}

/// A swapchain that recreates itself when its window changes.
pub(crate) struct Swapchain {
    raw: vk::SwapchainKHR,
    functions: khr::swapchain::Device,
    /// Each image has its own present semaphore, since only acquiring it again shows that presentation is over.
    images: Vec<(Arc<Image>, Owned<vk::Semaphore>)>,
    /// A ring of acquire semaphores, with the next to use first. Its last use was at least a full ring of frames ago.
    acquire_semaphores: Vec<Owned<vk::Semaphore>>,
    /// The window size that the images suit, or `None` if they must be made again.
    made_for: Option<[u32; 2]>,
    wanted_space: ColorSpace,
    wanted_mode: PresentMode,
    pub present_mode: PresentMode,
    /// The images' colour space.
    pub color_space: ColorSpace,
    device: Arc<Device>,
    surface: WindowSurface,
    _window: Arc<dyn Any + Send + Sync>,
}

impl Swapchain {
    pub fn new<W>(device: &Arc<Device>, window: Arc<W>) -> Result<Self>
    where
        W: HasWindowHandle + HasDisplayHandle + Send + Sync + 'static,
    {
        let refuse = |cause| Err(GpuError::other("creating a surface", cause));
        if !device.presents {
            return refuse("the Gpu is headless or a host's; open it with Gpu::for_window");
        }
        let surface = WindowSurface::new(&device.instance, &*window)?;
        // SAFETY: the surface and the device are of one instance.
        let presents = unsafe {
            surface.functions.get_physical_device_surface_support(device.physical, device.queue_family, surface.raw)
        };
        if !presents.during("asking about the surface")? {
            return refuse("the device cannot present to this window");
        }
        Ok(Self {
            raw: vk::SwapchainKHR::null(),
            functions: khr::swapchain::Device::new(&device.instance.raw, &device.raw),
            images: Vec::new(),
            acquire_semaphores: Vec::new(),
            made_for: None,
            wanted_space: ColorSpace::Srgb,
            wanted_mode: PresentMode::Fifo,
            present_mode: PresentMode::Fifo,
            color_space: ColorSpace::Srgb,
            device: device.clone(),
            surface,
            _window: window,
        })
    }

    pub fn belongs_to(&self, device: &Arc<Device>) -> bool {
        Arc::ptr_eq(&self.device, device)
    }

    pub fn prefer(&mut self, space: ColorSpace) {
        if std::mem::replace(&mut self.wanted_space, space) != space {
            self.outdate();
        }
    }

    pub fn prefer_mode(&mut self, mode: PresentMode) {
        if std::mem::replace(&mut self.wanted_mode, mode) != mode {
            self.outdate();
        }
    }

    /// The next image, or `None` if the window cannot show one now.
    pub fn acquire(&mut self, window_size: [u32; 2]) -> Result<Option<AcquiredImage>> {
        // A window that is being dragged may make a new swapchain out of date at once, so try only twice.
        for _ in 0..2 {
            if self.made_for != Some(window_size) && !self.recreate(window_size)? {
                break;
            }
            let ready_to_draw = self.acquire_semaphores[0].raw;
            // SAFETY: the frame that last waited for this semaphore has finished.
            let acquired = unsafe {
                self.functions.acquire_next_image(
                    self.raw,
                    ACQUIRE_TIMEOUT_NANOSECONDS,
                    ready_to_draw,
                    vk::Fence::null(),
                )
            };
            let (index, suboptimal) = match acquired {
                Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => break,
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                    self.outdate();
                    continue;
                }
                other => other.during("acquiring the window's image")?,
            };
            // A suboptimal image has still signalled the semaphore, so it is drawn all the same.
            if suboptimal {
                self.outdate();
            }
            self.acquire_semaphores.rotate_left(1);
            let (image, ready_to_present) = &self.images[index as usize];
            return Ok(Some(AcquiredImage {
                image: image.clone(),
                ready_to_draw,
                ready_to_present: ready_to_present.raw,
                index,
            }));
        }
        Ok(None)
    }

    pub fn present(&mut self, image: AcquiredImage) -> Result<()> {
        let (semaphores, swapchains, indices) = ([image.ready_to_present], [self.raw], [image.index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&semaphores).swapchains(&swapchains).image_indices(&indices);
        // SAFETY: the image was acquired and its frame submitted, and the queue is locked.
        let presented = unsafe { self.functions.queue_present(*self.device.queue()?, &info) };
        if presented == Err(vk::Result::ERROR_OUT_OF_DATE_KHR) || presented.during("presenting")? {
            self.outdate();
        }
        Ok(())
    }

    /// Makes the next `acquire` recreate the swapchain, which also releases an image that was not presented.
    pub fn outdate(&mut self) {
        self.made_for = None;
    }

    /// Returns whether the window has pixels.
    fn recreate(&mut self, window_size: [u32; 2]) -> Result<bool> {
        let (device, surface) = (&self.device, &self.surface);
        // SAFETY: the surface and the device are of one instance.
        let (capabilities, formats) = unsafe {
            let capabilities = surface.functions.get_physical_device_surface_capabilities(device.physical, surface.raw);
            (capabilities, surface.functions.get_physical_device_surface_formats(device.physical, surface.raw))
        };
        let Some(settings) = SwapchainSettings::choose(&capabilities.during("asking about the surface")?, window_size)
        else {
            return Ok(false);
        };
        let format = choose_format(&formats.during("listing the surface's formats")?, self.wanted_space);
        let format = format.ok_or_else(|| GpuError::other("creating a swapchain", "the surface has no format"))?;
        // SAFETY: as above.
        let modes =
            unsafe { surface.functions.get_physical_device_surface_present_modes(device.physical, surface.raw) };
        let mode = self.wanted_mode.or_nearest(&modes.during("listing the surface's present modes")?);
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count(settings.image_count)
            .image_format(format.format)
            .image_color_space(format.color_space)
            .image_extent(vk::Extent2D { width: settings.size[0], height: settings.size[1] })
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(settings.transform)
            .composite_alpha(settings.composite_alpha)
            .present_mode(mode.vulkan())
            .clipped(true)
            .old_swapchain(self.raw);

        device.wait_idle()?;
        self.made_for = None;
        self.images.clear();
        // SAFETY: the settings are the surface's own, the queue is idle, and the images are not used
        // again once their swapchain is destroyed.
        unsafe {
            let created = self.functions.create_swapchain(&info, None);
            self.functions.destroy_swapchain(std::mem::take(&mut self.raw), None);
            self.raw = created.during("creating the swapchain")?;
            device.name(self.raw, "window");
            for raw in self.functions.get_swapchain_images(self.raw).during("listing the swapchain's images")? {
                device.name(raw, "window");
                let image = Image::borrowed(device, "window", ImageDesc::new(settings.size, format.format), raw);
                self.images.push((Arc::new(image), Owned::semaphore(device, "ready to present")?));
            }
        }
        let semaphores = (0..=FRAMES_IN_FLIGHT).map(|_| Owned::semaphore(device, "ready to draw"));
        self.acquire_semaphores = semaphores.collect::<Result<_>>()?;
        (self.made_for, self.present_mode) = (Some(window_size), mode);
        self.color_space = ColorSpace::from_vulkan(format.color_space).unwrap_or_default();
        Ok(true)
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        if let Err(error) = self.device.wait_idle() {
            log::error!("{error}");
        }
        // SAFETY: the queue is idle, and the surface and the window are dropped after this.
        unsafe { self.functions.destroy_swapchain(self.raw, None) };
    }
}

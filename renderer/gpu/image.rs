use std::sync::Arc;

use ash::vk;
use gpu_allocator::MemoryLocation;
use parking_lot::Mutex;

use super::error::During;
use super::owned::{Memory, Owned};
use super::{Device, GpuError, Result, SyncState};

/// The shape of a 2D image. One with six square layers can be viewed as a cube.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ImageDesc {
    pub size: [u32; 2],
    pub format: vk::Format,
    pub levels: u32,
    pub layers: u32,
    pub samples: u32,
}

impl ImageDesc {
    pub fn new(size: [u32; 2], format: vk::Format) -> Self {
        Self { size, format, levels: 1, layers: 1, samples: 1 }
    }

    pub fn level_size(&self, level: u32) -> [u32; 2] {
        self.size.map(|length| (length >> level).max(1))
    }

    pub fn is_depth(&self) -> bool {
        self.aspect().contains(vk::ImageAspectFlags::DEPTH)
    }

    pub fn aspect(&self) -> vk::ImageAspectFlags {
        use vk::{Format, ImageAspectFlags as Aspect};
        match self.format {
            Format::D16_UNORM | Format::X8_D24_UNORM_PACK32 | Format::D32_SFLOAT => Aspect::DEPTH,
            Format::D16_UNORM_S8_UINT | Format::D24_UNORM_S8_UINT | Format::D32_SFLOAT_S8_UINT => {
                Aspect::DEPTH | Aspect::STENCIL
            }
            _ => Aspect::COLOR,
        }
    }

    pub fn whole(&self) -> ImageRange {
        ImageRange { first_level: 0, levels: self.levels, first_layer: 0, layers: self.layers }
    }
}

/// Whether the device applies the sRGB curve when it writes this format.
pub(crate) fn encodes_srgb(format: vk::Format) -> bool {
    matches!(format, vk::Format::R8G8B8A8_SRGB | vk::Format::B8G8R8A8_SRGB | vk::Format::A8B8G8R8_SRGB_PACK32)
}

/// A subresource range: mip levels and array layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageRange {
    pub first_level: u32,
    pub levels: u32,
    pub first_layer: u32,
    pub layers: u32,
}

struct View {
    range: ImageRange,
    kind: vk::ImageViewType,
    handle: Owned<vk::ImageView>,
}

/// An image, its memory, and the views that have been asked of it.
pub(crate) struct Image {
    pub desc: ImageDesc,
    /// The synchronisation state of each mip level, as the last graph left it.
    pub states: Mutex<Vec<SyncState>>,
    pub(super) raw: vk::Image,
    pub name: String,
    device: Arc<Device>,
    views: Mutex<Vec<View>>,
    /// Absent when a swapchain or a host owns the image.
    _storage: Option<(Owned<vk::Image>, Memory)>,
}

impl Image {
    pub fn new(device: &Arc<Device>, name: &str, desc: ImageDesc, usage: vk::ImageUsageFlags) -> Result<Arc<Self>> {
        let [width, height] = desc.size;
        if width == 0 || height == 0 {
            return Err(GpuError::invalid(
                format_args!("creating {name}"),
                format_args!("{width}x{height} has no pixels"),
            ));
        }
        let (longest, limit) = (width.max(height).into(), device.limits.max_image_dimension2_d.into());
        GpuError::check_limit(format_args!("the longer side of {name}"), longest, limit)?;
        if device.is_dry {
            // SAFETY: a dry run uses no image.
            return Ok(Arc::new(unsafe { Self::borrowed(device, name, desc, vk::Image::null()) }));
        }
        let is_cube = desc.layers == 6 && width == height;
        let info = vk::ImageCreateInfo::default()
            .flags(if is_cube { vk::ImageCreateFlags::CUBE_COMPATIBLE } else { Default::default() })
            .image_type(vk::ImageType::TYPE_2D)
            .format(desc.format)
            .extent(vk::Extent3D { width, height, depth: 1 })
            .mip_levels(desc.levels)
            .array_layers(desc.layers)
            .samples(vk::SampleCountFlags::from_raw(desc.samples))
            .usage(usage);
        // SAFETY: the size is checked, block formats are chosen by what the device has and all others
        // are required of it, and the memory is allocated to this image's needs.
        unsafe {
            let handle = Owned::new(device, name, device.raw.create_image(&info, None))?;
            let requirements = device.raw.get_image_memory_requirements(handle.raw);
            // Textures have their files' names, and are counted together.
            let purpose = if usage.contains(vk::ImageUsageFlags::TRANSFER_DST) { "textures" } else { name };
            let allocation = device.allocate(purpose, requirements, MemoryLocation::GpuOnly, false)?;
            let memory = Memory { allocation, device: device.clone() };
            let bound =
                device.raw.bind_image_memory(handle.raw, memory.allocation.memory(), memory.allocation.offset());
            bound.during(format_args!("binding memory to {name}"))?;
            let image = Self::borrowed(device, name, desc, handle.raw);
            Ok(Arc::new(Self { _storage: Some((handle, memory)), ..image }))
        }
    }

    /// # Safety
    /// `raw` must be an image of `device` that fits `desc`, and outlive the frames that use it.
    pub unsafe fn borrowed(device: &Arc<Device>, name: &str, desc: ImageDesc, raw: vk::Image) -> Self {
        let states = Mutex::new(vec![SyncState::default(); desc.levels as usize]);
        Self { desc, states, raw, name: name.into(), device: device.clone(), views: Mutex::default(), _storage: None }
    }

    pub fn belongs_to(&self, device: &Arc<Device>) -> bool {
        Arc::ptr_eq(&self.device, device)
    }

    /// A view that lasts as long as the image.
    pub fn view(&self, range: ImageRange, kind: vk::ImageViewType) -> Result<vk::ImageView> {
        if self.device.is_dry {
            return Ok(vk::ImageView::null());
        }
        let mut views = self.views.lock();
        if let Some(view) = views.iter().find(|view| view.range == range && view.kind == kind) {
            return Ok(view.handle.raw);
        }
        let info = vk::ImageViewCreateInfo::default()
            .image(self.raw)
            .view_type(kind)
            .format(self.desc.format)
            .subresource_range(self.subresources(range));
        // SAFETY: ranges are cut from the image's description, and the view is dropped before it.
        let handle = Owned::new(&self.device, &self.name, unsafe { self.device.raw.create_image_view(&info, None) })?;
        Ok(views.push_mut(View { range, kind, handle }).handle.raw)
    }

    pub(super) fn subresources(&self, range: ImageRange) -> vk::ImageSubresourceRange {
        vk::ImageSubresourceRange {
            aspect_mask: self.desc.aspect(),
            base_mip_level: range.first_level,
            level_count: range.levels,
            base_array_layer: range.first_layer,
            layer_count: range.layers,
        }
    }
}

//! The host's colour and depth images.

use ash::vk;

use super::Result;
use super::host::Host;

pub const COLOR_FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;
pub const DEPTH_FORMAT: vk::Format = vk::Format::D32_SFLOAT;

pub struct Attachment {
    pub image: vk::Image,
    pub view: vk::ImageView,
    memory: vk::DeviceMemory,
}

pub struct Picture {
    pub size: [u32; 2],
    pub color: Attachment,
    pub depth: Attachment,
    device: ash::Device,
}

impl Picture {
    pub fn new(host: &Host, [width, height]: [u32; 2]) -> Result<Self> {
        let attachment = |format, usage, aspect| -> Result<_> {
            let info = vk::ImageCreateInfo::default()
                .image_type(vk::ImageType::TYPE_2D)
                .format(format)
                .extent(vk::Extent3D { width, height, depth: 1 })
                .mip_levels(1)
                .array_layers(1)
                .samples(vk::SampleCountFlags::TYPE_1)
                .usage(usage);
            // SAFETY: the descriptions are valid, and the memory is allocated to this image's needs.
            unsafe {
                let image = host.device.create_image(&info, None)?;
                let memory = host.allocate(
                    host.device.get_image_memory_requirements(image),
                    vk::MemoryPropertyFlags::DEVICE_LOCAL,
                )?;
                host.device.bind_image_memory(image, memory, 0)?;
                let info = vk::ImageViewCreateInfo::default()
                    .image(image)
                    .view_type(vk::ImageViewType::TYPE_2D)
                    .format(format);
                let view = host.device.create_image_view(&info.subresource_range(whole(aspect)), None)?;
                Ok(Attachment { image, view, memory })
            }
        };
        use vk::{ImageAspectFlags as Aspect, ImageUsageFlags as Usage};
        Ok(Self {
            size: [width, height],
            color: attachment(COLOR_FORMAT, Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC, Aspect::COLOR)?,
            depth: attachment(DEPTH_FORMAT, Usage::DEPTH_STENCIL_ATTACHMENT, Aspect::DEPTH)?,
            device: host.device.clone(),
        })
    }

    /// Records the colour image's layout transition from attachment to transfer source.
    pub fn ready_to_copy(&self, host: &Host, commands: vk::CommandBuffer) {
        let layouts = [vk::ImageLayout::ATTACHMENT_OPTIMAL, vk::ImageLayout::TRANSFER_SRC_OPTIMAL];
        host.change_layout(commands, self.color.image, vk::ImageAspectFlags::COLOR, layouts);
    }

    /// Waits for all frames, and reads back the colour image.
    pub fn read(&self, host: &mut Host) -> Result<Vec<[u8; 4]>> {
        let ([width, height], device) = (self.size, &self.device);
        let pixels = width as usize * height as usize;
        let info = vk::BufferCreateInfo::default().size(4 * pixels as u64).usage(vk::BufferUsageFlags::TRANSFER_DST);
        let region = vk::BufferImageCopy::default().image_subresource(COLOR_LAYER).image_extent(vk::Extent3D {
            width,
            height,
            depth: 1,
        });
        let readable = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
        let to_host = [vk::MemoryBarrier2::default()
            .src_stage_mask(vk::PipelineStageFlags2::TRANSFER)
            .src_access_mask(vk::AccessFlags2::TRANSFER_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags2::HOST)
            .dst_access_mask(vk::AccessFlags2::HOST_READ)];
        // SAFETY: the buffer holds every pixel, and is read and destroyed only after the wait.
        unsafe {
            let buffer = device.create_buffer(&info, None)?;
            let memory = host.allocate(device.get_buffer_memory_requirements(buffer), readable)?;
            device.bind_buffer_memory(buffer, memory, 0)?;
            let commands = host.begin()?;
            self.ready_to_copy(host, commands);
            device.cmd_copy_image_to_buffer(
                commands,
                self.color.image,
                vk::ImageLayout::TRANSFER_SRC_OPTIMAL,
                buffer,
                &[region],
            );
            device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().memory_barriers(&to_host));
            host.submit(&[], &[])?;
            device.device_wait_idle()?;
            let mapped = device.map_memory(memory, 0, vk::WHOLE_SIZE, Default::default())?;
            let colors = std::slice::from_raw_parts(mapped.cast(), pixels).to_vec();
            device.destroy_buffer(buffer, None);
            device.free_memory(memory, None);
            Ok(colors)
        }
    }
}

impl Drop for Picture {
    fn drop(&mut self) {
        // SAFETY: nothing uses them after the wait.
        unsafe {
            _ = self.device.device_wait_idle();
            for Attachment { image, view, memory } in [&self.color, &self.depth] {
                self.device.destroy_image_view(*view, None);
                self.device.destroy_image(*image, None);
                self.device.free_memory(*memory, None);
            }
        }
    }
}

pub const COLOR_LAYER: vk::ImageSubresourceLayers = vk::ImageSubresourceLayers {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    mip_level: 0,
    base_array_layer: 0,
    layer_count: 1,
};

pub fn whole(aspect: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1)
}

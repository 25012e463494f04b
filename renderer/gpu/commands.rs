//! Recording. Barriers, lifetimes and matching state are the frame graph's duty, and each `unsafe`
//! block here rests on that.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use smallvec::SmallVec;

use super::{Barrier, Buffer, Device, Image, ImageRange, Program};

/// A command buffer that is being recorded.
#[derive(Clone, Copy)]
pub(crate) struct Commands<'a> {
    pub device: &'a Arc<Device>,
    pub(super) raw: vk::CommandBuffer,
}

/// An image to draw into.
#[derive(Clone, Copy)]
pub(crate) struct Attachment {
    pub view: vk::ImageView,
    pub layout: vk::ImageLayout,
    pub load: vk::AttachmentLoadOp,
    pub store: vk::AttachmentStoreOp,
    /// The clear value. A depth image takes the first number.
    pub clear: [f32; 4],
}

impl Attachment {
    fn info(&self) -> vk::RenderingAttachmentInfo<'static> {
        vk::RenderingAttachmentInfo::default()
            .image_view(self.view)
            .image_layout(self.layout)
            .load_op(self.load)
            .store_op(self.store)
            .clear_value(vk::ClearValue { color: vk::ClearColorValue { float32: self.clear } })
    }
}

impl<'a> Commands<'a> {
    /// # Safety
    /// `raw` must be a primary command buffer of `device`, recording and outside rendering, that no
    /// other thread uses for as long as the result lives.
    pub unsafe fn new(device: &'a Arc<Device>, raw: vk::CommandBuffer) -> Self {
        Self { device, raw }
    }

    /// Records `body` inside a debug label, which captures show as a named region.
    pub fn labelled(&self, name: &str, body: impl FnOnce()) {
        let text: SmallVec<[u8; 64]> = name.bytes().chain([0]).collect();
        let (Some(debug_utils), Ok(name)) = (&self.device.debug_utils, std::ffi::CStr::from_bytes_until_nul(&text))
        else {
            return body();
        };
        // SAFETY: the extension is enabled, and the region is closed below.
        unsafe {
            debug_utils.cmd_begin_debug_utils_label(self.raw, &vk::DebugUtilsLabelEXT::default().label_name(name))
        };
        body();
        // SAFETY: the region was opened above.
        unsafe { debug_utils.cmd_end_debug_utils_label(self.raw) };
    }

    /// Inserts a debug label between the commands.
    pub fn mark(&self, text: String) {
        if let (Some(debug_utils), Ok(text)) = (&self.device.debug_utils, std::ffi::CString::new(text)) {
            let label = vk::DebugUtilsLabelEXT::default().label_name(&text);
            // SAFETY: the extension is enabled.
            unsafe { debug_utils.cmd_insert_debug_utils_label(self.raw, &label) };
        }
    }

    /// Records one global memory barrier for all buffers, since ranges gain nothing, and a barrier for each image.
    pub fn barriers(&self, buffers: Option<Barrier>, images: &[(&Image, ImageRange, Barrier)]) {
        if buffers.is_none() && images.is_empty() {
            return;
        }
        let memory = buffers.map(|Barrier { from, to }| {
            vk::MemoryBarrier2::default()
                .src_stage_mask(from.stages)
                .src_access_mask(from.flags)
                .dst_stage_mask(to.stages)
                .dst_access_mask(to.flags)
        });
        let images = images.iter().map(|&(image, range, Barrier { from, to })| {
            vk::ImageMemoryBarrier2::default()
                .src_stage_mask(from.stages)
                .src_access_mask(from.flags)
                .old_layout(from.layout)
                .dst_stage_mask(to.stages)
                .dst_access_mask(to.flags)
                .new_layout(to.layout)
                .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                .image(image.raw)
                .subresource_range(image.subresources(range))
        });
        let images: SmallVec<[_; 8]> = images.collect();
        let info = vk::DependencyInfo::default().memory_barriers(memory.as_slice()).image_memory_barriers(&images);
        // SAFETY: the graph records barriers outside rendering, from the layouts that it tracks.
        unsafe { self.device.raw.cmd_pipeline_barrier2(self.raw, &info) };
    }

    /// Records `body` drawing into the whole of these attachments.
    pub fn rendering(
        &self,
        [width, height]: [u32; 2],
        colors: &[Attachment],
        depth: Option<Attachment>,
        body: impl FnOnce(),
    ) {
        let area = vk::Rect2D::from(vk::Extent2D { width, height });
        let colors: SmallVec<[_; 4]> = colors.iter().map(Attachment::info).collect();
        let depth = depth.as_ref().map(Attachment::info);
        let info = vk::RenderingInfo::default().render_area(area).layer_count(1).color_attachments(&colors);
        let info = depth.as_ref().map_or(info, |depth| info.depth_attachment(depth));
        // SAFETY: the graph has put the attachments in their layouts, and rendering is ended below.
        unsafe { self.device.raw.cmd_begin_rendering(self.raw, &info) };
        self.limit_to([0; 2], [width, height]);
        body();
        // SAFETY: rendering was begun above.
        unsafe { self.device.raw.cmd_end_rendering(self.raw) };
    }

    /// Sets the viewport and the scissor.
    pub fn limit_to(&self, [x, y]: [u32; 2], [width, height]: [u32; 2]) {
        let area =
            vk::Rect2D { offset: vk::Offset2D { x: x as i32, y: y as i32 }, extent: vk::Extent2D { width, height } };
        let viewport = vk::Viewport::default().x(x as f32).y(y as f32).width(width as f32).height(height as f32);
        // SAFETY: both are dynamic in every pipeline.
        unsafe {
            self.device.raw.cmd_set_viewport(self.raw, 0, &[viewport.max_depth(1.0)]);
            self.device.raw.cmd_set_scissor(self.raw, 0, &[area]);
        }
    }

    pub fn bind_pipeline(&self, program: &Program, pipeline: vk::Pipeline) {
        // SAFETY: pipelines last as long as the device.
        unsafe { self.device.raw.cmd_bind_pipeline(self.raw, program.bind_point(), pipeline) };
    }

    pub fn bind_set(&self, program: &Program, layout: vk::PipelineLayout, number: usize, set: vk::DescriptorSet) {
        // SAFETY: the set was written to this program's reflected layout.
        unsafe {
            self.device.raw.cmd_bind_descriptor_sets(self.raw, program.bind_point(), layout, number as u32, &[set], &[])
        };
    }

    pub fn push_constants(&self, program: &Program, layout: vk::PipelineLayout, bytes: &[u8]) {
        let bytes = &bytes[..program.push_size as usize];
        if !bytes.is_empty() {
            // SAFETY: the bytes are cut to the size that was reflected from this program's block.
            unsafe { self.device.raw.cmd_push_constants(self.raw, layout, program.stages(), 0, bytes) };
        }
    }

    pub fn bind_vertices(&self, location: u32, buffer: &Buffer, offset: u64) {
        // SAFETY: the graph keeps the buffer alive.
        unsafe { self.device.raw.cmd_bind_vertex_buffers(self.raw, location, &[buffer.handle.raw], &[offset]) };
    }

    pub fn bind_indices(&self, buffer: &Buffer, offset: u64, kind: vk::IndexType) {
        // SAFETY: the graph keeps the buffer alive.
        unsafe { self.device.raw.cmd_bind_index_buffer(self.raw, buffer.handle.raw, offset, kind) };
    }

    pub fn draw(&self, vertices: u32, instances: u32) {
        // SAFETY: the pass has bound a pipeline and its sets.
        unsafe { self.device.raw.cmd_draw(self.raw, vertices, instances, 0, 0) };
    }

    pub fn draw_indexed(&self, indices: Range<u32>, first_vertex: u32, instances: Range<u32>) {
        let (count, instance_count) = (indices.len() as u32, instances.len() as u32);
        // SAFETY: as for `draw`, and a mesh's indices are checked before they are uploaded.
        unsafe {
            self.device.raw.cmd_draw_indexed(
                self.raw,
                count,
                instance_count,
                indices.start,
                first_vertex as i32,
                instances.start,
            )
        };
    }

    pub fn draw_indirect(&self, command: &Buffer, offset: u64) {
        // SAFETY: as for `draw`, and the graph keeps the buffer alive.
        unsafe { self.device.raw.cmd_draw_indirect(self.raw, command.handle.raw, offset, 1, 0) };
    }

    pub fn zero_buffer(&self, buffer: &Buffer, offset: u64, size: u64) {
        // SAFETY: the graph checks that the words lie within the buffer.
        unsafe { self.device.raw.cmd_fill_buffer(self.raw, buffer.handle.raw, offset, size, 0) };
    }

    pub fn dispatch(&self, [x, y, z]: [u32; 3]) {
        // SAFETY: the pass has bound a pipeline and its sets.
        unsafe { self.device.raw.cmd_dispatch(self.raw, x, y, z) };
    }

    pub fn copy_buffer(&self, from: &Buffer, to: &Buffer, regions: &[vk::BufferCopy]) {
        // SAFETY: the graph checks that the regions lie within both buffers.
        unsafe { self.device.raw.cmd_copy_buffer(self.raw, from.handle.raw, to.handle.raw, regions) };
    }

    /// Fills a part of the first level of `range`, by its corner and size, from tightly packed texels.
    pub fn copy_to_image(
        &self,
        from: &Buffer,
        offset: u64,
        to: &Image,
        range: ImageRange,
        [[x, y], [width, height]]: [[u32; 2]; 2],
    ) {
        let (layout, region) = (vk::ImageLayout::TRANSFER_DST_OPTIMAL, whole_level(offset, to, range));
        let region = region.image_offset(vk::Offset3D { x: x as i32, y: y as i32, z: 0 }).image_extent(vk::Extent3D {
            width,
            height,
            depth: 1,
        });
        // SAFETY: the image is in this layout, and the buffer holds the level's texels.
        unsafe { self.device.raw.cmd_copy_buffer_to_image(self.raw, from.handle.raw, to.raw, layout, &[region]) };
    }

    /// Packs the first level of `range` tightly into a buffer.
    pub fn copy_from_image(&self, from: &Image, range: ImageRange, to: &Buffer, offset: u64) {
        let (layout, region) = (vk::ImageLayout::TRANSFER_SRC_OPTIMAL, whole_level(offset, from, range));
        // SAFETY: the image is in this layout, and the buffer has room for the level's texels.
        unsafe { self.device.raw.cmd_copy_image_to_buffer(self.raw, from.raw, layout, to.handle.raw, &[region]) };
    }
}

fn whole_level(buffer_offset: u64, image: &Image, range: ImageRange) -> vk::BufferImageCopy {
    let [width, height] = image.desc.level_size(range.first_level);
    let image_subresource = vk::ImageSubresourceLayers {
        aspect_mask: image.desc.aspect(),
        mip_level: range.first_level,
        base_array_layer: range.first_layer,
        layer_count: range.layers,
    };
    vk::BufferImageCopy {
        buffer_offset,
        image_subresource,
        image_extent: vk::Extent3D { width, height, depth: 1 },
        ..Default::default()
    }
}

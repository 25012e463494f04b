//! The host's own drawing. It shares nothing with Ashlar except the reverse-Z convention.

use std::io::Cursor;

use ash::vk;

use super::Result;
use super::picture::{COLOR_FORMAT, DEPTH_FORMAT, Picture};

const VERTEX: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/triangle.vert.spv"));
const FRAGMENT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/triangle.frag.spv"));

pub struct Triangle {
    device: ash::Device,
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
}

impl Triangle {
    pub fn new(device: &ash::Device) -> Result<Self> {
        let push = [vk::PushConstantRange::default().stage_flags(vk::ShaderStageFlags::VERTEX).size(68)];
        let blend = [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
        let vertices = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(true)
            .depth_write_enable(true)
            .depth_compare_op(vk::CompareOp::GREATER_OR_EQUAL);
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blend);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let mut formats = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&[COLOR_FORMAT])
            .depth_attachment_format(DEPTH_FORMAT);
        let stage = |stage, spirv| -> Result<_> {
            let words = ash::util::read_spv(&mut Cursor::new(spirv))?;
            // SAFETY: the code comes from the build's compiler.
            let module =
                unsafe { device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None) }?;
            Ok(vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main"))
        };
        let stages = [stage(vk::ShaderStageFlags::VERTEX, VERTEX)?, stage(vk::ShaderStageFlags::FRAGMENT, FRAGMENT)?];
        // SAFETY: the descriptions match the shaders, and the modules are not needed once the pipeline is built.
        unsafe {
            let layout = device
                .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().push_constant_ranges(&push), None)?;
            let info = vk::GraphicsPipelineCreateInfo::default()
                .stages(&stages)
                .vertex_input_state(&vertices)
                .input_assembly_state(&assembly)
                .viewport_state(&viewport)
                .rasterization_state(&raster)
                .multisample_state(&samples)
                .depth_stencil_state(&depth)
                .color_blend_state(&blend)
                .dynamic_state(&dynamic)
                .layout(layout)
                .push_next(&mut formats);
            let built = device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None);
            stages.iter().for_each(|stage| device.destroy_shader_module(stage.module, None));
            Ok(Self { device: device.clone(), layout, pipeline: built.map_err(|(_, code)| code)?[0] })
        }
    }

    /// Draws into `picture`, whose images must be in their attachment layouts. `load` applies to both.
    pub fn draw(
        &self,
        commands: vk::CommandBuffer,
        picture: &Picture,
        load: vk::AttachmentLoadOp,
        camera: [[f64; 4]; 4],
        turn: f32,
    ) {
        let attachment = |view| {
            let info = vk::RenderingAttachmentInfo::default().image_view(view).load_op(load);
            info.image_layout(vk::ImageLayout::ATTACHMENT_OPTIMAL)
        };
        let (colors, depth) = ([attachment(picture.color.view)], attachment(picture.depth.view));
        let [width, height] = picture.size;
        let area = vk::Rect2D::from(vk::Extent2D { width, height });
        let rendering = vk::RenderingInfo::default().render_area(area).layer_count(1).color_attachments(&colors);
        let viewport = vk::Viewport::default().width(width as f32).height(height as f32).max_depth(1.0);
        let push: Vec<f32> = camera.as_flattened().iter().map(|&value| value as f32).chain([turn]).collect();
        // SAFETY: the buffer is recording, and the pipeline matches the attachments.
        unsafe {
            self.device.cmd_begin_rendering(commands, &rendering.depth_attachment(&depth));
            self.device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, self.pipeline);
            self.device.cmd_set_viewport(commands, 0, &[viewport]);
            self.device.cmd_set_scissor(commands, 0, &[area]);
            self.device.cmd_push_constants(
                commands,
                self.layout,
                vk::ShaderStageFlags::VERTEX,
                0,
                bytemuck::cast_slice(&push),
            );
            self.device.cmd_draw(commands, 3, 1, 0, 0);
            self.device.cmd_end_rendering(commands);
        }
    }
}

impl Drop for Triangle {
    fn drop(&mut self) {
        // SAFETY: nothing uses them after the wait.
        unsafe {
            _ = self.device.device_wait_idle();
            self.device.destroy_pipeline(self.pipeline, None);
            self.device.destroy_pipeline_layout(self.layout, None);
        }
    }
}

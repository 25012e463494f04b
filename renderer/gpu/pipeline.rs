//! Pipelines, built on first use from a key that holds all their static state.

use std::io::Cursor;
use std::sync::Arc;

use ash::vk;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::error::During;
use super::owned::Owned;
use super::{ConstantWords, Device, GpuError, Program, Result};

/// One vertex attribute, alone in the binding that has its location's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexStream {
    pub location: u32,
    pub format: vk::Format,
    pub stride: u32,
    pub rate: vk::VertexInputRate,
}

/// Depth is reversed, so a fragment passes when its depth is at least the stored one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Depth {
    #[default]
    Test,
    TestAndWrite,
    /// Whatever is stored.
    Write,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Blend {
    #[default]
    Replace,
    /// The shader's colour is already multiplied by its alpha.
    Over,
    Add,
    /// The shader's alpha is the share of the samples that get its colour. Their alpha stays.
    Coverage,
}

/// The fixed-function state of a draw. The default suits one triangle that covers the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RasterState {
    pub streams: &'static [VertexStream],
    pub topology: vk::PrimitiveTopology,
    pub cull: vk::CullModeFlags,
    pub front_face: vk::FrontFace,
    /// Draws a wireframe, which needs `fill_mode_non_solid`.
    pub edges_only: bool,
    /// Clamps depth instead of clipping at the near and far planes, which needs `depth_clamp`.
    pub clamps_depth: bool,
    pub depth: Depth,
    pub blend: Blend,
}

impl Default for RasterState {
    fn default() -> Self {
        Self {
            streams: &[],
            topology: vk::PrimitiveTopology::TRIANGLE_LIST,
            cull: vk::CullModeFlags::NONE,
            front_face: vk::FrontFace::COUNTER_CLOCKWISE,
            edges_only: false,
            clamps_depth: false,
            depth: Depth::Test,
            blend: Blend::Replace,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TargetFormats {
    pub colors: SmallVec<[vk::Format; 4]>,
    pub depth: Option<vk::Format>,
    pub samples: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub program: &'static Program,
    pub constants: ConstantWords,
    /// A compute pipeline has none.
    pub raster: Option<(RasterState, TargetFormats)>,
}

impl PipelineKey {
    /// The program's name, and the constants that are not zero.
    pub fn name(&self) -> String {
        let set = self.program.constant_names.iter().zip(&self.constants).filter(|&(_, &value)| value != 0);
        let words = set.map(|(name, &value)| if value == 1 { format!(" {name}") } else { format!(" {name}={value}") });
        let words: String = words.collect();
        if words.is_empty() { self.program.name.into() } else { format!("{} [{}]", self.program.name, &words[1..]) }
    }
}

impl Device {
    /// Hot reload: later pipelines of these programs are built from the new modules, which have the same interface.
    #[cfg(feature = "shader-reload")]
    pub fn replace_modules(&self, replacements: Vec<(&'static Program, super::Modules)>) -> Result<()> {
        self.wait_idle()?;
        let shared = &mut *self.shared.lock();
        // Another renderer may be recording with them, so they are kept until the device goes.
        let is_outdated = |key: &PipelineKey, _: &mut _| {
            replacements.iter().any(|(program, _)| key.program.variant_for(&self.capabilities) == *program)
        };
        shared.outdated_pipelines.extend(shared.pipelines.extract_if(is_outdated).map(|(_, pipeline)| pipeline));
        shared.replaced_modules.extend(replacements);
        Ok(())
    }

    /// The pipeline for each key. Those that are new are built in parallel.
    pub fn pipelines<'a>(
        self: &Arc<Self>,
        keys: impl Iterator<Item = &'a PipelineKey> + Clone,
    ) -> Result<Vec<vk::Pipeline>> {
        loop {
            let shared = self.shared.lock();
            if let Some(pipelines) = keys.clone().map(|key| shared.pipelines.get(key).copied()).collect() {
                return Ok(pipelines);
            }
            let missing: FxHashSet<_> = keys.clone().filter(|key| !shared.pipelines.contains_key(key)).collect();
            drop(shared);
            missing.into_par_iter().try_for_each(|key| self.add_pipeline(key))?;
        }
    }

    pub(super) fn add_pipeline(self: &Arc<Self>, key: &PipelineKey) -> Result<()> {
        let _span = tracing::info_span!("build a pipeline").entered();
        let program = key.program.variant_for(&self.capabilities);
        if let Some(missing) = program.capabilities.iter().find(|name| !self.capabilities.has(name)) {
            let action = format_args!("building the {} pipeline", program.name);
            return Err(GpuError::other(action, format_args!("the device lacks {missing}")));
        }
        let code = self.shared.lock().replaced_modules.get(program).copied().unwrap_or(program.modules);
        let entry =
            |(&constant_id, index): (&u32, u32)| vk::SpecializationMapEntry { constant_id, offset: 4 * index, size: 4 };
        let entries: Vec<_> = program.constant_ids.iter().zip(0..key.constants.len() as u32).map(entry).collect();
        let constants =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(&key.constants));
        let modules = code.iter().map(|(_, spirv)| self.shader_module(program.name, spirv));
        let modules = modules.collect::<Result<Vec<_>>>()?;
        let stages = program.modules.iter().zip(&modules).map(|(&(stage, _), module)| {
            vk::PipelineShaderStageCreateInfo::default()
                .stage(stage)
                .module(module.raw)
                .name(c"main")
                .specialization_info(&constants)
        });
        let (stages, layout): (Vec<_>, _) = (stages.collect(), self.pipeline_layout(key.program)?);
        let built = match &key.raster {
            Some((state, targets)) => self.build_raster(&stages, layout, state, targets),
            None => {
                let info = vk::ComputePipelineCreateInfo::default()
                    .flags(self.pipeline_flags())
                    .stage(stages[0])
                    .layout(layout);
                // SAFETY: the layout was reflected from this module.
                unsafe { self.raw.create_compute_pipelines(self.pipeline_cache.raw, &[info], None) }
                    .map_err(|(_, code)| code)
            }
        };
        let pipeline = built.during(format_args!("building the {} pipeline", program.name))?[0];
        self.name(pipeline, &key.name());
        if *self.shared.lock().pipelines.entry(key.clone()).or_insert(pipeline) != pipeline {
            // SAFETY: another thread built the same one first, so this one was never used.
            unsafe { self.raw.destroy_pipeline(pipeline, None) };
        }
        Ok(())
    }

    fn pipeline_flags(&self) -> vk::PipelineCreateFlags {
        if self.has_statistics { vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR } else { Default::default() }
    }

    fn shader_module(self: &Arc<Self>, name: &str, spirv: &[u8]) -> Result<Owned<vk::ShaderModule>> {
        let words =
            ash::util::read_spv(&mut Cursor::new(spirv)).map_err(|error| GpuError::other("reading SPIR-V", error))?;
        // SAFETY: the code is the build's, or a user's, which `Shader` trusts to be valid.
        Owned::new(self, name, unsafe {
            self.raw.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None)
        })
    }

    fn build_raster(
        &self,
        stages: &[vk::PipelineShaderStageCreateInfo],
        layout: vk::PipelineLayout,
        state: &RasterState,
        targets: &TargetFormats,
    ) -> Result<Vec<vk::Pipeline>, vk::Result> {
        let describe = |&VertexStream { location, format, stride, rate }: &VertexStream| {
            let binding = vk::VertexInputBindingDescription { binding: location, stride, input_rate: rate };
            (binding, vk::VertexInputAttributeDescription { location, binding: location, format, offset: 0 })
        };
        let (bindings, attributes): (Vec<_>, Vec<_>) = state.streams.iter().map(describe).unzip();
        let vertex_input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(state.topology);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let rasterization = vk::PipelineRasterizationStateCreateInfo::default()
            .polygon_mode(if state.edges_only { vk::PolygonMode::LINE } else { vk::PolygonMode::FILL })
            .depth_clamp_enable(state.clamps_depth)
            .cull_mode(state.cull)
            .front_face(state.front_face)
            .line_width(1.0);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::from_raw(targets.samples))
            .alpha_to_coverage_enable(state.blend == Blend::Coverage);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(targets.depth.is_some())
            .depth_write_enable(state.depth != Depth::Test)
            .depth_compare_op(if state.depth == Depth::Write {
                vk::CompareOp::ALWAYS
            } else {
                vk::CompareOp::GREATER_OR_EQUAL
            });
        let blends = vec![blend_state(state.blend); targets.colors.len()];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&targets.colors)
            .depth_attachment_format(targets.depth.unwrap_or_default());
        let info = vk::GraphicsPipelineCreateInfo::default()
            .flags(self.pipeline_flags())
            .stages(stages)
            .vertex_input_state(&vertex_input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&rasterization)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout)
            .push_next(&mut rendering);
        // SAFETY: the layout was reflected from these modules, and passes ask for edges or depth
        // clamping only where the device has them.
        unsafe { self.raw.create_graphics_pipelines(self.pipeline_cache.raw, &[info], None) }.map_err(|(_, code)| code)
    }
}

fn blend_state(blend: Blend) -> vk::PipelineColorBlendAttachmentState {
    use vk::{BlendFactor as Factor, ColorComponentFlags as Channels};
    let replace = vk::PipelineColorBlendAttachmentState::default().color_write_mask(Channels::RGBA);
    let keeping = |factor| {
        replace
            .blend_enable(true)
            .src_color_blend_factor(Factor::ONE)
            .dst_color_blend_factor(factor)
            .src_alpha_blend_factor(Factor::ONE)
            .dst_alpha_blend_factor(factor)
    };
    match blend {
        Blend::Replace => replace,
        Blend::Over => keeping(Factor::ONE_MINUS_SRC_ALPHA),
        Blend::Add => keeping(Factor::ONE),
        Blend::Coverage => replace.color_write_mask(Channels::R | Channels::G | Channels::B),
    }
}

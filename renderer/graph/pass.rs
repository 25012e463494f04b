//! Adding raster and compute passes.

use std::marker::PhantomData;

use ash::vk;

use super::copy::Transfer;
use super::encoder::{Encoder, Recording};
use super::plan::{Declaration, Use};
use super::resource::Shape;
use super::shader::{access_of, elements};
use super::{Bound, BufferId, Constants, Graph, ImageId, Shader};
use crate::gpu::{Access, BindingKind, Blend, ConstantWords, PipelineKey, Program, RasterState, TargetFormats};

/// An attachment's load operation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Load {
    Keep,
    /// A depth attachment is cleared to the first component.
    Clear([f32; 4]),
    /// The pass writes every pixel.
    DontCare,
}

/// The specialisation constants and raster state of one of a pass's pipelines.
pub(crate) struct Pipeline<Constants> {
    pub constants: Constants,
    pub state: RasterState,
}

#[derive(Clone, Copy)]
pub(super) struct AttachmentUse {
    pub load: Load,
    pub access: Access,
}

pub(super) struct Pass<'a> {
    pub name: &'static str,
    pub declaration: Declaration,
    pub kind: PassKind<'a>,
}

pub(super) enum PassKind<'a> {
    Shader(ShaderPass<'a>),
    Copy(Vec<Transfer>),
    /// This is a render pass with no draws, whose load operation does the work.
    Clear(AttachmentUse),
}

impl PassKind<'_> {
    pub fn attachments(&self) -> &[AttachmentUse] {
        match self {
            Self::Shader(shader) => &shader.attachments,
            Self::Copy(_) => &[],
            Self::Clear(attachment) => std::slice::from_ref(attachment),
        }
    }
}

pub(super) struct ShaderPass<'a> {
    pub program: &'static Program,
    pub bound: Vec<Bound>,
    pub pipelines: Vec<PipelineKey>,
    /// These are in the order of the declaration's attachments.
    pub attachments: Vec<AttachmentUse>,
    pub record: Box<dyn FnOnce(Recording) + 'a>,
}

/// A pass that runs the shader `S`, until its last call adds it to the graph.
#[must_use = "a pass is added by `record`, `fullscreen` or `dispatch`"]
pub(crate) struct PassBuilder<'g, 'a, S> {
    graph: &'g mut Graph<'a>,
    name: &'static str,
    pub program: &'static Program,
    declaration: Declaration,
    bound: Vec<Bound>,
    attachments: Vec<AttachmentUse>,
    formats: TargetFormats,
    pipelines: Vec<(&'static Program, ConstantWords, Option<RasterState>)>,
    shader: PhantomData<S>,
}

impl<'a> Graph<'a> {
    /// Starts a pass that runs `shader`, and so reads and writes what is bound in it.
    pub fn pass<S: Shader>(&mut self, name: &'static str, shader: S) -> PassBuilder<'_, 'a, S> {
        let (mut bound, mut declaration) = (Vec::new(), Declaration::default());
        shader.collect(&mut bound);
        for (binding, &resource) in shader.program().sets.iter().flat_map(|set| elements(set)).zip(&bound) {
            declaration.uses.push(match resource {
                Bound::Buffer(span) => Use::of_buffer(span.resource, access_of(binding, false)),
                Bound::Image(image, _) => {
                    let is_storage = matches!(binding.kind, BindingKind::StorageImage(_));
                    let usage = if is_storage { vk::ImageUsageFlags::STORAGE } else { vk::ImageUsageFlags::SAMPLED };
                    self.image_use(image, access_of(binding, self.desc(image).is_depth()), usage, false)
                }
            });
        }
        let (attachments, formats, pipelines) = Default::default();
        PassBuilder {
            graph: self,
            name,
            program: shader.program(),
            declaration,
            bound,
            attachments,
            formats,
            pipelines,
            shader: PhantomData,
        }
    }

    /// Adds a pass that fills a colour image with zeros.
    pub fn clear_image(&mut self, name: &'static str, image: ImageId) {
        let access = Access::COLOR_ATTACHMENT;
        let uses = vec![self.image_use(image, access, vk::ImageUsageFlags::COLOR_ATTACHMENT, true)];
        let declaration = Declaration { uses, attachments: vec![image], starts_render_pass: true, always_runs: false };
        let kind = PassKind::Clear(AttachmentUse { load: Load::Clear([0.0; 4]), access });
        self.passes.push(Pass { name, declaration, kind });
    }

    /// Declares a use of `image`. `overwrites` says that the old contents of its levels and layers are not needed.
    pub(super) fn image_use(
        &mut self,
        image: ImageId,
        access: Access,
        usage: vk::ImageUsageFlags,
        overwrites: bool,
    ) -> Use {
        let Shape::Image(desc, all_usage) = &mut self.resources[image.resource].shape else {
            unreachable!("an ImageId names an image")
        };
        *all_usage |= usage;
        // The read-only depth layout requires this usage, even for sampling.
        if desc.is_depth() {
            *all_usage |= vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT;
        }
        let levels = image.range.first_level..image.range.first_level + image.range.levels;
        // Array layers share one state, so only a pass that overwrites them all may discard.
        let discards = overwrites && image.range.layers == desc.layers;
        Use {
            resource: image.resource,
            levels,
            access,
            discards,
            discards_all: discards && image.range == desc.whole(),
        }
    }
}

impl<'a, S: Shader> PassBuilder<'_, 'a, S> {
    pub fn color(mut self, image: ImageId, load: Load) -> Self {
        self.formats.colors.push(self.graph.desc(image).format);
        self.attach(image, load, Access::COLOR_ATTACHMENT, vk::ImageUsageFlags::COLOR_ATTACHMENT)
    }

    pub fn colors(self, images: impl IntoIterator<Item = ImageId>, load: Load) -> Self {
        images.into_iter().fold(self, |pass, image| pass.color(image, load))
    }

    pub fn depth(mut self, image: ImageId, load: Load) -> Self {
        self.formats.depth = Some(self.graph.desc(image).format);
        self.attach(image, load, Access::DEPTH_ATTACHMENT, vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT)
    }

    fn attach(mut self, image: ImageId, load: Load, access: Access, usage: vk::ImageUsageFlags) -> Self {
        self.formats.samples = self.graph.desc(image).samples;
        self.declaration.uses.push(self.graph.image_use(image, access, usage, load != Load::Keep));
        self.declaration.attachments.push(image);
        self.declaration.starts_render_pass |= load != Load::Keep;
        self.attachments.push(AttachmentUse { load, access });
        self
    }

    /// Declares buffers that the pass takes vertices or indices from.
    pub fn geometry<T>(mut self, buffers: impl IntoIterator<Item = BufferId<T>>) -> Self {
        let uses = buffers.into_iter().map(|buffer| Use::of_buffer(buffer.span.resource, Access::GEOMETRY));
        self.declaration.uses.extend(uses);
        self
    }

    /// Declares the argument buffer of an indirect draw.
    pub fn indirect(mut self, command: BufferId<[u32; 4]>) -> Self {
        self.declaration.uses.push(Use::of_buffer(command.span.resource, Access::INDIRECT));
        self
    }

    /// Declares the pipelines that the pass draws with, which [`Encoder::use_pipeline`] numbers from 0.
    pub fn pipelines(self, variants: impl IntoIterator<Item = Pipeline<S::Constants>>) -> Self {
        let program = self.program;
        variants.into_iter().fold(self, |pass, variant| pass.pipeline_of(program, variant))
    }

    /// Declares one more pipeline, of a program that has the same layouts and constants as the pass's.
    pub fn pipeline_of(
        mut self,
        program: &'static Program,
        Pipeline { constants, state }: Pipeline<S::Constants>,
    ) -> Self {
        self.pipelines.push((program, constants.words(), Some(state)));
        self
    }

    /// Whether this pipeline can be declared without stalling the frame. If not, it is compiled in the background.
    /// The attachments must have been added first.
    pub fn is_ready(
        &mut self,
        program: &'static Program,
        Pipeline { constants, state }: &Pipeline<S::Constants>,
    ) -> bool {
        let device = self.graph.device();
        let key =
            || PipelineKey { program, constants: constants.words(), raster: Some((*state, self.formats.clone())) };
        let is_ready = self.graph.backend.background.as_mut().is_none_or(|builds| builds.is_ready(device, &key()));
        self.graph.awaited_pipelines += u32::from(!is_ready);
        is_ready
    }

    /// Adds the pass. `record` runs later, with the shader's sets bound, unless the pass is culled.
    pub fn record(self, record: impl FnOnce(&Encoder<S>) + 'a) {
        let Self { graph, name, program, declaration, bound, attachments, formats, pipelines, .. } = self;
        let key = |(program, constants, state): (_, _, Option<_>)| PipelineKey {
            program,
            constants,
            raster: state.map(|state| (state, formats.clone())),
        };
        let pipelines = pipelines.into_iter().map(key).collect();
        let record = Box::new(move |recording: Recording| record(&Encoder::new(recording)));
        let kind = PassKind::Shader(ShaderPass { program, bound, pipelines, attachments, record });
        graph.passes.push(Pass { name, declaration, kind });
    }

    /// Adds a pass that shades every pixel of its attachments that passes the depth test.
    pub fn fullscreen(self, constants: S::Constants, push: S::Push) {
        self.blended(constants, push, Blend::Replace);
    }

    /// Like [`Self::fullscreen`], with a blend mode.
    pub fn blended(self, constants: S::Constants, push: S::Push, blend: Blend) {
        self.pipelines([Pipeline { constants, state: RasterState { blend, ..RasterState::default() } }]).record(
            move |pass| {
                pass.use_pipeline(0).push(&push).draw(3, 1);
            },
        );
    }

    /// Adds a one-dimensional compute pass of `count` invocations.
    pub fn for_each(self, count: u32, constants: S::Constants, push: S::Push) {
        self.dispatch(constants, push, [count, 1, 1]);
    }

    /// Adds a compute pass of at least this many invocations along each axis.
    pub fn dispatch(mut self, constants: S::Constants, push: S::Push, invocations: [u32; 3]) {
        self.pipelines.push((self.program, constants.words(), None));
        let groups = std::array::from_fn(|axis| invocations[axis].div_ceil(self.program.workgroup_size[axis]));
        self.record(move |pass| pass.use_pipeline(0).push(&push).dispatch(groups));
    }
}

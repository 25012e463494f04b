//! Planning a graph, preparing what it needs, and recording it.

use ash::vk;
use smallvec::SmallVec;

use super::barriers::{PlannedBarrier, derive_barriers};
use super::encoder::Recording;
use super::pass::{AttachmentUse, Load, Pass, PassKind, ShaderPass};
use super::plan::{Plan, plan};
use super::resource::{Backing, Resource};
use super::shader::{access_of, elements};
use super::{Backend, Bound, Graph, History};
use crate::gpu::{
    Attachment, Barrier, BindingKind, BindingLayout, Commands, Descriptor, Device, GpuError, ImageRange, Program,
    Result,
};

/// The Vulkan objects of one pass.
#[derive(Default)]
struct Prepared {
    layout: vk::PipelineLayout,
    sets: SmallVec<[(usize, vk::DescriptorSet); 2]>,
    pipelines: Vec<vk::Pipeline>,
}

/// The attachments of one step.
struct Targets {
    size: [u32; 2],
    colors: SmallVec<[Attachment; 4]>,
    depth: Option<Attachment>,
}

impl Graph<'_> {
    /// Builds the pipelines of every pass, and records nothing.
    pub fn build_pipelines(self) -> Result<()> {
        self.device()
            .pipelines(self.passes.iter().filter_map(shader_pass).flat_map(|shader| &shader.pipelines))
            .map(drop)
    }

    /// Records the passes that survive culling. All that can fail comes first, so after an error no pass has been
    /// recorded and no resource's state has changed.
    pub fn execute(self) -> Result<()> {
        let _span = tracing::info_span!("record the graph").entered();
        if self.device().is_dry {
            return self.build_pipelines();
        }
        let Self { mut backend, mut resources, passes, history, .. } = self;
        history.into_iter().for_each(History::end_frame);
        let declarations: Vec<_> = passes.iter().map(|pass| &pass.declaration).collect();
        let transients: Vec<_> =
            resources.iter().map(|resource| resource.backing.is_none().then_some(resource.shape)).collect();
        let plan = plan(&declarations, &transients);
        if plan.steps.is_empty() {
            return Ok(());
        }

        backend.allocate_transients(&plan, &mut resources)?;
        let running: Vec<&Pass> = plan.steps.iter().flatten().map(|&pass| &passes[pass]).collect();
        let prepared = backend.prepare(&running, &resources)?;
        let outlives = |step: usize, resource: usize| {
            transients[resource].is_none() || plan.lifetimes[resource].is_some_and(|(_, last)| last > step)
        };
        let targets = plan
            .steps
            .iter()
            .enumerate()
            .map(|(step, members)| targets(&passes[members[0]], &resources, |resource| outlives(step, resource)));
        let targets = targets.collect::<Result<Vec<_>>>()?;
        backend.frame.timestamps.start(&backend.commands, running.len())?;

        let mut states: Vec<_> =
            resources.iter().map(|resource| resource.backing.as_ref().map_or(Vec::new(), Backing::states)).collect();
        let barriers = derive_barriers(&plan, &declarations, |resource| transients[resource].is_some(), &mut states);
        if let Some(dot) = &mut backend.dot {
            super::dot::describe(dot, &plan, &passes, &resources, &barriers);
        }
        let mut passes: Vec<_> = passes.into_iter().map(Some).collect();
        let mut prepared = prepared.iter();
        let commands = backend.commands;
        for ((members, barriers), targets) in plan.steps.iter().zip(barriers).zip(targets) {
            record_barriers(&commands, &resources, &barriers);
            let mut record_members = || {
                for (pass, prepared) in members.iter().filter_map(|&pass| passes[pass].take()).zip(&mut prepared) {
                    backend.record(pass, prepared, &resources);
                }
            };
            match targets {
                Some(Targets { size, colors, depth }) => commands.rendering(size, &colors, depth, record_members),
                None => record_members(),
            }
        }

        let memory_owners =
            resources.into_iter().zip(states).enumerate().filter(|&(index, _)| plan.memory_owners[index] == index);
        for (backing, states) in memory_owners.filter_map(|(_, (resource, states))| Some((resource.backing?, states))) {
            backing.set_states(states);
            backend.frame.kept.push(match backing {
                Backing::Image(image) => image,
                Backing::Buffer(buffer) => buffer,
            });
        }
        Ok(())
    }
}

impl Backend<'_> {
    fn allocate_transients(&mut self, plan: &Plan, resources: &mut [Resource]) -> Result<()> {
        self.transients.begin_graph();
        for (index, &owner) in
            plan.memory_owners.iter().enumerate().filter(|&(index, _)| plan.lifetimes[index].is_some())
        {
            let Resource { name, shape, backing, .. } = &mut resources[owner];
            if backing.is_none() {
                *backing = Some(self.transients.take(self.commands.device, name, *shape)?);
            }
            resources[index].backing = resources[owner].backing.clone();
        }
        Ok(())
    }

    fn prepare(&mut self, passes: &[&Pass], resources: &[Resource]) -> Result<Vec<Prepared>> {
        let device = self.commands.device;
        let keys = passes.iter().filter_map(|pass| shader_pass(pass)).flat_map(|shader| &shader.pipelines);
        let mut pipelines = device.pipelines(keys)?.into_iter();
        let prepare_pass = |pass: &&Pass| {
            let Some(shader) = shader_pass(pass) else { return Ok(Prepared::default()) };
            let (mut bound, mut sets) = (shader.bound.iter(), SmallVec::new());
            for (number, &layout) in
                shader.program.sets[..Program::MATERIAL_SET].iter().enumerate().filter(|(_, set)| !set.is_empty())
            {
                let descriptors = elements(layout)
                    .zip(&mut bound)
                    .map(|(binding, bound)| describe(device, pass.name, binding, bound, resources));
                let set = self.pools.write(layout, &descriptors.collect::<Result<SmallVec<[_; 16]>>>()?)?;
                set.name(format_args!("{}: set {number}", pass.name));
                sets.push((number, self.frame.sets.push_mut(set).raw));
            }
            let pipelines = pipelines.by_ref().take(shader.pipelines.len()).collect();
            Ok(Prepared { layout: device.pipeline_layout(shader.program)?, sets, pipelines })
        };
        passes.iter().map(prepare_pass).collect()
    }

    fn record(&mut self, pass: Pass, prepared: &Prepared, resources: &[Resource]) {
        let (commands, &Prepared { layout, ref sets, ref pipelines }) = (self.commands, prepared);
        match pass.kind {
            PassKind::Copy(transfers) if transfers.is_empty() => return,
            PassKind::Copy(transfers) => commands.labelled(pass.name, || {
                transfers.iter().for_each(|transfer| transfer.record(&commands, resources));
            }),
            PassKind::Clear(_) => commands.labelled(pass.name, || {}),
            PassKind::Shader(shader) => commands.labelled(pass.name, || {
                sets.iter().for_each(|&(number, set)| commands.bind_set(shader.program, layout, number, set));
                (shader.record)(Recording { commands, resources, program: shader.program, layout, pipelines });
            }),
        }
        self.frame.timestamps.end_pass(&commands, pass.name);
    }
}

fn shader_pass<'p, 'a>(pass: &'p Pass<'a>) -> Option<&'p ShaderPass<'a>> {
    if let PassKind::Shader(shader) = &pass.kind { Some(shader) } else { None }
}

fn describe(
    device: &Device,
    pass: &str,
    binding: &BindingLayout,
    bound: &Bound,
    resources: &[Resource],
) -> Result<Descriptor> {
    match (*bound, binding.kind) {
        (Bound::Image(id, sampler), BindingKind::SampledImage(kind) | BindingKind::StorageImage(kind)) => {
            let image = resources[id.resource].image();
            Ok(Descriptor::image(
                image.view(id.range, kind)?,
                access_of(binding, image.desc.is_depth()).layout,
                sampler,
            ))
        }
        (Bound::Buffer(span), _) => {
            let what = format_args!("the size in bytes of a buffer of the {pass} pass");
            GpuError::check_limit(what, span.size, device.limits.max_storage_buffer_range.into())?;
            Ok(Descriptor::buffer(resources[span.resource].buffer(), span.offset, span.size))
        }
        (Bound::Image(..), _) => unreachable!("the generated bindings take images only where the shader does"),
    }
}

/// Returns the attachments of the step that `first` begins. Those that nothing reads later are not stored.
fn targets(first: &Pass, resources: &[Resource], is_read_later: impl Fn(usize) -> bool) -> Result<Option<Targets>> {
    let Some(any) = first.declaration.attachments.first() else { return Ok(None) };
    let size = resources[any.resource].image().desc.level_size(any.range.first_level);
    let mut targets = Targets { size, colors: SmallVec::new(), depth: None };
    for (id, &AttachmentUse { load, access }) in first.declaration.attachments.iter().zip(first.kind.attachments()) {
        let (load, clear) = match load {
            Load::Keep => (vk::AttachmentLoadOp::LOAD, [0.0; 4]),
            Load::Clear(value) => (vk::AttachmentLoadOp::CLEAR, value),
            Load::DontCare => (vk::AttachmentLoadOp::DONT_CARE, [0.0; 4]),
        };
        let store =
            if is_read_later(id.resource) { vk::AttachmentStoreOp::STORE } else { vk::AttachmentStoreOp::DONT_CARE };
        let image = resources[id.resource].image();
        let attachment = Attachment {
            view: image.view(id.range, vk::ImageViewType::TYPE_2D)?,
            layout: access.layout,
            load,
            store,
            clear,
        };
        if image.desc.is_depth() {
            targets.depth = Some(attachment);
        } else {
            targets.colors.push(attachment);
        }
    }
    Ok(Some(targets))
}

fn record_barriers(commands: &Commands, resources: &[Resource], barriers: &[PlannedBarrier]) {
    let (mut buffers, mut images) = (None::<Barrier>, Vec::new());
    for &PlannedBarrier { resource, ref levels, barrier } in barriers {
        if let Some(Backing::Image(image)) = &resources[resource].backing {
            let range = ImageRange { first_level: levels.start, levels: levels.len() as u32, ..image.desc.whole() };
            images.push((&**image, range, barrier));
        } else {
            let all = buffers.get_or_insert_default();
            *all = Barrier { from: all.from.union(barrier.from), to: all.to.union(barrier.to) };
        }
    }
    commands.barriers(buffers, &images);
}

//! Validates the resources of a custom pass against its shader's reflected bindings.

use ash::vk;

use super::resources::ResourceKind;
use super::{PassFormat, PassResource, Passes};
use crate::error::Result;
use crate::gpu::{Program, SamplerDesc};
use crate::gpu_scene::user_programs::{PASS_SET, blame_binding, pass_program};
use crate::graph::{self, Bound, Graph, ImageId};
use crate::spirv::{Binding, Resource, Shader, Stage};

/// A user's shader, with a resource for each binding.
pub(super) struct BoundShader {
    pub program: &'static Program,
    bound: Vec<Bound>,
}

impl graph::Shader for BoundShader {
    /// Every device allows 128 bytes of push constants. Only as many as the shader declares are sent.
    type Push = [u8; 128];
    type Constants = ();

    fn program(&self) -> &'static Program {
        self.program
    }

    fn collect(&self, bound: &mut Vec<Bound>) {
        bound.extend(&self.bound);
    }
}

impl BoundShader {
    /// `target` is what the pass draws into.
    pub fn new(
        passes: &mut Passes,
        shader: Shader,
        given: &[(&str, PassResource)],
        target: Option<ImageId>,
    ) -> Result<Self> {
        let (program, interface, mut bound) = (pass_program(shader)?, shader.interface(), Vec::new());
        if !program.sets[0].is_empty() {
            passes.draw.render_view.bindings(passes.graph, passes.draw.gpu_scene)?.collect(&mut bound);
        }
        let own = || interface.bindings.iter().filter(|((set, _), _)| *set == PASS_SET);
        if let Some((name, _)) = given.iter().find(|(name, _)| own().all(|(_, binding)| binding.name != *name)) {
            let names: Vec<_> = own().map(|(_, binding)| &binding.name).collect();
            return Err(shader.blame(format_args!("it has no binding `{name}` in set 1, only {names:?}")).into());
        }

        let mut images = Vec::from_iter(target.map(|image| (image, true)));
        for (&key, binding) in own() {
            let blame = |cause: &str| shader.blame(blame_binding(binding, key, cause.into()));
            let (_, resource) =
                given.iter().rfind(|it| it.0 == binding.name).ok_or_else(|| blame("nothing is bound to it"))?;
            if resource.draw != passes.draw.number {
                return Err(blame("what is bound to it belongs to another draw").into());
            }
            if binding.writes && !interface.binding_stages[&key].contains(&Stage::Compute) {
                return Err(blame("only a compute shader may write it; declare it readonly").into());
            }
            fits(passes.graph, binding, resource.kind).map_err(|cause| blame(&cause))?;
            bound.push(match resource.kind {
                ResourceKind::Buffer(buffer) | ResourceKind::Constants(buffer) => buffer.into(),
                ResourceKind::Image(image) => {
                    let is_sampled = matches!(binding.resource, Resource::SampledImage(_));
                    if images.iter().any(|&(other, is_written)| other == image && (is_written || !is_sampled)) {
                        return Err(blame("the pass uses its image in another way too").into());
                    }
                    images.push((image, !is_sampled));
                    let format = passes.graph.desc(image).format;
                    let can_filter = matches!(format, vk::Format::R8G8B8A8_UNORM | vk::Format::R16G16B16A16_SFLOAT);
                    let sampler = if can_filter { SamplerDesc::BILINEAR } else { SamplerDesc::NEAREST };
                    if is_sampled {
                        image.sampled(passes.graph.device().sampler(sampler)?).into()
                    } else {
                        image.into()
                    }
                }
            });
        }
        Ok(Self { program, bound })
    }
}

fn fits(graph: &Graph, binding: &Binding, given: ResourceKind) -> Result<(), String> {
    let limit = graph.device().limits.max_uniform_buffer_range as usize;
    match (&binding.resource, given) {
        (Resource::SampledImage(image) | Resource::StorageImage(image), ResourceKind::Image(id)) => {
            let format = PassFormat::ALL.iter().find(|it| it.1 == graph.desc(id).format).map_or("", |it| it.2);
            if graph.desc(id).format == vk::Format::R32_UINT {
                let fits =
                    image.view == "TYPE_2D" && image.is_uint && matches!(binding.resource, Resource::SampledImage(_));
                fits.then_some(()).ok_or_else(|| "it must be a usampler2D, to read ids".into())
            } else if format.is_empty() && matches!(binding.resource, Resource::StorageImage(_)) {
                Err("it must be a sampler2D, since its image can only be sampled".into())
            } else if image.view != "TYPE_2D" || !image.is_plain {
                Err("it must be a sampler2D or an image2D".into())
            } else if matches!(binding.resource, Resource::StorageImage(_)) && image.format != format {
                Err(format!("its format is {}, but the image's is {format}", image.format))
            } else {
                Ok(())
            }
        }
        (Resource::SampledImage(_) | Resource::StorageImage(_), _) => Err("it needs an image, not a buffer".into()),
        (_, ResourceKind::Image(_)) => Err("it needs a buffer, not an image".into()),
        (_, ResourceKind::Constants(_)) if binding.writes => {
            Err("constants cannot be written; declare it readonly".into())
        }
        (resource, ResourceKind::Buffer(buffer) | ResourceKind::Constants(buffer)) => {
            if buffer.len() < binding.size() as usize {
                Err(format!("it needs {} bytes, but has {}", binding.size(), buffer.len()))
            } else if matches!(resource, Resource::UniformBuffer(_)) && buffer.len() > limit {
                Err(format!("it has {} bytes, but the device allows a uniform buffer {limit}", buffer.len()))
            } else {
                Ok(())
            }
        }
    }
}

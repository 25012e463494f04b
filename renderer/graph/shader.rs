//! What the code that `build.rs` generates gives the graph.

use ash::vk;

use super::Bound;
use crate::gpu::{Access, BindingKind, BindingLayout, ConstantWords, Program};

/// A program, with a resource for each binding of its frame and pass sets.
pub(crate) trait Shader {
    type Push: bytemuck::Pod;
    type Constants: Constants;
    fn program(&self) -> &'static Program;
    /// Appends the resources in the order of sets, bindings and elements.
    fn collect(&self, bound: &mut Vec<Bound>);
}

/// A program's specialisation constants.
pub(crate) trait Constants {
    fn words(&self) -> ConstantWords;
}

impl Constants for () {
    fn words(&self) -> ConstantWords {
        ConstantWords::new()
    }
}

/// The binding of each element of `set`, in the order that [`Shader::collect`] gives them.
pub(super) fn elements(set: &'static [BindingLayout]) -> impl Iterator<Item = &'static BindingLayout> {
    set.iter().flat_map(|binding| std::iter::repeat_n(binding, binding.count as usize))
}

/// How a shader uses what is bound to `binding`, by its GLSL declaration.
pub(super) fn access_of(binding: &BindingLayout, is_depth: bool) -> Access {
    use vk::{
        AccessFlags2 as Flags, ImageLayout as Layout, PipelineStageFlags2 as Stages, ShaderStageFlags as Shaders,
    };
    let stages = [
        (Shaders::VERTEX, Stages::VERTEX_SHADER),
        (Shaders::FRAGMENT, Stages::FRAGMENT_SHADER),
        (Shaders::COMPUTE, Stages::COMPUTE_SHADER),
    ];
    let stages = stages
        .into_iter()
        .filter(|&(shader, _)| binding.stages.contains(shader))
        .fold(Stages::NONE, |all, (_, stage)| all | stage);
    let only_if = |condition, flags| if condition { flags } else { Flags::NONE };
    let flags = only_if(binding.reads, Flags::SHADER_READ) | only_if(binding.writes, Flags::SHADER_WRITE);
    match binding.kind {
        BindingKind::UniformBuffer => Access::buffer(stages, Flags::UNIFORM_READ),
        BindingKind::StorageBuffer => Access::buffer(stages, flags),
        BindingKind::SampledImage(_) if is_depth => {
            Access::image(stages, flags, Layout::DEPTH_STENCIL_READ_ONLY_OPTIMAL)
        }
        BindingKind::SampledImage(_) => Access::image(stages, flags, Layout::SHADER_READ_ONLY_OPTIMAL),
        BindingKind::StorageImage(_) => Access::image(stages, flags, Layout::GENERAL),
    }
}

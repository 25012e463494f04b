//! Fitting users' shaders to the renderer's descriptor sets.

use ash::vk;
use parking_lot::Mutex;

use crate::gpu::{BindingKind, BindingLayout, Program};
use crate::shaders::{COMPOSITE, FRAME_LAYOUT, SNAPSHOT, SURFACE, SURFACE_PREPASS};
use crate::spirv::{Binding, Resource, Shader, ShaderError, Stage};

pub(crate) const PASS_SET: u32 = 1;

/// The surface programs with a user's module as their fragment stage.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct MaterialPrograms {
    pub forward: Program,
    /// This one also draws into shadow maps.
    pub prepass: Program,
}

type Cache<T> = Mutex<Vec<(Shader, &'static T)>>;

/// Returns the program of a user's pass, whose own set is whatever `shader` declares.
pub(crate) fn pass_program(shader: Shader) -> Result<&'static Program, ShaderError> {
    static PROGRAMS: Cache<Program> = Mutex::new(Vec::new());
    cached(&PROGRAMS, shader, || {
        let interface = shader.interface();
        if let Some(input) = interface.vertex_inputs.values().next() {
            return Err(format!("it has the vertex input `{input}`; read a buffer by gl_VertexIndex in its place"));
        }
        let mut own = Vec::new();
        for (&(set, number), binding) in &interface.bindings {
            let layout = layout_of(shader, (set, number), binding);
            match set {
                PASS_SET if binding.count.is_some() => Err("an array of bindings cannot be filled".into()),
                PASS_SET => Ok(()),
                _ => check_shared(&[FRAME_LAYOUT], set, &layout, binding),
            }
            .map_err(|cause| blame_binding(binding, (set, number), cause))?;
            own.extend((set == PASS_SET).then_some(layout));
        }
        let uses_frame = interface.bindings.keys().any(|&(set, _)| set != PASS_SET);
        let is_fragment_alone = matches!(shader.modules(), [(Stage::Fragment, _)]);
        if is_fragment_alone && interface.fragment_inputs.iter().any(|&location| location != 0) {
            return Err("without a vertex module, its only input is a vec2 at location 0".into());
        }
        // Both programs have a fullscreen-triangle vertex shader, and only the second outputs UVs.
        let vertex_source = if interface.fragment_inputs.is_empty() { &COMPOSITE } else { &SNAPSHOT };
        let fullscreen = is_fragment_alone.then_some(vertex_source.modules[0]);
        Ok(Program {
            name: shader.name(),
            modules: fullscreen.into_iter().chain(modules(shader)).collect::<Vec<_>>().leak(),
            sets: vec![if uses_frame { FRAME_LAYOUT } else { &[] }, own.leak()].leak(),
            push_size: interface.push_constants.as_ref().map_or(0, |data| data.size),
            constant_ids: &[],
            constant_names: &[],
            sources: &[],
            workgroup_size: interface.workgroup_size,
            capabilities: &[],
            variants: &[],
        })
    })
}

pub(crate) fn material_programs(shader: Shader) -> Result<&'static MaterialPrograms, ShaderError> {
    static PROGRAMS: Cache<MaterialPrograms> = Mutex::new(Vec::new());
    cached(&PROGRAMS, shader, || {
        let (interface, surface) = (shader.interface(), &SURFACE);
        if !matches!(shader.modules(), [(Stage::Fragment, _)]) {
            return Err("a material's shader must be a fragment module alone".into());
        }
        check_bindings(surface, shader)?;
        let push_size = interface.push_constants.as_ref().map(|data| data.size);
        let is_ours = |id| surface.constant_ids.contains(id);
        if push_size != Some(surface.push_size) || !interface.constants.keys().all(is_ours) {
            return Err("it was not compiled with this version's <material.glsl>".into());
        }
        let with_module = |program: &Program| {
            let modules = [program.modules[0]].into_iter().chain(modules(shader)).collect::<Vec<_>>().leak();
            Program { name: shader.name(), modules, variants: &[], ..*program }
        };
        Ok(MaterialPrograms { forward: with_module(surface), prepass: with_module(&SURFACE_PREPASS) })
    })
}

/// Returns the modules of `shader`, if they can replace those of `program`.
#[cfg(feature = "shader-reload")]
pub(crate) fn replacement_modules(program: &Program, shader: Shader) -> Result<crate::gpu::Modules, ShaderError> {
    let interface = shader.interface();
    let is_alike = interface.push_constants.as_ref().is_none_or(|data| data.size == program.push_size)
        && interface.constants.keys().all(|id| program.constant_ids.contains(id))
        && interface.workgroup_size == program.workgroup_size;
    let checked = if is_alike {
        check_bindings(program, shader)
    } else {
        Err("its constants or workgroup size have changed".into())
    };
    checked.map_err(|cause| shader.blame(format_args!("{cause}; that needs a rebuild")))?;
    Ok(modules(shader).collect::<Vec<_>>().leak())
}

/// Checks that the sets of `program` have every binding that `shader` expects.
fn check_bindings(program: &Program, shader: Shader) -> Result<(), String> {
    shader.interface().bindings.iter().try_for_each(|(&key, binding)| {
        check_shared(program.sets, key.0, &layout_of(shader, key, binding), binding)
            .map_err(|cause| blame_binding(binding, key, cause))
    })
}

/// Programs are told apart by their addresses, so each is made once.
fn cached<T>(
    cache: &Cache<T>,
    shader: Shader,
    make: impl FnOnce() -> Result<T, String>,
) -> Result<&'static T, ShaderError> {
    let mut made = cache.lock();
    if let Some(&(_, programs)) = made.iter().find(|(of, _)| *of == shader) {
        return Ok(programs);
    }
    let programs = make().map_err(|cause| shader.blame(cause))?;
    Ok(made.push_mut((shader, Box::leak(Box::new(programs)))).1)
}

pub(crate) fn blame_binding(binding: &Binding, (set, number): (u32, u32), cause: String) -> String {
    format!("binding `{}` (set {set}, binding {number}): {cause}", binding.name)
}

/// Checks that a set which the renderer fills has the binding that a shader expects.
fn check_shared(sets: &[&[BindingLayout]], set: u32, wanted: &BindingLayout, binding: &Binding) -> Result<(), String> {
    let given = sets.get(set as usize).and_then(|set| set.iter().find(|it| it.number == wanted.number));
    let given = given.ok_or("the renderer binds nothing there")?;
    if (given.kind, given.count) != (wanted.kind, wanted.count) {
        let [given, wanted] = [given, wanted].map(|it| format!("{} x {:?}", it.count, it.kind));
        return Err(format!("it is {wanted}, but the renderer binds {given} there"));
    }
    if given.size != binding.size() {
        return Err(format!("it holds {} bytes, but the renderer's holds {}", binding.size(), given.size));
    }
    if !given.stages.contains(wanted.stages) || wanted.writes && !given.writes {
        return Err("it is written, or used in a stage that the renderer does not bind it for".into());
    }
    Ok(())
}

fn layout_of(shader: Shader, key: (u32, u32), binding: &'static Binding) -> BindingLayout {
    let view = |name| match name {
        "CUBE" => vk::ImageViewType::CUBE,
        "TYPE_3D" => vk::ImageViewType::TYPE_3D,
        "TYPE_2D_ARRAY" => vk::ImageViewType::TYPE_2D_ARRAY,
        _ => vk::ImageViewType::TYPE_2D,
    };
    let kind = match &binding.resource {
        Resource::UniformBuffer(_) => BindingKind::UniformBuffer,
        Resource::StorageBuffer(_) => BindingKind::StorageBuffer,
        Resource::SampledImage(image) => BindingKind::SampledImage(view(image.view)),
        Resource::StorageImage(image) => BindingKind::StorageImage(view(image.view)),
    };
    let stages = shader.interface().binding_stages[&key].iter().fold(Default::default(), |all, &it| flags(it) | all);
    let Binding { count, reads, writes, .. } = *binding;
    BindingLayout {
        name: &binding.name,
        number: key.1,
        kind,
        count: count.unwrap_or(1),
        size: binding.size(),
        stages,
        reads,
        writes,
    }
}

fn modules(shader: Shader) -> impl Iterator<Item = (vk::ShaderStageFlags, &'static [u8])> {
    shader.modules().iter().map(|(stage, spirv)| (flags(*stage), &spirv[..]))
}

fn flags(stage: Stage) -> vk::ShaderStageFlags {
    match stage {
        Stage::Vertex => vk::ShaderStageFlags::VERTEX,
        Stage::Fragment => vk::ShaderStageFlags::FRAGMENT,
        Stage::Compute => vk::ShaderStageFlags::COMPUTE,
    }
}

//! Writes the Rust side of the programs' interfaces.
//!
//! A program becomes a struct with a field for each binding of its own set, a struct of its
//! specialisation constants, and a struct for each block that it reads.

use std::collections::{BTreeMap, BTreeSet};

use super::interface::{Binding, Field, Resource, declare};
use super::{Program, Result, Stage};

/// Every program that uses the frame's or the material's set must declare it alike.
const FRAME_SET: u32 = 0;
const PASS_SET: u32 = 1;
const MATERIAL_SET: u32 = 2;

const ALL_STAGES: [Stage; 3] = [Stage::Vertex, Stage::Fragment, Stage::Compute];

#[derive(Default)]
struct Set {
    bindings: BTreeMap<u32, Binding>,
    stages: BTreeMap<u32, BTreeSet<Stage>>,
}

pub fn generate(programs: &[Program]) -> Result<String> {
    let (mut frame, mut material) = (Set::default(), Set::default());
    let (mut structs, mut constant_structs) = (BTreeMap::new(), BTreeMap::new());
    let mut code = String::new();
    for program in programs {
        let blame = |cause| format!("shader {}: {cause}", program.name);
        let (mut pass, mut bindless) = (Set::default(), Set::default());
        let is_bindless = check_bindless(program).map_err(blame)?;
        for (key @ &(set, number), binding) in &program.interface.bindings {
            let set = match set {
                FRAME_SET => &mut frame,
                PASS_SET => &mut pass,
                MATERIAL_SET if is_bindless => &mut bindless,
                MATERIAL_SET => &mut material,
                _ => return Err(blame(format!("{} is in set {set}, which has no meaning", binding.name))),
            };
            declare(&mut set.bindings, "shared binding", number, binding.clone()).map_err(blame)?;
            set.stages.entry(number).or_default().extend(&program.interface.binding_stages[key]);
        }
        for (name, fields) in &program.interface.structs {
            declare(&mut structs, "struct", name.clone(), fields.clone()).map_err(blame)?;
        }
        // Programs can bind the same set only if their layouts name the same stages.
        bindless.stages.values_mut().for_each(|stages| stages.extend(ALL_STAGES));
        let mut own = program_static(program, &pass, is_bindless.then_some(&bindless));
        if !program.is_drop_in {
            own += &shader_struct(program, &pass, &mut constant_structs);
        }
        code += &if program.is_for_tests { only_for_tests(&program.name, &own) } else { own };
    }
    // Users' shaders may read the frame's set in any stage.
    frame.stages.values_mut().for_each(|stages| stages.extend(ALL_STAGES));
    code.extend(structs.iter().map(|(name, fields)| data_struct(name, fields)));
    let statics = join(programs.iter().filter(|it| !it.is_for_tests), |it| format!("&{},", it.name.to_uppercase()));
    code += &format!("pub static PROGRAMS: &[&Program] = &[{statics}];\n");
    code += &format!("pub const FRAME_LAYOUT: &[BindingLayout] = {};\n", layout(&frame));
    code += &format!("pub const MATERIAL_LAYOUT: &[BindingLayout] = {};\n", layout(&material));
    code += &format!("#[derive(Clone, Copy)]\npub struct FrameBindings {{ {} }}\n", binding_fields(&frame));
    code += &format!(
        "impl FrameBindings {{ pub fn collect(&self, bound: &mut Vec<Bound>) {{ {} }} }}\n",
        collect_statements(&frame)
    );
    Ok(code)
}

/// Whether the program has a runtime-sized array of textures. Its set 2 then takes the place of the material's.
fn check_bindless(Program { interface, capabilities, .. }: &Program) -> Result<bool> {
    let Some((key, array)) = interface.bindings.iter().find(|(_, binding)| binding.is_runtime_sized()) else {
        return Ok(false);
    };
    let is_last = key.0 == MATERIAL_SET && interface.bindings.keys().next_back() == Some(key);
    if !capabilities.iter().any(|name| name == "descriptor_indexing") {
        Err(format!("{} is runtime-sized, which needs `#pragma variant descriptor_indexing`", array.name))
    } else if !is_last || !matches!(array.resource, Resource::SampledImage(_)) {
        Err(format!("{} is runtime-sized, so it must hold samplers and be the last binding of set 2", array.name))
    } else {
        Ok(true)
    }
}

fn only_for_tests(module: &str, code: &str) -> String {
    format!("#[cfg(test)] mod {module} {{ use super::*; {code} }}\n#[cfg(test)] pub use {module}::*;\n")
}

fn uses_set(program: &Program, set: u32) -> bool {
    program.interface.bindings.keys().any(|key| key.0 == set)
}

/// The `Program` that the device builds pipelines from.
fn program_static(program: &Program, pass: &Set, bindless: Option<&Set>) -> String {
    let Program { name, modules, sources, interface, capabilities, variants, .. } = program;
    let if_used = |set, code: &'static str, otherwise| if uses_set(program, set) { code } else { otherwise };
    let push_size = interface.push_constants.as_ref().map_or(0, |data| data.size);
    let modules = join(modules, |(stage, file)| format!("({}, include_bytes!({file:?})),", stage_flags([stage])));
    let (ids, workgroup_size) = (interface.constants.keys(), interface.workgroup_size);
    let (frame_layout, pass_layout) = (if_used(FRAME_SET, "FRAME_LAYOUT", "&[]"), layout(pass));
    let material_layout = bindless.map_or(if_used(MATERIAL_SET, "MATERIAL_LAYOUT", "").into(), layout);
    let constant_names: Vec<_> = interface.constants.values().map(|(name, _)| name).collect();
    let variants = join(variants, |variant| format!("&{},", variant.to_uppercase()));
    // A misspelt capability is no field of the struct, and so fails the build.
    let checks = join(capabilities, |name| format!("const _: fn(&crate::gpu::Capabilities) -> bool = |it| it.{name};"));
    let static_name = name.to_uppercase();
    format!(
        "{checks}
        pub static {static_name}: Program = Program {{
            name: {name:?},
            modules: &[{modules}],
            sets: &[{frame_layout}, {pass_layout}, {material_layout}],
            push_size: {push_size},
            constant_ids: &{ids:?},
            constant_names: &{constant_names:?},
            sources: &{sources:?},
            workgroup_size: {workgroup_size:?},
            capabilities: &{capabilities:?},
            variants: &[{variants}],
        }};\n"
    )
}

/// The struct that a pass fills with the program's resources.
fn shader_struct(program: &Program, pass: &Set, constant_structs: &mut BTreeMap<String, String>) -> String {
    let Program { name, interface, .. } = program;
    let type_name = camel_case(name);
    let if_frame = |code: &str| if uses_set(program, FRAME_SET) { code.to_owned() } else { String::new() };
    let push = interface.push_constants.as_ref().map_or("()", |data| &data.rust);
    let (constants, constants_code) = constants_struct(program, &type_name, constant_structs);
    let inputs = join(&interface.vertex_inputs, |(location, input)| {
        format!("pub const {}: u32 = {location};", input.to_uppercase())
    });
    let fields = if_frame("pub frame: FrameBindings,") + &binding_fields(pass);
    let statements = if_frame("self.frame.collect(bound);") + &collect_statements(pass);
    let static_name = name.to_uppercase();
    let bound = if statements.is_empty() { "_" } else { "bound" };
    format!(
        "{constants_code}
        #[derive(Clone, Copy)]
        pub struct {type_name} {{ {fields} }}
        #[allow(dead_code, reason = \"programs that share vertex inputs need only one to name them\")]
        impl {type_name} {{ {inputs} }}
        impl Shader for {type_name} {{
            type Push = {push};
            type Constants = {constants};
            fn program(&self) -> &'static Program {{ &{static_name} }}
            fn collect(&self, {bound}: &mut Vec<Bound>) {{ {statements} }}
        }}\n"
    )
}

/// The `MapSlot` that a constant stands for: `BASE_COLOR_MAP` is that of `MapSlot::BaseColor`.
fn map_slot(constant: &str) -> Option<String> {
    constant.strip_suffix("_map").map(camel_case)
}

fn camel_case(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

/// The type's name, and its definition unless an earlier program has the same constants.
///
/// The constants of map slots are filled from one array. So Rust lists no slots, and a constant
/// that names none, or a list that lacks one, does not compile.
fn constants_struct(program: &Program, type_name: &str, defined: &mut BTreeMap<String, String>) -> (String, String) {
    let constants = program.interface.constants.values();
    let (maps, others): (Vec<_>, Vec<_>) = constants.clone().partition(|(name, _)| map_slot(name).is_some());
    let mut fields = join(others, |(name, rust)| format!("pub {name}: {rust},"));
    if !maps.is_empty() {
        fields += &format!("pub maps: [u32; {}],", maps.len());
    }
    if fields.is_empty() {
        return ("()".into(), String::new());
    }
    let words = join(constants, |(name, rust)| match (map_slot(name), rust.as_str()) {
        (Some(slot), _) => format!("self.maps[MapSlot::{slot} as usize],"),
        (_, "u32") => format!("self.{name},"),
        (_, "bool") => format!("self.{name}.into(),"),
        _ => format!("bytemuck::cast(self.{name}),"),
    });
    let signature = format!("{fields} {words}");
    if let Some(earlier) = defined.get(&signature) {
        return (earlier.clone(), String::new());
    }
    let name = format!("{type_name}Constants");
    let code = format!(
        "#[derive(Clone, Copy, Default)]
        pub struct {name} {{ {fields} }}
        impl Constants for {name} {{ fn words(&self) -> ConstantWords {{ ConstantWords::from_slice(&[{words}]) }} }}"
    );
    defined.insert(signature, name.clone());
    (name, code)
}

fn data_struct(name: &str, fields: &[Field]) -> String {
    let members = join(fields, |field| format!("pub {}: {},", field.name, field.data.rust));
    let offsets =
        join(fields, |field| format!("assert!(std::mem::offset_of!({name}, {}) == {});", field.name, field.offset));
    let size: u32 = fields.iter().map(|field| field.data.size).sum();
    format!(
        "#[repr(C)]
        #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
        pub struct {name} {{ {members} }}
        const _: () = {{ {offsets} assert!(size_of::<{name}>() == {size}); }};\n"
    )
}

fn layout(set: &Set) -> String {
    let entries = join(&set.bindings, |(number, binding @ Binding { name, resource, count, reads, writes, .. })| {
        let kind = match resource {
            Resource::UniformBuffer(_) => "UniformBuffer".into(),
            Resource::StorageBuffer(_) => "StorageBuffer".into(),
            Resource::SampledImage(image) => format!("SampledImage(vk::ImageViewType::{})", image.view),
            Resource::StorageImage(image) => format!("StorageImage(vk::ImageViewType::{})", image.view),
        };
        let (count, size, stages) = (count.unwrap_or(1), binding.size(), stage_flags(&set.stages[number]));
        format!(
            "BindingLayout {{ name: {name:?}, number: {number}, kind: BindingKind::{kind}, count: {count}, size: {size}, \
             stages: {stages}, reads: {reads}, writes: {writes} }},"
        )
    });
    format!("&[{entries}]")
}

fn binding_fields(set: &Set) -> String {
    join(set.bindings.values(), |Binding { name, resource, count, .. }| {
        let rust = match resource {
            Resource::UniformBuffer(contents) | Resource::StorageBuffer(contents) => {
                format!("BufferId<{}>", contents.rust)
            }
            Resource::SampledImage(_) => "Sampled".into(),
            Resource::StorageImage(_) => "ImageId".into(),
        };
        count.map_or(format!("pub {name}: {rust},"), |count| format!("pub {name}: [{rust}; {count}],"))
    })
}

fn collect_statements(set: &Set) -> String {
    join(set.bindings.values(), |Binding { name, count, .. }| match count {
        Some(_) => format!("bound.extend(self.{name}.map(Bound::from));"),
        None => format!("bound.push(self.{name}.into());"),
    })
}

fn stage_flags<'a>(stages: impl IntoIterator<Item = &'a Stage>) -> String {
    let flags = stages
        .into_iter()
        .map(|stage| format!("vk::ShaderStageFlags::{}.as_raw()", format!("{stage:?}").to_uppercase()));
    format!("vk::ShaderStageFlags::from_raw({})", flags.collect::<Vec<_>>().join(" | "))
}

fn join<T>(items: impl IntoIterator<Item = T>, code: impl FnMut(T) -> String) -> String {
    items.into_iter().map(code).collect::<Vec<_>>().join(" ")
}

//! Reads a module's interface from its SPIR-V.

use std::collections::HashMap;

use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Decoration, Dim, ExecutionMode, ExecutionModel, Op, StorageClass, Word};

use super::interface::{Binding, DataType, Field, ImageType, Interface, Resource, declare};
use super::{Result, Stage};

/// An id, or one member of the struct with that id.
type Target = (Word, Option<u32>);

/// Adds what one module declares to `interface`, and returns its stage.
pub fn reflect(spirv: &[u8], interface: &mut Interface) -> Result<Stage> {
    let module = declarations(spirv).and_then(|words| rspirv::dr::load_words(words).map_err(|error| error.to_string()));
    let module = module.map_err(|cause| format!("it is not SPIR-V for Vulkan 1.2: {cause}"))?;
    let stage = stage_of(&module)?;
    let mut reflection = Reflection::new(&module, interface);
    for instruction in &module.types_global_values {
        let (Some(id), Some(type_id)) = (instruction.result_id, instruction.result_type) else { continue };
        if let Some(number) = reflection.decoration((id, None), Decoration::SpecId) {
            reflection.constant(id, type_id, number)?;
        } else if instruction.class.opcode == Op::Variable {
            reflection.variable(id, type_id, stage)?;
        }
    }
    for mode in &module.execution_modes {
        use Operand::LiteralBit32 as Number;
        if let [_, Operand::ExecutionMode(ExecutionMode::LocalSize), Number(x), Number(y), Number(z)] =
            mode.operands[..]
        {
            interface.workgroup_size = [x, y, z];
        }
    }
    if stage == Stage::Compute && interface.workgroup_size.contains(&0) {
        return Err("its workgroup size must be given in plain numbers".into());
    }
    Ok(stage)
}

/// A module without its functions or source text. Compilers cut long text in the middle of a
/// character, which rspirv refuses.
fn declarations(spirv: &[u8]) -> Result<Vec<Word>> {
    let words: Vec<_> = spirv.as_chunks().0.iter().map(|&bytes| Word::from_le_bytes(bytes)).collect();
    let (header, mut rest) =
        words.split_at_checked(5).filter(|_| spirv.len().is_multiple_of(4)).ok_or("it has no header")?;
    let (mut kept, mut last, mut is_in_code) = (header.to_vec(), None, false);
    while let Some(first) = rest.first() {
        let instruction;
        (instruction, rest) = rest.split_at_checked((first >> 16).max(1) as usize).ok_or("it is cut short")?;
        last = Op::from_u32(first & 0xffff);
        is_in_code |= last == Some(Op::Function);
        if !is_in_code && !matches!(last, Some(Op::Source | Op::SourceContinued)) {
            kept.extend(instruction);
        }
    }
    if last == Some(Op::FunctionEnd) { Ok(kept) } else { Err("it does not end with a function".into()) }
}

fn stage_of(module: &Module) -> Result<Stage> {
    if let Some((major, minor)) = module.header.as_ref().map(|header| header.version()).filter(|&it| it > (1, 5)) {
        return Err(format!("it is SPIR-V {major}.{minor}; compile it for Vulkan 1.2"));
    }
    let main = module.entry_points.iter().find_map(|entry| match &entry.operands[..] {
        [Operand::ExecutionModel(model), _, Operand::LiteralString(name), ..] if name == "main" => Some(*model),
        _ => None,
    });
    match main.ok_or("it has no entry point called main")? {
        ExecutionModel::Vertex => Ok(Stage::Vertex),
        ExecutionModel::Fragment => Ok(Stage::Fragment),
        ExecutionModel::GLCompute => Ok(Stage::Compute),
        other => Err(format!("the {other:?} stage is not supported")),
    }
}

struct Reflection<'a> {
    definitions: HashMap<Word, &'a Instruction>,
    names: HashMap<Target, &'a str>,
    /// A decoration's number, or 0 for one that has none.
    decorations: HashMap<(Target, Decoration), u32>,
    interface: &'a mut Interface,
}

impl<'a> Reflection<'a> {
    fn new(module: &'a Module, interface: &'a mut Interface) -> Self {
        let mut definitions = HashMap::new();
        for (id, value) in module.types_global_values.iter().filter_map(|value| Some((value.result_id?, value))) {
            // Forward references are dropped, so a malformed module cannot make the types cyclic.
            if value.operands.iter().filter_map(Operand::id_ref_any).all(|part| definitions.contains_key(&part)) {
                definitions.entry(id).or_insert(value);
            }
        }
        let (mut names, mut decorations) = (HashMap::new(), HashMap::new());
        for instruction in module.debug_names.iter().chain(&module.annotations) {
            let (target, rest) = match &instruction.operands[..] {
                [Operand::IdRef(id), Operand::LiteralBit32(member), rest @ ..] => ((*id, Some(*member)), rest),
                [Operand::IdRef(id), rest @ ..] => ((*id, None), rest),
                _ => continue,
            };
            match rest {
                [Operand::LiteralString(name)] => _ = names.insert(target, name.as_str()),
                [Operand::Decoration(kind), Operand::LiteralBit32(value)] => {
                    _ = decorations.insert((target, *kind), *value)
                }
                [Operand::Decoration(kind)] => _ = decorations.insert((target, *kind), 0),
                _ => {}
            }
        }
        Self { definitions, names, decorations, interface }
    }

    fn definition(&self, id: Word) -> (Op, &'a [Operand]) {
        self.definitions
            .get(&id)
            .map_or((Op::Nop, &[]), |instruction| (instruction.class.opcode, &instruction.operands))
    }

    fn name(&self, target: Target) -> String {
        self.names.get(&target).copied().unwrap_or_default().to_owned()
    }

    fn decoration(&self, target: Target, kind: Decoration) -> Option<u32> {
        self.decorations.get(&(target, kind)).copied()
    }

    fn array_length(&self, constant: Word) -> Result<u32> {
        match self.definition(constant) {
            (Op::Constant, [Operand::LiteralBit32(length)]) => Ok(*length),
            _ => Err("the length of an array that Rust sees must be a plain constant".into()),
        }
    }

    fn constant(&mut self, id: Word, type_id: Word, number: u32) -> Result<()> {
        let name = self.name((id, None)).to_lowercase();
        let rust = match self.definition(type_id).0 {
            Op::TypeBool => "bool".into(),
            _ => match self.data(type_id)? {
                DataType { rust, size: 4 } => rust,
                _ => return Err(format!("the specialisation constant {name} must have 32 bits")),
            },
        };
        declare(&mut self.interface.constants, "constant_id", number, (name, rust))
    }

    fn variable(&mut self, id: Word, pointer: Word, stage: Stage) -> Result<()> {
        let (_, [Operand::StorageClass(class), Operand::IdRef(pointee)]) = self.definition(pointer) else {
            return Ok(());
        };
        let number = |kind| self.decoration((id, None), kind);
        let location = number(Decoration::Location).filter(|_| *class == StorageClass::Input);
        if let Some(key) = number(Decoration::DescriptorSet).zip(number(Decoration::Binding)) {
            let binding =
                self.binding(id, key.1, *class, *pointee).map_err(|cause| format!("binding {key:?}: {cause}"))?;
            self.interface.binding_stages.entry(key).or_default().insert(stage);
            declare(&mut self.interface.bindings, "binding", key, binding)?;
        } else if let (Some(location), Stage::Fragment) = (location, stage) {
            self.interface.fragment_inputs.insert(location);
        } else if let Some(location) = location {
            let name = self.name((id, None));
            self.interface.vertex_inputs.insert(location, name);
        } else if *class == StorageClass::PushConstant {
            let data = self.data(*pointee)?;
            if self.interface.push_constants.replace(data.clone()).is_some_and(|earlier| earlier != data) {
                return Err("the stages declare different push constants".into());
            }
            if data.size > 128 {
                return Err(format!("{} has {} bytes, but devices need only allow 128", data.rust, data.size));
            }
        }
        Ok(())
    }

    fn binding(&mut self, id: Word, number: u32, class: StorageClass, type_id: Word) -> Result<Binding> {
        let (type_id, count) = match self.definition(type_id) {
            (Op::TypeArray, [Operand::IdRef(element), Operand::IdRef(length)]) => {
                (*element, Some(self.array_length(*length)?))
            }
            (Op::TypeRuntimeArray, [Operand::IdRef(element)]) => (*element, Some(0)),
            _ => (type_id, None),
        };
        let mut name = self.name((id, None));
        let resource = match self.definition(type_id) {
            (Op::TypeSampledImage, [Operand::IdRef(image)]) => Resource::SampledImage(self.image(*image)?),
            (Op::TypeImage, [.., Operand::LiteralBit32(2), _]) => Resource::StorageImage(self.image(type_id)?),
            (Op::TypeStruct, [Operand::IdRef(only)]) if self.definition(*only).0 == Op::TypeRuntimeArray => {
                name = self.name((type_id, Some(0)));
                Resource::StorageBuffer(self.element(*only)?)
            }
            (Op::TypeStruct, _) if class == StorageClass::Uniform => Resource::UniformBuffer(self.data(type_id)?),
            (Op::TypeStruct, _) => Resource::StorageBuffer(self.data(type_id)?),
            (other, _) => return Err(format!("{other:?} cannot be bound")),
        };
        // A block without an instance name is named after its type, and a stripped binding after its number.
        let name = [name, self.name((type_id, None))].into_iter().find(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| number.to_string());
        let members = if let (Op::TypeStruct, all) = self.definition(type_id) { all.len() as u32 } else { 0 };
        let on_each_member =
            |kind| members > 0 && (0..members).all(|it| self.decoration((type_id, Some(it)), kind).is_some());
        let marked = |kind| self.decoration((id, None), kind).is_some() || on_each_member(kind);
        let storage = matches!(resource, Resource::StorageBuffer(_) | Resource::StorageImage(_));
        let (reads, writes) = (!marked(Decoration::NonReadable), storage && !marked(Decoration::NonWritable));
        Ok(Binding { name, resource, count, reads, writes })
    }

    fn image(&self, image: Word) -> Result<ImageType> {
        use Operand::LiteralBit32 as Number;
        let [
            Operand::IdRef(texel),
            Operand::Dim(dim),
            Number(depth),
            Number(arrayed),
            Number(samples),
            _,
            Operand::ImageFormat(format),
        ] = *self.definition(image).1
        else {
            return Err("its type is no image".into());
        };
        let view = match (dim, arrayed == 1) {
            (Dim::Dim2D, false) => "TYPE_2D",
            (Dim::Dim2D, true) => "TYPE_2D_ARRAY",
            (Dim::Dim3D, false) => "TYPE_3D",
            (Dim::DimCube, false) => "CUBE",
            (other, _) => return Err(format!("this kind of {other:?} image cannot be bound")),
        };
        let is_plain = self.definition(texel).0 == Op::TypeFloat && depth != 1 && samples == 0;
        let is_uint = matches!(self.definition(texel), (Op::TypeInt, [Number(32), Number(0)])) && samples == 0;
        Ok(ImageType { view, is_plain, is_uint, format: format!("{format:?}") })
    }

    fn data(&mut self, type_id: Word) -> Result<DataType> {
        let scalar = |rust: &str| Ok(DataType { rust: rust.into(), size: 4 });
        let array = |of: DataType, count: u32| {
            Ok(DataType { rust: format!("[{}; {count}]", of.rust), size: of.size.saturating_mul(count) })
        };
        match self.definition(type_id) {
            (Op::TypeFloat, [Operand::LiteralBit32(32)]) => scalar("f32"),
            (Op::TypeInt, [Operand::LiteralBit32(32), Operand::LiteralBit32(0)]) => scalar("u32"),
            (Op::TypeInt, [Operand::LiteralBit32(32), _]) => scalar("i32"),
            (Op::TypeInt, [Operand::LiteralBit32(64), Operand::LiteralBit32(signed)]) => {
                Ok(DataType { rust: if *signed == 0 { "u64" } else { "i64" }.into(), size: 8 })
            }
            (Op::TypeVector, [Operand::IdRef(part), Operand::LiteralBit32(count)]) => array(self.data(*part)?, *count),
            (Op::TypeMatrix, [Operand::IdRef(column), Operand::LiteralBit32(count)]) => match self.data(*column)? {
                column if column.size == 16 || self.interface.allows_gaps && column.size == 8 => array(column, *count),
                column if self.interface.allows_gaps => array(DataType { size: 16, ..column }, *count),
                _ => Err("a matrix that Rust sees needs columns of four, since shorter ones are padded".into()),
            },
            (Op::TypeArray, [_, Operand::IdRef(length)]) => array(self.element(type_id)?, self.array_length(*length)?),
            (Op::TypeRuntimeArray, _) if self.interface.allows_gaps => array(self.element(type_id)?, 0),
            (Op::TypeStruct, members) => self.structure(type_id, members),
            (other, _) => Err(format!("{other:?} has no Rust equivalent here")),
        }
    }

    fn element(&mut self, array: Word) -> Result<DataType> {
        let element = self.data(self.definition(array).1.first().and_then(Operand::id_ref_any).unwrap_or(0))?;
        match self.decoration((array, None), Decoration::ArrayStride) {
            Some(size) if self.interface.allows_gaps => Ok(DataType { size, ..element }),
            Some(stride) if stride != element.size => {
                Err(format!("{} has {} bytes but a stride of {stride}: pad it", element.rust, element.size))
            }
            _ => Ok(element),
        }
    }

    /// Gaps are refused, so that a Rust struct literal has to name every byte.
    fn structure(&mut self, type_id: Word, members: &[Operand]) -> Result<DataType> {
        let rust = self.name((type_id, None));
        let (mut fields, mut size) = (Vec::new(), 0);
        for (member, index) in members.iter().zip(0..) {
            let name = self.name((type_id, Some(index)));
            let offset = self.decoration((type_id, Some(index)), Decoration::Offset).unwrap_or(size);
            if offset != size && !self.interface.allows_gaps {
                return Err(format!("{rust}.{name} is at offset {offset}, not {size}: reorder or pad the fields"));
            }
            let data = self.data(member.id_ref_any().unwrap_or(0))?;
            size = offset.saturating_add(data.size).max(size);
            fields.push(Field { name, offset, data });
        }
        if !self.interface.allows_gaps {
            declare(&mut self.interface.structs, "struct", rust.clone(), fields)?;
        }
        Ok(DataType { rust, size })
    }
}

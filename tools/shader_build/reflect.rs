//! Reads a module's interface from its SPIR-V.

use std::collections::HashMap;

use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Decoration, Dim, ExecutionMode, Op, StorageClass, Word};

use super::interface::{Binding, DataType, Field, Interface, Resource, declare};
use super::{Result, Stage};

/// An id, or one member of the struct with that id.
type Target = (Word, Option<u32>);

/// Adds what one stage declares to `interface`.
pub fn reflect(spirv: &[u8], stage: Stage, interface: &mut Interface) -> Result<()> {
    let module = rspirv::dr::load_bytes(spirv).map_err(|error| error.to_string())?;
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
        if let [_, Operand::ExecutionMode(ExecutionMode::LocalSize), size @ ..] = &mode.operands[..] {
            interface.workgroup_size = std::array::from_fn(|axis| size[axis].unwrap_literal_bit32());
        }
    }
    Ok(())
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
        let definitions =
            module.types_global_values.iter().filter_map(|value| Some((value.result_id?, value))).collect();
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
        let instruction = self.definitions[&id];
        (instruction.class.opcode, &instruction.operands)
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
        let rust = if self.definition(type_id).0 == Op::TypeBool { "bool".into() } else { self.data(type_id)?.rust };
        let name = self.name((id, None)).to_lowercase();
        declare(&mut self.interface.constants, "constant_id", number, (name, rust))
    }

    fn variable(&mut self, id: Word, pointer: Word, stage: Stage) -> Result<()> {
        let (_, [Operand::StorageClass(class), Operand::IdRef(pointee)]) = self.definition(pointer) else {
            return Ok(());
        };
        let number = |kind| self.decoration((id, None), kind);
        let location = number(Decoration::Location).filter(|_| (*class, stage) == (StorageClass::Input, Stage::Vertex));
        if let Some(key) = number(Decoration::DescriptorSet).zip(number(Decoration::Binding)) {
            let binding = self.binding(id, *class, *pointee).map_err(|cause| format!("binding {key:?}: {cause}"))?;
            self.interface.binding_stages.entry(key).or_default().insert(stage);
            declare(&mut self.interface.bindings, "binding", key, binding)?;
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

    fn binding(&mut self, id: Word, class: StorageClass, type_id: Word) -> Result<Binding> {
        let (type_id, count) = match self.definition(type_id) {
            (Op::TypeArray, [Operand::IdRef(element), Operand::IdRef(length)]) => {
                (*element, Some(self.array_length(*length)?))
            }
            _ => (type_id, None),
        };
        let mut name = self.name((id, None));
        let resource = match self.definition(type_id) {
            (Op::TypeSampledImage, [Operand::IdRef(image)]) => Resource::SampledImage(self.view_type(*image)?),
            (Op::TypeImage, _) => Resource::StorageImage(self.view_type(type_id)?),
            (Op::TypeStruct, [Operand::IdRef(only)]) if self.definition(*only).0 == Op::TypeRuntimeArray => {
                name = self.name((type_id, Some(0)));
                Resource::StorageBuffer(self.element(*only)?.rust)
            }
            (Op::TypeStruct, _) if class == StorageClass::Uniform => Resource::UniformBuffer(self.data(type_id)?.rust),
            (Op::TypeStruct, _) => Resource::StorageBuffer(self.data(type_id)?.rust),
            (other, _) => return Err(format!("{other:?} cannot be bound")),
        };
        if name.is_empty() {
            return Err("the block needs an instance name".into());
        }
        let marked = |kind| self.decoration((id, None), kind).or(self.decoration((type_id, Some(0)), kind)).is_some();
        let storage = matches!(resource, Resource::StorageBuffer(_) | Resource::StorageImage(_));
        let (reads, writes) = (!marked(Decoration::NonReadable), storage && !marked(Decoration::NonWritable));
        Ok(Binding { name, resource, count, reads, writes })
    }

    fn view_type(&self, image: Word) -> Result<&'static str> {
        let operands = self.definition(image).1;
        match (operands[1].unwrap_dim(), operands[3].unwrap_literal_bit32() == 1) {
            (Dim::Dim2D, false) => Ok("TYPE_2D"),
            (Dim::Dim2D, true) => Ok("TYPE_2D_ARRAY"),
            (Dim::DimCube, false) => Ok("CUBE"),
            (other, _) => Err(format!("this kind of {other:?} image cannot be bound")),
        }
    }

    fn data(&mut self, type_id: Word) -> Result<DataType> {
        let scalar = |rust: &str| Ok(DataType { rust: rust.into(), size: 4 });
        let array =
            |of: DataType, count: u32| Ok(DataType { rust: format!("[{}; {count}]", of.rust), size: of.size * count });
        match self.definition(type_id) {
            (Op::TypeFloat, [Operand::LiteralBit32(32)]) => scalar("f32"),
            (Op::TypeInt, [Operand::LiteralBit32(32), Operand::LiteralBit32(0)]) => scalar("u32"),
            (Op::TypeInt, [Operand::LiteralBit32(32), _]) => scalar("i32"),
            (Op::TypeVector, [Operand::IdRef(part), Operand::LiteralBit32(count)]) => array(self.data(*part)?, *count),
            (Op::TypeMatrix, [Operand::IdRef(column), Operand::LiteralBit32(count)]) => match self.data(*column)? {
                column if column.size == 16 => array(column, *count),
                _ => Err("a matrix that Rust sees needs columns of four, since shorter ones are padded".into()),
            },
            (Op::TypeArray, [_, Operand::IdRef(length)]) => array(self.element(type_id)?, self.array_length(*length)?),
            (Op::TypeStruct, members) => self.structure(type_id, members),
            (other, _) => Err(format!("{other:?} has no Rust equivalent here")),
        }
    }

    fn element(&mut self, array: Word) -> Result<DataType> {
        let element = self.data(self.definition(array).1[0].unwrap_id_ref())?;
        match self.decoration((array, None), Decoration::ArrayStride) {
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
            if offset != size {
                return Err(format!("{rust}.{name} is at offset {offset}, not {size}: reorder or pad the fields"));
            }
            let data = self.data(member.unwrap_id_ref())?;
            size += data.size;
            fields.push(Field { name, offset, data });
        }
        declare(&mut self.interface.structs, "struct", rust.clone(), fields)?;
        Ok(DataType { rust, size })
    }
}

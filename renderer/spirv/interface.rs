//! The result of reflection: a program's bindings, push constants, specialisation constants and inputs.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use super::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Vertex,
    Fragment,
    Compute,
}

#[derive(Debug, Default)]
pub struct Interface {
    /// By set and binding number.
    pub bindings: BTreeMap<(u32, u32), Binding>,
    /// The stages that declare each binding.
    pub binding_stages: BTreeMap<(u32, u32), BTreeSet<Stage>>,
    /// Every struct that a buffer or the push constants hold, by name.
    pub structs: BTreeMap<String, Vec<Field>>,
    pub push_constants: Option<DataType>,
    /// The name and Rust type of each specialisation constant, by its number.
    pub constants: BTreeMap<u32, (String, String)>,
    /// The names of the vertex shader's inputs, by location.
    pub vertex_inputs: BTreeMap<u32, String>,
    /// The locations of the fragment shader's inputs.
    pub fragment_inputs: BTreeSet<u32>,
    pub workgroup_size: [u32; 3],
    /// Set by the caller, for a shader whose data needs no Rust type and so may have padding.
    pub allows_gaps: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub name: String,
    pub resource: Resource,
    /// The length of an array of descriptors, which is 0 if the array is runtime-sized.
    pub count: Option<u32>,
    pub reads: bool,
    pub writes: bool,
}

impl Binding {
    pub fn is_runtime_sized(&self) -> bool {
        self.count == Some(0)
    }

    /// The bytes in a buffer's contents, or in one element if they are a runtime-sized array.
    pub fn size(&self) -> u32 {
        match &self.resource {
            Resource::UniformBuffer(contents) | Resource::StorageBuffer(contents) => contents.size,
            Resource::SampledImage(_) | Resource::StorageImage(_) => 0,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Resource {
    UniformBuffer(DataType),
    StorageBuffer(DataType),
    SampledImage(ImageType),
    StorageImage(ImageType),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ImageType {
    /// The name of its `VkImageViewType`.
    pub view: &'static str,
    /// Whether it has one sample of floats, and compares no depth.
    pub is_plain: bool,
    /// Whether it has one sample of unsigned integers, as a `usampler2D` has.
    pub is_uint: bool,
    /// SPIR-V's name for a storage image's format.
    pub format: String,
}

/// A Rust type with the same bytes as a GLSL one.
#[derive(Clone, Debug, PartialEq)]
pub struct DataType {
    pub rust: String,
    pub size: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub offset: u32,
    pub data: DataType,
}

/// Records a declaration, which must equal any earlier one with the same key.
pub fn declare<K: Ord + Debug, V: PartialEq + Debug>(
    map: &mut BTreeMap<K, V>,
    what: &str,
    key: K,
    value: V,
) -> Result<()> {
    match map.get(&key) {
        Some(earlier) if *earlier != value => {
            Err(format!("{what} {key:?} is declared as both {earlier:?} and {value:?}"))
        }
        _ => {
            map.insert(key, value);
            Ok(())
        }
    }
}

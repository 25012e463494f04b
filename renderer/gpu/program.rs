//! A shader program's code and interface, as `build.rs` reflects them, and its Vulkan layouts.

use std::hash::{Hash, Hasher};

use ash::vk;
use smallvec::SmallVec;

use super::error::During;
use super::{Capabilities, Device, GpuError, Result};

/// The values of a program's specialisation constants, in the order of their ids.
pub(crate) type ConstantWords = SmallVec<[u32; 64]>;

pub(crate) type Modules = &'static [(vk::ShaderStageFlags, &'static [u8])];

/// The shader stages of a pipeline, and their reflected layout. Programs are statics, compared by address.
pub(crate) struct Program {
    pub name: &'static str,
    /// Each stage and its SPIR-V.
    pub modules: Modules,
    /// The frame's set, the pass's, and the material's if there is one.
    pub sets: &'static [&'static [BindingLayout]],
    pub push_size: u32,
    pub constant_ids: &'static [u32],
    pub constant_names: &'static [&'static str],
    /// Each module's GLSL, within `shaders-glsl/`.
    #[cfg_attr(not(feature = "shader-reload"), expect(dead_code))]
    pub sources: &'static [&'static str],
    pub workgroup_size: [u32; 3],
    /// The capabilities that a shader variant was compiled for. A baseline program has none.
    pub capabilities: &'static [&'static str],
    /// The variants with this program's interface, best first. A device runs the first that it supports.
    pub variants: &'static [&'static Program],
}

impl Program {
    pub const MATERIAL_SET: usize = 2;

    pub fn is_supported(&self, capabilities: &Capabilities) -> bool {
        self.capabilities.iter().all(|name| capabilities.has(name))
    }

    /// The program whose code runs when a pass asks for this one.
    pub(super) fn variant_for(&'static self, capabilities: &Capabilities) -> &'static Self {
        self.variants.iter().copied().find(|variant| variant.is_supported(capabilities)).unwrap_or(self)
    }

    pub(super) fn stages(&self) -> vk::ShaderStageFlags {
        self.modules.iter().fold(Default::default(), |stages, &(stage, _)| stages | stage)
    }

    pub(super) fn bind_point(&self) -> vk::PipelineBindPoint {
        match self.stages() {
            vk::ShaderStageFlags::COMPUTE => vk::PipelineBindPoint::COMPUTE,
            _ => vk::PipelineBindPoint::GRAPHICS,
        }
    }
}

impl PartialEq for Program {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Program {}

impl std::fmt::Debug for Program {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.pad(self.name)
    }
}

impl Hash for Program {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BindingLayout {
    pub name: &'static str,
    pub number: u32,
    pub kind: BindingKind,
    /// The number of descriptors, or 0 for a runtime-sized array.
    pub count: u32,
    /// The bytes in a buffer's contents, or in each element of its runtime-sized array.
    pub size: u32,
    pub stages: vk::ShaderStageFlags,
    pub reads: bool,
    pub writes: bool,
}

impl BindingLayout {
    /// Whether it is a runtime-sized array. That is always the last binding of its set.
    pub(super) fn is_bindless(&self) -> bool {
        self.count == 0
    }

    pub(super) fn descriptor_count(&self, capabilities: &Capabilities) -> u32 {
        if self.is_bindless() { capabilities.max_bindless_textures } else { self.count }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BindingKind {
    UniformBuffer,
    StorageBuffer,
    SampledImage(vk::ImageViewType),
    StorageImage(vk::ImageViewType),
}

impl BindingKind {
    pub(super) fn descriptor_type(self) -> vk::DescriptorType {
        match self {
            Self::UniformBuffer => vk::DescriptorType::UNIFORM_BUFFER,
            Self::StorageBuffer => vk::DescriptorType::STORAGE_BUFFER,
            Self::SampledImage(_) => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
            Self::StorageImage(_) => vk::DescriptorType::STORAGE_IMAGE,
        }
    }
}

/// A set's debug name, which lists its bindings.
pub(super) fn set_name(bindings: &[BindingLayout]) -> String {
    format!("set of {{{}}}", bindings.iter().map(|binding| binding.name).collect::<Vec<_>>().join(", "))
}

impl Device {
    pub(super) fn set_layout(&self, bindings: &'static [BindingLayout]) -> Result<vk::DescriptorSetLayout> {
        let mut shared = self.shared.lock();
        if let Some(&layout) = shared.set_layouts.get(bindings) {
            return Ok(layout);
        }
        let entry = |binding: &BindingLayout| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(binding.number)
                .descriptor_type(binding.kind.descriptor_type())
                .descriptor_count(binding.descriptor_count(&self.capabilities))
                .stage_flags(binding.stages)
        };
        let entries: Vec<_> = bindings.iter().map(entry).collect();
        let flags_of = |binding: &BindingLayout| {
            use vk::DescriptorBindingFlags as Flags;
            let bindless = Flags::PARTIALLY_BOUND | Flags::UPDATE_AFTER_BIND | Flags::UPDATE_UNUSED_WHILE_PENDING;
            if binding.is_bindless() { bindless } else { Flags::empty() }
        };
        let flags: Vec<_> = bindings.iter().map(flags_of).collect();
        let mut flags = vk::DescriptorSetLayoutBindingFlagsCreateInfo::default().binding_flags(&flags);
        let mut info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&entries);
        if bindings.iter().any(BindingLayout::is_bindless) {
            if !self.capabilities.descriptor_indexing {
                return Err(GpuError::other("creating a bindless set", "the device lacks descriptor_indexing"));
            }
            info = info.flags(vk::DescriptorSetLayoutCreateFlags::UPDATE_AFTER_BIND_POOL).push_next(&mut flags);
        }
        // SAFETY: reflection gives each binding once, and the flags' features are enabled.
        let layout = unsafe { self.raw.create_descriptor_set_layout(&info, None) }.during("creating a set layout")?;
        self.name(layout, &set_name(bindings));
        shared.set_layouts.insert(bindings, layout);
        Ok(layout)
    }

    pub fn pipeline_layout(&self, program: &'static Program) -> Result<vk::PipelineLayout> {
        if let Some(&layout) = self.shared.lock().pipeline_layouts.get(program) {
            return Ok(layout);
        }
        let sets = program.sets.iter().map(|set| self.set_layout(set)).collect::<Result<Vec<_>>>()?;
        let push = [vk::PushConstantRange { stage_flags: program.stages(), offset: 0, size: program.push_size }];
        let push = if program.push_size == 0 { &[][..] } else { &push };
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(push);

        let mut shared = self.shared.lock();
        // Another thread may have made it while the lock was released.
        if let Some(&layout) = shared.pipeline_layouts.get(program) {
            return Ok(layout);
        }
        // SAFETY: the build keeps the sets and the push constants within the limits of a usable device.
        // A user's shader is trusted to, like the rest of its code.
        let layout = unsafe { self.raw.create_pipeline_layout(&info, None) }.during("creating a pipeline layout")?;
        self.name(layout, program.name);
        shared.pipeline_layouts.insert(program, layout);
        Ok(layout)
    }
}

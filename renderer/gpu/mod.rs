//! Vulkan: the device, memory, descriptors, pipelines, commands and the swapchain.
//!
//! Each object here destroys itself when dropped, and keeps its device alive until then. What a
//! command buffer uses is kept in that frame's [`FrameResources`] until the frame has finished.
//! That rule, which the frame graph keeps, is why the calls here can be safe ones.
#![allow(unsafe_code)]

mod access;
mod background;
mod buffer;
mod capabilities;
mod capture;
mod color_space;
mod commands;
mod descriptor;
mod device;
mod error;
mod frame_resources;
mod handle;
mod host_device;
mod image;
mod instance;
mod memory;
mod owned;
mod pipeline;
mod pipeline_cache;
mod program;
mod queue;
mod renderdoc;
mod sampler;
mod selection;
mod statistics;
mod swapchain;
mod swapchain_settings;
mod timestamps;
mod upload;
mod validation;
mod vulkan_features;

pub(crate) use access::{Access, Barrier, SyncState};
pub(crate) use background::BackgroundBuilds;
pub(crate) use buffer::Buffer;
pub(crate) use capabilities::Capabilities;
pub use capabilities::Capability;
pub use color_space::ColorSpace;
pub(crate) use color_space::highest_code;
pub(crate) use commands::{Attachment, Commands};
pub(crate) use descriptor::{Descriptor, DescriptorPools, DescriptorSet};
pub(crate) use device::Device;
pub use error::GpuError;
pub(crate) use error::Result;
pub(crate) use frame_resources::FrameResources;
pub use handle::{Gpu, GpuOptions, VulkanHandles};
pub use host_device::HostDevice;
pub(crate) use image::{Image, ImageDesc, ImageRange, encodes_srgb};
pub use memory::MemoryStats;
pub(crate) use pipeline::{Blend, Depth, PipelineKey, RasterState, TargetFormats, VertexStream};
pub(crate) use program::{BindingKind, BindingLayout, ConstantWords, Modules, Program};
pub(crate) use queue::Submitter;
pub(crate) use sampler::SamplerDesc;
pub use selection::{DeviceInfo, DeviceKind};
pub use statistics::PipelineInfo;
pub(crate) use swapchain::Swapchain;
pub use swapchain_settings::PresentMode;
pub use timestamps::PassTime;
pub use validation::ValidationLog;

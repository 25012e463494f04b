//! The entry points that take a host's Vulkan handles.
#![allow(unsafe_code)]

use std::sync::Arc;

use ash::vk::{self, Handle};

use super::target::TargetImage;
use super::{Frame, Renderer, Target};
use crate::error::Result;
use crate::gpu::{Access, ColorSpace, Commands, Gpu, GpuError, Image, ImageDesc};
use crate::passes::Encoding;

/// An image that the host application owns, described by raw Vulkan values.
#[doc(alias("external image", "interop"))]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HostImage {
    /// The `VkImage`.
    pub image: u64,
    /// Its `VkFormat`. Float formats get linear colour, and all others sRGB,
    /// unless [`Target::with_color_space`] says otherwise.
    pub format: i32,
    /// Its width and height.
    pub size: [u32; 2],
    /// The `VkImageLayout` that it is in when a frame first draws into it. `UNDEFINED` gives up its contents.
    pub initial_layout: i32,
    /// The `VkImageLayout` that each draw leaves it in.
    pub final_layout: i32,
}

impl HostImage {
    /// An image with an initial and a final layout.
    pub fn new(image: u64, format: i32, size: [u32; 2], [initial_layout, final_layout]: [i32; 2]) -> Self {
        Self { image, format, size, initial_layout, final_layout }
    }
}

impl HostImage {
    /// # Safety
    /// As for [`Target::from_host`].
    unsafe fn import(self, gpu: &Gpu, is_depth: bool) -> Result<TargetImage, GpuError> {
        let name = if is_depth { "the host's depth image" } else { "the host's colour image" };
        let desc = ImageDesc::new(self.size, vk::Format::from_raw(self.format));
        let [initial, last] = [self.initial_layout, self.final_layout].map(vk::ImageLayout::from_raw);
        let faults = [
            (self.image == 0, "its handle is null".into()),
            (self.size.contains(&0), "it has no pixels".into()),
            (last == vk::ImageLayout::UNDEFINED, "its final layout is undefined".into()),
            (desc.is_depth() != is_depth || self.format == 0, format!("it cannot have the format {:?}", desc.format)),
        ];
        if let Some((_, cause)) = faults.into_iter().find(|(holds, _): &(bool, String)| *holds) {
            return Err(GpuError::invalid(format_args!("taking {name}"), cause));
        }
        // SAFETY: passed on to the caller.
        let image = unsafe { Image::borrowed(&gpu.device, name, desc, vk::Image::from_raw(self.image)) };
        Ok(TargetImage {
            image: Arc::new(image),
            initial_access: Some(Access::anything(initial)),
            final_access: Some(Access::anything(last)),
        })
    }
}

impl Target {
    /// A target that draws into a colour image of the host's and, if one is given, its depth image.
    /// Each draw waits for all earlier commands on the queue, and is visible to all later ones.
    ///
    /// Depth is reversed, as [`Projection::matrix`](crate::Projection::matrix) gives it.
    ///
    /// # Safety
    /// The images must be 2D, single-sampled attachments on `gpu`'s device, just as described. They
    /// must live until the frames that draw into them have finished.
    pub unsafe fn from_host(gpu: &Gpu, color: HostImage, depth: Option<HostImage>) -> Result<Self> {
        if let Some(depth) = depth.filter(|depth| depth.size != color.size) {
            let cause = format_args!("it is {:?}, but the colour image is {:?}", depth.size, color.size);
            return Err(GpuError::invalid("taking the host's depth image", cause).into());
        }
        // SAFETY: passed on to the caller.
        let (color, depth) = unsafe { (color.import(gpu, false)?, depth.map(|it| it.import(gpu, true)).transpose()?) };
        let mut target = Self::new(color, Encoding::Display(ColorSpace::Srgb));
        target.depth = depth;
        Ok(target)
    }
}

impl Renderer {
    /// Begins a frame that records into the host's `VkCommandBuffer`.
    ///
    /// `finished` is the [number](Frame::number) of the latest frame that the device is known to
    /// have finished, or 0. What the frames up to it used is freed or used again.
    ///
    /// # Safety
    /// - `command_buffer` must be a primary one for the `Gpu`'s queue family, recording and outside
    ///   any render pass, and used by nothing else while the frame lives.
    /// - It must then be submitted once, to the same queue as every other frame and before any
    ///   later one, even if a call on the frame failed.
    /// - `finished` must be true, and the renderer must live until all its frames have finished.
    pub unsafe fn begin(&mut self, command_buffer: u64, finished: u64) -> Frame<'_> {
        // SAFETY: passed on to the caller.
        let commands = unsafe { Commands::new(&self.gpu.device, vk::CommandBuffer::from_raw(command_buffer)) };
        self.recorder.begin(commands, finished)
    }
}

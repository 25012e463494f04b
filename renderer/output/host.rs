//! The entry points that take a host's Vulkan handles.
#![allow(unsafe_code)]

use std::sync::Arc;

use ash::vk::{self, Handle};

use super::{Frame, Renderer, Target};
use crate::gpu::{Access, ColorSpace, Commands, Gpu, Image, ImageDesc};

/// A colour image of the host's, in Vulkan's own numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HostImage {
    /// The `VkImage`.
    pub image: u64,
    /// Its `VkFormat`. Float formats get linear colour, and all others sRGB,
    /// unless [`Target::with_color_space`] says otherwise.
    pub format: i32,
    /// Its width and height.
    pub size: [u32; 2],
    /// The `VkImageLayout` to leave it in. It may be in any layout before, as all of it is drawn.
    pub final_layout: i32,
}

impl Target {
    /// A target that draws into an image of the host's. Each draw waits for all earlier commands
    /// on the queue, and is visible to all later ones.
    ///
    /// # Safety
    /// The image must be a 2D, single-sampled colour attachment on `gpu`'s device, just as
    /// described. It must live until the frames that draw into it have finished.
    pub unsafe fn from_host(gpu: &Gpu, host: HostImage) -> Self {
        let desc = ImageDesc::new(host.size, vk::Format::from_raw(host.format));
        // SAFETY: passed on to the caller.
        let image = unsafe { Image::borrowed(&gpu.device, "the host's image", desc, vk::Image::from_raw(host.image)) };
        Self::display(
            Arc::new(image),
            ColorSpace::Srgb,
            Some(Access::anything(vk::ImageLayout::from_raw(host.final_layout))),
        )
    }
}

impl Renderer {
    /// Begins a frame that records into the host's `VkCommandBuffer`.
    ///
    /// `finished` is the [number](Frame::number) of the latest frame that the device is known to
    /// have finished, or 0. What the frames up to it used is freed or used again.
    ///
    /// # Safety
    /// - `command_buffer` must be a primary one for the queue of [`Gpu::handles`], recording and
    ///   outside any render pass, and used by nothing else while the frame lives.
    /// - It must then be submitted to that queue once, before any later frame, even if a call on
    ///   the frame failed.
    /// - `finished` must be true, and the renderer must live until all its frames have finished.
    pub unsafe fn begin(&mut self, command_buffer: u64, finished: u64) -> Frame<'_> {
        // SAFETY: passed on to the caller.
        let commands = unsafe { Commands::new(&self.gpu.device, vk::CommandBuffer::from_raw(command_buffer)) };
        self.recorder.begin(commands, finished)
    }
}

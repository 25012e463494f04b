//! The images of live textures, which are patched in place and get their mipmaps on the device.

use std::sync::Arc;

use ash::vk;
use rustc_hash::FxHashMap;

use crate::gpu::{Image, ImageDesc, Result};
use crate::graph::Graph;
use crate::scene::{Handle, Scene};
use crate::texture::Texture;

#[derive(Default)]
pub(crate) struct LiveTextures {
    /// This is keyed by the texture, and by whether it is read as sRGB.
    images: FxHashMap<(Handle<Texture>, bool), Arc<Image>>,
    /// These images have a new level 0, and need their mipmaps generated.
    pub rewritten: Vec<Arc<Image>>,
}

impl LiveTextures {
    pub fn get(&self, texture: Handle<Texture>, srgb: bool) -> Option<&Arc<Image>> {
        self.images.get(&(texture, srgb))
    }

    /// Returns the sRGB or linear image of a live texture, which it creates on first use.
    pub fn prepare(
        &mut self,
        graph: &mut Graph,
        handle: Handle<Texture>,
        texture: &Texture,
        srgb: bool,
    ) -> Result<Arc<Image>> {
        if let Some(image) = self.get(handle, srgb) {
            return Ok(image.clone());
        }
        use vk::ImageUsageFlags as Usage;
        let (size, format) =
            (texture.size(), if srgb { vk::Format::R8G8B8A8_SRGB } else { vk::Format::R8G8B8A8_UNORM });
        let desc = ImageDesc { levels: size[0].max(size[1]).ilog2() + 1, ..ImageDesc::new(size, format) };
        let name = if texture.name.is_empty() { "a live texture" } else { &texture.name };
        let image =
            Image::new(graph.device(), name, desc, Usage::SAMPLED | Usage::TRANSFER_DST | Usage::COLOR_ATTACHMENT)?;
        let first = graph.import_image(&image).level(0);
        graph.upload_image(first, &texture.live_texels([0; 2], size))?;
        self.rewritten.push(image.clone());
        self.images.insert((handle, srgb), image.clone());
        Ok(image)
    }

    /// Applies the changes since `revision` to the texture in `slot`. Returns whether its images were patched in
    /// place.
    pub fn update(&mut self, graph: &mut Graph, scene: &Scene, slot: usize, revision: u64) -> Result<bool> {
        let (parts, now) = (scene.texture_patches.since(&scene.textures, slot, revision), scene.textures.at(slot));
        let (Some(parts), Some((handle, texture))) = (parts, now) else {
            self.images.retain(|(handle, _), _| handle.index() != slot);
            if let Some((handle, texture)) = now.filter(|(_, texture)| texture.is_live()) {
                // A view may be drawn into it before any material reads it.
                self.prepare(graph, handle, texture, true)?;
            }
            return Ok(false);
        };
        for image in [true, false].iter().filter_map(|&srgb| self.images.get(&(handle, srgb))) {
            let first = graph.import_image(image).level(0);
            for &&[corner, size] in &parts {
                graph.patch_image(first, [corner, size], &texture.live_texels(corner, size))?;
            }
            self.rewritten.push(image.clone());
        }
        Ok(true)
    }
}

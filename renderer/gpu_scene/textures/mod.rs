//! The scene's textures on the device: one image for each way that materials read one.

mod live;

use std::sync::{Arc, Weak};

use ash::vk;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::live::LiveTextures;
use super::ItemErrors;
use crate::error::Result;
use crate::gpu::{Access, Image, ImageDesc};
use crate::graph::Graph;
use crate::scene::{Handle, Scene, SceneError};
use crate::texture::{BlockFormat, MipChain, MipLevel, MipOptions, TexelFormat, Texture};

/// A texture, with the options that its mipmaps are built with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureUse {
    pub texture: Handle<Texture>,
    pub srgb: bool,
    pub has_holes: bool,
    /// This is the alpha cutoff, as bits, for mipmaps that preserve alpha coverage.
    pub cutoff: Option<u32>,
}

pub(crate) struct Textures {
    /// The blank images fill bindings that a pipeline declares but does not read.
    pub blank: Arc<Image>,
    pub blank_cube: Arc<Image>,
    pub live: LiveTextures,
    /// The materials that use an image own it.
    images: FxHashMap<TextureUse, Weak<Image>>,
    /// This keeps the images of an update alive until their materials own them.
    held: Vec<Arc<Image>>,
    /// These are the slots of the live textures that the device refused.
    rejected: Vec<usize>,
    revision: u64,
}

impl Textures {
    pub fn new(graph: &mut Graph) -> Result<Self> {
        let white = || MipChain {
            format: TexelFormat::Rgba8Unorm,
            levels: vec![MipLevel { size: [1, 1], texels: vec![255; 4] }],
        };
        let blank = upload_layers(graph, "blank", &[white()])?;
        let blank_cube = upload_layers(graph, "blank cube", &[(); 6].map(|()| white()))?;
        Ok(Self {
            held: vec![blank.clone()],
            blank,
            blank_cube,
            live: LiveTextures::default(),
            images: FxHashMap::default(),
            rejected: Vec::new(),
            revision: 0,
        })
    }

    /// Returns a number that grows with each change to a texture.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Returns the slots of the textures that had an image and have changed.
    pub fn update(&mut self, graph: &mut Graph, scene: &Scene, errors: &mut ItemErrors) -> Result<FxHashSet<usize>> {
        let (mut changed, synced) =
            (FxHashSet::default(), std::mem::replace(&mut self.revision, scene.textures.revision()));
        let rejected = std::mem::take(&mut self.rejected);
        let edited = scene.textures.changed_since(synced).filter(|slot| !rejected.contains(slot));
        for (slot, synced) in edited.map(|slot| (slot, synced)).chain(rejected.iter().map(|&slot| (slot, 0))) {
            let kept_images = errors.catch(self.live.update(graph, scene, slot, synced))?;
            self.rejected.extend(kept_images.is_none().then_some(slot));
            changed.extend((kept_images != Some(true)).then_some(slot));
        }
        if changed.is_empty() {
            return Ok(changed);
        }
        let outdated = self.images.extract_if(|used, _| changed.contains(&used.texture.index()));
        Ok(outdated.map(|(used, _)| used.texture.index()).collect())
    }

    /// Uploads an image for each use that has none, or reports its error. Decoding and mipmapping run on all cores.
    pub fn prepare(
        &mut self,
        graph: &mut Graph,
        scene: &Scene,
        uses: impl Iterator<Item = TextureUse>,
        errors: &mut ItemErrors,
    ) -> Result<()> {
        let mut seen = FxHashSet::default();
        let mut missing = Vec::new();
        for used in uses.filter(|&used| seen.insert(used)) {
            match self.get(used) {
                Some(image) => self.held.push(image),
                None if scene.get(used.texture)?.is_live() => {
                    let image =
                        errors.catch(self.live.prepare(graph, used.texture, scene.get(used.texture)?, used.srgb))?;
                    self.images.extend(image.map(|image| (used, Arc::downgrade(&image))));
                }
                None => missing.push((used, scene.get(used.texture)?)),
            }
        }
        let max_size = graph.device().limits.max_image_dimension2_d;
        let blocks = block_format(&graph.device().capabilities);
        // Working in chunks keeps only a few mip chains in memory beside their staging copies.
        for group in missing.chunks(2 * rayon::current_num_threads()) {
            let filter = |(used, texture): &(TextureUse, &Texture)| {
                let options = MipOptions {
                    srgb: used.srgb,
                    has_holes: used.has_holes,
                    alpha_cutoff: used.cutoff.map(f32::from_bits),
                    max_size,
                    mipmaps: true,
                    blocks,
                };
                texture.mip_chain(&options).map_err(|cause| SceneError::blame(*texture, used.texture.index(), cause))
            };
            for ((used, texture), chain) in group.iter().zip(group.par_iter().map(filter).collect::<Vec<_>>()) {
                let Some(chain) = errors.catch(chain)? else { continue };
                let image = upload_layers(graph, &texture.name, &[chain])?;
                self.images.insert(*used, Arc::downgrade(&image));
                self.held.push(image);
            }
        }
        Ok(())
    }

    /// Returns a texture's sRGB image for a user other than a material, which then owns it.
    pub fn color_image(&mut self, graph: &mut Graph, scene: &Scene, texture: Handle<Texture>) -> Result<Arc<Image>> {
        let used = TextureUse { texture, srgb: true, has_holes: true, cutoff: None };
        let mut errors = ItemErrors::default();
        self.prepare(graph, scene, [used].into_iter(), &mut errors)?;
        errors.into_result()?;
        Ok(self.get(used).expect("the texture was just prepared"))
    }

    pub fn get(&self, used: TextureUse) -> Option<Arc<Image>> {
        self.images.get(&used)?.upgrade()
    }

    /// Transitions the new images for sampling, with one barrier for all.
    pub fn finish_update(&mut self, graph: &mut Graph) {
        for image in self.held.drain(..) {
            let image = graph.import_image(&image);
            graph.export(image, Access::TEXTURE);
        }
    }
}

/// Chooses the block compression. BC7 comes first, since desktop drivers that offer ASTC or ETC2 decode them in
/// software.
fn block_format(features: &crate::gpu::Capabilities) -> Option<BlockFormat> {
    let offers = [
        (BlockFormat::Bc7, features.texture_compression_bc),
        (BlockFormat::Astc, features.texture_compression_astc_ldr),
        (BlockFormat::Etc2, features.texture_compression_etc2),
    ];
    offers.into_iter().find(|&(_, offered)| offered).map(|(format, _)| format)
}

/// Uploads an image with an array layer for each of `layers`, which have one size and format.
pub(crate) fn upload_layers(graph: &mut Graph, name: &str, layers: &[MipChain]) -> Result<Arc<Image>> {
    let MipChain { format, levels } = &layers[0];
    let format = match format {
        TexelFormat::Rgba8Unorm => vk::Format::R8G8B8A8_UNORM,
        TexelFormat::Rgba8Srgb => vk::Format::R8G8B8A8_SRGB,
        TexelFormat::Rgba16Float => vk::Format::R16G16B16A16_SFLOAT,
        TexelFormat::Blocks { format, srgb } => match (format, srgb) {
            (BlockFormat::Bc7, false) => vk::Format::BC7_UNORM_BLOCK,
            (BlockFormat::Bc7, true) => vk::Format::BC7_SRGB_BLOCK,
            (BlockFormat::Astc, false) => vk::Format::ASTC_4X4_UNORM_BLOCK,
            (BlockFormat::Astc, true) => vk::Format::ASTC_4X4_SRGB_BLOCK,
            (BlockFormat::Etc2, false) => vk::Format::ETC2_R8G8B8A8_UNORM_BLOCK,
            (BlockFormat::Etc2, true) => vk::Format::ETC2_R8G8B8A8_SRGB_BLOCK,
        },
    };
    let desc = ImageDesc {
        levels: levels.len() as u32,
        layers: layers.len() as u32,
        ..ImageDesc::new(levels[0].size, format)
    };
    let name = if name.is_empty() { "a texture" } else { name };
    let image =
        Image::new(graph.device(), name, desc, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST)?;
    let whole = graph.import_image(&image);
    for (chain, layer) in layers.iter().zip(0..) {
        for (mip, level) in chain.levels.iter().zip(0..) {
            graph.upload_image(whole.layer(layer).level(level), &mip.texels)?;
        }
    }
    Ok(image)
}

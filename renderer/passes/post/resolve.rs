//! The MSAA and SSAA resolve, which turns the scene's targets into the inputs of post-processing.

use ash::vk;

use crate::gpu::{ImageDesc, Result, SamplerDesc};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, ImageId, Load, Sampled};
use crate::passes::SceneTargets;
use crate::scene::View;
use crate::shaders::{ResolveDepth, ResolveDepthConstants, ResolveLight};

/// The images that post-processing passes along. Each effect replaces or fills in some of them.
pub(crate) struct PostInputs {
    pub size: [u32; 2],
    /// This is the HDR colour. Like the depth, it has one texel per pixel.
    pub light: ImageId,
    pub depth: ImageId,
    /// This is the unresolved MSAA colour, which is tonemapped per sample.
    pub samples: Option<ImageId>,
    /// DoF writes how far each pixel is in focus, which is the weight of `samples` against `light`.
    pub sharpness: Option<ImageId>,
    /// Bloom writes this.
    pub bloom: Option<ImageId>,
    /// Auto-exposure writes this 1 × 1 image.
    pub gain: Option<ImageId>,
    blank: ImageId,
    nearest: vk::Sampler,
    bilinear: vk::Sampler,
}

impl PostInputs {
    /// Binds an image for `texelFetch`. An absent image is bound as a blank one.
    pub fn texels(&self, image: impl Into<Option<ImageId>>) -> Sampled {
        image.into().unwrap_or(self.blank).sampled(self.nearest)
    }

    pub fn filtered(&self, image: impl Into<Option<ImageId>>) -> Sampled {
        image.into().unwrap_or(self.blank).sampled(self.bilinear)
    }
}

pub(crate) const LIGHT_FORMAT: vk::Format = vk::Format::R16G16B16A16_SFLOAT;

/// Resolves the MSAA samples into `size` pixels, if an effect needs that.
pub(crate) fn resolve(
    graph: &mut Graph,
    gpu_scene: &GpuScene,
    images: SceneTargets,
    view: &View,
    size: [u32; 2],
) -> Result<PostInputs> {
    let mut post = PostInputs {
        size,
        light: images.light,
        depth: images.depth,
        samples: None,
        sharpness: None,
        bloom: None,
        gain: None,
        blank: graph.import_image(&gpu_scene.textures.blank),
        nearest: graph.device().sampler(SamplerDesc::NEAREST)?,
        bilinear: graph.device().sampler(SamplerDesc::BILINEAR)?,
    };
    if graph.desc(images.light).samples == 1 {
        return Ok(post);
    }
    post.samples = Some(images.light);
    post.light = graph.image("resolved light", ImageDesc::new(size, LIGHT_FORMAT));
    post.depth = graph.image("resolved depth", ImageDesc::new(size, vk::Format::R32_SFLOAT));
    // The graph drops whichever of the two nothing reads.
    let constants = ResolveDepthConstants { scale: view.anti_aliasing.scale() };
    let (light, depth) = (post.texels(images.light), post.texels(images.depth));
    graph
        .pass("resolve light", ResolveLight { samples: light })
        .color(post.light, Load::DontCare)
        .fullscreen(constants, ());
    graph
        .pass("resolve depth", ResolveDepth { samples: depth })
        .color(post.depth, Load::DontCare)
        .fullscreen(constants, ());
    Ok(post)
}

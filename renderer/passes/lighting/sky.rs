//! The environment map's bindings, which the skybox and the IBL capture share.

use ash::vk;

use crate::gpu::{Result, SamplerDesc};
use crate::gpu_scene::{GpuScene, SkySource};
use crate::graph::{BufferId, Graph, Sampled};
use crate::shaders::{CaptureSkyConstants, SkyUniforms};

/// The bindings that `sky.glsl` declares.
pub(crate) struct SkyBindings {
    pub sky: BufferId<SkyUniforms>,
    pub panorama: Sampled,
    pub faces: Sampled,
    pub constants: CaptureSkyConstants,
}

impl SkyBindings {
    pub fn new(graph: &mut Graph, gpu_scene: &GpuScene, source: &SkySource) -> Result<Self> {
        let with_layers = |layers| source.image.as_ref().filter(|image| image.desc.layers == layers);
        let (panorama, faces) = (with_layers(1), with_layers(6));
        let wrap = [vk::SamplerAddressMode::REPEAT, vk::SamplerAddressMode::CLAMP_TO_EDGE];
        let sampler = graph.device().sampler(SamplerDesc { wrap, ..SamplerDesc::TRILINEAR })?;
        Ok(Self {
            sky: graph.constants(&[source.uniforms])?,
            panorama: graph.import_image(panorama.unwrap_or(&gpu_scene.textures.blank)).sampled(sampler),
            faces: graph.import_image(faces.unwrap_or(&gpu_scene.textures.blank_cube)).sampled(sampler),
            constants: CaptureSkyConstants { is_panorama: panorama.is_some(), is_cube: faces.is_some() },
        })
    }
}

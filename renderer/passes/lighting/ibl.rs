//! Image-based lighting (IBL) by the split-sum approximation.
//!
//! Compute passes make the DFG LUT, a GGX-prefiltered cube map for specular light, and spherical harmonics
//! (SH) for diffuse light.

use std::sync::Arc;

use ash::vk;

use super::sky::SkyBindings;
use crate::gpu::{Buffer, Image, ImageDesc, Result, SamplerDesc};
use crate::gpu_scene::{GpuScene, SkySource};
use crate::graph::{Graph, ImageId};
use crate::shaders::{CaptureSky, DfgLut, DownsampleCube, Harmonics, Prefilter, PrefilterPush, ProjectSh};

const FORMAT: vk::Format = vk::Format::R16G16B16A16_SFLOAT;
const USAGE: vk::ImageUsageFlags =
    vk::ImageUsageFlags::from_raw(vk::ImageUsageFlags::STORAGE.as_raw() | vk::ImageUsageFlags::SAMPLED.as_raw());
const DFG_LUT_SIZE: u32 = 32;
/// The roughest mip has faces of this size, which is one workgroup.
const ROUGHEST_SIZE: u32 = 8;
/// The SH projection reads the mip with faces of this size.
const SH_SOURCE_SIZE: u32 = 32;

pub(crate) struct Ibl {
    /// The split-sum BRDF LUT is indexed by view angle and roughness.
    pub dfg_lut: Arc<Image>,
    /// These nine SH coefficients give the diffuse irradiance.
    pub harmonics: Arc<Buffer>,
    /// Each mip is prefiltered for a higher roughness. A uniform environment has no cube map.
    pub prefiltered: Option<Arc<Image>>,
    revision: u64,
}

impl Ibl {
    pub fn new(graph: &mut Graph) -> Result<Self> {
        let dfg_lut = Image::new(graph.device(), "albedo table", ImageDesc::new([DFG_LUT_SIZE; 2], FORMAT), USAGE)?;
        let target = graph.import_image(&dfg_lut);
        graph.pass("albedo table", DfgLut { target }).dispatch((), (), [DFG_LUT_SIZE, DFG_LUT_SIZE, 1]);
        let harmonics = Buffer::on_device(graph.device(), "harmonics", size_of::<Harmonics>() as u64)?;
        Ok(Self { dfg_lut, harmonics, prefiltered: None, revision: 0 })
    }

    /// Filters the environment again if it has changed.
    pub fn update(&mut self, graph: &mut Graph, gpu_scene: &GpuScene) -> Result<()> {
        if std::mem::replace(&mut self.revision, gpu_scene.environment.revision) == self.revision {
            return Ok(());
        }
        let reusable = self.prefiltered.take();
        let Some(source) = &gpu_scene.environment.sky else { return Ok(()) };
        // The built-in sky has no detail for a larger cube to keep.
        let size = if source.image.is_some() { 256 } else { 64 };
        let radiance = capture(graph, gpu_scene, source, size)?;

        let coarse =
            radiance.level((size / SH_SOURCE_SIZE).ilog2()).sampled(graph.device().sampler(SamplerDesc::NEAREST)?);
        let harmonics = graph.import_buffer(&self.harmonics);
        graph.pass("project harmonics", ProjectSh { radiance: coarse, harmonics }).dispatch((), (), [1; 3]);

        let desc = cube(size, ROUGHEST_SIZE);
        let prefiltered = match reusable.filter(|image| image.desc == desc) {
            Some(image) => image,
            None => Image::new(graph.device(), "prefiltered sky", desc, USAGE)?,
        };
        let target = graph.import_image(self.prefiltered.insert(prefiltered));
        prefilter(graph, radiance, target)
    }
}

/// Describes a cube map with mips from `size` down to `min_size`.
fn cube(size: u32, min_size: u32) -> ImageDesc {
    ImageDesc { levels: (size / min_size).ilog2() + 1, layers: 6, ..ImageDesc::new([size; 2], FORMAT) }
}

/// Renders the sky, without its sun, into a cube map with mipmaps.
fn capture(graph: &mut Graph, gpu_scene: &GpuScene, source: &SkySource, size: u32) -> Result<ImageId> {
    let radiance = graph.image("sky radiance", cube(size, 2));
    let SkyBindings { sky, panorama, faces, constants } = SkyBindings::new(graph, gpu_scene, source)?;
    graph.pass("capture sky", CaptureSky { sky, panorama, faces, target: radiance.level(0) }).dispatch(
        constants,
        (),
        [size, size, 6],
    );
    let bilinear = graph.device().sampler(SamplerDesc::BILINEAR)?;
    for level in 1..graph.desc(radiance).levels {
        let (source, target) = (radiance.level(level - 1).sampled(bilinear), radiance.level(level));
        graph.pass("halve cube", DownsampleCube { source, target }).dispatch((), (), [size >> level, size >> level, 6]);
    }
    Ok(radiance)
}

/// Convolves each mip with its GGX lobe. That takes a few million samples in all, so no submission runs long.
fn prefilter(graph: &mut Graph, radiance: ImageId, prefiltered: ImageId) -> Result<()> {
    let radiance = radiance.sampled(graph.device().sampler(SamplerDesc::TRILINEAR)?);
    let desc = graph.desc(prefiltered);
    for level in 0..desc.levels {
        let [size, _] = desc.level_size(level);
        // Wider lobes need more samples, and have fewer texels to pay for.
        let push = PrefilterPush {
            mip_fraction: level as f32 / (desc.levels - 1) as f32,
            sample_count: if level == 0 { 1 } else { 4096 / size },
        };
        graph.pass("prefilter", Prefilter { radiance, target: prefiltered.level(level) }).dispatch(
            (),
            push,
            [size, size, 6],
        );
    }
    Ok(())
}

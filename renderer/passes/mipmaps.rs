//! Mipmap generation on the device, with a box filter.

use crate::gpu::{Access, Result, SamplerDesc};
use crate::gpu_scene::GpuScene;
use crate::graph::{Graph, ImageId, Load};
use crate::shaders::{Snapshot, SnapshotConstants, SnapshotPush};

/// Regenerates the mipmaps of the live textures that this update has written.
pub(crate) fn live_mipmaps(graph: &mut Graph, gpu_scene: &mut GpuScene) -> Result<()> {
    for image in gpu_scene.textures.live.rewritten.drain(..) {
        let image = graph.import_image(&image);
        mipmaps(graph, image)?;
        graph.export(image, Access::TEXTURE);
    }
    Ok(())
}

/// Fills each level of `image` after the first with the means of four texels of the one before.
pub(crate) fn mipmaps(graph: &mut Graph, image: ImageId) -> Result<()> {
    for level in 1..graph.desc(image).levels {
        let source = image.level(level - 1).sampled(graph.device().sampler(SamplerDesc::BILINEAR)?);
        let (constants, unused) =
            (SnapshotConstants { is_depth: false, is_perspective: false }, SnapshotPush { near: 0.0, far: 0.0 });
        graph
            .pass("mipmap", Snapshot { source })
            .color(image.level(level), Load::DontCare)
            .fullscreen(constants, unused);
    }
    Ok(())
}

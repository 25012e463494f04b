use crate::gpu::PassTime;
use crate::visibility::DrawLists;

/// A frame's statistics, summed over its views.
#[doc(alias("statistics", "profiling"))]
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FrameStats {
    /// The draw calls that shade meshes. Shadow passes and the prepass do not count.
    pub draws: u32,
    /// The instances in those draw calls.
    pub instances: u32,
    /// The triangles in those draw calls.
    pub triangles: u64,
    /// The instances that frustum culling, occlusion culling or the layer mask removed.
    pub culled: u32,
    /// The bytes that were uploaded because the scene had changed.
    pub uploaded_bytes: u64,
    /// The pipelines that were still compiling, so that fallbacks were drawn. Draw again until this is 0.
    pub awaited_pipelines: u32,
    /// The samples per pixel that the last path-traced view is known to have. It lags a frame or two.
    pub traced_samples: Option<u32>,
    /// The GPU time of each pass of the latest frame that is known to have finished. It is empty on a device without
    /// timestamps.
    pub passes: Vec<PassTime>,
}

impl FrameStats {
    pub(super) fn count(&mut self, lists: &DrawLists) {
        self.culled += lists.culled as u32;
        for list in lists.all() {
            self.draws += list.draws.len() as u32;
            self.instances += list.ids.len() as u32;
            self.triangles += list.triangles;
        }
    }
}

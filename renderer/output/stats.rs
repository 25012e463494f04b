use crate::gpu::PassTime;
use crate::visibility::DrawLists;

/// What a frame did, over all its views.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FrameStats {
    /// Draw calls that shade meshes. Those for shadows and depth do not count.
    pub draws: u32,
    /// The objects that those drew.
    pub instances: u32,
    /// The triangles that those drew.
    pub triangles: u64,
    /// The objects that were out of view, or hidden.
    pub culled: u32,
    /// What was sent to the device because the scene had changed.
    pub uploaded_bytes: u64,
    /// The pipelines that were still being built, so that simpler ones stood in. Draw again until this is 0.
    pub awaited_pipelines: u32,
    /// How many samples each pixel of the last path-traced view is known to have. It lags a frame or two.
    pub traced_samples: Option<u32>,
    /// The passes of the latest frame that is known to have finished. It is empty on a device
    /// without timestamps.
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

use std::any::Any;
use std::sync::Arc;

use super::timestamps::Timestamps;
use super::upload::UploadArena;
use super::{DescriptorSet, Device, PassTime};

/// Everything that belongs to one frame until the device has finished it.
#[derive(Default)]
pub(crate) struct FrameResources {
    pub uploads: UploadArena,
    pub timestamps: Timestamps,
    pub sets: Vec<DescriptorSet>,
    /// The deferred deletion queue: objects that this frame or an earlier one uses.
    pub kept: Vec<Arc<dyn Any + Send + Sync>>,
}

impl FrameResources {
    /// Makes ready for another frame, and replaces `times` with those of the finished one.
    pub fn recycle(&mut self, device: &Device, times: &mut Vec<PassTime>) {
        self.timestamps.collect(device, times);
        self.sets.clear();
        self.kept.clear();
        self.uploads.reset();
    }
}

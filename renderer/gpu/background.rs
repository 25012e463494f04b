//! Asynchronous pipeline compilation, so that a new material does not stall a frame.

use std::sync::Arc;
use std::thread::JoinHandle;

use super::{Device, PipelineKey};

/// The pipelines that other threads are building. Dropping it waits for them, since a host may
/// destroy its device next.
#[derive(Default)]
pub(crate) struct BackgroundBuilds {
    running: Vec<(PipelineKey, JoinHandle<bool>)>,
    /// These are built again in the frame, which then reports the error.
    failed: Vec<PipelineKey>,
}

impl BackgroundBuilds {
    /// Whether asking the device for this pipeline will return at once. If not, it is being built or soon will be.
    pub fn is_ready(&mut self, device: &Arc<Device>, key: &PipelineKey) -> bool {
        for (key, thread) in self.running.extract_if(.., |(_, thread)| thread.is_finished()) {
            self.failed.extend((!thread.join().unwrap_or(false)).then_some(key));
        }
        if device.shared.lock().pipelines.contains_key(key) || self.failed.contains(key) {
            return true;
        }
        let spare_cores = rayon::current_num_threads().saturating_sub(1).max(1);
        if self.running.len() < spare_cores && self.running.iter().all(|(other, _)| other != key) {
            let (device, wanted) = (device.clone(), key.clone());
            match std::thread::Builder::new().spawn(move || device.add_pipeline(&wanted).is_ok()) {
                Ok(thread) => self.running.push((key.clone(), thread)),
                Err(_) => return true,
            }
        }
        false
    }
}

impl Drop for BackgroundBuilds {
    fn drop(&mut self) {
        self.running.drain(..).for_each(|(_, thread)| drop(thread.join()));
    }
}

use std::ffi::c_void;
use std::sync::Arc;

use ash::vk;
use parking_lot::Mutex;

/// The warnings and errors of the Khronos validation layer.
///
/// It outlives its [`Gpu`](crate::Gpu), so faults in tearing down can be seen too. It stays empty
/// unless [`GpuOptions::validate`](crate::GpuOptions::validate) is set.
#[derive(Clone, Debug, Default)]
pub struct ValidationLog(Arc<Mutex<Vec<String>>>);

impl ValidationLog {
    /// One fault repeats every frame, so only this many are kept.
    const CAPACITY: usize = 100;

    /// What the layer has found so far.
    pub fn findings(&self) -> Vec<String> {
        self.0.lock().clone()
    }

    /// A messenger made from this must be destroyed before the last clone of the log is dropped.
    pub(super) fn messenger_info(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
        use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Type};
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Type::VALIDATION | Type::PERFORMANCE)
            .pfn_user_callback(Some(record_finding))
            .user_data(Arc::as_ptr(&self.0).cast_mut().cast())
    }
}

unsafe extern "system" fn record_finding(
    _severity: vk::DebugUtilsMessageSeverityFlagsEXT,
    kind: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT,
    log: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the pointer of `messenger_info`, whose log is alive.
    let (message, log) = unsafe { ((*data).message_as_c_str(), &*log.cast::<Mutex<Vec<String>>>()) };
    let message = message.unwrap_or_default().to_string_lossy();
    log::error!("validation ({kind:?}): {message}");
    let mut findings = log.lock();
    if findings.len() < ValidationLog::CAPACITY {
        findings.push(message.into_owned());
    }
    vk::FALSE
}

//! RenderDoc's in-application interface. It does not exist for Apple's systems, where it is never found.

#[cfg(target_vendor = "apple")]
pub(super) use absent::RenderDoc;
#[cfg(not(target_vendor = "apple"))]
pub(super) use present::RenderDoc;

#[cfg(not(target_vendor = "apple"))]
mod present {
    use std::path::Path;

    use renderdoc::{InputButton, OverlayBits, V141};

    pub struct RenderDoc(renderdoc::RenderDoc<V141>);

    impl RenderDoc {
        /// Finds it only if it is in the process already, and never loads it.
        pub fn loaded() -> Option<Self> {
            renderdoc::RenderDoc::new().ok().map(Self)
        }

        /// Captures what `submit` submits, to a file whose path begins with `prefix`.
        pub fn capture<T>(mut self, prefix: &Path, submit: impl FnOnce() -> T) -> T {
            let usual = self.0.get_capture_file_path_template().to_owned();
            self.0.set_capture_file_path_template(prefix);
            let (any_device, any_window) = (std::ptr::null::<std::ffi::c_void>(), std::ptr::null());
            self.0.start_frame_capture(any_device, any_window);
            let submitted = submit();
            self.0.end_frame_capture(any_device, any_window);
            self.0.set_capture_file_path_template(usual);
            submitted
        }

        pub fn give_up_key_and_overlay(mut self) {
            self.0.set_capture_keys(&[InputButton::PrtScrn]);
            self.0.mask_overlay_bits(OverlayBits::NONE, OverlayBits::NONE);
        }
    }
}

#[cfg(target_vendor = "apple")]
mod absent {
    pub enum RenderDoc {}

    impl RenderDoc {
        pub fn loaded() -> Option<Self> {
            None
        }

        pub fn capture<T>(self, _: &std::path::Path, _: impl FnOnce() -> T) -> T {
            match self {}
        }

        pub fn give_up_key_and_overlay(self) {}
    }
}

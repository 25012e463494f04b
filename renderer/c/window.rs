use std::ffi::c_void;
use std::num::{NonZeroIsize, NonZeroU32};
use std::ptr::NonNull;

use raw_window_handle::*;

use super::boundary::{Outcome, given, invalid};

/// `display` is a `Display*`, and `window` a `Window`.
pub const ASHLAR_WINDOW_XLIB: u32 = 0;
/// `display` is an `xcb_connection_t*`, and `window` an `xcb_window_t`.
pub const ASHLAR_WINDOW_XCB: u32 = 1;
/// `display` is a `wl_display*`, and `window` a `wl_surface*`.
pub const ASHLAR_WINDOW_WAYLAND: u32 = 2;
/// `display` is an `HINSTANCE`, and `window` an `HWND`.
pub const ASHLAR_WINDOW_WIN32: u32 = 3;
/// `window` is an `NSView*`.
pub const ASHLAR_WINDOW_APPKIT: u32 = 4;

/// A window of the host's. It must outlive its surface.
#[repr(C)]
pub struct AshlarWindow {
    /// One of `ASHLAR_WINDOW_*`.
    pub system: u32,
    pub display: *mut c_void,
    pub window: usize,
}

pub(super) struct ForeignWindow(RawDisplayHandle, RawWindowHandle);

// SAFETY: the handles are only read, and only while a surface is made from them.
unsafe impl Send for ForeignWindow {}
// SAFETY: as above.
unsafe impl Sync for ForeignWindow {}

impl ForeignWindow {
    pub fn new(described: &AshlarWindow) -> Outcome<Self> {
        let display = || given(NonNull::new(described.display), "the window's display");
        let pointer = given(NonNull::new(described.window as *mut c_void), "the window")?;
        Ok(match described.system {
            ASHLAR_WINDOW_XLIB => Self(
                XlibDisplayHandle::new(Some(display()?), 0).into(),
                XlibWindowHandle::new(described.window as _).into(),
            ),
            ASHLAR_WINDOW_XCB => {
                let window = given(NonZeroU32::new(described.window as u32), "the window")?;
                Self(XcbDisplayHandle::new(Some(display()?), 0).into(), XcbWindowHandle::new(window).into())
            }
            ASHLAR_WINDOW_WAYLAND => {
                Self(WaylandDisplayHandle::new(display()?).into(), WaylandWindowHandle::new(pointer).into())
            }
            ASHLAR_WINDOW_WIN32 => {
                let mut window =
                    Win32WindowHandle::new(given(NonZeroIsize::new(described.window as isize), "the window")?);
                window.hinstance = NonZeroIsize::new(described.display as isize);
                Self(WindowsDisplayHandle::new().into(), window.into())
            }
            ASHLAR_WINDOW_APPKIT => Self(AppKitDisplayHandle::new().into(), AppKitWindowHandle::new(pointer).into()),
            other => return Err(invalid(format!("{other} is no window system"))),
        })
    }
}

impl HasDisplayHandle for ForeignWindow {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        // SAFETY: the host keeps its window alive.
        Ok(unsafe { DisplayHandle::borrow_raw(self.0) })
    }
}

impl HasWindowHandle for ForeignWindow {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        // SAFETY: the host keeps its window alive.
        Ok(unsafe { WindowHandle::borrow_raw(self.1) })
    }
}

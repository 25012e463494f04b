//! Opening a device of Ashlar's own or adopting the host's, its capabilities, and swapchains.

use std::ffi::{CString, c_char, c_void};
use std::mem::MaybeUninit;
use std::sync::{Arc, LazyLock};

use super::boundary::{AshlarStatus, Outcome, choice, give, given, text, texts};
use super::objects::{AshlarObject, register, with};
use super::window::{AshlarWindow, ForeignWindow};
use crate::{Capability, Gpu, GpuOptions, HostDevice, PresentMode, Surface};

/// Opens a device. `name` is its index or a part of its name, or null for the fastest. With a
/// `window`, it is one that can present to that. `validate` turns on the Khronos layer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_gpu_open(
    name: *const c_char,
    window: Option<&AshlarWindow>,
    validate: bool,
    gpu: Option<&mut MaybeUninit<AshlarObject>>,
) -> AshlarStatus {
    // SAFETY: passed on to the caller.
    unsafe { ashlar_gpu_open_without(name, window, validate, std::ptr::null(), 0, gpu) }
}

/// Like `ashlar_gpu_open`, and leaves off the capabilities that `disabled` names. "all" leaves the baseline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_gpu_open_without(
    name: *const c_char,
    window: Option<&AshlarWindow>,
    validate: bool,
    disabled: *const *const c_char,
    disabled_count: usize,
    gpu: Option<&mut MaybeUninit<AshlarObject>>,
) -> AshlarStatus {
    give(gpu, || {
        // SAFETY: as the module says.
        let disable = unsafe { texts(disabled, disabled_count, "a capability's name") }?;
        // SAFETY: as the module says.
        let device = (!name.is_null()).then(|| unsafe { text(name, "the device's name") }).transpose()?;
        let options = GpuOptions { device: device.map(String::from), validate, disable, ..GpuOptions::default() };
        Ok(register(match window {
            Some(window) => Gpu::for_window(&options, &ForeignWindow::new(window)?)?,
            None => Gpu::new(&options)?,
        }))
    })
}

/// How many faults the validation layer has found.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_gpu_findings(gpu: AshlarObject, count: Option<&mut MaybeUninit<usize>>) -> AshlarStatus {
    give(count, || Ok(gpu_of(gpu)?.validation().findings().len()))
}

/// Whether the capability with this name is enabled. One that this release does not know is not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_gpu_has_capability(
    gpu: AshlarObject,
    name: *const c_char,
    is_enabled: Option<&mut MaybeUninit<bool>>,
) -> AshlarStatus {
    give(is_enabled, || {
        // SAFETY: as the module says.
        let name = unsafe { text(name, "the capability's name") }?;
        Ok(gpu_of(gpu)?.info().capabilities.contains(&name))
    })
}

/// The name of a capability, or null past the last.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_capability(capability: usize) -> *const c_char {
    static NAMES: LazyLock<Vec<CString>> = LazyLock::new(|| c_strings(Capability::ALL.iter().map(|it| it.name)));
    NAMES.get(capability).map_or(std::ptr::null(), |name| name.as_ptr())
}

/// The name of a Vulkan feature that a capability needs, or null past the last. A host declares the
/// capability by listing all its features and extensions in `AshlarHostDevice`.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_capability_feature(capability: usize, index: usize) -> *const c_char {
    static NAMES: LazyLock<Vec<Vec<CString>>> =
        LazyLock::new(|| Capability::ALL.iter().map(|it| c_strings(it.features.iter().copied())).collect());
    NAMES.get(capability).and_then(|names| names.get(index)).map_or(std::ptr::null(), |name| name.as_ptr())
}

/// The name of a device extension that a capability needs, or null past the last.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_capability_extension(capability: usize, index: usize) -> *const c_char {
    Capability::ALL.get(capability).and_then(|it| it.extensions.get(index)).map_or(std::ptr::null(), |it| it.as_ptr())
}

/// A Vulkan device of the host's, which must outlive all that is made from it.
#[repr(C)]
pub struct AshlarHostDevice {
    /// A `VkInstance`.
    pub instance: *mut c_void,
    /// The `apiVersion` that it was created with.
    pub api_version: u32,
    /// A `VkPhysicalDevice`.
    pub physical_device: *mut c_void,
    /// A `VkDevice`.
    pub device: *mut c_void,
    /// The family of the queue that frames are submitted to.
    pub queue_family: u32,
    /// The names of the features that are enabled.
    pub features: *const *const c_char,
    pub feature_count: usize,
    /// The names of the instance's and the device's extensions.
    pub extensions: *const *const c_char,
    pub extension_count: usize,
    /// `vkGetInstanceProcAddr`, or null for the system's loader.
    pub get_instance_proc_addr: *const c_void,
}

/// The name of a feature that a host's device must have, or null past the last.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_required_feature(index: usize) -> *const c_char {
    static NAMES: LazyLock<Vec<CString>> = LazyLock::new(|| c_strings(HostDevice::REQUIRED_FEATURES.iter().copied()));
    NAMES.get(index).map_or(std::ptr::null(), |name| name.as_ptr())
}

/// The name of a feature that is used where a host's device has it, or null past the last.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_optional_feature(index: usize) -> *const c_char {
    static NAMES: LazyLock<Vec<CString>> = LazyLock::new(|| c_strings(HostDevice::optional_features()));
    NAMES.get(index).map_or(std::ptr::null(), |name| name.as_ptr())
}

/// The name of an extension that a host's device of this Vulkan version must have, or null past the last.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_required_extension(api_version: u32, index: usize) -> *const c_char {
    HostDevice::required_extensions(api_version).get(index).map_or(std::ptr::null(), |name| name.as_ptr())
}

fn c_strings(names: impl Iterator<Item = &'static str>) -> Vec<CString> {
    names.filter_map(|name| CString::new(name).ok()).collect()
}

/// Works on the host's device, which Ashlar never destroys or submits to. Draw with `ashlar_record`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_gpu_adopt(
    host: Option<&AshlarHostDevice>,
    gpu: Option<&mut MaybeUninit<AshlarObject>>,
) -> AshlarStatus {
    // SAFETY: as the module says.
    let names = |list, count, what| unsafe { texts(list, count, what) };
    give(gpu, || {
        let host = given(host, "the host's device")?;
        let [instance, physical, device] =
            [host.instance, host.physical_device, host.device].map(|handle| handle as u64);
        let described = HostDevice {
            features: names(host.features, host.feature_count, "a feature's name")?,
            extensions: names(host.extensions, host.extension_count, "an extension's name")?,
            get_instance_proc_addr: host.get_instance_proc_addr,
            ..HostDevice::new(instance, host.api_version, physical, device, host.queue_family)
        };
        // SAFETY: the host vouches for its description.
        Ok(register(unsafe { Gpu::adopt(&described) }?))
    })
}

pub const ASHLAR_PRESENT_FIFO: u32 = 0;
pub const ASHLAR_PRESENT_MAILBOX: u32 = 1;
pub const ASHLAR_PRESENT_IMMEDIATE: u32 = 2;

/// A swapchain for `window`, on a GPU that was opened with a window. `present_mode` is one of `ASHLAR_PRESENT_*`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_surface_create(
    gpu: AshlarObject,
    window: Option<&AshlarWindow>,
    present_mode: u32,
    surface: Option<&mut MaybeUninit<AshlarObject>>,
) -> AshlarStatus {
    give(surface, || {
        let mode = choice!(present_mode, "the present mode", PresentMode {
            ASHLAR_PRESENT_FIFO => Fifo,
            ASHLAR_PRESENT_MAILBOX => Mailbox,
            ASHLAR_PRESENT_IMMEDIATE => Immediate,
        })?;
        let mut surface = Surface::new(&gpu_of(gpu)?, Arc::new(ForeignWindow::new(given(window, "the window")?)?))?;
        surface.prefer_present_mode(mode);
        Ok(register(surface))
    })
}

pub(super) fn gpu_of(handle: AshlarObject) -> Outcome<Gpu> {
    with(handle, "GPU", |gpu: &mut Gpu| Ok(gpu.clone()))
}

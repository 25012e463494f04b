use std::ffi::{CStr, c_char, c_void};

use ash::{ext, khr, vk};

use super::error::During;
use super::renderdoc::RenderDoc;
use super::{GpuError, GpuOptions, Result, ValidationLog};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
const RENDERDOC_LAYER: &CStr = c"VK_LAYER_RENDERDOC_Capture";

/// The connection to the Vulkan loader.
pub(crate) struct Instance {
    pub(super) entry: ash::Entry,
    pub(super) raw: ash::Instance,
    pub(super) has_debug_utils: bool,
    pub(super) is_captured: bool,
    pub(super) validation: ValidationLog,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
    is_owned: bool,
}

impl Instance {
    pub(super) fn new(
        &GpuOptions { validate, renderdoc, .. }: &GpuOptions,
        window_extensions: &[*const c_char],
    ) -> Result<Self> {
        let entry = system_loader()?;
        // SAFETY: a query without preconditions.
        let available = unsafe { entry.enumerate_instance_extension_properties(None) }.during("listing extensions")?;
        // SAFETY: as above.
        let installed = unsafe { entry.enumerate_instance_layer_properties() }.during("listing layers")?;
        if renderdoc && installed.iter().all(|layer| layer.layer_name_as_c_str() != Ok(RENDERDOC_LAYER)) {
            return Err(GpuError::NoRenderDoc);
        }
        // RenderDoc refuses an instance with an extension that it cannot replay.
        let has = |name: &CStr| {
            available.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
                && !(renderdoc && name == khr::portability_enumeration::NAME)
        };

        let mut extensions = window_extensions.to_vec();
        let mut flags = vk::InstanceCreateFlags::empty();
        // Without this, the loader hides MoltenVK.
        if has(khr::portability_enumeration::NAME) {
            extensions.push(khr::portability_enumeration::NAME.as_ptr());
            flags |= vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
        }
        // Without this, surfaces offer only sRGB.
        if !window_extensions.is_empty() && has(ext::swapchain_colorspace::NAME) {
            extensions.push(ext::swapchain_colorspace::NAME.as_ptr());
        }
        let has_debug_utils = validate || has(ext::debug_utils::NAME);
        extensions.extend(has_debug_utils.then_some(ext::debug_utils::NAME.as_ptr()));
        extensions.extend(validate.then_some(ext::validation_features::NAME.as_ptr()));

        let validation = ValidationLog::default();
        let application = vk::ApplicationInfo::default().engine_name(c"Ashlar").api_version(vk::API_VERSION_1_3);
        let layers = [(renderdoc, RENDERDOC_LAYER), (validate, VALIDATION_LAYER)];
        let layers: Vec<_> = layers.iter().filter(|(is_wanted, _)| *is_wanted).map(|(_, name)| name.as_ptr()).collect();
        let mut checks = vk::ValidationFeaturesEXT::default()
            .enabled_validation_features(&[vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION]);
        let mut messenger_info = validation.messenger_info();
        let mut info = vk::InstanceCreateInfo::default()
            .flags(flags)
            .application_info(&application)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&extensions);
        if validate {
            info = info.push_next(&mut checks).push_next(&mut messenger_info);
        }
        // SAFETY: `info` points only at locals and static strings, and `validation` outlives the instance.
        let raw = match unsafe { entry.create_instance(&info, None) } {
            Err(vk::Result::ERROR_LAYER_NOT_PRESENT) => return Err(GpuError::NoValidationLayer),
            Err(vk::Result::ERROR_INCOMPATIBLE_DRIVER) => return Err(GpuError::NoVulkan("no driver was found".into())),
            other => other.during("creating the instance")?,
        };

        let is_captured = renderdoc || is_launched_by_renderdoc();
        let mut instance =
            Self { entry, raw, has_debug_utils, is_captured, validation, messenger: None, is_owned: true };
        if validate {
            let info = instance.validation.messenger_info();
            // SAFETY: the extension is enabled, and `drop` destroys the messenger before the log.
            let messenger = unsafe { instance.debug_utils().create_debug_utils_messenger(&info, None) };
            instance.messenger = Some(messenger.during("starting validation")?);
        }
        Ok(instance)
    }

    /// # Safety
    /// `handle` must outlive the result. `loader` must be null or its `vkGetInstanceProcAddr`.
    pub(super) unsafe fn borrowed(handle: vk::Instance, loader: *const c_void, has_debug_utils: bool) -> Result<Self> {
        // SAFETY: passed on to the caller.
        unsafe {
            let entry = match std::mem::transmute::<*const c_void, Option<vk::PFN_vkGetInstanceProcAddr>>(loader) {
                Some(get_instance_proc_addr) => ash::Entry::from_static_fn(ash::StaticFn { get_instance_proc_addr }),
                None => system_loader()?,
            };
            let (raw, validation) = (ash::Instance::load(entry.static_fn(), handle), ValidationLog::default());
            Ok(Self {
                entry,
                raw,
                has_debug_utils,
                is_captured: RenderDoc::loaded().is_some(),
                validation,
                messenger: None,
                is_owned: false,
            })
        }
    }

    fn debug_utils(&self) -> ext::debug_utils::Instance {
        ext::debug_utils::Instance::new(&self.entry, &self.raw)
    }
}

/// The library may also be there because an earlier instance asked for it.
fn is_launched_by_renderdoc() -> bool {
    std::env::var_os("ENABLE_VULKAN_RENDERDOC_CAPTURE").is_some() && RenderDoc::loaded().is_some()
}

fn system_loader() -> Result<ash::Entry> {
    // SAFETY: the system's loader is trusted, and the entry outlives everything made from it.
    unsafe { ash::Entry::load() }.map_err(|error| GpuError::NoVulkan(error.to_string()))
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the device and the surfaces, which keep the instance alive, are gone.
        unsafe {
            if let Some(messenger) = self.messenger {
                self.debug_utils().destroy_debug_utils_messenger(messenger, None);
            }
            if self.is_owned {
                self.raw.destroy_instance(None);
            }
        }
    }
}

use ash::vk;

pub(crate) type Result<T, E = GpuError> = std::result::Result<T, E>;

/// A failure of Vulkan, or of something that was asked of it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GpuError {
    /// There is no Vulkan loader, or no driver.
    #[error("Vulkan is not available ({0}); install the Vulkan loader and a driver for your GPU")]
    NoVulkan(String),
    /// Validation was asked for, but its layer is not installed.
    #[error("validation needs VK_LAYER_KHRONOS_validation; install vulkan-validationlayers or the Vulkan SDK")]
    NoValidationLayer,
    /// A capture was asked for, but RenderDoc's layer is not installed.
    #[error(
        "capturing needs RenderDoc; install the package renderdoc, or get it from renderdoc.org and run `renderdoccmd vulkanlayer --register --user`"
    )]
    NoRenderDoc,
    /// No device is usable, or not the one asked for. The text gives each device's reason.
    #[error("{0}")]
    NoDevice(String),
    /// The device stopped working. Everything made from the [`Gpu`](crate::Gpu) must be made anew.
    #[error("the device was lost while {0}; open it again")]
    DeviceLost(String),
    /// There is not enough memory.
    #[error("out of memory while {0}")]
    OutOfMemory(String),
    /// Something is larger than the device allows.
    #[error("{what} is {asked}, but the device allows at most {limit}")]
    #[non_exhaustive]
    Limit {
        /// What is too large.
        what: String,
        /// Its size.
        asked: u64,
        /// The device's limit.
        limit: u64,
    },
    /// The window's [`Surface`](crate::Surface) stopped working, and must be made anew.
    #[error("the window's surface was lost while {0}; make it anew")]
    SurfaceLost(String),
    /// A call was given something that it cannot use.
    #[error("refused while {action}: {cause}")]
    #[non_exhaustive]
    Invalid {
        /// What was being done.
        action: String,
        /// What is wrong.
        cause: String,
    },
    /// Any other failure.
    #[error("Vulkan failed while {action}: {cause}")]
    #[non_exhaustive]
    Other {
        /// What was being done.
        action: String,
        /// What went wrong.
        cause: String,
    },
}

impl GpuError {
    pub(crate) fn other(action: impl ToString, cause: impl ToString) -> Self {
        Self::Other { action: action.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn invalid(action: impl ToString, cause: impl ToString) -> Self {
        Self::Invalid { action: action.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn check_limit(what: impl ToString, asked: u64, limit: u64) -> Result<()> {
        if asked <= limit { Ok(()) } else { Err(Self::Limit { what: what.to_string(), asked, limit }) }
    }
}

/// Adds what was being done to a Vulkan result.
pub(super) trait During<T> {
    fn during(self, action: impl ToString) -> Result<T>;
}

impl<T> During<T> for Result<T, vk::Result> {
    fn during(self, action: impl ToString) -> Result<T> {
        self.map_err(|code| match code {
            vk::Result::ERROR_DEVICE_LOST => GpuError::DeviceLost(action.to_string()),
            vk::Result::ERROR_OUT_OF_HOST_MEMORY | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY => {
                GpuError::OutOfMemory(action.to_string())
            }
            vk::Result::ERROR_SURFACE_LOST_KHR => GpuError::SurfaceLost(action.to_string()),
            _ => GpuError::other(action, format!("{code:?}")),
        })
    }
}

impl<T> During<T> for gpu_allocator::Result<T> {
    fn during(self, action: impl ToString) -> Result<T> {
        self.map_err(|error| match error {
            gpu_allocator::AllocationError::OutOfMemory => GpuError::OutOfMemory(action.to_string()),
            _ => GpuError::other(action, error),
        })
    }
}

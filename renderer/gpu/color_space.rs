use ash::vk;

/// A display's primaries and transfer function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColorSpace {
    /// sRGB, which every display supports.
    #[default]
    Srgb,
    /// The wider primaries of DCI-P3, with the white point and transfer function of sRGB.
    DisplayP3,
    /// The primaries of BT.2020 and the PQ curve, with highlights brighter than white.
    Hdr10,
}

impl ColorSpace {
    pub(super) fn from_vulkan(space: vk::ColorSpaceKHR) -> Option<Self> {
        match space {
            vk::ColorSpaceKHR::SRGB_NONLINEAR => Some(Self::Srgb),
            vk::ColorSpaceKHR::DISPLAY_P3_NONLINEAR_EXT => Some(Self::DisplayP3),
            vk::ColorSpaceKHR::HDR10_ST2084_EXT => Some(Self::Hdr10),
            _ => None,
        }
    }
}

/// The largest integer value of a colour channel, or `None` for floats.
pub(crate) fn highest_code(format: vk::Format) -> Option<u32> {
    use vk::Format;
    match format {
        Format::R16G16B16A16_SFLOAT | Format::R32G32B32A32_SFLOAT | Format::B10G11R11_UFLOAT_PACK32 => None,
        Format::A2B10G10R10_UNORM_PACK32 | Format::A2R10G10B10_UNORM_PACK32 => Some(1023),
        Format::R16G16B16A16_UNORM => Some(65535),
        _ => Some(255),
    }
}

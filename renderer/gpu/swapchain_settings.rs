//! Chooses a swapchain's extent, image count, format and present mode from what the surface supports.

use ash::vk;

use super::{ColorSpace, encodes_srgb, highest_code};

/// When a window shows a finished frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "vsync")]
pub enum PresentMode {
    /// At the display's next refresh, which drawing waits for. Every window has this.
    #[default]
    Fifo,
    /// The newest frame at each refresh. Drawing never waits, and nothing tears.
    Mailbox,
    /// At once, which may tear.
    Immediate,
}

impl PresentMode {
    pub(super) fn vulkan(self) -> vk::PresentModeKHR {
        match self {
            Self::Fifo => vk::PresentModeKHR::FIFO,
            Self::Mailbox => vk::PresentModeKHR::MAILBOX,
            Self::Immediate => vk::PresentModeKHR::IMMEDIATE,
        }
    }

    /// This mode, or the next slower one that is `offered`. So nothing tears unless that was asked for.
    pub(super) fn or_nearest(self, offered: &[vk::PresentModeKHR]) -> Self {
        let mut slower = [Self::Immediate, Self::Mailbox].into_iter().skip_while(|&mode| mode != self);
        slower.find(|mode| offered.contains(&mode.vulkan())).unwrap_or(Self::Fifo)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SwapchainSettings {
    pub size: [u32; 2],
    pub image_count: u32,
    pub transform: vk::SurfaceTransformFlagsKHR,
    pub composite_alpha: vk::CompositeAlphaFlagsKHR,
}

impl SwapchainSettings {
    /// `None` while the window has no pixels, as when it is minimised.
    pub fn choose(surface: &vk::SurfaceCapabilitiesKHR, [width, height]: [u32; 2]) -> Option<Self> {
        let (least, most) = (surface.min_image_extent, surface.max_image_extent);
        let size = match surface.current_extent {
            // Wayland leaves the size to the swapchain.
            vk::Extent2D { width: u32::MAX, .. } => {
                [width.max(least.width).min(most.width), height.max(least.height).min(most.height)]
            }
            fixed => [fixed.width, fixed.height],
        };
        let most_images = if surface.max_image_count == 0 { u32::MAX } else { surface.max_image_count };
        let upright = vk::SurfaceTransformFlagsKHR::IDENTITY;
        let alpha_modes = surface.supported_composite_alpha.as_raw();
        (width.min(height) > 0 && !size.contains(&0)).then_some(Self {
            size,
            image_count: (surface.min_image_count + 1).min(most_images),
            transform: if surface.supported_transforms.contains(upright) { upright } else { surface.current_transform },
            // The lowest bit is OPAQUE where there is that.
            composite_alpha: vk::CompositeAlphaFlagsKHR::from_raw(alpha_modes & alpha_modes.wrapping_neg()),
        })
    }
}

/// A format in the `wanted` space, or failing that in sRGB. An `_SRGB` format is preferred, since the hardware encodes it.
pub(super) fn choose_format(formats: &[vk::SurfaceFormatKHR], wanted: ColorSpace) -> Option<vk::SurfaceFormatKHR> {
    formats.iter().copied().min_by_key(|offer| {
        let (space, codes) = (ColorSpace::from_vulkan(offer.color_space), highest_code(offer.format));
        // PQ needs ten bits, and the other curves are not applied to floats.
        let suits = if space == Some(ColorSpace::Hdr10) { codes != Some(255) } else { codes.is_some() };
        let is_8_bit = matches!(offer.format, vk::Format::B8G8R8A8_UNORM | vk::Format::R8G8B8A8_UNORM);
        let is = |other| suits && space == Some(other);
        (!is(wanted), !is(ColorSpace::Srgb), !encodes_srgb(offer.format), !is_8_bit)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_present_mode_gives_way_to_a_slower_one() {
        use PresentMode::*;
        let chosen = |offered: PresentMode| [Immediate, Mailbox, Fifo].map(|mode| mode.or_nearest(&[offered.vulkan()]));
        assert_eq!(chosen(Mailbox), [Mailbox, Mailbox, Fifo]);
        assert_eq!(chosen(Immediate), [Immediate, Fifo, Fifo]);
    }

    fn surface(width: u32, height: u32) -> vk::SurfaceCapabilitiesKHR {
        vk::SurfaceCapabilitiesKHR {
            min_image_count: 2,
            current_extent: vk::Extent2D { width, height },
            min_image_extent: vk::Extent2D { width: 1, height: 1 },
            max_image_extent: vk::Extent2D { width: 4096, height: 4096 },
            supported_composite_alpha: vk::CompositeAlphaFlagsKHR::INHERIT | vk::CompositeAlphaFlagsKHR::PRE_MULTIPLIED,
            ..Default::default()
        }
    }

    #[test]
    fn the_size_is_the_surfaces_unless_it_has_none() {
        let size = |surface, window| SwapchainSettings::choose(&surface, window).map(|settings| settings.size);
        assert_eq!(size(surface(800, 600), [640, 480]), Some([800, 600]));
        assert_eq!(size(surface(u32::MAX, u32::MAX), [5000, 480]), Some([4096, 480]));
        assert_eq!(size(surface(0, 0), [640, 480]), None);
        assert_eq!(size(surface(u32::MAX, u32::MAX), [0, 0]), None);
    }

    #[test]
    fn the_image_count_and_alpha_are_ones_that_the_surface_allows() {
        let choose = |max_image_count| {
            SwapchainSettings::choose(&vk::SurfaceCapabilitiesKHR { max_image_count, ..surface(8, 8) }, [8, 8]).unwrap()
        };
        assert_eq!((choose(0).image_count, choose(2).image_count), (3, 2));
        assert_eq!(choose(0).composite_alpha, vk::CompositeAlphaFlagsKHR::PRE_MULTIPLIED);
    }

    #[test]
    fn formats_may_come_in_any_order() {
        let offer = |format, color_space| vk::SurfaceFormatKHR { format, color_space };
        let offers = [
            offer(vk::Format::R16G16B16A16_SFLOAT, vk::ColorSpaceKHR::EXTENDED_SRGB_LINEAR_EXT),
            offer(vk::Format::A2B10G10R10_UNORM_PACK32, vk::ColorSpaceKHR::SRGB_NONLINEAR),
            offer(vk::Format::B8G8R8A8_UNORM, vk::ColorSpaceKHR::SRGB_NONLINEAR),
            offer(vk::Format::B8G8R8A8_SRGB, vk::ColorSpaceKHR::SRGB_NONLINEAR),
        ];
        for count in 1..=offers.len() {
            assert_eq!(choose_format(&offers[..count], ColorSpace::Srgb), Some(offers[count - 1]));
        }
    }

    #[test]
    fn a_wider_space_is_taken_only_when_it_is_wanted_and_offered_with_enough_bits() {
        let offer = |format, color_space| vk::SurfaceFormatKHR { format, color_space };
        let offers = [
            offer(vk::Format::B8G8R8A8_UNORM, vk::ColorSpaceKHR::HDR10_ST2084_EXT),
            offer(vk::Format::B8G8R8A8_UNORM, vk::ColorSpaceKHR::SRGB_NONLINEAR),
            offer(vk::Format::B8G8R8A8_SRGB, vk::ColorSpaceKHR::DISPLAY_P3_NONLINEAR_EXT),
            offer(vk::Format::A2B10G10R10_UNORM_PACK32, vk::ColorSpaceKHR::HDR10_ST2084_EXT),
        ];
        for (wanted, best) in [(ColorSpace::Srgb, 1), (ColorSpace::DisplayP3, 2), (ColorSpace::Hdr10, 3)] {
            assert_eq!(choose_format(&offers, wanted), Some(offers[best]));
            assert_eq!(choose_format(&offers[..2], wanted), Some(offers[1]));
        }
    }
}

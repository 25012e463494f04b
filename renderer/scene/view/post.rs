//! What a lens and a display do to a view's light.

use crate::scene::error::check_range;

/// A glow around bright things. As in a real lens, a share of all light is scattered, so there is
/// no threshold and the picture gets no brighter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bloom {
    /// The share of light that is scattered, from 0 to 1. The default is 0.04.
    pub strength: f32,
    /// How far it goes, from 0 for a tight halo to 1 for a veil. The default is 0.7.
    pub spread: f32,
}

impl Bloom {
    /// Scatters this share of light.
    pub fn new(strength: f32) -> Self {
        Self { strength, spread: 0.7 }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        check_range("the bloom's strength", &[self.strength], 0.0..=1.0)?;
        check_range("the bloom's spread", &[self.spread], 0.0..=1.0)
    }
}

impl Default for Bloom {
    fn default() -> Self {
        Self::new(0.04)
    }
}

/// A thin lens, which blurs what is nearer or farther than its focus.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DepthOfField {
    /// How far along the view's axis things are sharp, in metres.
    pub focus: f32,
    /// The diameter of the lens's opening in metres, which is its focal length over its f-number.
    pub aperture: f32,
}

impl DepthOfField {
    /// Sharp at `focus` metres, with an aperture of a fortieth of that. So it blurs as much at any scale.
    pub fn new(focus: f32) -> Self {
        Self { focus, aperture: focus / 40.0 }
    }

    /// Sets the diameter of the lens's opening.
    #[must_use]
    pub fn with_aperture(self, aperture: f32) -> Self {
        Self { aperture, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        if !(self.focus > 0.0 && self.focus.is_finite()) {
            return Err(format!("the focus is {}, but must be finite and above 0", self.focus));
        }
        check_range("the aperture", &[self.aperture], 0.0..=f32::MAX)
    }
}

/// A gain that brings the picture's typical luminance to middle grey.
/// [`View::exposure`](crate::View::exposure) then brightens or darkens the result.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AutoExposure {
    /// The least and the most gain, in stops. The default is -16 and 16.
    pub range: [f32; 2],
    /// The seconds in which the gain goes 63% of the way after a change. The default is 0.5.
    pub adaptation_time: f32,
}

impl AutoExposure {
    pub(crate) fn check(&self) -> Result<(), String> {
        check_range("the least automatic exposure", &self.range[..1], -40.0..=40.0)?;
        check_range("the most automatic exposure", &self.range[1..], self.range[0]..=40.0)?;
        check_range("the adaptation time", &[self.adaptation_time], 0.0..=f32::MAX)
    }
}

impl Default for AutoExposure {
    fn default() -> Self {
        Self { range: [-16.0, 16.0], adaptation_time: 0.5 }
    }
}

/// How bright an HDR10 picture is, in candelas per square metre.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HdrLevels {
    /// What would be white on an ordinary display. The default is 203.
    pub white: f32,
    /// The brightest highlight. The default is 1,000.
    pub peak: f32,
}

impl HdrLevels {
    pub(crate) fn check(&self) -> Result<(), String> {
        check_range("the HDR white", &[self.white], 1.0..=10_000.0)?;
        check_range("the HDR peak", &[self.peak], self.white..=10_000.0)
    }
}

impl Default for HdrLevels {
    fn default() -> Self {
        Self { white: 203.0, peak: 1000.0 }
    }
}

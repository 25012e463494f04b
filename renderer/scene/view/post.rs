//! The settings of post-processing: bloom, depth of field, auto exposure and HDR output.

use crate::scene::error::check_range;

/// A glow around bright things. As in a real lens, a fraction of all light is scattered, so there is no threshold
/// and energy is conserved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bloom {
    /// The fraction of light that is scattered, from 0 to 1. The default is 0.04.
    pub strength: f32,
    /// How far it goes, from 0 for a tight halo to 1 for a veil. The default is 0.7.
    pub spread: f32,
}

impl Bloom {
    /// Creates a bloom that scatters this fraction of light.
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

/// Depth of field from a thin-lens model, which blurs what is nearer or farther than its focus.
#[doc(alias("DoF", "bokeh"))]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DepthOfField {
    /// The focus distance along the view's axis, in metres.
    pub focus: f32,
    /// The aperture's diameter in metres, which is the focal length over the f-number.
    pub aperture: f32,
}

impl DepthOfField {
    /// Focuses at `focus` metres, with an aperture of a fortieth of that, so the blur is the same at any scale.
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
#[doc(alias = "eye adaptation")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AutoExposure {
    /// The minimum and maximum gain, in stops. The default is -16 and 16.
    pub range: [f32; 2],
    /// The time constant: the seconds in which the gain goes 63% of the way after a change. The default is 0.5.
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

/// The luminance levels of HDR10 output, in nits (cd/m²).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HdrLevels {
    /// The paper white: what would be white on an SDR display. The default is 203.
    #[doc(alias = "paper white")]
    pub white: f32,
    /// The peak luminance. The default is 1,000.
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

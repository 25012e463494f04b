use crate::scene::error::check_range;

/// Distance or height fog. It covers the background too.
///
/// ```
/// # use ashlar::{Fog, View};
/// let mut view = View::default();
/// view.fog = Some(Fog::height([0.6, 0.7, 0.8], 0.02, 0.0, 15.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fog {
    /// The radiance that things fade to.
    pub color: [f32; 3],
    /// How they fade with distance.
    pub falloff: FogFalloff,
    /// The fog ends this many metres from the eye. If that is not too far, the background shows through.
    pub reach: f32,
}

/// The fog's transmittance as a function of distance. Distances are in metres, along the ray.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FogFalloff {
    /// The transmittance falls linearly from 1 to 0.
    Linear {
        /// The distance at which the fog begins.
        start: f32,
        /// The distance beyond which nothing is seen.
        end: f32,
    },
    /// The transmittance is exp(-density × distance), as in a homogeneous medium.
    Exponential {
        /// The extinction coefficient, per metre.
        density: f32,
    },
    /// Exponential height fog, whose density falls with height.
    Height {
        /// The extinction coefficient per metre, at the height `base`.
        density: f32,
        /// The world y at which the fog has `density`.
        base: f64,
        /// The scale height: the rise over which the density falls by a factor of e.
        thickness: f32,
    },
}

impl Fog {
    /// [`FogFalloff::Linear`] fog without end.
    pub fn linear(color: [f32; 3], start: f32, end: f32) -> Self {
        Self::new(color, FogFalloff::Linear { start, end })
    }

    /// [`FogFalloff::Exponential`] fog without end.
    pub fn exponential(color: [f32; 3], density: f32) -> Self {
        Self::new(color, FogFalloff::Exponential { density })
    }

    /// [`FogFalloff::Height`] fog without end.
    pub fn height(color: [f32; 3], density: f32, base: f64, thickness: f32) -> Self {
        Self::new(color, FogFalloff::Height { density, base, thickness })
    }

    fn new(color: [f32; 3], falloff: FogFalloff) -> Self {
        Self { color, falloff, reach: f32::INFINITY }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        let positive = || 0.0..=f32::MAX;
        check_range("the fog's color", &self.color, positive())?;
        check_range("the fog's reach", &[self.reach], 0.0..=f32::INFINITY)?;
        match self.falloff {
            FogFalloff::Linear { start, end } => {
                check_range("the fog's start", &[start], positive())?;
                check_range("the fog's end", &[end], start..=f32::MAX)
            }
            FogFalloff::Exponential { density } => check_range("the fog's density", &[density], positive()),
            FogFalloff::Height { density, base, thickness } => {
                check_range("the fog's density", &[density], positive())?;
                check_range("the fog's base", &[base as f32], f32::MIN..=f32::MAX)?;
                check_range("the fog's thickness", &[thickness], 1e-6..=f32::MAX)
            }
        }
    }
}

use std::f32::consts::FRAC_PI_2;

use crate::scene::error::check_range;

/// The type of a punctual light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LightKind {
    /// Parallel rays from far away, like the sun's.
    Directional,
    /// Rays in every direction from a point.
    Point,
    /// A cone from a point.
    Spot {
        /// The angle from the axis at which the light begins to fade, in radians.
        inner: f32,
        /// The angle from the axis at which it is gone, at most a right angle.
        outer: f32,
    },
}

/// A punctual light in glTF's units. It points along its node's -Z.
///
/// A white matte surface that faces a light of π lux looks white at an exposure of 1.
///
/// ```
/// # use ashlar::{Light, Node, Scene, Transform};
/// let mut scene = Scene::new();
/// let sun = Light::directional(3.0).with_color([1.0, 0.9, 0.8]);
/// scene.add(Node::light(sun).with_transform(Transform::at([1.0, 2.0, 1.0]).facing([0.0; 3])));
/// ```
#[doc(alias = "punctual light")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// The type of light.
    pub kind: LightKind,
    /// The linear colour, which is multiplied by the intensity.
    pub color: [f32; 3],
    /// The intensity: lux for a directional light, and candela for the others.
    pub intensity: f32,
    /// The distance at which a point or spot light has faded to nothing. One without a range is
    /// shaded at every pixel, so give each a range where there are many.
    pub range: Option<f32>,
    /// Whether it casts shadows. By default only directional lights do.
    pub casts_shadows: bool,
}

impl Light {
    /// A white directional light.
    pub fn directional(lux: f32) -> Self {
        Self { kind: LightKind::Directional, color: [1.0; 3], intensity: lux, range: None, casts_shadows: true }
    }

    /// A white point light.
    pub fn point(candela: f32) -> Self {
        Self { kind: LightKind::Point, casts_shadows: false, ..Self::directional(candela) }
    }

    /// A white spot light that fades between two angles from its axis, in radians.
    pub fn spot(candela: f32, inner: f32, outer: f32) -> Self {
        Self { kind: LightKind::Spot { inner, outer }, ..Self::point(candela) }
    }

    /// Sets the colour.
    #[must_use]
    pub fn with_color(self, color: [f32; 3]) -> Self {
        Self { color, ..self }
    }

    /// Sets the range.
    #[must_use]
    pub fn with_range(self, range: f32) -> Self {
        Self { range: Some(range), ..self }
    }

    /// Sets whether it casts shadows.
    #[must_use]
    pub fn with_shadows(self, casts_shadows: bool) -> Self {
        Self { casts_shadows, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        check_range("its light's colour", &self.color, 0.0..=f32::MAX)?;
        check_range("its light's intensity", &[self.intensity], 0.0..=f32::MAX)?;
        check_range("its light's range", self.range.as_slice(), 0.0..=f32::MAX)?;
        if let LightKind::Spot { inner, outer } = self.kind {
            check_range("its light's outer angle", &[outer], 0.0..=FRAC_PI_2)?;
            check_range("its light's inner angle", &[inner], 0.0..=outer)?;
        }
        Ok(())
    }
}

//! What glTF's extensions add to a physical material. Each is off by default.

use crate::scene::Material;
use crate::scene::error::check_range;

/// A clear varnish over everything else.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clearcoat {
    /// From 0, none, to 1.
    pub strength: f32,
    /// From 0, a mirror, to 1.
    pub roughness: f32,
    /// Scales the slopes of the coat's own normal map.
    pub normal_scale: f32,
}

/// The glow of fine fibres, which is strongest at the silhouette.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sheen {
    /// Black is none.
    pub color: [f32; 3],
    /// From 0, a thin rim, to 1.
    pub roughness: f32,
}

/// A thin film whose colour changes with the angle, as on a soap bubble.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Iridescence {
    /// From 0, none, to 1.
    pub strength: f32,
    /// The film's index of refraction, from 1 up.
    pub ior: f32,
    /// In nanometres, where the thickness map is 0 and where it is 1 or absent.
    pub thickness: [f32; 2],
}

/// Grooves that stretch reflections, as on brushed metal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Anisotropy {
    /// From 0, none, to 1.
    pub strength: f32,
    /// The direction of the stretch, in radians anticlockwise from the tangent.
    pub rotation: f32,
}

/// Light that is scattered out of the far side, as by a leaf or paper.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DiffuseTransmission {
    /// The share of the matte light that goes through, from 0 to 1.
    pub strength: f32,
    /// Tints that light.
    pub color: [f32; 3],
}

/// The inside of a closed mesh that lets light through.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Volume {
    /// How far light goes inside, in the mesh's own units. 0 is a thin wall, which bends nothing.
    pub thickness: f32,
    /// What white light has become after `attenuation_distance`.
    pub attenuation_color: [f32; 3],
    /// In metres. At infinity nothing is absorbed.
    pub attenuation_distance: f32,
    /// How far colours part: 20 over the Abbe number, so about 0.35 for diamond and 0.67 for flint.
    pub dispersion: f32,
}

impl Material {
    /// Thin glass, which tints what is seen through it and blurs it if rough.
    ///
    /// ```
    /// # use ashlar::Material;
    /// let marble = Material::glass([1.0; 3], 0.0).with_thickness(0.02).with_attenuation([0.2, 0.6, 0.9], 0.01);
    /// ```
    pub fn glass(color: [f32; 3], roughness: f32) -> Self {
        let mut glass = Self::dielectric(color, roughness);
        glass.transmission = 1.0;
        glass
    }

    /// Adds a [`Clearcoat`] at full strength.
    #[must_use]
    pub fn with_clearcoat(mut self, roughness: f32) -> Self {
        self.clearcoat = Clearcoat { strength: 1.0, roughness, ..self.clearcoat };
        self
    }

    /// Adds a [`Sheen`].
    #[must_use]
    pub fn with_sheen(mut self, color: [f32; 3], roughness: f32) -> Self {
        self.sheen = Sheen { color, roughness };
        self
    }

    /// Adds an even film of [`Iridescence`] at full strength.
    #[must_use]
    pub fn with_iridescence(mut self, ior: f32, nanometres: f32) -> Self {
        self.iridescence = Iridescence { strength: 1.0, ior, thickness: [nanometres; 2] };
        self
    }

    /// Adds [`Anisotropy`].
    #[must_use]
    pub fn with_anisotropy(mut self, strength: f32, rotation: f32) -> Self {
        self.anisotropy = Anisotropy { strength, rotation };
        self
    }

    /// Adds [`DiffuseTransmission`].
    #[must_use]
    pub fn with_diffuse_transmission(mut self, strength: f32, color: [f32; 3]) -> Self {
        self.diffuse_transmission = DiffuseTransmission { strength, color };
        self
    }

    /// Makes the mesh the boundary of a [`Volume`] this thick.
    #[must_use]
    pub fn with_thickness(mut self, thickness: f32) -> Self {
        self.volume.thickness = thickness;
        self
    }

    /// Has the [`Volume`] turn white light into `color` over `distance` metres.
    #[must_use]
    pub fn with_attenuation(mut self, color: [f32; 3], distance: f32) -> Self {
        (self.volume.attenuation_color, self.volume.attenuation_distance) = (color, distance);
        self
    }

    pub(crate) fn check_layers(&self) -> Result<(), String> {
        let (fraction, positive, finite) = (|| 0.0..=1.0, || 0.0..=f32::MAX, || f32::MIN..=f32::MAX);
        let Self { clearcoat, sheen, iridescence, anisotropy, diffuse_transmission, volume, .. } = self;
        check_range("clearcoat.strength", &[clearcoat.strength], fraction())?;
        check_range("clearcoat.roughness", &[clearcoat.roughness], fraction())?;
        check_range("clearcoat.normal_scale", &[clearcoat.normal_scale], finite())?;
        check_range("sheen.color", &sheen.color, fraction())?;
        check_range("sheen.roughness", &[sheen.roughness], fraction())?;
        check_range("iridescence.strength", &[iridescence.strength], fraction())?;
        check_range("iridescence.ior", &[iridescence.ior], 1.0..=f32::MAX)?;
        check_range("iridescence.thickness", &iridescence.thickness, positive())?;
        check_range("anisotropy.strength", &[anisotropy.strength], fraction())?;
        check_range("anisotropy.rotation", &[anisotropy.rotation], finite())?;
        check_range("transmission", &[self.transmission], fraction())?;
        check_range("diffuse_transmission.strength", &[diffuse_transmission.strength], fraction())?;
        check_range("diffuse_transmission.color", &diffuse_transmission.color, fraction())?;
        check_range("volume.thickness", &[volume.thickness], positive())?;
        check_range("volume.attenuation_color", &volume.attenuation_color, fraction())?;
        check_range("volume.attenuation_distance", &[volume.attenuation_distance], 0.0..=f32::INFINITY)?;
        check_range("volume.dispersion", &[volume.dispersion], positive())
    }
}

impl Default for Clearcoat {
    fn default() -> Self {
        Self { strength: 0.0, roughness: 0.0, normal_scale: 1.0 }
    }
}

impl Default for Iridescence {
    fn default() -> Self {
        Self { strength: 0.0, ior: 1.3, thickness: [100.0, 400.0] }
    }
}

impl Default for DiffuseTransmission {
    fn default() -> Self {
        Self { strength: 0.0, color: [1.0; 3] }
    }
}

impl Default for Volume {
    fn default() -> Self {
        Self { thickness: 0.0, attenuation_color: [1.0; 3], attenuation_distance: f32::INFINITY, dispersion: 0.0 }
    }
}

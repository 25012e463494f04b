//! The material lobes that glTF's extensions add to the metallic-roughness model. Each is off by default.

use crate::scene::Material;
use crate::scene::error::check_range;

/// A clear specular coat over the rest of the material, as in `KHR_materials_clearcoat`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clearcoat {
    /// The coat's strength, from 0 (none) to 1.
    pub strength: f32,
    /// The coat's perceptual roughness, from 0 (a mirror) to 1.
    pub roughness: f32,
    /// Scales the slopes of the coat's own normal map.
    pub normal_scale: f32,
}

/// The sheen of fine fibres, as in `KHR_materials_sheen`. It is strongest at grazing angles.
#[doc(alias("fuzz", "velvet"))]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sheen {
    /// The sheen's colour. Black turns it off.
    pub color: [f32; 3],
    /// The sheen's roughness, from 0 (a thin rim) to 1.
    pub roughness: f32,
}

/// Thin-film interference, as on a soap bubble and in `KHR_materials_iridescence`.
#[doc(alias = "thin film")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Iridescence {
    /// The film's strength, from 0 (none) to 1.
    pub strength: f32,
    /// The film's index of refraction, from 1 up.
    pub ior: f32,
    /// The film's thickness in nanometres, where the thickness map is 0 and where it is 1 or absent.
    pub thickness: [f32; 2],
}

/// Anisotropic reflection, as on brushed metal and in `KHR_materials_anisotropy`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Anisotropy {
    /// The anisotropy's strength, from 0 (isotropic) to 1.
    pub strength: f32,
    /// The direction of the stretch, in radians anticlockwise from the tangent.
    pub rotation: f32,
}

/// Diffuse light that leaves the far side, as through a leaf or paper and in `KHR_materials_diffuse_transmission`.
#[doc(alias = "translucency")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DiffuseTransmission {
    /// The fraction of the diffuse light that is transmitted, from 0 to 1.
    pub strength: f32,
    /// The tint of the transmitted light.
    pub color: [f32; 3],
}

/// The refracting and absorbing medium inside a closed, transmissive mesh, as in `KHR_materials_volume`.
#[doc(alias("absorption", "refraction", "KHR_materials_volume"))]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Volume {
    /// The distance that light travels inside, in the mesh's own units. 0 is thin-walled, with no refraction.
    pub thickness: f32,
    /// The colour that white light has after `attenuation_distance`, by the Beer-Lambert law.
    pub attenuation_color: [f32; 3],
    /// The attenuation distance, in metres. At infinity nothing is absorbed.
    pub attenuation_distance: f32,
    /// The chromatic dispersion: 20 over the Abbe number, so about 0.35 for diamond and 0.67 for flint.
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

    /// Adds [`Iridescence`] of uniform thickness, at full strength.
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

    /// Makes the [`Volume`] attenuate white light to `color` over `distance` metres.
    #[must_use]
    pub fn with_attenuation(mut self, color: [f32; 3], distance: f32) -> Self {
        (self.volume.attenuation_color, self.volume.attenuation_distance) = (color, distance);
        self
    }

    pub(crate) fn check_lobes(&self) -> Result<(), String> {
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

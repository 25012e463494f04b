//! Shading models, and the outline and parallax mapping that work with any of them.

use crate::scene::Material;
use crate::scene::error::check_range;

/// The shading model. All but the first two are the classic models, which take their colour from `base_color` and
/// ignore metalness and the extensions' lobes.
#[doc(alias("shading model", "BRDF"))]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Shading {
    /// glTF's metallic-roughness model.
    #[doc(alias = "PBR")]
    #[default]
    Physical,
    /// The base colour as it is, whatever the light.
    Unlit,
    /// Lambertian shading, with one normal for each triangle.
    Flat,
    /// Phong's reflection model, evaluated at the vertices and interpolated.
    Gouraud(Highlight),
    /// Phong's reflection model at each pixel: a highlight around the mirror direction.
    Phong(Highlight),
    /// The Blinn-Phong model: a highlight around the half vector. It needs four times Phong's shininess to be as
    /// small.
    BlinnPhong(Highlight),
    /// Cel shading: bands of constant light, and a highlight with a hard edge.
    #[doc(alias = "cel shading")]
    Toon {
        /// The number of bands on the lit side, from 1 up.
        bands: u8,
        /// The hard-edged highlight.
        highlight: Highlight,
    },
    /// Reflection mapping: the environment in the mirror direction, blurred by `roughness`.
    Mirror,
    /// Refraction mapping: the environment, refracted once by `ior` and reflected by the Fresnel term. It shows no
    /// other objects; [`Material::glass`] does.
    Refractive,
}

/// The specular term of a classic model. It is normalised to conserve energy, so a smaller highlight is brighter.
#[doc(alias = "specular")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Highlight {
    /// The specular reflectance, which is about 0.04 for plastic.
    pub color: [f32; 3],
    /// The specular exponent, from 1 up.
    pub shininess: f32,
}

impl Highlight {
    /// A white highlight.
    pub fn new(strength: f32, shininess: f32) -> Self {
        Self { color: [strength; 3], shininess }
    }
}

impl Default for Highlight {
    /// Shiny plastic.
    fn default() -> Self {
        Self::new(0.04, 64.0)
    }
}

/// A line around the silhouette of an opaque surface, drawn as an inverted hull. It follows the normals, so it has
/// gaps at edges where they are split.
#[doc(alias("inverted hull", "silhouette"))]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// The width, as a fraction of the image's height. 0 turns the outline off.
    pub width: f32,
    /// The line's radiance.
    pub color: [f32; 3],
}

/// Parallax mapping: the height map shifts the other maps, so that a flat surface looks carved. The number is the
/// depth of the height map's black, in the mesh's own units.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Parallax {
    /// The height map is not read.
    #[default]
    None,
    /// Offset parallax mapping takes one sample, which suits shallow relief.
    Offset(f32),
    /// Steep parallax mapping marches the view ray through the height map, so high parts hide low ones.
    #[doc(alias("POM", "parallax occlusion mapping"))]
    Steep(f32),
}

impl Parallax {
    pub(crate) fn depth(self) -> f32 {
        match self {
            Self::None => 0.0,
            Self::Offset(depth) | Self::Steep(depth) => depth,
        }
    }
}

impl Shading {
    pub(crate) fn highlight(self) -> Option<Highlight> {
        match self {
            Self::Gouraud(highlight) | Self::Phong(highlight) | Self::BlinnPhong(highlight) => Some(highlight),
            Self::Toon { highlight, .. } => Some(highlight),
            Self::Physical | Self::Unlit | Self::Flat | Self::Mirror | Self::Refractive => None,
        }
    }
}

impl Material {
    /// A smooth surface of this colour under one of the classic models.
    ///
    /// ```
    /// # use ashlar::{Highlight, Material, Shading};
    /// let toon = Shading::Toon { bands: 2, highlight: Highlight::default() };
    /// let cartoon = Material::classic(toon, [0.9, 0.3, 0.1]).with_outline(0.004, [0.0; 3]);
    /// ```
    pub fn classic(shading: Shading, color: [f32; 3]) -> Self {
        let mut material = Self::dielectric(color, 0.0);
        material.shading = shading;
        material
    }

    /// Adds an [`Outline`].
    #[must_use]
    pub fn with_outline(mut self, width: f32, color: [f32; 3]) -> Self {
        self.outline = Outline { width, color };
        self
    }

    /// Sets how the map in [`MapSlot::Height`](crate::MapSlot::Height) is used.
    #[must_use]
    pub fn with_parallax(mut self, parallax: Parallax) -> Self {
        self.parallax = parallax;
        self
    }

    pub(crate) fn check_shading(&self) -> Result<(), String> {
        if let Some(Highlight { color, shininess }) = self.shading.highlight() {
            check_range("the highlight's color", &color, 0.0..=f32::MAX)?;
            check_range("the highlight's shininess", &[shininess], 1.0..=f32::MAX)?;
        }
        if let Shading::Toon { bands, .. } = self.shading {
            check_range("the number of bands", &[bands.into()], 1.0..=u8::MAX.into())?;
        }
        check_range("outline.width", &[self.outline.width], 0.0..=1.0)?;
        check_range("outline.color", &self.outline.color, 0.0..=f32::MAX)?;
        check_range("the depth of the parallax", &[self.parallax.depth()], 0.0..=f32::MAX)
    }
}

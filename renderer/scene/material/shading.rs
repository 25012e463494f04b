//! The ways that a surface can answer light, and the tricks that go with any of them.

use crate::scene::Material;
use crate::scene::error::check_range;

/// How a surface answers light. All but the first two are the classic models, which take their
/// colour from `base_color` and know nothing of metals or of the extensions' layers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Shading {
    /// glTF's metallic-roughness model.
    #[default]
    Physical,
    /// The base colour as it is, whatever the light.
    Unlit,
    /// Matte, with one normal for each triangle.
    Flat,
    /// Phong's reflection, worked out at the vertices and blended between them.
    Gouraud(Highlight),
    /// A highlight around the mirror direction, worked out at each pixel.
    Phong(Highlight),
    /// A highlight around the halfway vector. It needs four times Phong's shininess to be as small.
    BlinnPhong(Highlight),
    /// Steps of even light, and a highlight with a hard edge.
    Toon {
        /// How many steps the lit side has, from 1 up.
        bands: u8,
        /// The hard-edged highlight.
        highlight: Highlight,
    },
    /// The environment in the mirror direction, blurred by `roughness`.
    Mirror,
    /// The environment, bent once by `ior` and reflected as Fresnel says. It shows no other
    /// objects: [`Material::glass`] does.
    Refractive,
}

/// The highlight of a classic model. It keeps its energy, so a smaller one is brighter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Highlight {
    /// The share of light that it reflects, which is about 0.04 for plastic.
    pub color: [f32; 3],
    /// The exponent of the cosine, from 1 up.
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

/// A line around the silhouette of a solid surface. It follows the normals, so it has gaps at
/// edges where they are split.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outline {
    /// As a share of the picture's height. 0 is none.
    pub width: f32,
    /// A radiance.
    pub color: [f32; 3],
}

/// How the height map shifts the other maps, so that a flat surface looks carved. The number is
/// the depth of the height map's black, in the mesh's own units.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Parallax {
    /// The height map is not read.
    #[default]
    None,
    /// One read and one shift, which suits shallow relief.
    Offset(f32),
    /// The view ray is followed down in steps, so high parts hide low ones.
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

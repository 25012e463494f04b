use super::dynamics::UNSIGNED;
use crate::scene::Handle;
use crate::scene::error::check_range;
use crate::texture::Texture;

/// How a sprite's billboard is aligned.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum SpriteFacing {
    /// It is screen-aligned.
    #[default]
    Camera,
    /// Its top points along this direction in the world, and it turns about that alone.
    Axis([f32; 3]),
    /// It is a stretched billboard: its top points along its velocity, and it trails the distance covered in this
    /// many seconds.
    Velocity(f32),
}

/// The blend mode of sprites.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpriteBlend {
    /// Additive blending, for sparks. It needs no sorting.
    #[default]
    Additive,
    /// Alpha blending, for smoke. The sprites are sorted on the device.
    Alpha,
}

/// A particle as a billboard. It is not lit: its colour is its radiance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sprite {
    /// The colour over lifetime, as evenly spaced keys of linear radiance and alpha.
    pub colors: Vec<[f32; 4]>,
    /// A texture that multiplies the colour. Without one, a sprite is a round dot with a soft edge.
    pub texture: Option<Handle<Texture>>,
    /// The columns and rows of the texture's flipbook. The frames play once in a lifetime, row by row, each fading
    /// into the next.
    #[doc(alias("flipbook", "sprite sheet"))]
    pub sheet: [u32; 2],
    /// How its billboard is aligned.
    pub facing: SpriteFacing,
    /// Its blend mode.
    pub blend: SpriteBlend,
    /// Soft particles: the sprite fades over this many metres in front of opaque surfaces, which hides where it
    /// intersects them.
    #[doc(alias = "soft particles")]
    pub softness: f32,
}

impl Sprite {
    /// Dots that add light, in these colours over their life.
    pub fn additive(colors: impl Into<Vec<[f32; 4]>>) -> Self {
        let (facing, blend) = Default::default();
        Self { colors: colors.into(), texture: None, sheet: [1, 1], facing, blend, softness: 0.0 }
    }

    /// Dots that cover what is behind them, in these colours over their life.
    pub fn blended(colors: impl Into<Vec<[f32; 4]>>) -> Self {
        Self { blend: SpriteBlend::Alpha, ..Self::additive(colors) }
    }

    /// Sets the texture, and its columns and rows of frames.
    #[must_use]
    pub fn with_sheet(self, texture: Handle<Texture>, sheet: [u32; 2]) -> Self {
        Self { texture: Some(texture), sheet, ..self }
    }

    /// Sets how its billboard is aligned.
    #[must_use]
    pub fn with_facing(self, facing: SpriteFacing) -> Self {
        Self { facing, ..self }
    }

    /// Sets the softness.
    #[must_use]
    pub fn with_softness(self, softness: f32) -> Self {
        Self { softness, ..self }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        if self.colors.is_empty() {
            return Err("colors is empty, but needs at least one".into());
        }
        for color in &self.colors {
            check_range("colors", &color[..3], UNSIGNED)?;
            check_range("an alpha in colors", &color[3..], 0.0..=1.0)?;
        }
        check_range("sheet", &self.sheet.map(|count| count as f32), 1.0..=1024.0)?;
        match self.facing {
            SpriteFacing::Camera => {}
            SpriteFacing::Axis(axis) => {
                let length = axis[0].hypot(axis[1]).hypot(axis[2]);
                check_range("the length of facing's axis", &[length], super::dynamics::POSITIVE)?;
            }
            SpriteFacing::Velocity(seconds) => check_range("facing's trail", &[seconds], UNSIGNED)?,
        }
        check_range("softness", &[self.softness], UNSIGNED)
    }
}

impl Default for Sprite {
    /// White dots that fade out.
    fn default() -> Self {
        Self::additive([[1.0; 4], [1.0, 1.0, 1.0, 0.0]])
    }
}

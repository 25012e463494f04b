use super::dynamics::UNSIGNED;
use crate::scene::Handle;
use crate::scene::error::check_range;
use crate::texture::Texture;

/// How a sprite is turned.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum SpriteFacing {
    /// It lies in the picture's plane.
    #[default]
    Camera,
    /// Its top points along this direction in the world, and it turns about that alone.
    Axis([f32; 3]),
    /// Its top points along its velocity, and it trails the way covered in this many seconds.
    Velocity(f32),
}

/// How sprites are laid over the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpriteBlend {
    /// They add light, like sparks, in any order.
    #[default]
    Additive,
    /// They cover what is behind them, like smoke, and are sorted on the device.
    Alpha,
}

/// A particle as a billboard. It is not lit: its colour is its radiance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sprite {
    /// Linear radiance and alpha, spread evenly from birth to death.
    pub colors: Vec<[f32; 4]>,
    /// Multiplies the colour. Without one, a sprite is a round dot with a soft edge.
    pub texture: Option<Handle<Texture>>,
    /// The columns and rows of frames in the texture. They play once in a life, row by row, each
    /// fading into the next.
    pub sheet: [u32; 2],
    /// How it is turned.
    pub facing: SpriteFacing,
    /// How it is laid over the picture.
    pub blend: SpriteBlend,
    /// It fades over this many metres in front of solid surfaces, which hides where it cuts them.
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

    /// Sets how it is turned.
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

//! Editor overlays: the ground grid and the selection outline.

use crate::scene::error::check_range;

/// The plane that a [`Grid`] lies in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GridPlane {
    /// The horizontal plane, which faces +Y.
    #[default]
    Xz,
    /// The plane that faces +Z.
    Xy,
    /// The plane that faces +X.
    Yz,
}

impl GridPlane {
    /// The two axes within it, and its normal.
    pub(crate) fn axes(self) -> [usize; 3] {
        match self {
            Self::Xz => [0, 2, 1],
            Self::Xy => [0, 1, 2],
            Self::Yz => [1, 2, 0],
        }
    }
}

/// An infinite grid with coloured axes. Every tenth line is stronger, and cells too small to see fade out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grid {
    /// The plane that it is parallel to.
    pub plane: GridPlane,
    /// How far it is from the origin along that plane's normal.
    pub offset: f64,
    /// The width of the finest cells, by default 1 m.
    pub spacing: f64,
    /// Linear colour and opacity, which exposure does not change.
    pub color: [f32; 4],
}

impl Default for Grid {
    fn default() -> Self {
        Self { plane: GridPlane::default(), offset: 0.0, spacing: 1.0, color: [0.3, 0.3, 0.3, 0.8] }
    }
}

impl Grid {
    pub(crate) fn check(&self) -> Result<(), String> {
        check_range("the grid's offset", &[self.offset as f32], f32::MIN..=f32::MAX)?;
        check_range("the grid's spacing", &[self.spacing as f32], 1e-18..=1e18)?;
        check_range("the grid's colour", &self.color, 0.0..=1.0)
    }
}

/// The outline around [selected](crate::Node::selected) nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SelectionStyle {
    /// A linear colour, which exposure does not change.
    pub color: [f32; 3],
    /// The width in pixels, up to 64. At 0 the view shows no selection.
    pub width: f32,
}

impl Default for SelectionStyle {
    fn default() -> Self {
        Self { color: [1.0, 0.35, 0.02], width: 2.5 }
    }
}

impl SelectionStyle {
    pub(crate) fn check(&self) -> Result<(), String> {
        check_range("the outline's colour", &self.color, 0.0..=1000.0)?;
        check_range("the outline's width", &[self.width], 0.0..=64.0)
    }
}

//! Editor overlays: the grid, the selection outline and the wireframe.

pub(crate) mod grid;
pub(crate) mod selection;
pub(crate) mod wireframe;

//! Mesh measurement, validation and repair.

mod report;
#[cfg(test)]
mod tests;
mod weld;
mod winding;

pub use report::MeshReport;
pub(super) use weld::weld_targets;

use super::triangle::Triangle;
use super::{Mesh, MeshError};

impl Mesh {
    /// The area of all triangles.
    pub fn area(&self) -> Result<f64, MeshError> {
        Ok(self.checked_faces()?.iter().fold(0.0, |sum, &face| sum + self.triangle(face).area_vector().norm()))
    }

    /// The signed volume of a closed mesh, which is negative if it faces inwards. For an open mesh it is the volume
    /// of the cone from the centre of its bounds.
    pub fn volume(&self) -> Result<f64, MeshError> {
        let apex = self.bounds().center().into();
        let cone = |triangle: Triangle| triangle.cone_volume(apex);
        Ok(self.checked_faces()?.iter().fold(0.0, |sum, &face| sum + cone(self.triangle(face))))
    }
}

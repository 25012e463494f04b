//! Triangulates polygons: convex ones as fans, and others by ear clipping.

use earcut::Earcut;
use nalgebra::{Vector2, Vector3};

/// The triangulator reuses its buffers from one polygon to the next.
#[derive(Default)]
pub(crate) struct Triangulator {
    earcut: Earcut<f64>,
    projected: Vec<[f64; 2]>,
    corners: Vec<u32>,
}

impl Triangulator {
    /// Triangles that cover `polygon` and are wound like it, as indices into it. The polygon may be
    /// concave, slightly bent, or touch itself to enclose a hole.
    pub fn triangulate(&mut self, polygon: &[[f64; 3]]) -> &[[u32; 3]] {
        self.corners.clear();
        if polygon.len() > 3 && self.project_to_plane(polygon) && !self.is_convex() {
            self.clip_ears();
        }
        if self.corners.is_empty() {
            self.corners.extend((2..polygon.len() as u32).flat_map(|corner| [0, corner - 1, corner]));
        }
        self.corners.as_chunks().0
    }

    /// Projects the polygon so that it runs anticlockwise. False if it has no area.
    fn project_to_plane(&mut self, polygon: &[[f64; 3]]) -> bool {
        // Offsets are relative to a corner, so that coordinates far from the origin cancel first.
        let offset = |point: &[f64; 3]| Vector3::from(*point) - Vector3::from(polygon[0]);
        let area: Vector3<f64> = polygon.windows(2).map(|edge| offset(&edge[0]).cross(&offset(&edge[1]))).sum();
        let axis = area.iamax();
        let project = |offset: Vector3<f64>| [offset[(axis + 1) % 3] * area[axis].signum(), offset[(axis + 2) % 3]];
        self.projected.clear();
        self.projected.extend(polygon.iter().map(offset).map(project));
        area.norm_squared().is_normal()
    }

    fn is_convex(&self) -> bool {
        let count = self.projected.len();
        (0..count).all(|corner| signed_area([0, 1, 2].map(|step| self.projected[(corner + step) % count])) > 0.0)
    }

    fn clip_ears(&mut self) {
        self.earcut.earcut(self.projected.iter().copied(), &[], &mut self.corners);
        for triangle in self.corners.as_chunks_mut::<3>().0 {
            if signed_area(triangle.map(|corner| self.projected[corner as usize])) < 0.0 {
                triangle.swap(1, 2);
            }
        }
    }
}

/// Twice a triangle's area, positive if it runs anticlockwise.
fn signed_area(corners: [[f64; 2]; 3]) -> f64 {
    let [a, b, c] = corners.map(Vector2::from);
    (b - a).perp(&(c - a))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn triangles_cover_the_area_once_from_any_start_in_any_plane() {
        let dart = vec![[0, 0], [2, 1], [4, 0], [2, 4]];
        let comb = vec![[0, 0], [3, 0], [5, 0], [5, 3], [4, 3], [4, 1], [1, 1], [1, 3], [1, 3], [0, 3]];
        let frame = vec![[0, 0], [3, 0], [3, 3], [0, 3], [0, 0], [1, 1], [1, 2], [2, 2], [2, 1], [1, 1]];
        let (x, y, z) = (Vector3::<f64>::x(), Vector3::y(), Vector3::z());
        for (mut projected, area) in [(dart, 6.0), (comb, 9.0), (frame, 8.0)] {
            for (right, up) in [(x, y), (y, x), (z, x), (-y, z), (x, (y + z).normalize())] {
                for _ in 0..projected.len() {
                    projected.rotate_left(1);
                    let place = |&[u, v]: &[i32; 2]| (right * f64::from(u) + up * f64::from(v)).add_scalar(4e6).into();
                    let polygon: Vec<[f64; 3]> = projected.iter().map(place).collect();
                    let signed_area = |triangle: &[u32; 3]| {
                        let [a, b, c] = triangle.map(|corner| Vector3::from(polygon[corner as usize]));
                        0.5 * (b - a).cross(&(c - a)).dot(&right.cross(&up))
                    };
                    let areas: Vec<_> = Triangulator::default().triangulate(&polygon).iter().map(signed_area).collect();
                    assert!(areas.iter().all(|&area| area >= 0.0), "{areas:?}");
                    assert!((areas.iter().sum::<f64>() - area).abs() < 1e-6, "{areas:?}");
                }
            }
        }
    }

    #[test]
    fn a_polygon_without_area_becomes_a_fan() {
        for value in [1.0, f64::NAN] {
            assert_eq!(Triangulator::default().triangulate(&[[value; 3]; 4]), [[0, 1, 2], [0, 2, 3]]);
        }
    }
}

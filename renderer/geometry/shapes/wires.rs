//! Lines, for guides and debugging. Draw them with [`Material::line`](crate::Material::line).

use std::f32::consts::TAU;

use nalgebra::Vector3;

use crate::geometry::{Mesh, Topology};
use crate::math::Bounds;

const CIRCLE_SEGMENTS: u8 = 64;

/// Separate lines, each between two points.
pub fn lines(ends: impl IntoIterator<Item = [[f32; 3]; 2]>) -> Mesh {
    let positions: Vec<_> = ends.into_iter().flatten().collect();
    let indices = (0..positions.len() as u32).collect();
    Mesh { topology: Topology::Lines, ..Mesh::new(positions, indices) }
}

/// A line through `points`, in their order.
pub fn polyline(points: &[[f32; 3]]) -> Mesh {
    lines(points.array_windows().copied())
}

/// The twelve edges of a box.
pub fn wire_box(bounds: &Bounds) -> Mesh {
    let corners = bounds.corners().map(|corner| corner.map(|value| value as f32));
    let edges = (0..8).flat_map(|corner| [1, 2, 4].map(|axis| (corner, corner | axis)));
    lines(edges.filter(|(from, to)| from != to && !bounds.is_empty()).map(|(from, to)| [corners[from], corners[to]]))
}

/// Three great circles of a sphere, one about each axis.
pub fn wire_sphere(radius: f32) -> Mesh {
    let point = |axis: usize, step: u8| {
        let (sin, cos) = (TAU * f32::from(step) / f32::from(CIRCLE_SEGMENTS)).sin_cos();
        std::array::from_fn(|part| radius * [0.0, cos, sin][(part + 3 - axis) % 3])
    };
    lines((0..3).flat_map(|axis| (0..CIRCLE_SEGMENTS).map(move |step| [point(axis, step), point(axis, step + 1)])))
}

/// An arrow with a head of four barbs.
pub fn arrow(from: [f32; 3], to: [f32; 3]) -> Mesh {
    let (tip, shaft) = (Vector3::from(to), Vector3::from(to) - Vector3::from(from));
    let across = shaft.cross(&Vector3::ith(shaft.iamin(), 1.0)).try_normalize(0.0).unwrap_or_default();
    let sides = [across * shaft.norm(), across.cross(&shaft)].into_iter().flat_map(|side| [side, -side]);
    lines(sides.map(|side| [to, (tip - 0.18 * shaft + 0.06 * side).into()]).chain([[from, to]]))
}

/// Arrows along +X, +Y and +Z, whose vertex colours are red, green and blue.
pub fn axes(length: f32) -> Mesh {
    let arrows = [0, 1, 2].map(|axis| arrow([0.0; 3], Vector3::ith(axis, length).into()).positions);
    let colors = [[0.9, 0.05, 0.05, 1.0], [0.1, 0.7, 0.05, 1.0], [0.05, 0.2, 1.0, 1.0]];
    let colors = colors.iter().flat_map(|&color| vec![color; arrows[0].len()]).collect();
    Mesh { colors, ..lines(arrows.concat().as_chunks().0.iter().copied()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length(mesh: &Mesh) -> f32 {
        mesh.validate().unwrap();
        mesh.positions.as_chunks().0.iter().map(|&[from, to]| (Vector3::from(to) - Vector3::from(from)).norm()).sum()
    }

    #[test]
    fn each_has_the_length_that_geometry_gives() {
        assert_eq!(length(&wire_box(&Bounds { min: [0.0; 3], max: [1.0, 2.0, 3.0] })), 24.0);
        assert_eq!(length(&polyline(&[[0.0; 3], [3.0, 4.0, 0.0], [3.0, 4.0, 1.0]])), 6.0);
        assert!((length(&wire_sphere(2.0)) / (6.0 * TAU) - 1.0).abs() < 1e-3);
        assert!((length(&axes(2.0)) - 6.0 * (1.0 + 4.0 * 0.18f32.hypot(0.06))).abs() < 1e-4);
        assert_eq!(
            length(&wire_box(&Bounds::EMPTY)) + length(&polyline(&[])) + length(&arrow([1.0; 3], [1.0; 3])),
            0.0
        );
    }
}

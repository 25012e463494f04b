//! Rectangles, and boxes made of six.

use std::f64::consts::FRAC_PI_4;

use nalgebra::Vector3;

use super::Tessellation;
use crate::geometry::Mesh;

/// A face of a box, given by the directions of its texture's u and v.
#[derive(Clone, Copy)]
struct Face {
    right: [f64; 3],
    down: [f64; 3],
}

const TOP: Face = Face { right: [1.0, 0.0, 0.0], down: [0.0, 0.0, 1.0] };
const BOTTOM: Face = Face { right: [1.0, 0.0, 0.0], down: [0.0, 0.0, -1.0] };
const FRONT: Face = Face { right: [1.0, 0.0, 0.0], down: [0.0, -1.0, 0.0] };
const BACK: Face = Face { right: [-1.0, 0.0, 0.0], down: [0.0, -1.0, 0.0] };
const RIGHT: Face = Face { right: [0.0, 0.0, -1.0], down: [0.0, -1.0, 0.0] };
const LEFT: Face = Face { right: [0.0, 0.0, 1.0], down: [0.0, -1.0, 0.0] };

/// A row or column of a face's vertices. A rounded box is every point at one distance from a
/// smaller box, its core.
#[derive(Clone, Copy, PartialEq)]
struct Line {
    /// Where it lies on the core.
    offset: f64,
    /// The tangent of the angle by which its normals lean.
    lean: f64,
    /// Its texture coordinate.
    fraction: f64,
}

/// A horizontal rectangle that faces +Y, with the top of its texture towards -Z.
pub fn plane(size: [f32; 2]) -> Mesh {
    grid(size, [1, 1])
}

/// An upright rectangle that faces +Z.
pub fn quad(size: [f32; 2]) -> Mesh {
    rectangle(FRONT, size, [1, 1])
}

/// A [`plane`] divided into `cells` along X and Z. Its vertices are in rows along X, from -Z to +Z.
pub fn grid(size: [f32; 2], cells: [u32; 2]) -> Mesh {
    rectangle(TOP, size, cells)
}

/// A box with sharp edges.
#[doc(alias("box", "cube"))]
pub fn cuboid(size: [f32; 3]) -> Mesh {
    six_faces(size, 0.0, |length| even_lines(length, 1))
}

impl Tessellation {
    /// See [`rounded_cuboid`](super::rounded_cuboid).
    pub fn rounded_cuboid(self, size: [f32; 3], radius: f32) -> Mesh {
        let radius = f64::from(size.iter().fold(radius, |radius, side| radius.min(0.5 * side)));
        if radius > 0.0 { six_faces(size, radius, |length| self.rounded_lines(length, radius)) } else { cuboid(size) }
    }

    /// Each face carries half of the rounding on either side of it.
    fn rounded_lines(self, length: f64, radius: f64) -> Vec<Line> {
        let segments = self.segments_in(FRAC_PI_4);
        let line = |side: f64, step: u32| {
            let offset = side * (0.5 * length - radius);
            let lean = side * (FRAC_PI_4 * f64::from(step) / f64::from(segments)).tan();
            Line { offset, lean, fraction: 0.5 + (offset + radius * lean) / length }
        };
        let mut lines: Vec<_> = (0..=segments).rev().map(|step| line(-1.0, step)).collect();
        lines.extend((0..=segments).map(|step| line(1.0, step)));
        // Where the rounding takes up the whole side, no flat part is left.
        lines.dedup();
        lines
    }
}

fn even_lines(length: f64, cells: u32) -> Vec<Line> {
    let cells = cells.max(1);
    let fractions = (0..=cells).map(|step| f64::from(step) / f64::from(cells));
    fractions.map(|fraction| Line { offset: (fraction - 0.5) * length, lean: 0.0, fraction }).collect()
}

fn rectangle(face: Face, size: [f32; 2], cells: [u32; 2]) -> Mesh {
    let mut mesh = Mesh::default();
    face.push(&mut mesh, [0, 1].map(|axis| even_lines(size[axis].into(), cells[axis])), 0.0, 0.0);
    mesh
}

fn six_faces(size: [f32; 3], radius: f64, lines: impl Fn(f64) -> Vec<Line>) -> Mesh {
    let length_along = |axis: Vector3<f64>| axis.abs().dot(&Vector3::from(size).cast());
    let mut mesh = Mesh::default();
    for face in [RIGHT, LEFT, TOP, BOTTOM, FRONT, BACK] {
        let lines = [face.right, face.down].map(|axis| lines(length_along(axis.into())));
        face.push(&mut mesh, lines, 0.5 * length_along(face.normal()) - radius, radius);
    }
    mesh
}

impl Face {
    fn normal(self) -> Vector3<f64> {
        Vector3::from(self.down).cross(&Vector3::from(self.right))
    }

    /// Adds this face of a core that reaches `depth` from the origin, grown by `radius`.
    fn push(self, mesh: &mut Mesh, [columns, rows]: [Vec<Line>; 2], depth: f64, radius: f64) {
        let (right, down, outward) = (Vector3::from(self.right), Vector3::from(self.down), self.normal());
        let (first, stride) = (mesh.positions.len() as u32, columns.len() as u32);
        for row in &rows {
            for column in &columns {
                let normal = (outward + right * column.lean + down * row.lean).normalize();
                let position = outward * depth + right * column.offset + down * row.offset + normal * radius;
                let tangent = (right - normal * normal.dot(&right)).normalize();
                mesh.positions.push(position.cast().into());
                mesh.normals.push(normal.cast().into());
                mesh.tangents.push(tangent.push(1.0).cast().into());
                mesh.uvs[0].push([column.fraction as f32, row.fraction as f32]);
            }
        }
        for row in 0..rows.len() as u32 - 1 {
            for above in (0..stride - 1).map(|column| first + row * stride + column) {
                let below = above + stride;
                mesh.indices.extend([above, below, below + 1, above, below + 1, above + 1]);
            }
        }
    }
}

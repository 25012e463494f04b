//! Triangulates tobj's polygons, fills in their normals, and groups them by object and material.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::normalize::Metadata;
use crate::geometry::{Mesh, NormalWeight, Topology, Triangulator, corner_normals};
use crate::math::Bounds;
use crate::math::color::linear_from_srgb;

/// The whole file's geometry.
pub struct Faces {
    parsed: tobj::Mesh,
    /// The value that stands for white in the file's vertex colours: 1 or 255.
    white: f64,
    /// The batches are ordered by object.
    pub batches: Vec<Batch>,
}

/// The faces of one object, material and topology, which become one mesh.
pub struct Batch {
    pub object: usize,
    pub material: usize,
    pub topology: Topology,
    corners: Vec<Corner>,
}

#[derive(Clone, Copy)]
struct Corner {
    /// The corner's position in tobj's index lists.
    source: u32,
    smoothing_group: u32,
    /// The normal is zero for lines and points.
    normal: [f32; 3],
}

impl Faces {
    pub fn new(parsed: tobj::Mesh, metadata: &Metadata) -> Self {
        // Light may be a little brighter than white, but only 8-bit colours go far past it.
        let white = if parsed.vertex_color.iter().any(|&value| value > 2.0) { 255.0 } else { 1.0 };
        let mut faces = Self { parsed, white, batches: Vec::new() };
        let mut batches = faces.triangulate(metadata);
        faces.fill_in_normals(&mut batches);
        faces.batches = batches;
        faces
    }

    fn triangulate(&self, metadata: &Metadata) -> Vec<Batch> {
        let mut batches: BTreeMap<_, Vec<Corner>> = BTreeMap::new();
        let (mut triangulator, mut polygon) = (Triangulator::default(), Vec::new());
        // tobj lists no arities if all faces are triangles.
        let mut arities = self.parsed.face_arities.iter().copied();
        let mut first = 0;
        for state in metadata.runs.iter().flat_map(|run| std::iter::repeat_n(run.state, run.face_count)) {
            let arity = arities.next().unwrap_or(3);
            let topology = match arity {
                1 => Topology::Points,
                2 => Topology::Lines,
                _ => Topology::Triangles,
            };
            let corners = batches.entry((state.object, state.material, topology)).or_default();
            let corner =
                |offset| Corner { source: first + offset, smoothing_group: state.smoothing_group, normal: [0.0; 3] };
            if arity <= 3 {
                corners.extend((0..arity).map(corner));
            } else {
                polygon.clear();
                polygon.extend((0..arity).map(|offset| self.position(&corner(offset))));
                corners.extend(triangulator.triangulate(&polygon).as_flattened().iter().copied().map(corner));
            }
            first += arity;
        }
        let batch = |((object, material, topology), corners)| Batch { object, material, topology, corners };
        batches.into_iter().map(batch).collect()
    }

    /// Computes missing normals across all batches, since a smoothing group does not end where the material does.
    fn fill_in_normals(&self, batches: &mut [Batch]) {
        let triangles = batches.iter_mut().filter(|batch| batch.topology == Topology::Triangles);
        let mut lacking: Vec<&mut Corner> = Vec::new();
        for triangle in triangles.flat_map(|batch| batch.corners.as_chunks_mut::<3>().0) {
            triangle.iter_mut().for_each(|corner| corner.normal = self.written_normal(corner).unwrap_or_default());
            if triangle.iter().any(|corner| corner.normal == [0.0; 3]) {
                lacking.extend(triangle);
            }
        }
        let shared =
            |corner: &Corner| (corner.smoothing_group != 0).then(|| (self.vertex(corner), corner.smoothing_group));
        let computed = corner_normals(
            lacking.len() / 3,
            NormalWeight::Angle,
            |index| self.position(lacking[index]),
            |index| shared(lacking[index]),
        );
        for (corner, normal) in lacking.into_iter().zip(computed).filter(|(corner, _)| corner.normal == [0.0; 3]) {
            corner.normal = normal;
        }
    }

    pub fn has_colors(&self, batch: &Batch) -> bool {
        batch.corners.iter().any(|corner| self.written_color(self.vertex(corner)).is_some())
    }

    pub fn bounds(&self, batch: &Batch) -> Bounds {
        let positions = batch.corners.iter().map(|corner| self.position(corner));
        Bounds::around(positions.filter(|position| position.iter().all(|value| value.is_finite())))
    }

    /// The batch's mesh, with its positions relative to `origin`.
    pub fn mesh(&self, batch: &Batch, origin: [f64; 3]) -> Mesh {
        let mut mesh = Mesh { topology: batch.topology, ..Mesh::default() };
        let (has_colors, uvs) = (self.has_colors(batch), self.parsed.texcoords.as_chunks::<2>().0);
        let mut known = FxHashMap::default();
        for corner in &batch.corners {
            let (vertex, uv) = (self.vertex(corner), self.parsed.texcoord_indices.get(corner.source as usize).copied());
            let index =
                *known.entry((vertex, uv, corner.normal.map(|value| (value + 0.0).to_bits()))).or_insert_with(|| {
                    let position = self.position(corner);
                    mesh.positions.push(std::array::from_fn(|axis| (position[axis] - origin[axis]) as f32));
                    mesh.normals.extend((batch.topology == Topology::Triangles).then_some(corner.normal));
                    // OBJ's v grows upwards.
                    mesh.uvs[0].extend(uv.map(|uv| uvs[uv as usize]).map(|[u, v]| [u as f32, (1.0 - v) as f32]));
                    mesh.colors.extend(has_colors.then(|| self.color(vertex)));
                    mesh.positions.len() as u32 - 1
                });
            mesh.indices.push(index);
        }
        mesh
    }

    fn vertex(&self, corner: &Corner) -> u32 {
        self.parsed.indices[corner.source as usize]
    }

    fn position(&self, corner: &Corner) -> [f64; 3] {
        self.parsed.positions.as_chunks().0[self.vertex(corner) as usize]
    }

    fn written_normal(&self, corner: &Corner) -> Option<[f32; 3]> {
        let index = *self.parsed.normal_indices.get(corner.source as usize)?;
        let normal = self.parsed.normals.as_chunks().0[index as usize].map(|value| value as f32);
        normal.iter().all(|value| value.is_finite()).then_some(normal)
    }

    fn written_color(&self, vertex: u32) -> Option<[f64; 3]> {
        self.parsed.vertex_color.as_chunks().0.get(vertex as usize).copied().filter(|color| *color != [-1.0; 3])
    }

    /// Scanners and sculpting programs write the colours that they show, which are sRGB.
    fn color(&self, vertex: u32) -> [f32; 4] {
        let linear = |value: f64| linear_from_srgb((value / self.white).clamp(0.0, 1.0) as f32);
        let [red, green, blue] = self.written_color(vertex).map_or([1.0; 3], |color| color.map(linear));
        [red, green, blue, 1.0]
    }
}

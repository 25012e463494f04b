//! Per-corner (face-varying) attributes, which let edits preserve seams and hard edges.

use std::array::from_fn;

use super::Mesh;
use super::triangle::Point;
use super::welded::{bits, deduplicate};

/// A vertex's shading attributes, except its tangent. An attribute that the mesh lacks is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Corner {
    pub normal: [f32; 3],
    /// Both sets of texture coordinates, and the colour.
    pub uvs_and_color: [f32; 8],
}

impl Corner {
    pub fn of(mesh: &Mesh, vertex: u32) -> Self {
        fn or_zero<T: Copy + Default>(attribute: &[T], vertex: u32) -> T {
            attribute.get(vertex as usize).copied().unwrap_or_default()
        }
        let ([u, v], [s, t]) = (or_zero(&mesh.uvs[0], vertex), or_zero(&mesh.uvs[1], vertex));
        let [red, green, blue, alpha] = or_zero(&mesh.colors, vertex);
        Self { normal: or_zero(&mesh.normals, vertex), uvs_and_color: [u, v, s, t, red, green, blue, alpha] }
    }

    /// The mean of two corners does not depend on their order, so neighbouring faces get equal attributes.
    pub fn mean(corners: &[Self]) -> Self {
        let mean =
            |value: &dyn Fn(&Self) -> f32| corners.iter().map(|corner| value(corner) / corners.len() as f32).sum();
        let normal = nalgebra::Vector3::from_fn(|axis, _| mean(&|corner| corner.normal[axis]));
        let normal = normal.try_normalize(0.0).map_or(corners[0].normal, Into::into);
        Self { normal, uvs_and_color: from_fn(|channel| mean(&|corner| corner.uvs_and_color[channel])) }
    }
}

/// The name, attribute set and settings of a source mesh, for rebuilding a [`Mesh`] from corners.
#[derive(Clone, Debug, Default)]
pub(super) struct MeshLayout {
    name: String,
    pub has_normals: bool,
    has_uvs: [bool; 2],
    has_colors: bool,
    levels_of_detail: bool,
}

impl MeshLayout {
    pub fn of(mesh: &Mesh) -> Self {
        let has_uvs = mesh.uvs.each_ref().map(|uvs| !uvs.is_empty());
        Self {
            name: mesh.name.clone(),
            has_normals: !mesh.normals.is_empty(),
            has_uvs,
            has_colors: !mesh.colors.is_empty(),
            levels_of_detail: mesh.levels_of_detail,
        }
    }

    /// Builds an indexed mesh from `corners`, three to a triangle. Each corner has an index into `points`.
    pub fn mesh(&self, points: &[Point], corners: &[(u32, Corner)]) -> Mesh {
        let normal = |corner: &Corner| self.has_normals.then(|| bits(corner.normal));
        let (indices, firsts) =
            deduplicate(corners.iter().map(|(point, corner)| (*point, normal(corner), bits(corner.uvs_and_color))));
        let mut mesh =
            Mesh { name: self.name.clone(), indices, levels_of_detail: self.levels_of_detail, ..Mesh::default() };
        for (point, Corner { normal, uvs_and_color }) in firsts.into_iter().map(|first| corners[first as usize]) {
            let [u, v, s, t, color @ ..] = uvs_and_color;
            mesh.positions.push(points[point as usize].cast().into());
            mesh.normals.extend(self.has_normals.then_some(normal));
            mesh.uvs[0].extend(self.has_uvs[0].then_some([u, v]));
            mesh.uvs[1].extend(self.has_uvs[1].then_some([s, t]));
            mesh.colors.extend(self.has_colors.then_some(color));
        }
        mesh
    }
}

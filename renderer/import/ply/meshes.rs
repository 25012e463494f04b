//! Builds meshes from a PLY file's elements.

use std::collections::BTreeMap;

use super::contents::Contents;
use crate::geometry::{Mesh, Topology, Triangulator};
use crate::import::support::Load;
use crate::import::support::plain::recenter;

/// A mesh, and the number of its texture.
type Textured = (Mesh, usize);

/// A face's number, and a place in the list of all corners.
type Corner = [u32; 2];

/// Returns the origin that the meshes are relative to. A file with neither faces nor edges is a
/// cloud of points.
pub fn build(mut contents: Contents, load: &Load) -> Result<([f64; 3], Vec<Textured>), String> {
    load.check_vertices(contents.corners.len())?;
    let triangles = triangulate(&contents);
    let (origin, positions) = recenter(&contents.positions);
    let Contents { normals, uvs, colors, .. } = &mut contents;
    let (normals, uvs, colors) = (std::mem::take(normals), std::mem::take(uvs), std::mem::take(colors));
    let vertices = Mesh { positions, normals, uvs: [uvs, Vec::new()], colors, ..Mesh::default() };

    let mut meshes = Vec::new();
    if !contents.edges.is_empty() {
        let indices = std::mem::take(&mut contents.edges);
        meshes.push((Mesh { topology: Topology::Lines, indices, normals: Vec::new(), ..vertices.clone() }, 0));
    }
    let shares_vertices = contents.corner_uvs.is_empty() && contents.face_colors.is_empty() && triangles.len() == 1;
    if triangles.is_empty() && meshes.is_empty() {
        let indices = (0..vertices.positions.len() as u32).collect();
        meshes.push((Mesh { topology: Topology::Points, indices, ..vertices }, 0));
    } else if let Some((&texture, corners)) = triangles.first_key_value().filter(|_| shares_vertices) {
        let indices = corners.iter().map(|&[_, corner]| contents.corners[corner as usize]).collect();
        meshes.push((Mesh { indices, ..vertices }, texture));
    } else {
        meshes.extend(triangles.iter().map(|(&texture, corners)| (unshared(&vertices, &contents, corners), texture)));
    }
    Ok((origin, meshes))
}

/// The corners of all triangles, by texture.
fn triangulate(contents: &Contents) -> BTreeMap<usize, Vec<Corner>> {
    let (mut triangles, mut first) = (BTreeMap::<_, Vec<_>>::new(), 0);
    let (mut triangulator, mut polygon) = (Triangulator::default(), Vec::new());
    for (face, number) in contents.faces.iter().zip(0..) {
        let offsets = if face.corner_count == 3 {
            &[0, 1, 2]
        } else {
            let vertices = &contents.corners[first as usize..][..face.corner_count as usize];
            polygon.clear();
            polygon.extend(vertices.iter().map(|&vertex| contents.positions[vertex as usize]));
            triangulator.triangulate(&polygon).as_flattened()
        };
        triangles.entry(face.texture.into()).or_default().extend(offsets.iter().map(|offset| [number, first + offset]));
        first += face.corner_count;
    }
    triangles
}

/// Builds a mesh with a vertex for each corner, so that it can take per-face and per-corner attributes.
fn unshared(vertices: &Mesh, contents: &Contents, corners: &[Corner]) -> Mesh {
    /// The result is empty if `values` is.
    fn gather<T: Copy>(values: &[T], places: impl Iterator<Item = u32>, absent: T) -> Vec<T> {
        let places = places.take(if values.is_empty() { 0 } else { usize::MAX });
        places.map(|place| values.get(place as usize).copied().unwrap_or(absent)).collect()
    }
    let part = |part: usize| corners.iter().map(move |corner| corner[part]);
    let by_vertex = || part(1).map(|corner| contents.corners[corner as usize]);
    let uvs = match &contents.corner_uvs[..] {
        [] => gather(&vertices.uvs[0], by_vertex(), [0.0; 2]),
        uvs => gather(uvs, part(1), [0.0; 2]),
    };
    let colors = match &vertices.colors[..] {
        [] => gather(&contents.face_colors, part(0), [1.0; 4]),
        colors => gather(colors, by_vertex(), [1.0; 4]),
    };
    Mesh {
        positions: gather(&vertices.positions, by_vertex(), [0.0; 3]),
        normals: gather(&vertices.normals, by_vertex(), [0.0; 3]),
        uvs: [uvs, Vec::new()],
        colors,
        indices: (0..corners.len() as u32).collect(),
        ..Mesh::default()
    }
}

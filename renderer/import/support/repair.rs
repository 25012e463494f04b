//! Repairs an imported mesh, and completes its normals and tangents.

use super::Warnings;
use crate::geometry::{Mesh, MeshError, Topology};

/// Repairs values that are not finite and directions that are not of unit length, and computes
/// missing normals. `normal_mapped` is the set of texture coordinates that needs tangents, if any.
///
/// The attributes must be equally long, and the indices must name vertices.
pub fn finish_mesh(mesh: &mut Mesh, normal_mapped: Option<u8>, warnings: &mut Warnings) -> Result<(), MeshError> {
    remove_non_finite_vertices(mesh, warnings);
    mesh.uvs.iter_mut().for_each(|uvs| replace_non_finite("texture coordinates", uvs, 0.0, warnings));
    replace_non_finite("colours", &mut mesh.colors, 1.0, warnings);

    if !normalize(&mut mesh.tangents) {
        warnings.add("some tangents have no direction, so all were replaced");
        mesh.tangents = Vec::new();
    }
    if !normalize(&mut mesh.normals) {
        warnings.add("some normals have no direction, and were replaced");
        replace_zero_normals(mesh);
    }
    if mesh.normals.is_empty() {
        mesh.tangents = Vec::new();
        // Flat normals of the rest pose would be wrong in any other, so shading finds them.
        if mesh.can_deform() {
            return Ok(());
        }
        mesh.compute_flat_normals()?;
    }
    match normal_mapped {
        Some(set) if mesh.tangents.is_empty() && !mesh.uvs[usize::from(set)].is_empty() => mesh.compute_tangents(set),
        _ => Ok(()),
    }
}

/// There is no early exit, so that the loop vectorises.
fn all_finite(values: &[f32]) -> bool {
    values.iter().fold(true, |finite, value| finite & value.is_finite())
}

fn remove_non_finite_vertices(mesh: &mut Mesh, warnings: &mut Warnings) {
    if all_finite(mesh.positions.as_flattened()) {
        return;
    }
    warnings.add("some positions are not finite, and what uses them was left out");
    let is_whole = |corners: &&[u32]| corners.iter().all(|&index| all_finite(&mesh.positions[index as usize]));
    mesh.indices = mesh.indices.chunks(mesh.topology.corner_count()).filter(is_whole).flatten().copied().collect();
    // The unused vertices are moved to where they do not affect the bounds.
    let inside = mesh.indices.first().map_or([0.0; 3], |&index| mesh.positions[index as usize]);
    mesh.positions.iter_mut().filter(|position| !all_finite(*position)).for_each(|position| *position = inside);
}

fn replace_non_finite<const N: usize>(name: &str, values: &mut [[f32; N]], replacement: f32, warnings: &mut Warnings) {
    if !all_finite(values.as_flattened()) {
        warnings.add(format_args!("some {name} are not finite, and were set to {replacement}"));
        values.as_flattened_mut().iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = replacement);
    }
}

/// Normalises x, y and z. A vector without a direction becomes zero, and makes the result false.
fn normalize<const N: usize>(directions: &mut [[f32; N]]) -> bool {
    let mut all_usable = true;
    for direction in directions {
        let square: f32 = direction[..3].iter().map(|value| value * value).sum();
        if !(square.is_normal() && all_finite(direction)) {
            *direction = [0.0; N];
            all_usable = false;
        } else if (square - 1.0).abs() > 1e-4 {
            direction[..3].iter_mut().for_each(|value| *value /= square.sqrt());
        }
    }
    all_usable
}

/// Each normal that is zero becomes the mean of its triangles', weighted by area.
fn replace_zero_normals(mesh: &mut Mesh) {
    if mesh.topology != Topology::Triangles || mesh.normals.iter().all(|normal| *normal == [0.0; 3]) {
        mesh.normals = Vec::new();
        return;
    }
    mesh.fill_missing_normals();
}

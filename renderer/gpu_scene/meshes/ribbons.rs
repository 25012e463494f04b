//! Wide lines as quads ("ribbons"), which `vertex.glsl` expands in screen space. Many devices, all of Apple's among
//! them, cannot rasterise a line wider than a pixel.

use nalgebra::Vector3;

use crate::geometry::{Mesh, MorphOffset, MorphTarget};

/// Returns four unexpanded vertices for each line of a valid mesh. A tangent's xyz points out of the line at that
/// end, and its w is the side that the vertex moves to.
pub(crate) fn ribbons(lines: &Mesh) -> Mesh {
    let ends = lines.indices.as_chunks::<2>().0;
    fn twice<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
        indices.iter().filter_map(|&index| values.get(index as usize)).flat_map(|&value| [value; 2]).collect()
    }
    let outward_tangents = |&[from, to]: &[u32; 2]| {
        let [from, to] = [from, to].map(|index| Vector3::from(lines.positions[index as usize]).cast::<f64>());
        let along = (to - from).try_normalize(0.0).unwrap_or(Vector3::x()).cast::<f32>();
        [(-along, 1.0), (-along, -1.0), (along, 1.0), (along, -1.0)]
            .map(|(direction, side)| direction.push(side).into())
    };
    // The two ends have opposite tangents, so their sides are swapped.
    let triangles = (0..ends.len() as u32).flat_map(|line| [0, 1, 2, 0, 2, 3].map(|corner| 4 * line + corner));
    Mesh {
        name: lines.name.clone(),
        topology: lines.topology,
        normals: twice(&lines.normals, &lines.indices),
        tangents: ends.iter().flat_map(outward_tangents).collect(),
        uvs: lines.uvs.each_ref().map(|set| twice(set, &lines.indices)),
        colors: twice(&lines.colors, &lines.indices),
        influences: twice(&lines.influences, &lines.indices),
        morph_targets: lines.morph_targets.iter().map(|target| ribbon_target(lines, target)).collect(),
        ..Mesh::new(twice(&lines.positions, &lines.indices), triangles.collect())
    }
}

/// Converts a morph target. One that moves the ends of a line rotates its tangents too.
fn ribbon_target(lines: &Mesh, target: &MorphTarget) -> MorphTarget {
    let mut sums = vec![[Vector3::<f32>::zeros(); 2]; lines.positions.len()];
    for offset in &target.offsets {
        let [position, normal] = sums[offset.vertex as usize];
        sums[offset.vertex as usize] =
            [position + Vector3::from(offset.position), normal + Vector3::from(offset.normal)];
    }
    let offsets = lines.indices.as_chunks::<2>().0.iter().zip(0..).flat_map(|(ends, line): (_, u32)| {
        let [from, to] = ends.map(|index| Vector3::from(lines.positions[index as usize]));
        let moves = ends.map(|index| sums[index as usize]);
        let tangent_delta = (moves[1][0] - moves[0][0]) / (to - from).norm().max(1e-12);
        [0, 1, 2, 3].map(|corner: u32| {
            let [position, normal] = moves[corner as usize / 2].map(Into::into);
            MorphOffset {
                vertex: 4 * line + corner,
                position,
                normal,
                tangent: if corner < 2 { -tangent_delta } else { tangent_delta }.into(),
            }
        })
    });
    MorphTarget::new("", offsets)
}

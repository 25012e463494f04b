//! Flips a mesh, and makes its winding consistent.

use crate::geometry::triangle::widen;
use crate::geometry::welded::WeldedMesh;
use crate::geometry::{Mesh, MeshError};

impl Mesh {
    /// Turns the mesh inside out: its winding, its normals and the sign of its tangents.
    pub fn flip(&mut self) -> Result<(), MeshError> {
        self.checked_faces()?;
        self.indices.as_chunks_mut::<3>().0.iter_mut().for_each(|face| face.swap(1, 2));
        self.normals.as_flattened_mut().iter_mut().for_each(|value| *value = -*value);
        self.tangents.iter_mut().for_each(|tangent| tangent[3] = -tangent[3]);
        self.flip_morph_normals(|_| true);
        Ok(())
    }

    /// Makes the winding consistent, and returns how many triangles it flipped. A closed component then faces
    /// outwards, and an open one as most of its area did. Normals that point behind a flipped triangle flip with
    /// it, and the tangents are dropped if any does.
    ///
    /// Components end at edges with more than two triangles. A non-orientable one, like a Möbius strip, is an error
    /// and leaves the mesh as it was.
    pub fn orient(&mut self) -> Result<usize, MeshError> {
        let flipped = faces_to_flip(&WeldedMesh::new(self)?)?;
        let faces = self.indices.as_chunks_mut::<3>().0.iter_mut();
        faces.zip(&flipped).filter(|(_, flipped)| **flipped).for_each(|(face, _)| face.swap(1, 2));
        let count = flipped.iter().filter(|&&flipped| flipped).count();
        if count > 0 && !self.normals.is_empty() {
            let is_behind = |corner: usize| {
                let front = self.triangle(self.indices.as_chunks().0[corner / 3]).area_vector();
                flipped[corner / 3] && widen(self.normals[self.indices[corner] as usize]).dot(&front) < 0.0
            };
            let behind: Vec<_> = (0..self.indices.len()).map(is_behind).collect();
            let behind = self.split_by(behind, false);
            self.flip_morph_normals(|vertex| behind[vertex]);
            for (normal, _) in self.normals.iter_mut().zip(behind).filter(|(_, behind)| *behind) {
                *normal = normal.map(|value| -value);
                self.tangents = Vec::new();
            }
        }
        Ok(count)
    }

    fn flip_morph_normals(&mut self, is_flipped: impl Fn(usize) -> bool) {
        let offsets = self.morph_targets.iter_mut().flat_map(|target| &mut target.offsets);
        offsets.filter(|it| is_flipped(it.vertex as usize)).for_each(|it| it.normal = it.normal.map(|value| -value));
    }
}

fn faces_to_flip(surface: &WeldedMesh) -> Result<Vec<bool>, MeshError> {
    let mut across = vec![None; surface.corners.len()];
    for sides in surface.edges().iter() {
        if let &[one, other] = sides {
            (across[one], across[other]) = (Some(other), Some(one));
        }
    }
    let (mut flipped, mut seen) = (vec![false; across.len() / 3], vec![false; across.len() / 3]);
    for start in surface.faces() {
        if std::mem::replace(&mut seen[start], true) {
            continue;
        }
        let (mut component, mut visited, mut is_closed) = (vec![start], 0, true);
        while let Some(&face) = component.get(visited) {
            visited += 1;
            for (side, &other) in across.iter().enumerate().skip(3 * face).take(3) {
                is_closed &= other.is_some();
                let Some(other) = other else { continue };
                let must_flip = flipped[face] != (surface.ends(side) == surface.ends(other));
                if !std::mem::replace(&mut seen[other / 3], true) {
                    flipped[other / 3] = must_flip;
                    component.push(other / 3);
                } else if flipped[other / 3] != must_flip {
                    return Err(MeshError::OneSided { edge: surface.end_vertices(side) });
                }
            }
        }
        let apex = surface.triangle(start).0[0];
        let vote = |&face: &usize| {
            let triangle = surface.triangle(face);
            let weight = if is_closed { triangle.cone_volume(apex) } else { triangle.area_vector().norm() };
            if flipped[face] { -weight } else { weight }
        };
        if component.iter().map(vote).sum::<f64>() < 0.0 {
            component.iter().for_each(|&face| flipped[face] ^= true);
        }
    }
    Ok(flipped)
}

//! Converts per-corner attributes to per-vertex ones, by splitting vertices.

use super::{Mesh, MorphOffset};

/// Only this many copies are searched for an equal value, so that the centre of a huge fan takes linear time.
const MAX_SEARCHED_COPIES: usize = 8;

impl Mesh {
    /// Splits each vertex whose corners disagree, and returns an attribute for the new vertices.
    /// Vertices that no corner uses get `unused`. The mesh must be valid.
    pub(super) fn split_by<T: Copy + PartialEq>(
        &mut self,
        corner_values: impl IntoIterator<Item = T>,
        unused: T,
    ) -> Vec<T> {
        let mut values = vec![None; self.positions.len()];
        // Each vertex heads a list of its copies, the newest first.
        let mut next_copy: Vec<Option<u32>> = vec![None; values.len()];
        let mut originals = Vec::new();
        for (index, value) in self.indices.iter_mut().zip(corner_values) {
            let vertex = *index as usize;
            values[vertex].get_or_insert(value);
            let copies = std::iter::successors(Some(*index), |&copy| next_copy[copy as usize]);
            let equal = copies.take(MAX_SEARCHED_COPIES).find(|&copy| values[copy as usize] == Some(value));
            *index = equal.unwrap_or_else(|| {
                let copy = values.len() as u32;
                let older = next_copy[vertex].replace(copy);
                next_copy.push(older);
                values.push(Some(value));
                originals.push(vertex);
                copy
            });
        }
        append_copies(&mut self.positions, &originals);
        append_copies(&mut self.normals, &originals);
        append_copies(&mut self.tangents, &originals);
        append_copies(&mut self.colors, &originals);
        self.uvs.iter_mut().for_each(|uvs| append_copies(uvs, &originals));
        append_copies(&mut self.influences, &originals);
        for target in &mut self.morph_targets {
            for index in 0..target.offsets.len() {
                let offset = target.offsets[index];
                let copies = std::iter::successors(next_copy[offset.vertex as usize], |&copy| next_copy[copy as usize]);
                target.offsets.extend(copies.map(|vertex| MorphOffset { vertex, ..offset }));
            }
        }
        values.into_iter().map(|value| value.unwrap_or(unused)).collect()
    }
}

fn append_copies<T: Copy>(attribute: &mut Vec<T>, originals: &[usize]) {
    if !attribute.is_empty() {
        attribute.reserve_exact(originals.len());
        originals.iter().for_each(|&original| attribute.push(attribute[original]));
    }
}

//! Generates levels of detail (LOD) with meshoptimizer's simplifier. Every level indexes the full mesh's vertices.

use std::array::from_fn;

use meshopt::{SimplifyOptions, VertexDataAdapter};

use super::corner::Corner;
use super::{Bvh, Mesh, Threads, Topology, widen};

const MAX_LEVELS: usize = 12;
/// Below this, another draw costs more than the triangles that it saves.
const MIN_TRIANGLES: usize = 24;
/// The simplifier's weights for the normal, the two sets of texture coordinates and the colour.
const ATTRIBUTE_WEIGHTS: [f32; 11] = [0.5, 0.5, 0.5, 10.0, 10.0, 10.0, 10.0, 1.0, 1.0, 1.0, 1.0];

pub(crate) struct Lod {
    pub indices: Vec<u32>,
    /// The geometric error against the full mesh, in the mesh's units.
    pub error: f32,
}

impl Mesh {
    /// Builds the LOD chain of a valid mesh. Each level has about half the triangles of the one before, and no less
    /// error.
    pub(crate) fn build_lods(&self) -> Vec<Lod> {
        let mut levels = Vec::<Lod>::new();
        if !self.levels_of_detail || self.topology != Topology::Triangles || self.can_deform() {
            return levels;
        }
        let _span = tracing::info_span!("make levels of detail").entered();
        let Ok(positions) = VertexDataAdapter::new(bytemuck::cast_slice(&self.positions), 12, 0) else { return levels };
        let (attributes, locks) = (self.shading_attributes(), vec![false; self.positions.len()]);
        let full = Bvh::of_valid(self, Threads::Pool);
        while levels.len() < MAX_LEVELS {
            let (finer, finer_error) = levels.last().map_or((&self.indices, 0.0), |it| (&it.indices, it.error));
            if finer.len() < 2 * 3 * MIN_TRIANGLES {
                break;
            }
            let mut estimate = 0.0;
            // Borders are locked, so that no crack opens between the parts of one model.
            let mut indices = meshopt::simplify_with_attributes_and_locks(
                finer,
                &positions,
                attributes.as_flattened(),
                &ATTRIBUTE_WEIGHTS,
                size_of_val(&ATTRIBUTE_WEIGHTS),
                &locks,
                finer.len() / 6 * 3,
                f32::MAX,
                SimplifyOptions::LockBorder | SimplifyOptions::ErrorAbsolute,
                Some(&mut estimate),
            );
            if indices.is_empty() || indices.len() > finer.len() / 4 * 3 {
                break;
            }
            meshopt::optimize_vertex_cache_in_place(&mut indices, self.positions.len());
            // meshoptimizer's estimate includes the attributes, but it is a mean, and would let a thin spike
            // vanish.
            let error = self.hausdorff_distance(&full, &indices).max(estimate).max(finer_error);
            levels.push(Lod { indices, error });
        }
        levels
    }

    fn shading_attributes(&self) -> Vec<[f32; ATTRIBUTE_WEIGHTS.len()]> {
        let of_corner =
            |Corner { normal, uvs_and_color }| from_fn(|at| *normal.get(at).unwrap_or_else(|| &uvs_and_color[at - 3]));
        (0..self.positions.len() as u32).map(|vertex| of_corner(Corner::of(self, vertex))).collect()
    }

    /// Estimates the Hausdorff distance, by sampling the dropped vertices and the new triangles' centroids and edge
    /// midpoints.
    fn hausdorff_distance(&self, full: &Bvh, indices: &[u32]) -> f32 {
        let coarse = Bvh::of_valid(&Mesh::new(self.positions.clone(), indices.to_vec()), Threads::Pool);
        let mut is_dropped = vec![false; self.positions.len()];
        self.indices.iter().for_each(|&vertex| is_dropped[vertex as usize] = true);
        indices.iter().for_each(|&vertex| is_dropped[vertex as usize] = false);
        let dropped = self.positions.iter().zip(is_dropped).filter(|&(_, is_dropped)| is_dropped);
        let middles = indices.as_chunks::<3>().0.iter().flat_map(|corners| {
            let [a, b, c] = corners.map(|vertex| widen(self.positions[vertex as usize]));
            [(a + b + c) / 3.0, (a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0]
        });
        let points = dropped.map(|(&at, _)| (&coarse, widen(at))).chain(middles.map(|at| (full, at)));
        let distances = points.filter_map(|(surface, at)| surface.closest_point(at.into(), f64::INFINITY));
        distances.fold(0.0, |max, nearest| f64::max(max, nearest.distance)) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::shapes::{self, Tessellation};

    #[test]
    fn each_level_of_a_ball_is_within_its_error_of_the_ball() {
        let ball = Mesh { levels_of_detail: true, ..Tessellation::new(64).sphere(2.0) };
        let depth = |indices: &[u32]| {
            let points = indices.as_chunks::<3>().0.iter().flat_map(|corners| {
                let [a, b, c] = corners.map(|vertex| widen(ball.positions[vertex as usize]));
                let steps = (0..=12).flat_map(|u| (0..=12 - u).map(move |v| (f64::from(u), f64::from(v))));
                steps.map(move |(u, v)| a + ((b - a) * u + (c - a) * v) / 12.0)
            });
            points.map(|point| 2.0 - point.norm()).fold(0.0, f64::max)
        };
        let levels = ball.build_lods();
        assert!(levels.len() >= 4, "{}", levels.len());
        for Lod { indices, error } in &levels {
            assert!(depth(indices) <= f64::from(*error) + depth(&ball.indices), "{} over {error}", depth(indices));
        }
    }

    #[test]
    fn a_spike_is_kept_or_counts_in_full() {
        let mut sheet = Mesh { levels_of_detail: true, ..shapes::grid([1.0; 2], [40; 2]) };
        let tip = 20 * 41 + 20;
        sheet.positions[tip][1] = 0.01;
        let levels = sheet.build_lods();
        assert!(!levels.is_empty());
        assert!(levels.iter().all(|level| level.indices.contains(&(tip as u32)) || level.error >= 0.0099));
    }
}

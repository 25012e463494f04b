//! Laplacian and Taubin smoothing.

use rayon::prelude::*;

use crate::geometry::triangle::Point;
use crate::geometry::welded::WeldedMesh;
use crate::geometry::{Mesh, MeshError};

/// λ is how far a step moves a vertex towards the mean of its neighbours.
const LAMBDA: f64 = 0.5;
/// Taubin's pass-band frequency. The filter attenuates higher ones.
const PASS_BAND: f64 = 0.05;

impl Mesh {
    /// Moves each vertex halfway to the mean of its neighbours, `steps` times, which also shrinks the
    /// mesh. Boundaries and non-manifold edges stay, and seams stay closed. Normals become smooth.
    pub fn smooth_laplacian(&mut self, steps: u32) -> Result<(), MeshError> {
        self.smooth(steps, &[LAMBDA])
    }

    /// Like [`Self::smooth_laplacian`], but follows each step with one back that keeps the volume
    /// (Taubin, "A Signal Processing Approach to Fair Surface Design", 1995).
    pub fn smooth_taubin(&mut self, steps: u32) -> Result<(), MeshError> {
        self.smooth(steps, &[LAMBDA, 1.0 / (PASS_BAND - 1.0 / LAMBDA)])
    }

    fn smooth(&mut self, steps: u32, factors: &[f64]) -> Result<(), MeshError> {
        let surface = WeldedMesh::new(self)?;
        if steps == 0 || self.indices.is_empty() {
            return Ok(());
        }
        let (mut neighbors, mut is_locked) =
            (vec![Vec::new(); surface.points.len()], vec![false; surface.points.len()]);
        for sides in surface.edges().iter() {
            let [a, b] = surface.ends(sides[0]);
            for (end, other) in [(a, b), (b, a)] {
                neighbors[end as usize].push(other);
                is_locked[end as usize] |= sides.len() != 2;
            }
        }
        let (mut points, mut moved) = (surface.points, Vec::new());
        for &factor in (0..steps).flat_map(|_| factors) {
            let step = |(point, around): (usize, &Vec<u32>)| {
                if is_locked[point] || around.is_empty() {
                    return points[point];
                }
                let sum: Point = around.iter().map(|&other| points[other as usize]).sum();
                points[point].lerp(&(sum / around.len() as f64), factor)
            };
            neighbors.par_iter().enumerate().with_min_len(4096).map(step).collect_into_vec(&mut moved);
            std::mem::swap(&mut points, &mut moved);
        }
        self.positions = surface.point_of_vertex.iter().map(|&point| points[point as usize].cast().into()).collect();
        if self.normals.is_empty() { self.validate() } else { self.compute_smooth_normals() }
    }
}

//! A cloth's distance constraints on the device, and the solver parameters that follow from them.

use nalgebra::Vector3;

use super::storage::Storage;
use crate::geometry::{ClothTopology, ConstraintKind};
use crate::gpu::Result;
use crate::graph::Graph;
use crate::scene::{Cloth, ClothSolver, Dynamics};
use crate::shaders::{ClothParticle, DistanceConstraint};

/// Each particle's constraints and triangle fan, in compressed sparse row (CSR) form.
pub(super) struct GpuClothTopology {
    pub rest_positions: Storage<[f32; 4]>,
    pub particle_of_vertex: Storage<u32>,
    pub constraint_starts: Storage<u32>,
    pub constraints: Storage<DistanceConstraint>,
    pub fan_starts: Storage<u32>,
    pub fans: Storage<[u32; 2]>,
    /// The mean length of an edge.
    pub spacing: f32,
    /// The distance from the centroid to the farthest particle.
    extent: f32,
    /// For each particle, its count of each kind of constraint times its inverse mass. Consecutive duplicates are
    /// removed.
    counts_per_mass: Vec<Vector3<f32>>,
}

/// The parameters of a substep. `solve_cloth.comp` describes each.
#[derive(Clone, Copy, Default)]
pub(super) struct SolverParameters {
    pub substeps: u32,
    pub compliances: [f32; 3],
    pub priorities: [f32; 3],
    pub mass_splitting: f32,
    pub look_ahead: f32,
}

impl GpuClothTopology {
    /// Uploads the constraints, and also returns the particles in their rest state.
    pub fn new(graph: &mut Graph, topology: &ClothTopology) -> Result<(Self, Vec<ClothParticle>)> {
        let count = topology.positions.len();
        let (mut constraints, mut fans) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let (mut counts, mut edges) = (vec![Vector3::<f32>::zeros(); count], Vec::new());
        for (&[a, b], &kind) in &topology.constraints {
            let rest_length = topology.length([a, b]);
            for [particle, other] in [[a, b], [b, a]] {
                constraints[particle as usize]
                    .push(DistanceConstraint { other: other | (kind as u32) << 30, rest_length });
                counts[particle as usize][kind as usize] += 1.0;
            }
            edges.extend((kind == ConstraintKind::Stretch).then_some(f64::from(rest_length)));
        }
        for [particle, next, last] in topology.triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]])
        {
            fans[particle as usize].push([next, last]);
        }
        // Masses have a floor, or a few very light particles would set the substep for all.
        let min_mass = 0.25 * topology.areas.iter().sum::<f32>() / count as f32;
        let particle = |(&position, area): (&Vector3<f32>, &f32)| ClothParticle {
            predicted: position.into(),
            // Constraints at rest need no correction in the first substep, which computes the real value.
            split_inverse_mass: 1e30,
            position: position.into(),
            inverse_mass: area.max(min_mass).recip(),
            velocity: [0.0; 3],
            unused: 0.0,
        };
        let particles: Vec<_> = topology.positions.iter().zip(&topology.areas).map(particle).collect();
        let mut counts_per_mass: Vec<_> =
            counts.iter().zip(&particles).map(|(counts, particle)| counts * particle.inverse_mass).collect();
        counts_per_mass.dedup();
        let centroid = topology.positions.iter().sum::<Vector3<f32>>() / count as f32;
        let rest_positions: Vec<_> = topology.positions.iter().map(|position| position.push(0.0).into()).collect();
        let uploaded = Self {
            rest_positions: Storage::filled(graph, "rest positions", &rest_positions)?,
            particle_of_vertex: Storage::filled(graph, "particles of vertices", &topology.particle_of_vertex)?,
            constraint_starts: Storage::filled(graph, "constraint starts", &offsets(&constraints))?,
            constraints: Storage::filled(graph, "constraints", &constraints.concat())?,
            fan_starts: Storage::filled(graph, "fan starts", &offsets(&fans))?,
            fans: Storage::filled(graph, "fans", &fans.concat())?,
            spacing: (edges.iter().sum::<f64>() / edges.len().max(1) as f64) as f32,
            extent: topology.positions.iter().map(|position| (position - centroid).norm()).fold(0.0, f32::max),
            counts_per_mass,
        };
        Ok((uploaded, particles))
    }

    /// Chooses the parameters for steps of `step` seconds. `acceleration` is the load that the cloth must bear.
    pub fn parameters(&self, cloth: &Cloth, step: f32, acceleration: f32) -> Result<SolverParameters, String> {
        let stiffnesses = Vector3::new(cloth.stretch_stiffness, cloth.shear_stiffness, cloth.bend_stiffness);
        let (substeps, priorities, mass_splitting, look_ahead) = match cloth.solver {
            ClothSolver::Xpbd => {
                /// A hanging cloth's strain grows with acceleration × extent × (substep / spacing)².
                const SAG: f32 = 0.0016;
                /// Over-relaxation speeds up the Jacobi iteration, which starts to diverge at 4/3.
                const OVER_RELAXATION: f32 = 1.25;
                let automatic = (step / self.spacing * (acceleration * self.extent / SAG).sqrt()).ceil() as u32;
                let substeps = cloth.dynamics.substeps.unwrap_or(automatic.clamp(8, 256));
                let priorities = (stiffnesses / stiffnesses.max()).map(f32::sqrt);
                (substeps, priorities, OVER_RELAXATION.recip(), step / substeps as f32)
            }
            ClothSolver::MassSpring => {
                let (substeps, damping_time) = self.stable_springs(stiffnesses / cloth.density, step)?;
                (substeps.max(cloth.dynamics.substeps.unwrap_or(8)), Vector3::repeat(1.0), 0.0, damping_time)
            }
        };
        let substep = step / substeps as f32;
        let compliances = stiffnesses.map(|stiffness| (cloth.density / (stiffness * substep * substep)).min(1e30));
        let priorities = priorities.map(|priority| priority.max(1e-6)).into();
        Ok(SolverParameters { substeps, compliances: compliances.into(), priorities, mass_splitting, look_ahead })
    }

    /// Returns the substep count and the damping time for mass-spring cloth. Semi-implicit Euler is stable while ω
    /// h < 2 (√(1 + ζ²) - ζ), and by Gershgorin's theorem no ω² exceeds twice a particle's stiffness over its mass.
    fn stable_springs(&self, stiffnesses: Vector3<f32>, step: f32) -> Result<(u32, f32), String> {
        /// The damping ratio ζ of the highest frequency.
        const DAMPING_RATIO: f32 = 0.3;
        /// This safety factor leaves room for the stiffness of self-collision.
        const MARGIN: f32 = 0.85;
        let max_frequency =
            self.counts_per_mass.iter().map(|counts| 2.0 * counts.dot(&stiffnesses)).fold(0.0, f32::max).sqrt();
        let substeps = (step * max_frequency / (2.0 * MARGIN * (DAMPING_RATIO.hypot(1.0) - DAMPING_RATIO))).ceil();
        match Dynamics::MAX_SUBSTEPS {
            max if substeps > max as f32 => Err(format!(
                "springs of this stiffness and density need {substeps} substeps, but at most {max} are taken; \
                 lower stretch_stiffness, or use XPBD"
            )),
            _ => Ok((substeps as u32, (2.0 * DAMPING_RATIO / max_frequency).min(step))),
        }
    }
}

/// Returns the CSR offsets: where each list begins when all are concatenated, and where the last ends.
fn offsets<T>(lists: &[Vec<T>]) -> Vec<u32> {
    let ends = lists.iter().scan(0, |end, list| {
        *end += list.len() as u32;
        Some(*end)
    });
    std::iter::once(0).chain(ends).collect()
}

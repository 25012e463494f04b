//! A cloth's connections on the device, and the numbers that its solvers need.

use nalgebra::Vector3;

use super::storage::Storage;
use crate::geometry::{ClothTopology, LinkKind};
use crate::gpu::Result;
use crate::graph::Graph;
use crate::scene::{Cloth, ClothSolver, Dynamics};
use crate::shaders::{Knot, Link};

pub(super) struct Fabric {
    pub rest_positions: Storage<[f32; 4]>,
    pub knot_of_vertex: Storage<u32>,
    pub link_starts: Storage<u32>,
    pub links: Storage<Link>,
    pub fan_starts: Storage<u32>,
    pub fans: Storage<[u32; 2]>,
    /// The mean length of an edge.
    pub spacing: f32,
    /// From the middle to a corner.
    extent: f32,
    /// The distinct ones among the knots' counts of each kind of link, each over the knot's area.
    crowdings: Vec<Vector3<f32>>,
}

/// How a substep is solved. See `move_cloth.comp`.
#[derive(Clone, Copy, Default)]
pub(super) struct Tuning {
    pub substeps: u32,
    pub compliances: [f32; 3],
    pub priorities: [f32; 3],
    pub mass_splitting: f32,
    pub look_ahead: f32,
}

impl Fabric {
    /// Also returns the knots at rest.
    pub fn new(graph: &mut Graph, weave: &ClothTopology) -> Result<(Self, Vec<Knot>)> {
        let count = weave.positions.len();
        let (mut links, mut fans) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let (mut counts, mut edges) = (vec![Vector3::<f32>::zeros(); count], Vec::new());
        for (&[a, b], &kind) in &weave.links {
            let rest_length = weave.length([a, b]);
            for [knot, other] in [[a, b], [b, a]] {
                links[knot as usize].push(Link { other: other | (kind as u32) << 30, rest_length });
                counts[knot as usize][kind as usize] += 1.0;
            }
            edges.extend((kind == LinkKind::Stretch).then_some(f64::from(rest_length)));
        }
        for [knot, next, last] in weave.triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]) {
            fans[knot as usize].push([next, last]);
        }
        // A few very light knots would set the substep for all.
        let lightest = 0.25 * weave.areas.iter().sum::<f32>() / count as f32;
        let knot = |(&position, area): (&Vector3<f32>, &f32)| Knot {
            ahead: position.into(),
            // Links that are at rest need not pull in the first substep, which works this out.
            share: 1e30,
            position: position.into(),
            inverse_mass: area.max(lightest).recip(),
            velocity: [0.0; 3],
            unused: 0.0,
        };
        let knots: Vec<_> = weave.positions.iter().zip(&weave.areas).map(knot).collect();
        let mut crowdings: Vec<_> =
            counts.iter().zip(&knots).map(|(counts, knot)| counts * knot.inverse_mass).collect();
        crowdings.dedup();
        let middle = weave.positions.iter().sum::<Vector3<f32>>() / count as f32;
        let rest_positions: Vec<_> = weave.positions.iter().map(|position| position.push(0.0).into()).collect();
        let fabric = Self {
            rest_positions: Storage::filled(graph, "rest positions", &rest_positions)?,
            knot_of_vertex: Storage::filled(graph, "knots of vertices", &weave.knot_of_vertex)?,
            link_starts: Storage::filled(graph, "link starts", &starts(&links))?,
            links: Storage::filled(graph, "links", &links.concat())?,
            fan_starts: Storage::filled(graph, "fan starts", &starts(&fans))?,
            fans: Storage::filled(graph, "fans", &fans.concat())?,
            spacing: (edges.iter().sum::<f64>() / edges.len().max(1) as f64) as f32,
            extent: weave.positions.iter().map(|position| (position - middle).norm()).fold(0.0, f32::max),
            crowdings,
        };
        Ok((fabric, knots))
    }

    /// `weight` is the acceleration that the cloth must bear.
    pub fn tune(&self, cloth: &Cloth, step: f32, weight: f32) -> Result<Tuning, String> {
        let stiffnesses = Vector3::new(cloth.stretch_stiffness, cloth.shear_stiffness, cloth.bend_stiffness);
        let (substeps, priorities, mass_splitting, look_ahead) = match cloth.solver {
            ClothSolver::Xpbd => {
                /// A hanging cloth's strain grows with weight × extent × (substep / spacing)².
                const SAG: f32 = 0.0016;
                /// Links that count on a third more mass than there is would begin to grow their error.
                const OVER_RELAXATION: f32 = 1.25;
                let enough = (step / self.spacing * (weight * self.extent / SAG).sqrt()).ceil() as u32;
                let substeps = cloth.dynamics.substeps.unwrap_or(enough.clamp(8, 256));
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
        Ok(Tuning { substeps, compliances: compliances.into(), priorities, mass_splitting, look_ahead })
    }

    /// The substeps and the damping time. Semi-implicit Euler is stable while ω h < 2 (√(1 + ζ²) - ζ),
    /// and by Gershgorin's theorem no ω² is more than twice a knot's stiffness over its mass.
    fn stable_springs(&self, stiffnesses: Vector3<f32>, step: f32) -> Result<(u32, f32), String> {
        /// Of the fastest vibration.
        const DAMPING_RATIO: f32 = 0.3;
        /// Leaves room for the contacts between layers.
        const MARGIN: f32 = 0.85;
        let fastest = self.crowdings.iter().map(|counts| 2.0 * counts.dot(&stiffnesses)).fold(0.0, f32::max).sqrt();
        let substeps = (step * fastest / (2.0 * MARGIN * (DAMPING_RATIO.hypot(1.0) - DAMPING_RATIO))).ceil();
        match Dynamics::MAX_SUBSTEPS {
            most if substeps > most as f32 => Err(format!(
                "springs of this stiffness and density need {substeps} substeps, but at most {most} are taken; \
                 lower stretch_stiffness, or use XPBD"
            )),
            _ => Ok((substeps as u32, (2.0 * DAMPING_RATIO / fastest).min(step))),
        }
    }
}

/// Where each list begins when all are joined, and where the last ends.
fn starts<T>(lists: &[Vec<T>]) -> Vec<u32> {
    let ends = lists.iter().scan(0, |end, list| {
        *end += list.len() as u32;
        Some(*end)
    });
    std::iter::once(0).chain(ends).collect()
}

//! Pin constraints: which of a cloth's particles are kinematic, and their targets.

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::solver::{SimulationSpace, SolverError, SyncContext};
use super::storage::Storage;
use crate::graph::Graph;
use crate::math::Affine;
use crate::scene::{Anchor, Cloth, Handle, Hold, Node, Pin};

const UNPINNED: u32 = u32::MAX;

pub(super) struct Pins {
    /// Each particle's pin, or `UNPINNED`.
    pub of_particle: Storage<u32>,
    /// Each pin's target, relative to the simulation's origin.
    pub targets: Vec<[f32; 4]>,
    /// The pinned vertices that `of_particle` was built for.
    vertices: Vec<u32>,
    /// The mesh's world transform at the start.
    start: Affine,
    /// For each vertex that follows a node, its position in that node's space.
    local_offsets: FxHashMap<(u32, Handle<Node>), Vector3<f64>>,
}

impl Pins {
    pub fn new(graph: &mut Graph, particles: u32, start: Affine) -> Result<Self, SolverError> {
        let of_particle = Storage::filled(graph, "pins of particles", &vec![UNPINNED; particles as usize])?;
        Ok(Self { of_particle, targets: Vec::new(), vertices: Vec::new(), start, local_offsets: FxHashMap::default() })
    }

    /// Moves the targets to where the scene has them now. An error changes nothing.
    pub fn sync(
        &mut self,
        context: &mut SyncContext,
        cloth: &Cloth,
        particle_of_vertex: &[u32],
        space: &SimulationSpace,
    ) -> Result<(), SolverError> {
        let (mesh, pins) = (context.mesh(cloth.mesh)?, &cloth.pins);
        let (mut local_offsets, mut targets) = (FxHashMap::default(), Vec::with_capacity(pins.len()));
        for (index, &Pin { vertex, hold }) in pins.iter().enumerate() {
            let blame = |cause| format!("pin {index}: {cause}");
            let count = mesh.positions.len();
            let local = mesh.positions.get(vertex as usize).map(|&position| Vector3::from(position).cast());
            let local = local.ok_or_else(|| blame(format!("vertex is {vertex}, but the mesh has {count}")))?;
            let target = match hold {
                Hold::InPlace => space.anchor.apply(local),
                Hold::At(anchor) => anchor.world(context.scene).map_err(blame)?.translation,
                Hold::Following(node) => {
                    let world = Anchor::from(node).world(context.scene).map_err(blame)?;
                    let new_offset =
                        || Some(world.linear.try_inverse()? * (self.start.apply(local) - world.translation));
                    let offset = self.local_offsets.get(&(vertex, node)).copied().or_else(new_offset);
                    let offset = offset.ok_or_else(|| blame("its node has a scale of 0".into()))?;
                    local_offsets.insert((vertex, node), offset);
                    world.apply(offset)
                }
            };
            targets.push((target - space.origin).cast().push(0.0).into());
        }
        if !pins.iter().map(|pin| &pin.vertex).eq(&self.vertices) {
            let mut of_particle = vec![UNPINNED; self.of_particle.capacity() as usize];
            for (pin, index) in pins.iter().zip(0..) {
                of_particle[particle_of_vertex[pin.vertex as usize] as usize] = index;
            }
            self.of_particle = Storage::filled(context.graph, "pins of particles", &of_particle)?;
            self.vertices = pins.iter().map(|pin| pin.vertex).collect();
        }
        (self.local_offsets, self.targets) = (local_offsets, targets);
        Ok(())
    }
}

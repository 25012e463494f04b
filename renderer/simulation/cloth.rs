//! Cloth, as particles and distance constraints that XPBD or mass-spring integration solves. It is drawn as a
//! deformable mesh whose vertex streams are written here.

use nalgebra::Vector3;

use super::cloth_constraints::{GpuClothTopology, SolverParameters};
use super::parallel::find_neighbors;
use super::physics_world::Step;
use super::pins::Pins;
use super::solver::{MeshVersion, Readback, SimulationSpace, Solver, SolverError, SyncContext};
use super::storage::{Storage, check_count};
use crate::error::Result;
use crate::geometry::{ClothTopology, Mesh};
use crate::gpu_scene::{Attribute, GpuScene};
use crate::graph::{BufferId, Graph};
use crate::math::Bounds;
use crate::scene::{Anchor, Body, Cloth, Dynamics, Physics};
use crate::shaders::{
    ClothParticle, CountPush, FilterClothNeighbors, FilterClothNeighborsPush, ProxiesPush, SampleClothAir, SolveCloth,
    SolveClothPush, WriteClothProxies, WriteClothVertices,
};

/// The average capacity of a neighbour list at the default thickness.
const NEIGHBORS_PER_BODY: f32 = 32.0;
const SUBSTEPS_PER_BROAD_PHASE: usize = 20;
/// The density of air, in kg/m³.
const AIR_DENSITY: f32 = 1.2;

pub(super) struct ClothSimulation {
    cloth: Cloth,
    mesh_version: MeshVersion,
    topology: GpuClothTopology,
    pins: Pins,
    /// The particles are double-buffered, with the current buffer first.
    particles: [Storage<ClothParticle>; 2],
    particle_of_vertex: Vec<u32>,
    parameters: SolverParameters,
    parameters_for: Physics,
    /// The mesh's bounds in its own space.
    bounds: Bounds,
    are_vertices_current: bool,
}

impl ClothSimulation {
    fn thickness(&self, cloth: &Cloth) -> f32 {
        cloth.thickness.unwrap_or(self.topology.spacing)
    }

    fn neighbors_per_particle(&self, cloth: &Cloth) -> u32 {
        let density_factor = (self.thickness(cloth) / self.topology.spacing).max(1.0).powi(2);
        if cloth.self_collision { (NEIGHBORS_PER_BODY * density_factor) as u32 } else { 0 }
    }

    /// Runs the broad phase of self-collision for the next `seconds`. Returns each particle's range in the
    /// neighbour buffer, and that buffer.
    fn broad_phase(&self, graph: &mut Graph, seconds: f32) -> (BufferId<[u32; 2]>, BufferId<u32>) {
        let (count, thickness) = (self.particles[0].capacity(), self.thickness(&self.cloth));
        if !self.cloth.self_collision {
            return (graph.zeros("empty lists", 2 * count).cast(), graph.buffer("no neighbours", 1));
        }
        let (proxies, lists, cell_size) =
            (graph.buffer("proxies", count), graph.buffer("lists", count), 1.5 * thickness);
        let (particles, rest_positions) = (self.particles[0].import(graph), self.topology.rest_positions.import(graph));
        let push = ProxiesPush { count, seconds, cell_size, radius: 0.5 * thickness };
        graph.pass("write cloth proxies", WriteClothProxies { proxies, particles }).for_each(count, (), push);
        let neighbors =
            find_neighbors(graph, proxies, cell_size, lists, count * self.neighbors_per_particle(&self.cloth));
        let push = FilterClothNeighborsPush { count, min_rest_distance: 1.5 * thickness };
        let shader = FilterClothNeighbors { rest_positions, lists, neighbors };
        graph.pass("filter cloth neighbours", shader).for_each(count, (), push);
        (lists, neighbors)
    }
}

impl Solver for ClothSimulation {
    type Item = Cloth;

    fn check(context: &SyncContext, cloth: &Cloth, is_visible: bool) -> Result<(), String> {
        cloth.check()?;
        if is_visible { context.gpu_scene.key_of(cloth.material).map(drop) } else { Ok(()) }
    }

    fn anchor_and_dynamics(cloth: &Cloth) -> (&Anchor, &Dynamics) {
        (&cloth.anchor, &cloth.dynamics)
    }

    fn start(
        context: &mut SyncContext,
        cloth: &Cloth,
        space: &mut SimulationSpace,
        _: Option<&Self>,
    ) -> Result<Self, SolverError> {
        let mesh = context.triangle_mesh(cloth.mesh)?;
        // Tangents would go stale, and without them normal maps use each triangle's own.
        let mut drawn = Mesh { normals: vec![[0.0; 3]; mesh.positions.len()], tangents: Vec::new(), ..mesh.clone() };
        if space.anchor.mirrors() {
            drawn.indices.chunks_mut(3).for_each(<[u32]>::reverse);
        }
        let place = |&position: &[f32; 3]| (space.anchor.linear * Vector3::from(position).cast()).cast();
        let topology = ClothTopology::new(mesh.positions.iter().map(place), &drawn.indices);
        if !topology.areas.iter().sum::<f32>().is_normal() {
            return Err("its mesh has no area at its anchor's scale".to_owned().into());
        }
        let mesh_version = context.mesh_version(cloth.mesh)?;
        let graph = &mut *context.graph;
        context.gpu_scene.make_deformable(graph, &mut space.instances, &drawn, true)?;
        let (gpu_topology, particles) = GpuClothTopology::new(graph, &topology)?;
        Ok(Self {
            cloth: cloth.clone(),
            mesh_version,
            topology: gpu_topology,
            pins: Pins::new(graph, particles.len() as u32, space.anchor)?,
            particles: [
                Storage::filled(graph, "cloth particles", &particles)?,
                Storage::new(graph, "cloth particles", particles.len() as u32)?,
            ],
            particle_of_vertex: topology.particle_of_vertex,
            parameters: SolverParameters::default(),
            parameters_for: context.timestep.physics,
            bounds: mesh.bounds(),
            are_vertices_current: false,
        })
    }

    fn can_continue(&self, context: &SyncContext, cloth: &Cloth, _: &SimulationSpace) -> bool {
        context.mesh_version(cloth.mesh) == Ok(self.mesh_version)
    }

    fn sync(
        &mut self,
        context: &mut SyncContext,
        cloth: &Cloth,
        space: &mut SimulationSpace,
    ) -> Result<(), SolverError> {
        let physics = context.timestep.physics;
        if self.parameters_for != physics || space.is_dirty {
            let parameters =
                self.topology.parameters(cloth, physics.step, context.design_acceleration(&cloth.dynamics))?;
            let bytes_each = 4 * self.neighbors_per_particle(cloth).max(NEIGHBORS_PER_BODY as u32) as usize;
            let what = format!("the count of vertices at a thickness of {}", self.thickness(cloth));
            check_count(context.graph, &what, self.particle_of_vertex.len() as u64, bytes_each)?;
            self.cloth.clone_from(cloth);
            (self.parameters, self.parameters_for) = (parameters, physics);
        }
        self.pins.sync(context, cloth, &self.particle_of_vertex, space)?;
        let placement = space.instance_placement(context, &cloth.dynamics, self.bounds.transformed(&space.anchor));
        let material = space.is_visible.then_some(cloth.material).into_iter();
        let slot = space.instances.deformable.expect("`start` made the mesh");
        Ok(context.gpu_scene.set_simulated_instances(&mut space.instances, slot, material, placement)?)
    }

    fn step(&mut self, graph: &mut Graph, step: &Step) -> Result<()> {
        let Step { constants, forces, colliders, attractors, .. } = *step;
        let SolverParameters { substeps, compliances, priorities, mass_splitting, look_ahead } = self.parameters;
        let (count, topology) = (self.particles[0].capacity(), &self.topology);
        let (particles, air_samples) = (self.particles[0].import(graph), graph.buffer("air samples", count));
        let (fan_starts, fans) = (topology.fan_starts.import(graph), topology.fans.import(graph));
        let shader = SampleClothAir { forces, colliders, attractors, particles, fan_starts, fans, air_samples };
        graph.pass("sample cloth air", shader).for_each(count, constants, CountPush { count });

        let (constraint_starts, constraints) =
            (topology.constraint_starts.import(graph), topology.constraints.import(graph));
        let (pin_of_particle, pin_targets) =
            (self.pins.of_particle.import(graph), graph.constants(&self.pins.targets)?);
        let substeps: Vec<_> = step.substeps(substeps).collect();
        for batch in substeps.chunks(substeps.len().div_ceil(substeps.len().div_ceil(SUBSTEPS_PER_BROAD_PHASE))) {
            let (lists, neighbors) = self.broad_phase(graph, batch.iter().map(|(seconds, _)| seconds).sum());
            for &(seconds, time_left) in batch {
                let [particles, next_particles] = self.particles.each_ref().map(|particles| particles.import(graph));
                #[rustfmt::skip]
                let shader = SolveCloth {
                    forces, colliders, attractors, particles, next_particles, constraint_starts, constraints,
                    air_samples, lists, neighbors, pin_of_particle, pin_targets,
                };
                #[rustfmt::skip]
                let push = SolveClothPush {
                    compliances, count, priorities, mass_splitting, seconds, time_left, look_ahead,
                    pin_seconds: step.seconds_left - step.seconds + time_left + seconds,
                    air_resistance: 0.5 * AIR_DENSITY * self.cloth.air_resistance / self.cloth.density,
                    thickness: self.thickness(&self.cloth),
                    friction: self.cloth.dynamics.friction,
                };
                graph.pass("solve cloth", shader).for_each(count, constants, push);
                self.particles.swap(0, 1);
            }
        }
        self.are_vertices_current = false;
        Ok(())
    }

    fn write_draw_data(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, space: &SimulationSpace) -> Result<()> {
        let slot = space.instances.deformable.filter(|_| !std::mem::replace(&mut self.are_vertices_current, true));
        let Some(streams) = slot.and_then(|slot| gpu_scene.meshes.streams_of(graph, slot)) else { return Ok(()) };
        let shader = WriteClothVertices {
            particle_of_vertex: self.topology.particle_of_vertex.import(graph),
            positions: streams.attributes[Attribute::Position as usize].cast(),
            normals: streams.attributes[Attribute::Normal as usize].cast(),
            particles: self.particles[0].import(graph),
            fan_starts: self.topology.fan_starts.import(graph),
            fans: self.topology.fans.import(graph),
        };
        let count = self.particle_of_vertex.len() as u32;
        graph.pass("write cloth vertices", shader).for_each(count, (), CountPush { count });
        Ok(())
    }

    fn readback(&self) -> Readback {
        let (particle_of_vertex, radius) = (self.particle_of_vertex.clone(), 0.5 * self.thickness(&self.cloth));
        self.particles[0].readback(self.particles[0].capacity(), move |particles| {
            let of_vertices = particle_of_vertex.iter().map(|&particle| particles[particle as usize]);
            of_vertices.map(|particle| Body::point(particle.position, particle.velocity, radius)).collect()
        })
    }
}

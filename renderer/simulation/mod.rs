//! Particles, cloth and rigid spheres, which are simulated and drawn without leaving the device.
//!
//! Add an [`Emitter`], a [`Cloth`] or [`Spheres`] to a scene, and call [`Scene::set_time`] before each frame.

// Each update syncs the solvers with the scene, takes the fixed steps that are due, and then writes
// the instances and vertices that the views draw.

mod anchor_motion;
mod cloth;
mod cloth_constraints;
mod emission;
mod lifecycle;
pub(crate) mod parallel;
mod particles;
mod physics_world;
mod pins;
mod solver;
mod spheres;
mod storage;

pub(crate) use lifecycle::RunningSimulation;
pub(crate) use particles::Particles;

use self::lifecycle::SimulationSet;
use self::physics_world::PhysicsWorld;
use self::solver::{Readback, SyncContext};
pub use crate::scene::{
    Anchor, Attractor, Ball, Body, Burst, Cloth, ClothSolver, Collider, ColliderShape, Dynamics, Emitter, EmitterShape,
    Hold, ParticleLook, Physics, Pin, Simulation, Spheres, Sprite, SpriteBlend, SpriteFacing, Turbulence,
};

use crate::error::Result;
use crate::gpu_scene::{GpuScene, ItemErrors};
use crate::graph::Graph;
use crate::scene::{Clock, Scene, SceneError};

/// The fixed time steps of one update.
#[derive(Clone, Copy, Default)]
struct Timestep {
    physics: Physics,
    /// The number of steps that this update takes.
    steps: u32,
    /// The number of steps that have elapsed on the scene's clock. After a long gap it exceeds `steps`.
    elapsed_steps: u64,
}

/// All of a scene's simulations on the device.
#[derive(Default)]
pub(crate) struct Simulations {
    emitters: SimulationSet<Particles>,
    cloths: SimulationSet<cloth::ClothSimulation>,
    spheres: SimulationSet<spheres::SphereSimulation>,
    physics_world: PhysicsWorld,
    timestep: Timestep,
    /// The scene's clock at the last update.
    last_clock: Clock,
    /// The revisions of the scene's meshes, materials and textures at the last update.
    revisions: [u64; 3],
}

impl Simulations {
    /// Starts, changes and ends simulations to match the scene, and places their instances.
    ///
    /// A bad item is reported to `errors` and affects no other. Only a failure of the device is returned.
    pub fn follow(
        &mut self,
        graph: &mut Graph,
        scene: &Scene,
        gpu_scene: &mut GpuScene,
        errors: &mut ItemErrors,
    ) -> Result<()> {
        let (physics, clock) = (*scene.physics(), scene.simulated.clock);
        let last_clock = std::mem::replace(&mut self.last_clock, clock);
        let is_reset = clock.resets != last_clock.resets;
        let elapsed_steps = clock.steps - if is_reset { 0 } else { last_clock.steps };
        self.timestep = match errors.catch(physics.check())? {
            Some(()) => Timestep { physics, steps: elapsed_steps.min(physics.max_steps.into()) as u32, elapsed_steps },
            // Bad physics acts as a pause under the last valid settings.
            None => Timestep { physics: Physics { paused: true, ..self.timestep.physics }, steps: 0, elapsed_steps: 0 },
        };
        self.physics_world.sync(scene, self.timestep, is_reset, errors)?;

        let revisions = [scene.meshes.revision(), scene.materials.revision(), scene.textures.revision()];
        let assets_changed = std::mem::replace(&mut self.revisions, revisions) != revisions;
        let mut context = SyncContext { graph, scene, gpu_scene, timestep: self.timestep, is_reset, assets_changed };
        self.emitters.sync(&mut context, &scene.simulated.emitters, errors)?;
        self.cloths.sync(&mut context, &scene.simulated.cloths, errors)?;
        self.spheres.sync(&mut context, &scene.simulated.spheres, errors)
    }

    /// Records this update's steps, and the passes that write the instances and vertices to draw.
    pub fn run(&mut self, graph: &mut Graph, gpu_scene: &GpuScene) -> Result<()> {
        self.emitters.run(graph, gpu_scene, &self.physics_world, self.timestep)?;
        self.cloths.run(graph, gpu_scene, &self.physics_world, self.timestep)?;
        self.spheres.run(graph, gpu_scene, &self.physics_world, self.timestep)
    }

    pub fn readback(&self, simulation: Simulation) -> Result<Readback, SceneError> {
        let readback = match simulation {
            Simulation::Emitter(handle) => self.emitters.readback(handle),
            Simulation::Cloth(handle) => self.cloths.readback(handle),
            Simulation::Spheres(handle) => self.spheres.readback(handle),
        };
        readback.ok_or_else(|| SceneError::invalid(format!("{simulation:?}"), NOT_RUNNING))
    }

    pub fn emitters(&self) -> impl Iterator<Item = &RunningSimulation<Particles>> {
        self.emitters.iter()
    }
}

const NOT_RUNNING: &str = "it was not in the scene at this renderer's last update, or could not be started";

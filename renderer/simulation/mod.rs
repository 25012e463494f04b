//! Particles, cloth and rigid spheres, which are simulated and drawn without leaving the device.
//!
//! Add an [`Emitter`], a [`Cloth`] or [`Spheres`] to a scene, and call [`Scene::set_time`] before each frame.

// Each update syncs the solvers with the scene, takes the fixed steps that are due, and then writes
// the instances and vertices that the views draw.

mod births;
mod cloth;
mod fabric;
pub(crate) mod parallel;
mod particles;
mod path;
mod pins;
mod runs;
mod solver;
mod spheres;
mod storage;
mod surroundings;

pub(crate) use particles::Particles;
pub(crate) use runs::Run;

use self::runs::Runs;
use self::solver::{Following, Reading};
use self::surroundings::Obstacles;
pub use crate::scene::{
    Anchor, Attractor, Ball, Body, Burst, Cloth, ClothSolver, Collider, ColliderShape, Dynamics, Emitter, EmitterShape,
    Hold, ParticleLook, Physics, Pin, Simulation, Spheres, Sprite, SpriteBlend, SpriteFacing, Turbulence,
};

use crate::error::Result;
use crate::gpu_scene::GpuScene;
use crate::graph::Graph;
use crate::scene::{Scene, SceneError};

/// The steps of one update.
#[derive(Clone, Copy, Default)]
struct Pace {
    physics: Physics,
    /// How many are taken.
    steps: u32,
    /// How many the scene's clock asked for, which after a long gap is more.
    passed: u64,
}

#[derive(Default)]
pub(crate) struct Simulations {
    emitters: Runs<Particles>,
    cloths: Runs<cloth::Sheet>,
    spheres: Runs<spheres::Pile>,
    obstacles: Obstacles,
    pace: Pace,
    /// The scene's counts of steps and of resets at the last update.
    seen: (u64, u64),
    /// The revisions of its meshes, materials and textures then.
    revisions: [u64; 3],
}

impl Simulations {
    /// Starts, changes and ends simulations as the scene has, and places their objects.
    pub fn follow(&mut self, graph: &mut Graph, scene: &Scene, gpu_scene: &mut GpuScene) -> Result<()> {
        let (physics, clock) = (*scene.physics(), scene.simulated.clock);
        let (steps_seen, resets_seen) = std::mem::replace(&mut self.seen, (clock.steps, clock.resets));
        let is_reset = clock.resets != resets_seen;
        let passed = clock.steps - if is_reset { 0 } else { steps_seen };
        physics.check()?;
        self.pace = Pace { physics, steps: passed.min(physics.max_steps.into()) as u32, passed };
        self.obstacles.follow(scene, self.pace, is_reset)?;

        let revisions = [scene.meshes.revision(), scene.materials.revision(), scene.textures.revision()];
        let old = std::mem::replace(&mut self.revisions, revisions);
        let (pace, mesh_revision, is_restyled) = (self.pace, old[0], old != revisions);
        let mut following = Following { graph, scene, gpu_scene, pace, is_reset, is_restyled, mesh_revision };
        self.emitters.follow(&mut following, &scene.simulated.emitters)?;
        self.cloths.follow(&mut following, &scene.simulated.cloths)?;
        self.spheres.follow(&mut following, &scene.simulated.spheres)
    }

    pub fn run(&mut self, graph: &mut Graph, gpu_scene: &GpuScene) -> Result<()> {
        self.emitters.run(graph, gpu_scene, &self.obstacles, self.pace)?;
        self.cloths.run(graph, gpu_scene, &self.obstacles, self.pace)?;
        self.spheres.run(graph, gpu_scene, &self.obstacles, self.pace)
    }

    pub fn reading(&self, simulation: Simulation) -> Result<Reading, SceneError> {
        let reading = match simulation {
            Simulation::Emitter(handle) => self.emitters.reading(handle),
            Simulation::Cloth(handle) => self.cloths.reading(handle),
            Simulation::Spheres(handle) => self.spheres.reading(handle),
        };
        reading.ok_or_else(|| SceneError::invalid(format!("{simulation:?}"), NOT_RUNNING))
    }

    pub fn emitters(&self) -> impl Iterator<Item = &Run<Particles>> {
        self.emitters.iter()
    }
}

const NOT_RUNNING: &str = "it was not in the scene at this renderer's last update";

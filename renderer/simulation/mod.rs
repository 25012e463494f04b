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
use crate::gpu_scene::{GpuScene, ItemErrors};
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
        let (steps_seen, resets_seen) = std::mem::replace(&mut self.seen, (clock.steps, clock.resets));
        let is_reset = clock.resets != resets_seen;
        let passed = clock.steps - if is_reset { 0 } else { steps_seen };
        self.pace = match errors.catch(physics.check())? {
            Some(()) => Pace { physics, steps: passed.min(physics.max_steps.into()) as u32, passed },
            // Bad physics acts as a pause under the last valid settings.
            None => Pace { physics: Physics { paused: true, ..self.pace.physics }, steps: 0, passed: 0 },
        };
        self.obstacles.follow(scene, self.pace, is_reset, errors)?;

        let revisions = [scene.meshes.revision(), scene.materials.revision(), scene.textures.revision()];
        let is_restyled = std::mem::replace(&mut self.revisions, revisions) != revisions;
        let mut following = Following { graph, scene, gpu_scene, pace: self.pace, is_reset, is_restyled };
        self.emitters.follow(&mut following, &scene.simulated.emitters, errors)?;
        self.cloths.follow(&mut following, &scene.simulated.cloths, errors)?;
        self.spheres.follow(&mut following, &scene.simulated.spheres, errors)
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

const NOT_RUNNING: &str = "it was not in the scene at this renderer's last update, or could not be started";

//! The forces and kinematic colliders that act on every simulation, as `physics_world.glsl` reads them.

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::Timestep;
use super::anchor_motion::{AnchorMotion, AnchorSample};
use super::lifecycle::RunningSimulation;
use super::solver::Solver;
use crate::error::Result;
use crate::gpu_scene::ItemErrors;
use crate::graph::{BufferId, Graph, Shader};
use crate::math::Affine;
use crate::scene::{Anchor, Attractor, Collider, ColliderShape, Dynamics, Handle, Item, Scene, SceneError};
use crate::shaders::{AttractorData, ColliderData, Forces, IntegrateParticles};

type PhysicsWorldConstants = <IntegrateParticles as Shader>::Constants;

/// The inputs of one fixed step of one simulation.
pub(crate) struct Step {
    pub(super) seconds: f32,
    /// The time from the start of this step to the end of the update's last step.
    pub(super) seconds_left: f32,
    /// The simulation's age at the start of this step.
    pub(super) age: f64,
    /// The anchor at the end of this step, relative to the simulation's origin.
    pub(super) anchor: AnchorSample,
    pub(super) constants: PhysicsWorldConstants,
    pub(super) forces: BufferId<Forces>,
    pub(super) colliders: BufferId<ColliderData>,
    pub(super) attractors: BufferId<AttractorData>,
}

impl Step {
    /// Yields each of `count` substeps' duration, and the time left from its end to the step's end.
    pub(super) fn substeps(&self, count: u32) -> impl Iterator<Item = (f32, f32)> + use<> {
        let seconds = self.seconds / count as f32;
        (0..count).rev().map(move |later| (seconds, later as f32 * seconds))
    }
}

/// A collider or attractor, with its anchor's motion and current world transform.
struct Tracked<T> {
    handle: Handle<T>,
    item: T,
    motion: AnchorMotion,
    world: Affine,
}

#[derive(Default)]
pub(super) struct PhysicsWorld {
    /// Planes are sorted first, as the shaders expect.
    colliders: Vec<Tracked<Collider>>,
    attractors: Vec<Tracked<Attractor>>,
}

impl PhysicsWorld {
    /// A bad collider or attractor is reported to `errors` and left out.
    pub fn sync(&mut self, scene: &Scene, timestep: Timestep, is_reset: bool, errors: &mut ItemErrors) -> Result<()> {
        if is_reset {
            *self = Self::default();
        }
        track(&mut self.colliders, scene, timestep, errors, |collider| collider.check().map(|()| collider.anchor))?;
        self.colliders.sort_by_key(|tracked| tracked.item.shape != ColliderShape::Plane);
        track(&mut self.attractors, scene, timestep, errors, |attractor| attractor.check().map(|()| attractor.anchor))
    }

    /// Uploads what `simulation` needs for step `index` of this update.
    pub fn step<S: Solver>(
        &self,
        graph: &mut Graph,
        timestep: Timestep,
        index: u32,
        simulation: &RunningSimulation<S>,
    ) -> Result<Step> {
        let (origin, motion, age, dynamics) =
            (simulation.space.origin, &simulation.motion, simulation.age, &simulation.dynamics);
        let sample = |motion: &AnchorMotion| {
            let sample = motion.sample_at(timestep, index);
            AnchorSample { position: sample.position - origin, ..sample }
        };
        let colliders: Vec<_> =
            self.colliders.iter().map(|it| collider_data(it, sample(&it.motion), dynamics)).collect();
        let attractors: Vec<_> =
            self.attractors.iter().map(|it| attractor_data(&it.item, sample(&it.motion))).collect();
        let (physics, turbulence) = (timestep.physics, dynamics.turbulence);
        // The turbulence is advected by the wind, and also rises, so that it changes in still air too.
        let drift = Vector3::from(physics.wind) + Vector3::y() * 0.5 * turbulence.speed;
        let forces = Forces {
            gravity: physics.gravity.map(|pull| pull * dynamics.gravity_scale),
            drag: dynamics.drag,
            wind: physics.wind,
            turbulence_speed: turbulence.speed,
            turbulence_offset: (drift * (age as f32 / turbulence.size)).into(),
            turbulence_frequency: turbulence.size.recip(),
        };
        Ok(Step {
            seconds: physics.step,
            seconds_left: (timestep.steps - index) as f32 * physics.step,
            age,
            anchor: sample(motion),
            constants: PhysicsWorldConstants {
                planes: self.colliders.partition_point(|it| it.item.shape == ColliderShape::Plane) as u32,
                colliders: colliders.len() as u32,
                attractors: attractors.len() as u32,
                has_turbulence: turbulence.speed > 0.0,
            },
            forces: graph.constants(&[forces])?,
            colliders: graph.constants(&colliders)?,
            attractors: graph.constants(&attractors)?,
        })
    }
}

fn track<T: Item + Clone>(
    tracked: &mut Vec<Tracked<T>>,
    scene: &Scene,
    timestep: Timestep,
    errors: &mut ItemErrors,
    checked_anchor: impl Fn(&T) -> Result<Anchor, String>,
) -> Result<()> {
    let motions: FxHashMap<_, _> = tracked.drain(..).map(|old| (old.handle, old.motion)).collect();
    for (handle, item) in scene.iter::<T>() {
        let world = checked_anchor(item).and_then(|anchor| anchor.world(scene));
        let world = world.map_err(|cause| SceneError::blame(item, handle.index(), cause));
        let Some(world) = errors.catch(world)? else { continue };
        let mut motion = motions.get(&handle).copied().unwrap_or_else(|| AnchorMotion::stationary(&world));
        motion.advance(&world, timestep);
        tracked.push(Tracked { handle, item: item.clone(), motion, world });
    }
    Ok(())
}

fn collider_data(
    Tracked { item, world, .. }: &Tracked<Collider>,
    sample: AnchorSample,
    dynamics: &Dynamics,
) -> ColliderData {
    let scale = Vector3::from_fn(|axis, _| world.linear.column(axis).norm() as f32);
    let (size, radius) = match item.shape {
        ColliderShape::Plane => ([0.0; 3], 0.0),
        ColliderShape::Sphere { radius } => ([0.0; 3], radius * scale.max()),
        ColliderShape::Cuboid { size } => (size, 0.0),
        ColliderShape::Capsule { radius, height } => ([0.0, height, 0.0], radius * scale.xz().max()),
    };
    ColliderData {
        rotation: sample.rotation.coords.cast().into(),
        position: sample.position.cast().into(),
        radius,
        half_size: (0.5 * scale.component_mul(&Vector3::from(size))).into(),
        restitution: 0.5 * (item.restitution + dynamics.restitution),
        velocity: sample.velocity.cast().into(),
        friction: 0.5 * (item.friction + dynamics.friction),
        spin: sample.spin.cast().into(),
        unused: 0.0,
    }
}

fn attractor_data(&Attractor { radius, strength, .. }: &Attractor, sample: AnchorSample) -> AttractorData {
    AttractorData { position: sample.position.cast().into(), radius, velocity: sample.velocity.cast().into(), strength }
}

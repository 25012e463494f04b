//! Gravity, air, attractors and colliders, as `surroundings.glsl` takes them.

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::Pace;
use super::path::{Moment, Path};
use super::runs::Run;
use super::solver::Solver;
use crate::error::Result;
use crate::gpu_scene::ItemErrors;
use crate::graph::{BufferId, Graph, Shader};
use crate::math::Affine;
use crate::scene::{Anchor, Attractor, Collider, ColliderShape, Dynamics, Handle, Item, Scene, SceneError};
use crate::shaders::{AttractorData, ColliderData, MoveParticles, SurroundingsData};

type SurroundingsConstants = <MoveParticles as Shader>::Constants;

/// One step of one simulation.
pub(crate) struct Step {
    pub(super) seconds: f32,
    /// From its start to the end of this update's last step.
    pub(super) seconds_left: f32,
    /// At its start.
    pub(super) age: f64,
    /// Relative to the simulation's origin.
    pub(super) anchor: Moment,
    pub(super) constants: SurroundingsConstants,
    pub(super) surroundings: BufferId<SurroundingsData>,
    pub(super) colliders: BufferId<ColliderData>,
    pub(super) attractors: BufferId<AttractorData>,
}

impl Step {
    /// The length of each of `count` substeps, and how long before the step's end each one ends.
    pub(super) fn substeps(&self, count: u32) -> impl Iterator<Item = (f32, f32)> + use<> {
        let seconds = self.seconds / count as f32;
        (0..count).rev().map(move |later| (seconds, later as f32 * seconds))
    }
}

/// An item, with the way that it came and where it is.
struct Tracked<T> {
    handle: Handle<T>,
    item: T,
    path: Path,
    world: Affine,
}

#[derive(Default)]
pub(super) struct Obstacles {
    /// The planes come first.
    colliders: Vec<Tracked<Collider>>,
    attractors: Vec<Tracked<Attractor>>,
}

impl Obstacles {
    /// A bad collider or attractor is reported to `errors` and left out.
    pub fn follow(&mut self, scene: &Scene, pace: Pace, is_reset: bool, errors: &mut ItemErrors) -> Result<()> {
        if is_reset {
            *self = Self::default();
        }
        track(&mut self.colliders, scene, pace, errors, |collider| collider.check().map(|()| collider.anchor))?;
        self.colliders.sort_by_key(|tracked| tracked.item.shape != ColliderShape::Plane);
        track(&mut self.attractors, scene, pace, errors, |attractor| attractor.check().map(|()| attractor.anchor))
    }

    /// Uploads what `run` needs for step `index` of this update.
    pub fn step<S: Solver>(&self, graph: &mut Graph, pace: Pace, index: u32, run: &Run<S>) -> Result<Step> {
        let (origin, path, age, dynamics) = (run.site.origin, &run.path, run.age, &run.dynamics);
        let moment = |path: &Path| {
            let moment = path.after_step(pace, index);
            Moment { position: moment.position - origin, ..moment }
        };
        let colliders: Vec<_> = self.colliders.iter().map(|it| collider_data(it, moment(&it.path), dynamics)).collect();
        let attractors: Vec<_> = self.attractors.iter().map(|it| attractor_data(&it.item, moment(&it.path))).collect();
        let (physics, eddies) = (pace.physics, dynamics.turbulence);
        // Eddies go with the wind, and rise through it so that still air changes too.
        let drift = Vector3::from(physics.wind) + Vector3::y() * 0.5 * eddies.speed;
        let surroundings = SurroundingsData {
            gravity: physics.gravity.map(|pull| pull * dynamics.gravity_scale),
            drag: dynamics.drag,
            wind: physics.wind,
            eddy_speed: eddies.speed,
            eddy_drift: (drift * (age as f32 / eddies.size)).into(),
            eddies_per_metre: eddies.size.recip(),
        };
        Ok(Step {
            seconds: physics.step,
            seconds_left: (pace.steps - index) as f32 * physics.step,
            age,
            anchor: moment(path),
            constants: SurroundingsConstants {
                planes: self.colliders.partition_point(|it| it.item.shape == ColliderShape::Plane) as u32,
                colliders: colliders.len() as u32,
                attractors: attractors.len() as u32,
                has_turbulence: eddies.speed > 0.0,
            },
            surroundings: graph.constants(&[surroundings])?,
            colliders: graph.constants(&colliders)?,
            attractors: graph.constants(&attractors)?,
        })
    }
}

fn track<T: Item + Clone>(
    tracked: &mut Vec<Tracked<T>>,
    scene: &Scene,
    pace: Pace,
    errors: &mut ItemErrors,
    checked_anchor: impl Fn(&T) -> Result<Anchor, String>,
) -> Result<()> {
    let paths: FxHashMap<_, _> = tracked.drain(..).map(|old| (old.handle, old.path)).collect();
    for (handle, item) in scene.iter::<T>() {
        let world = checked_anchor(item).and_then(|anchor| anchor.world(scene));
        let world = world.map_err(|cause| SceneError::blame(item, handle.index(), cause));
        let Some(world) = errors.catch(world)? else { continue };
        let mut path = paths.get(&handle).copied().unwrap_or_else(|| Path::still(&world));
        path.extend(&world, pace);
        tracked.push(Tracked { handle, item: item.clone(), path, world });
    }
    Ok(())
}

fn collider_data(Tracked { item, world, .. }: &Tracked<Collider>, moment: Moment, dynamics: &Dynamics) -> ColliderData {
    let scale = Vector3::from_fn(|axis, _| world.linear.column(axis).norm() as f32);
    let (size, radius) = match item.shape {
        ColliderShape::Plane => ([0.0; 3], 0.0),
        ColliderShape::Sphere { radius } => ([0.0; 3], radius * scale.max()),
        ColliderShape::Cuboid { size } => (size, 0.0),
        ColliderShape::Capsule { radius, height } => ([0.0, height, 0.0], radius * scale.xz().max()),
    };
    ColliderData {
        rotation: moment.rotation.coords.cast().into(),
        position: moment.position.cast().into(),
        radius,
        half_size: (0.5 * scale.component_mul(&Vector3::from(size))).into(),
        restitution: 0.5 * (item.restitution + dynamics.restitution),
        velocity: moment.velocity.cast().into(),
        friction: 0.5 * (item.friction + dynamics.friction),
        spin: moment.spin.cast().into(),
        unused: 0.0,
    }
}

fn attractor_data(&Attractor { radius, strength, .. }: &Attractor, moment: Moment) -> AttractorData {
    AttractorData { position: moment.position.cast().into(), radius, velocity: moment.velocity.cast().into(), strength }
}

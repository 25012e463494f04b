//! The interface that the particle, cloth and sphere solvers implement.

use std::sync::Arc;

use nalgebra::Vector3;

use super::Timestep;
use super::physics_world::Step;
use crate::error::{Error, Result};
use crate::geometry::{Mesh, Topology};
use crate::gpu::{Buffer, GpuError};
use crate::gpu_scene::{GpuScene, SimulatedInstances, SimulatedPlacement, split_position};
use crate::graph::Graph;
use crate::math::{Affine, Bounds};
use crate::scene::{Anchor, Body, Dynamics, Handle, InheritedState, Item, Node, Scene, SceneError};
use crate::shaders::InstanceRange;

pub(crate) trait Solver: Sized {
    type Item: Item;

    /// Checks the item and the meshes and materials that it names, before any state is changed.
    fn check(context: &SyncContext, item: &Self::Item, is_visible: bool) -> Result<(), String>;
    fn anchor_and_dynamics(item: &Self::Item) -> (&Anchor, &Dynamics);
    /// Creates the initial state. On a restart, `previous` is the state that it replaces.
    fn start(
        context: &mut SyncContext,
        item: &Self::Item,
        space: &mut SimulationSpace,
        previous: Option<&Self>,
    ) -> Result<Self, SolverError>;
    /// Whether the state is still valid for the edited `item`. If it is not, the simulation restarts.
    fn can_continue(&self, context: &SyncContext, item: &Self::Item, space: &SimulationSpace) -> bool;
    /// Applies the item's settings and places its instances. It runs in every update, and after `start`. An error
    /// must leave the solver able to go on once the item is mended.
    fn sync(
        &mut self,
        context: &mut SyncContext,
        item: &Self::Item,
        space: &mut SimulationSpace,
    ) -> Result<(), SolverError>;
    fn step(&mut self, graph: &mut Graph, step: &Step) -> Result<()>;
    /// Writes the instance rows or vertices that the views draw.
    fn write_draw_data(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, space: &SimulationSpace) -> Result<()>;
    /// Describes how to read the bodies back. Their positions are relative to the simulation's origin.
    fn readback(&self) -> Readback;
}

/// What a solver needs to sync with the scene in one update.
pub(crate) struct SyncContext<'f, 'g> {
    pub(super) graph: &'f mut Graph<'g>,
    pub(super) scene: &'f Scene,
    pub(super) gpu_scene: &'f mut GpuScene,
    pub(super) timestep: Timestep,
    pub(super) is_reset: bool,
    /// Whether any mesh, material or texture has changed.
    pub(super) assets_changed: bool,
}

/// Identifies a mesh's contents: it differs after any edit of the mesh.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct MeshVersion {
    mesh: Handle<Mesh>,
    revision: u64,
}

impl<'f> SyncContext<'f, '_> {
    pub(super) fn mesh_version(&self, mesh: Handle<Mesh>) -> Result<MeshVersion, String> {
        self.mesh(mesh).map(|_| MeshVersion { mesh, revision: self.scene.meshes.changed_at(mesh.index()) })
    }

    /// The acceleration that the substep count is chosen for. It is at least 1 g, since collisions push weightless
    /// bodies too.
    pub(super) fn design_acceleration(&self, dynamics: &Dynamics) -> f32 {
        (Vector3::from(self.timestep.physics.gravity).norm() * dynamics.gravity_scale.abs()).max(9.81)
    }

    pub(super) fn mesh(&self, mesh: Handle<Mesh>) -> Result<&'f Mesh, String> {
        self.scene.get(mesh).map_err(|cause| cause.to_string())
    }

    /// Checks a mesh that is only drawn. One that is not on the device is either empty or invalid.
    pub(super) fn check_drawn_mesh(&self, handle: Handle<Mesh>) -> Result<(), String> {
        let mesh = self.mesh(handle)?;
        self.gpu_scene.meshes.get(handle.index() as u32).map_or_else(|| validate(mesh), |_| Ok(()))
    }

    /// Returns a mesh whose triangles are safe to read. It validates the whole mesh, so it is not for every frame.
    pub(super) fn triangle_mesh(&self, mesh: Handle<Mesh>) -> Result<&'f Mesh, String> {
        let mesh = self.mesh(mesh)?;
        validate(mesh)?;
        let has_triangles = mesh.topology == Topology::Triangles && !mesh.indices.is_empty();
        has_triangles.then_some(mesh).ok_or_else(|| "its mesh has no triangles".into())
    }
}

fn validate(mesh: &Mesh) -> Result<(), String> {
    mesh.validate().map_err(|cause| format!("its mesh: {cause}"))
}

/// A simulation's coordinate origin, the state of its anchor, and the instances that draw it.
pub(crate) struct SimulationSpace {
    /// The anchor's world position at the start. Positions on the device are relative to it, so they are as precise
    /// far from the world's origin as near it.
    pub origin: Vector3<f64>,
    /// The anchor's current world transform.
    pub anchor: Affine,
    pub(super) node: Option<Handle<Node>>,
    pub is_visible: bool,
    pub inherited: InheritedState,
    pub(super) casts_shadows: bool,
    /// Whether the item is new, edited or resumed since the last update.
    pub(super) is_dirty: bool,
    pub(super) instances: SimulatedInstances,
}

impl SimulationSpace {
    /// The state for a simulation that starts at `anchor` now.
    pub(super) fn new(anchor: &Anchor, scene: &Scene) -> Result<Self, String> {
        let (world, inherited) = (anchor.world(scene)?, anchor.inherited(scene));
        Ok(Self {
            origin: world.translation,
            anchor: world,
            node: anchor.node,
            is_visible: inherited.is_some(),
            inherited: inherited.unwrap_or(InheritedState::ROOT),
            casts_shadows: anchor.casts_shadows(scene),
            is_dirty: true,
            instances: SimulatedInstances::default(),
        })
    }

    /// Takes the anchor's current state from `new`, and keeps the origin and the instances.
    pub(super) fn move_to(&mut self, new: Self) {
        let is_dirty = self.is_dirty || self.inherited != new.inherited || self.casts_shadows != new.casts_shadows;
        *self = Self { origin: self.origin, is_dirty, instances: std::mem::take(&mut self.instances), ..new };
    }

    /// Returns the anchor's transform relative to the origin.
    pub(super) fn placement(&self) -> Affine {
        Affine { translation: self.anchor.translation - self.origin, ..self.anchor }
    }

    /// Describes the instances to the GPU scene. `start` is the world bounds of the bodies' initial positions.
    pub(super) fn instance_placement(
        &self,
        context: &SyncContext,
        dynamics: &Dynamics,
        start: Bounds,
    ) -> SimulatedPlacement {
        SimulatedPlacement {
            origin: self.origin,
            node: self.node,
            inherited: self.inherited,
            bounds: dynamics.bounds.unwrap_or_else(|| start.grown(0.5 * start.radius())),
            is_unbounded: dynamics.bounds.is_none(),
            casts_shadows: self.casts_shadows,
            changes: self.is_dirty || context.assets_changed || context.timestep.steps > 0,
        }
    }

    /// Returns the instance rows that the solver writes, or `None` if there are none.
    pub(super) fn instance_range(&self) -> Option<InstanceRange> {
        let ((origin_high, origin_low), instances) = (split_position(self.origin), &self.instances.instances);
        let count = instances.len() as u32;
        (count > 0).then_some(InstanceRange { origin_high, first_instance: instances.start, origin_low, count })
    }
}

type Decode = Box<dyn Fn(&[u8]) -> Vec<Body> + Send + Sync>;

/// A simulation's state buffer, and the function that decodes a copy of it into bodies.
pub(crate) struct Readback {
    pub buffer: Arc<Buffer>,
    /// The number of bytes in use.
    pub size: usize,
    pub decode: Decode,
}

impl Body {
    pub(super) fn point(position: [f32; 3], velocity: [f32; 3], radius: f32) -> Self {
        Self { position: position.map(f64::from), velocity, radius, rotation: [0.0, 0.0, 0.0, 1.0], spin: [0.0; 3] }
    }
}

/// A solver's error, before the item's name is added to it.
pub(crate) enum SolverError {
    Invalid(String),
    Other(Error),
}

impl SolverError {
    pub(super) fn blame<T: Item>(self, item: &T, slot: usize) -> Error {
        match self {
            Self::Invalid(cause) => SceneError::blame(item, slot, cause).into(),
            Self::Other(Error::Gpu(GpuError::Limit { what, asked, limit })) => {
                GpuError::Limit { what: SceneError::blame(item, slot, what).to_string(), asked, limit }.into()
            }
            Self::Other(error) => error,
        }
    }
}

impl From<String> for SolverError {
    fn from(cause: String) -> Self {
        Self::Invalid(cause)
    }
}

impl From<Error> for SolverError {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<GpuError> for SolverError {
    fn from(error: GpuError) -> Self {
        Self::Other(error.into())
    }
}

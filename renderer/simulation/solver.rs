//! What each kind of simulation has to do.

use std::sync::Arc;

use nalgebra::Vector3;

use super::Pace;
use super::surroundings::Step;
use crate::error::{Error, Result};
use crate::geometry::{Mesh, Topology};
use crate::gpu::{Buffer, GpuError};
use crate::gpu_scene::{GpuScene, SimulatedInstances, SimulatedPlacement, split_position};
use crate::graph::Graph;
use crate::math::{Affine, Bounds};
use crate::scene::{Anchor, Body, Dynamics, Handle, Inherited, Item, Node, Scene, SceneError};
use crate::shaders::Posing;

pub(crate) trait Solver: Sized {
    type Item: Item;

    /// Checks the item and the meshes and materials that it names, before any state is changed.
    fn check(following: &Following, item: &Self::Item, is_shown: bool) -> Result<(), String>;
    fn common(item: &Self::Item) -> (&Anchor, &Dynamics);
    /// `before` is what ran until now, if the item is started anew.
    fn start(
        following: &mut Following,
        item: &Self::Item,
        site: &mut Site,
        before: Option<&Self>,
    ) -> Result<Self, Fault>;
    /// Whether it can go on from its state with `item` as that is now.
    fn can_continue(&self, following: &Following, item: &Self::Item, site: &Site) -> bool;
    /// Takes on the item's values, and places its objects. This comes after `start` too.
    /// An error must leave the solver able to go on once the item is mended.
    fn follow(&mut self, following: &mut Following, item: &Self::Item, site: &mut Site) -> Result<(), Fault>;
    fn step(&mut self, graph: &mut Graph, step: &Step) -> Result<()>;
    /// Writes what is drawn.
    fn pose(&mut self, graph: &mut Graph, gpu_scene: &GpuScene, site: &Site) -> Result<()>;
    /// Its positions are relative to the origin.
    fn reading(&self) -> Reading;
}

/// What following the scene's changes needs.
pub(crate) struct Following<'f, 'g> {
    pub(super) graph: &'f mut Graph<'g>,
    pub(super) scene: &'f Scene,
    pub(super) gpu_scene: &'f mut GpuScene,
    pub(super) pace: Pace,
    pub(super) is_reset: bool,
    /// Whether any mesh, material or texture has changed.
    pub(super) is_restyled: bool,
}

/// Identifies a mesh's contents: it differs after any edit of the mesh.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct MeshVersion {
    mesh: Handle<Mesh>,
    revision: u64,
}

impl<'f> Following<'f, '_> {
    pub(super) fn mesh_version(&self, mesh: Handle<Mesh>) -> Result<MeshVersion, String> {
        self.mesh(mesh).map(|_| MeshVersion { mesh, revision: self.scene.meshes.changed_at(mesh.index()) })
    }

    /// The acceleration that substeps are picked for. Even weightless bodies get pushed around.
    pub(super) fn weight(&self, dynamics: &Dynamics) -> f32 {
        (Vector3::from(self.pace.physics.gravity).norm() * dynamics.gravity_scale.abs()).max(9.81)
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

/// Where a simulation is, and its objects.
pub(crate) struct Site {
    /// Where its anchor was at the start. The device's positions are relative to this, so they are
    /// as precise far from the world's origin as near it.
    pub origin: Vector3<f64>,
    /// Its anchor now, in the world.
    pub anchor: Affine,
    pub(super) node: Option<Handle<Node>>,
    pub is_shown: bool,
    pub inherited: Inherited,
    pub(super) casts_shadows: bool,
    /// Whether the item is new or was changed since the last update.
    pub(super) is_edited: bool,
    pub(super) driven: SimulatedInstances,
}

impl Site {
    /// The state for a simulation that starts at `anchor` now.
    pub(super) fn new(anchor: &Anchor, scene: &Scene) -> Result<Self, String> {
        let (world, inherited) = (anchor.world(scene)?, anchor.inherited(scene));
        Ok(Self {
            origin: world.translation,
            anchor: world,
            node: anchor.node,
            is_shown: inherited.is_some(),
            inherited: inherited.unwrap_or(Inherited::TOP),
            casts_shadows: anchor.casts_shadows(scene),
            is_edited: true,
            driven: SimulatedInstances::default(),
        })
    }

    /// Takes the anchor's current state from `new`, and keeps the origin and the instances.
    pub(super) fn move_to(&mut self, new: Self) {
        let is_edited = self.is_edited || self.inherited != new.inherited || self.casts_shadows != new.casts_shadows;
        *self = Self { origin: self.origin, is_edited, driven: std::mem::take(&mut self.driven), ..new };
    }

    /// The anchor, relative to the origin.
    pub(super) fn placement(&self) -> Affine {
        Affine { translation: self.anchor.translation - self.origin, ..self.anchor }
    }

    /// `start` is a box in the world where the bodies set out from.
    pub(super) fn instance_placement(
        &self,
        following: &Following,
        dynamics: &Dynamics,
        start: Bounds,
    ) -> SimulatedPlacement {
        SimulatedPlacement {
            origin: self.origin,
            node: self.node,
            inherited: self.inherited,
            bounds: dynamics.bounds.unwrap_or_else(|| start.grown(0.5 * start.radius())),
            roams: dynamics.bounds.is_none(),
            casts_shadows: self.casts_shadows,
            changes: self.is_edited || following.is_restyled || following.pace.steps > 0,
        }
    }

    /// `None` if it has no objects.
    pub(super) fn posing(&self) -> Option<Posing> {
        let ((origin_high, origin_low), instances) = (split_position(self.origin), &self.driven.instances);
        let count = instances.len() as u32;
        (count > 0).then_some(Posing { origin_high, first_instance: instances.start, origin_low, count })
    }
}

type Decode = Box<dyn Fn(&[u8]) -> Vec<Body> + Send + Sync>;

/// A simulation's state on the device, and how to make bodies of a copy of it.
pub(crate) struct Reading {
    pub buffer: Arc<Buffer>,
    /// How many of its bytes are in use.
    pub size: usize,
    pub decode: Decode,
}

impl Body {
    pub(super) fn point(position: [f32; 3], velocity: [f32; 3], radius: f32) -> Self {
        Self { position: position.map(f64::from), velocity, radius, rotation: [0.0, 0.0, 0.0, 1.0], spin: [0.0; 3] }
    }
}

/// An error that does not yet say whose it is.
pub(crate) enum Fault {
    Invalid(String),
    Other(Error),
}

impl Fault {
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

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self::Invalid(cause)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<GpuError> for Fault {
    fn from(error: GpuError) -> Self {
        Self::Other(error.into())
    }
}

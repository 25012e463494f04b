//! The scene's copy on the device, and the lists of what to draw from it.
//!
//! Each part follows one of the scene's journals, so an update costs what changed.

pub(crate) mod environment;
pub(crate) mod instances;
mod interner;
mod item_errors;
mod lights;
pub(crate) mod materials;
pub(crate) mod meshes;
mod ray_tracing;
mod skinning;
mod table;
mod textures;
mod transforms;
pub(crate) mod user_programs;

pub(crate) use environment::{GpuEnvironment, SkySource};
pub(crate) use instances::{SimulatedInstances, SimulatedPlacement, split_position};
pub(crate) use item_errors::ItemErrors;
pub(crate) use lights::{LightList, PlacedLight};
pub(crate) use materials::features::{MaterialFeatures, ShadingModel};
pub(crate) use meshes::page::PageStreams;
pub(crate) use meshes::vertex::{Attribute, COVERAGE_STREAMS, POSITION_STREAMS, VERTEX_STREAMS};
pub(crate) use ray_tracing::{Geometry, RayScene};

use crate::error::Result;
use crate::graph::Graph;
use crate::scene::Scene;

pub(crate) struct GpuScene {
    pub meshes: meshes::Meshes,
    pub materials: materials::Materials,
    pub instances: instances::Instances,
    pub skinner: skinning::Skinner,
    pub lights: lights::Lights,
    pub environment: GpuEnvironment,
    pub textures: textures::Textures,
    transforms: transforms::Transforms,
}

impl GpuScene {
    /// A copy of an empty scene. Textures are filtered with up to `anisotropy` samples.
    pub fn new(graph: &mut Graph, anisotropy: u32) -> Result<Self> {
        Ok(Self {
            meshes: Default::default(),
            materials: materials::Materials::new(anisotropy),
            instances: Default::default(),
            skinner: Default::default(),
            lights: Default::default(),
            environment: Default::default(),
            textures: textures::Textures::new(graph)?,
            transforms: Default::default(),
        })
    }

    /// Uploads what changed since the last update, which must have been of the same scene. After
    /// an error the copy is in no known state, and must be dropped. `drive` adds what no node places.
    pub fn update(
        &mut self,
        graph: &mut Graph,
        scene: &Scene,
        drive: impl FnOnce(&mut Graph, &mut Self) -> Result<()>,
    ) -> Result<()> {
        let replaced_textures = self.textures.follow(graph, scene)?;
        let restyled = self.materials.update(graph, scene, &mut self.textures, &replaced_textures)?;
        let reshaped = self.meshes.update(graph, scene)?;
        let affected = self.instances.nodes_using(&reshaped, &restyled);
        self.skinner.begin(&reshaped, &mut self.meshes);
        self.transforms.update(scene, affected, |index, placed, inherited| {
            self.lights.place(index, placed, inherited);
            if self.skinner.defer(index, placed, &mut self.meshes) {
                return self.instances.reserve(index, scene).map(drop);
            }
            self.instances.place(index, (placed, inherited), &[], scene, &self.meshes, &self.materials)
        })?;
        for index in self.skinner.take_due(scene, &self.transforms) {
            let Some((_, node)) = scene.nodes.at(index) else { continue };
            let posed = self.skinner.pose(graph, (index, node), scene, &self.transforms, &mut self.meshes)?;
            let placed = (Some((node, self.transforms.world(index))), self.transforms.inherited(index));
            self.instances.place(index, placed, &posed, scene, &self.meshes, &self.materials)?;
        }
        drive(graph, self)?;
        self.instances.finish_update(graph)?;
        self.environment.update(graph, scene)?;
        self.textures.finish_update(graph);
        Ok(())
    }
}

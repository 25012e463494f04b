//! The scene's one copy on the device: the instance, material and mesh tables, textures, lights and BVHs.
//!
//! Raster passes, picking and the path tracer all read it. Each part follows one of the scene's
//! change journals, so an update uploads only what changed.

mod arena;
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
pub(crate) use lights::{LightList, WorldLight};
pub(crate) use materials::features::{MaterialFeatures, ShadingModel};
pub(crate) use meshes::page::PageStreams;
pub(crate) use meshes::vertex::{Attribute, COVERAGE_STREAMS, VERTEX_STREAMS};
pub(crate) use ray_tracing::{RayScene, RayTables};

use self::instances::PartResources;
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
    /// Creates the copy of an empty scene. Anisotropic filtering takes up to `anisotropy` samples.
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

    /// Uploads what changed since the last update, which must have been of the same scene. The simulations
    /// then add their instances, and [`Self::finish_update`] ends the update.
    ///
    /// An invalid item is left out and reported to `errors`. After any other error the copy is in no
    /// known state, and must be dropped.
    pub fn update(&mut self, graph: &mut Graph, scene: &Scene, errors: &mut ItemErrors) -> Result<()> {
        let replaced_textures = self.textures.update(graph, scene, errors)?;
        let changed_materials = self.materials.update(graph, scene, &mut self.textures, &replaced_textures, errors)?;
        let changed_meshes = self.meshes.update(graph, scene, errors)?;
        let affected_nodes = self.instances.nodes_using(&changed_meshes, &changed_materials);

        let Self { meshes, materials, instances, skinner, lights, transforms, .. } = self;
        skinner.begin(&changed_meshes, meshes);
        transforms.update(scene, affected_nodes, errors, |index, visible| {
            lights.update(index, visible);
            // A posed node waits until all of its joints have their transforms.
            if skinner.defer(index, visible, meshes) {
                return instances.reserve(index, scene).map(drop);
            }
            instances.update_node(index, visible, PartResources { scene, meshes, materials, posed: &[] })
        });
        for index in skinner.take_dirty(scene, transforms) {
            let posed = errors.catch(skinner.pose(graph, index, scene, transforms, meshes))?;
            let visible = posed.as_ref().and_then(|_| transforms.visible(scene, index));
            let resources = PartResources { scene, meshes, materials, posed: posed.as_deref().unwrap_or_default() };
            if errors.catch(instances.update_node(index, visible, resources))?.is_none() || posed.is_none() {
                transforms.reject(index);
            }
        }
        errors.catch(self.environment.update(graph, scene)).map(drop)
    }

    pub fn finish_update(&mut self, graph: &mut Graph) -> Result<()> {
        self.textures.finish_update(graph);
        Ok(self.instances.finish_update(graph)?)
    }
}

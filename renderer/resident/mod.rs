//! The scene's copy on the device, and the lists of what to draw from it.
//!
//! Each part follows one of the scene's journals, so an update costs what changed.

mod casters;
mod crowd;
mod culling;
mod draw_list;
mod environment;
mod extent;
mod features;
mod glass;
mod hidden;
mod interner;
mod lights;
mod live_textures;
mod materials;
mod mesh_upload;
mod meshes;
mod movers;
mod nodes;
mod objects;
mod page;
mod poses;
pub(crate) mod programs;
mod ribbons;
mod seen;
mod sight;
mod sun;
mod table;
mod textures;
mod traced;
mod vertex;

pub(crate) use casters::Casters;
pub(crate) use draw_list::{DrawList, DrawLists, Faces, Variant};
pub(crate) use environment::{ResidentEnvironment, SkySource};
pub(crate) use extent::Extent;
pub(crate) use features::{Features, ShadingModel};
pub(crate) use glass::GlassLayer;
pub(crate) use lights::{LightList, PlacedLight};
pub(crate) use movers::{Moved, Movers};
pub(crate) use objects::{Driven, Whereabouts, split_position};
pub(crate) use page::PageStreams;
pub(crate) use traced::{Geometry, Traced};
pub(crate) use vertex::{Attribute, COVERAGE_STREAMS, POSITION_STREAMS, VERTEX_STREAMS};

use crate::error::Result;
use crate::graph::Graph;
use crate::scene::Scene;

pub(crate) struct Resident {
    pub meshes: meshes::Meshes,
    pub materials: materials::Materials,
    pub objects: objects::Objects,
    pub poses: poses::Poses,
    pub lights: lights::Lights,
    pub environment: ResidentEnvironment,
    pub textures: textures::Textures,
    nodes: nodes::Nodes,
}

impl Resident {
    /// A copy of an empty scene. Textures are filtered with up to `anisotropy` samples.
    pub fn new(graph: &mut Graph, anisotropy: u32) -> Result<Self> {
        Ok(Self {
            meshes: Default::default(),
            materials: materials::Materials::new(anisotropy),
            objects: Default::default(),
            poses: Default::default(),
            lights: Default::default(),
            environment: Default::default(),
            textures: textures::Textures::new(graph)?,
            nodes: Default::default(),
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
        let affected = self.objects.nodes_using(&reshaped, &restyled);
        self.poses.begin(&reshaped, &mut self.meshes);
        self.nodes.update(scene, affected, |index, placed, marks| {
            self.lights.place(index, placed, marks);
            if self.poses.defer(index, placed, &mut self.meshes) {
                return self.objects.reserve(index, scene).map(drop);
            }
            self.objects.place(index, (placed, marks), &[], scene, &self.meshes, &self.materials)
        })?;
        for index in self.poses.take_due(scene, &self.nodes) {
            let Some((_, node)) = scene.nodes.at(index) else { continue };
            let posed = self.poses.pose(graph, (index, node), scene, &self.nodes, &mut self.meshes)?;
            let placed = (Some((node, self.nodes.world(index))), self.nodes.marks(index));
            self.objects.place(index, placed, &posed, scene, &self.meshes, &self.materials)?;
        }
        drive(graph, self)?;
        self.objects.finish_update(graph)?;
        self.environment.update(graph, scene)?;
        self.textures.finish_update(graph);
        Ok(())
    }
}

//! What rays need beside the shared tables: a two-level BVH, the emitters' CDF and a texture atlas.
//!
//! It is made only when a view asks for it. Transforms, materials and vertices are read from the
//! same buffers that the rasteriser reads, and an edit uploads only what it changed.

mod atlas;
mod blas;
mod bvh_nodes;
mod emitters;
mod tlas;

use bytemuck::Zeroable;
use nalgebra::Vector3;

use self::atlas::Atlases;
use self::blas::{Blases, RefitBatch};
use self::emitters::Emitters;
use self::tlas::Tlas;
use super::arena::Arena;
use super::instances::Batch;
use super::meshes::GpuMesh;
use super::table::Table;
use super::{Attribute, GpuScene, MaterialFeatures, ShadingModel};
use crate::error::Result;
use crate::geometry::Topology;
use crate::graph::{BufferId, Graph, ImageId};
use crate::math::{Affine, Bounds};
use crate::scene::{MapSlot, Scene};
use crate::shaders::{AtlasMap, BlasTriangle, Bvh4Node, EmissiveTriangle, TlasInstance};

/// This is `NONE` in `path_tracing/bvh.glsl`.
const ABSENT: u32 = u32::MAX;

pub(crate) struct RayScene {
    /// The TLAS and all BLASes share this buffer.
    nodes: Arena<Bvh4Node>,
    tlas: Tlas,
    blases: Blases,
    /// This is indexed by the ids of the shared instance table.
    tlas_instances: Table<TlasInstance>,
    emitters: Emitters,
    atlases: Option<Atlases>,
    instances_revision: u64,
    instance_count: u32,
    /// This is the scene's [`Self::revision_of`] at the last update.
    pub revision: u64,
}

/// A ray scene's resources, imported into one graph.
pub(crate) struct RayTables {
    /// Positions are relative to this point.
    pub origin: Vector3<f64>,
    pub tlas_root: u32,
    pub nodes: BufferId<Bvh4Node>,
    pub tlas_instances: BufferId<TlasInstance>,
    pub triangles: BufferId<BlasTriangle>,
    pub vertex_pool: BufferId<u32>,
    pub emitters: BufferId<EmissiveTriangle>,
    pub emitter_count: u32,
    pub emitter_power: f32,
    pub map_indices: BufferId<u32>,
    pub atlas_maps: BufferId<AtlasMap>,
    pub data_atlas: ImageId,
    pub color_atlas: ImageId,
    /// These are the values of the constants in `map_slots.glsl`.
    pub map_constants: [u32; MapSlot::COUNT],
}

/// An instance that rays can hit, because it belongs to a node and has triangles.
struct TracedInstance<'a> {
    batch: &'a Batch,
    mesh: &'a GpuMesh,
    features: &'a MaterialFeatures,
    world: Affine,
    bounds: Bounds,
}

impl RayScene {
    pub fn new(graph: &Graph) -> Result<Self> {
        Ok(Self {
            nodes: Arena::new(graph, "BVH nodes")?,
            tlas: Tlas::default(),
            blases: Blases::new(graph)?,
            tlas_instances: Table::new("TLAS instances"),
            emitters: Emitters::new(),
            atlases: None,
            instances_revision: 0,
            instance_count: 0,
            revision: 0,
        })
    }

    /// Returns a number that grows with each change to a scene that rays could see.
    pub fn revision_of(scene: &Scene) -> u64 {
        let Scene { nodes, meshes, skins, materials, textures, .. } = scene;
        nodes.revision() + meshes.revision() + skins.revision() + materials.revision() + textures.revision()
    }

    /// Follows `gpu_scene`, which must be up to date with `scene`. The device must then run [`Self::refits`].
    /// After an error it must be dropped, and the graph must still be executed.
    pub fn update(&mut self, graph: &mut Graph, scene: &Scene, gpu_scene: &mut GpuScene) -> Result<()> {
        let bvh = &gpu_scene.instances.bvh;
        let changed: Vec<_> =
            bvh.changed_since(std::mem::replace(&mut self.instances_revision, bvh.revision())).collect();
        self.instance_count = changed.last().map_or(0, |last| last + 1).max(self.instance_count);
        let mut meshes: Vec<_> =
            changed.iter().filter_map(|&id| Some(TracedInstance::of(gpu_scene, id)?.batch.mesh)).collect();
        meshes.sort_unstable();
        meshes.dedup();
        gpu_scene.meshes.pool_vertices(graph, &meshes)?;
        self.blases.update(graph, scene, &gpu_scene.meshes, &meshes, &mut self.nodes)?;

        let old_origin = self.tlas.origin;
        let bounds_of = |id| TracedInstance::of(gpu_scene, id).map(|traced| traced.bounds);
        self.tlas.update(graph, &mut self.nodes, &changed, self.instance_count, bounds_of)?;
        if self.tlas.origin == old_origin {
            changed.iter().for_each(|&id| self.write_instance(gpu_scene, id));
        } else {
            (0..self.instance_count).for_each(|id| self.write_instance(gpu_scene, id));
        }
        self.tlas_instances.flush(graph)?;

        self.emitters.update(graph, scene, gpu_scene, &self.blases, &changed)?;
        self.atlases = Some(Atlases::updated(self.atlases.take(), graph, scene, &gpu_scene.materials)?);
        self.revision = Self::revision_of(scene);
        Ok(())
    }

    /// Returns the BLASes whose vertices moved in the last update.
    pub fn refits(&self) -> impl Iterator<Item = RefitBatch<'_>> {
        self.blases.refits()
    }

    pub fn import(&self, graph: &mut Graph, gpu_scene: &GpuScene) -> Result<RayTables> {
        let atlases = self.atlases.as_ref().expect("a ray scene is updated before it is used");
        Ok(RayTables {
            origin: self.tlas.origin,
            tlas_root: self.tlas.range.start,
            nodes: self.nodes.import(graph),
            tlas_instances: self.tlas_instances.import(graph),
            triangles: self.blases.triangles.import(graph),
            vertex_pool: gpu_scene.meshes.import_vertex_pool(graph)?,
            emitters: self.emitters.table.import(graph),
            emitter_count: self.emitters.count,
            emitter_power: self.emitters.total_power,
            map_indices: atlases.map_indices.import(graph),
            atlas_maps: atlases.maps.import(graph),
            data_atlas: graph.import_image(&atlases.data.image),
            color_atlas: graph.import_image(&atlases.color.image),
            map_constants: atlases.constants,
        })
    }

    fn write_instance(&mut self, gpu_scene: &GpuScene, id: u32) {
        let record =
            TracedInstance::of(gpu_scene, id).and_then(|TracedInstance { batch, mesh, features, world, .. }| {
                let translation = world.translation - self.tlas.origin;
                // An instance with a singular transform gets a zeroed record, whose layer mask no ray passes.
                let to_object = Affine { translation, ..world }.inverse()?.columns();
                let offset = |attribute| gpu_scene.meshes.pool_offset(mesh, attribute).unwrap_or(ABSENT);
                let is_unlit = features.shading == ShadingModel::Unlit;
                let flags = [!features.double_sided, features.masked, features.blended, is_unlit, world.mirrors()];
                Some(TlasInstance {
                    to_object: std::array::from_fn(|row| to_object.map(|column| column[row] as f32)),
                    blas_root: self.blases.root(batch.mesh),
                    flags: flags.into_iter().rfold(0, |bits, flag| bits << 1 | u32::from(flag)),
                    layer_mask: batch.inherited.layers,
                    positions: offset(Attribute::Position),
                    normals: offset(Attribute::Normal),
                    tangents: offset(Attribute::Tangent),
                    uv0: offset(Attribute::Uv0),
                    uv1: offset(Attribute::Uv1),
                    colors: offset(Attribute::Color),
                    translation: translation.cast().into(),
                })
            });
        self.tlas_instances.set(id as usize, record.unwrap_or_else(TlasInstance::zeroed));
    }
}

impl<'a> TracedInstance<'a> {
    fn of(gpu_scene: &'a GpuScene, id: u32) -> Option<Self> {
        let (entry, world) = (gpu_scene.instances.bvh.entry(id)?, gpu_scene.instances.world(id)?);
        let batch = gpu_scene.instances.batches.get(entry.batch).0;
        let mesh = gpu_scene.meshes.get(batch.mesh).filter(|mesh| mesh.topology == Topology::Triangles)?;
        Some(Self {
            batch,
            mesh,
            features: gpu_scene.materials.features(batch.material_key),
            world,
            bounds: entry.bounds,
        })
    }
}

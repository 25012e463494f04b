//! Bottom-level acceleration structures (BLAS): a BVH over each traced mesh's triangles.
//!
//! A BLAS holds only boxes and vertex indices, and rays read the vertices that the rasteriser draws.
//! It is built on the CPU once for a mesh's indices, and refitted on the device when vertices move.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bvh_nodes::FlatBvh;
use crate::error::Result;
use crate::geometry::{Bvh4, Mesh, Threads};
use crate::gpu_scene::Attribute;
use crate::gpu_scene::arena::Arena;
use crate::gpu_scene::meshes::{GpuMesh, Meshes, is_deformable};
use crate::graph::Graph;
use crate::scene::Scene;
use crate::shaders::{BlasTriangle, Bvh4Node, RefitJob};

/// The tree of one of the scene's meshes.
pub(super) struct Blas {
    nodes: Range<u32>,
    pub triangles: Range<u32>,
    /// This has the mesh's number of each of its triangles, which are in the order of the leaves.
    pub faces: Vec<u32>,
    level_starts: Vec<u32>,
    index_revision: u64,
    vertex_revision: u64,
}

/// A posed copy has its own boxes, and shares its source's topology and triangles.
struct PosedBlas {
    nodes: Range<u32>,
    source: u32,
    index_revision: u64,
}

/// BLASes of one topology that the device must refit.
pub(crate) struct RefitBatch<'a> {
    /// This has the first node of each level, from the root, and then the count of all nodes.
    pub level_starts: &'a [u32],
    pub jobs: &'a [RefitJob],
}

/// All BLASes. Both maps are keyed by the slots of [`Meshes`].
pub(super) struct Blases {
    pub triangles: Arena<BlasTriangle>,
    of_meshes: FxHashMap<u32, Blas>,
    of_copies: FxHashMap<u32, PosedBlas>,
    /// These are the refits of the last update, by source mesh.
    refits: BTreeMap<u32, Vec<RefitJob>>,
}

impl Blases {
    pub fn new(graph: &Graph) -> Result<Self> {
        let (of_meshes, of_copies, refits) = Default::default();
        Ok(Self { triangles: Arena::new(graph, "BLAS triangles")?, of_meshes, of_copies, refits })
    }

    /// Returns the root node of a mesh that [`Self::update`] was given.
    pub fn root(&self, slot: u32) -> u32 {
        if is_deformable(slot) { self.of_copies[&slot].nodes.start } else { self.of_meshes[&slot].nodes.start }
    }

    pub fn of_source(&self, slot: u32) -> &Blas {
        &self.of_meshes[&slot]
    }

    pub fn refits(&self) -> impl Iterator<Item = RefitBatch<'_>> {
        self.refits.iter().map(|(source, jobs)| RefitBatch { level_starts: &self.of_meshes[source].level_starts, jobs })
    }

    /// Builds or refits the BLAS of each of `slots`, the pooled meshes of the instances that have changed.
    pub fn update(
        &mut self,
        graph: &mut Graph,
        scene: &Scene,
        meshes: &Meshes,
        slots: &[u32],
        nodes: &mut Arena<Bvh4Node>,
    ) -> Result<()> {
        self.refits.clear();
        self.drop_stale(meshes, nodes);
        let changed = || slots.iter().filter_map(|&slot| Some((slot, meshes.get(slot)?, meshes.get(slot)?.source?)));
        let mut missing: Vec<_> =
            changed().map(|(.., source)| source).filter(|it| !self.of_meshes.contains_key(it)).collect();
        missing.sort_unstable();
        missing.dedup();
        self.build(graph, scene, meshes, &missing, nodes)?;

        let new_copies = changed().filter(|(slot, ..)| is_deformable(*slot) && !self.of_copies.contains_key(slot));
        nodes.reserve(graph, new_copies.map(|(.., source)| self.of_meshes[&source].nodes.len() as u64).sum())?;
        for (slot, mesh, source) in changed() {
            let blas = self.of_meshes.get_mut(&source).expect("the source was just built");
            if !is_deformable(slot) {
                if std::mem::replace(&mut blas.vertex_revision, mesh.vertex_revision) == mesh.vertex_revision {
                    continue;
                }
            } else if let Entry::Vacant(vacant) = self.of_copies.entry(slot) {
                let copy = nodes.allocate(graph, blas.nodes.len() as u32)?;
                let (from, to) = (nodes.slice(graph, blas.nodes.clone()), nodes.slice(graph, copy.clone()));
                graph.copy_buffer("copy BLAS", from, to);
                vacant.insert(PosedBlas { nodes: copy, source, index_revision: mesh.index_revision });
            }
            let positions = meshes.pool_offset(mesh, Attribute::Position).expect("the mesh is pooled");
            let job = RefitJob { root: self.root(slot), positions };
            self.refits.entry(source).or_default().push(job);
        }
        Ok(())
    }

    /// Drops the trees of meshes that are gone or have other indices.
    fn drop_stale(&mut self, meshes: &Meshes, nodes: &mut Arena<Bvh4Node>) {
        let is_gone = |slot: u32, source: u32, index_revision: u64| {
            meshes.get(slot).is_none_or(|mesh| (mesh.source, mesh.index_revision) != (Some(source), index_revision))
        };
        for (_, blas) in self.of_meshes.extract_if(|&slot, blas| is_gone(slot, slot, blas.index_revision)) {
            nodes.free(blas.nodes);
            self.triangles.free(blas.triangles);
        }
        let is_stale = |&slot: &u32, copy: &mut PosedBlas| {
            is_gone(slot, copy.source, copy.index_revision) || !self.of_meshes.contains_key(&copy.source)
        };
        self.of_copies.extract_if(is_stale).for_each(|(_, copy)| nodes.free(copy.nodes));
    }

    /// Builds and uploads the trees of the scene's meshes in `slots`, on all cores.
    fn build(
        &mut self,
        graph: &mut Graph,
        scene: &Scene,
        meshes: &Meshes,
        slots: &[u32],
        nodes: &mut Arena<Bvh4Node>,
    ) -> Result<()> {
        let source = |&slot: &u32| Some((slot, scene.meshes.at(slot as usize)?.1, meshes.get(slot)?));
        let sources: Vec<(u32, &Mesh, &GpuMesh)> = slots.iter().filter_map(source).collect();
        // This comes first, so that a scene which is too large is refused before the work is done.
        self.triangles.reserve(graph, sources.iter().map(|(_, mesh, _)| mesh.primitive_count() as u64).sum())?;
        let trees: Vec<_> = sources.par_iter().map(|(_, mesh, _)| Bvh4::over_triangles(mesh, Threads::Pool)).collect();
        nodes.reserve(graph, trees.iter().map(|tree| tree.nodes.len() as u64).sum())?;

        for ((slot, mesh, &GpuMesh { index_revision, vertex_revision, .. }), tree) in sources.into_iter().zip(trees) {
            let triangle = |&face: &u32| BlasTriangle { corners: mesh.indices.as_chunks().0[face as usize] };
            let triangles = self.triangles.add(graph, &Vec::from_iter(tree.order.iter().map(triangle)))?;
            let flat = FlatBvh::new(&tree, |first| triangles.start + first);
            let (nodes, level_starts) = (nodes.add(graph, &flat.nodes)?, flat.level_starts);
            self.of_meshes.insert(
                slot,
                Blas { nodes, triangles, faces: tree.order, level_starts, index_revision, vertex_revision },
            );
        }
        Ok(())
    }
}

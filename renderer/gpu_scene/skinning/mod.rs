//! Compute skinning and morph targets. Each posed node has its own copy of its meshes, which the device rewrites
//! when the pose changes.

mod jobs;
mod rig;

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use self::jobs::{DispatchKey, SkinningJobs};
use self::rig::Rig;
use super::meshes::Meshes;
use super::meshes::ribbons::ribbons;
use super::transforms::{Transforms, WorldNode};
use crate::error::Result;
use crate::geometry::{Mesh, Topology};
use crate::graph::Graph;
use crate::scene::{Handle, Node, Part, Pose, Scene, SceneError, Skin};

/// What is drawn in place of a part's mesh.
pub(crate) struct PosedPart {
    /// This is the slot of the node's own deformed copy.
    pub mesh: u32,
    pub pose: Pose,
}

#[derive(Clone, Copy)]
struct MeshCopy {
    of: Handle<Mesh>,
    slot: u32,
}

#[derive(Default)]
pub(crate) struct Skinner {
    pub jobs: SkinningJobs,
    /// This is keyed by node slot, and has an entry for each part.
    copies: BTreeMap<usize, Vec<Option<MeshCopy>>>,
    /// This is keyed by mesh slot.
    rigs: FxHashMap<u32, Rig>,
    /// These nodes must be posed in this update.
    dirty: BTreeSet<usize>,
    skins_revision: u64,
}

impl Skinner {
    pub fn rig(&self, mesh: u32) -> &Rig {
        &self.rigs[&mesh]
    }

    /// Begins an update by dropping the rigs and copies of `changed_meshes`, which are sorted slots.
    pub fn begin(&mut self, changed_meshes: &[u32], meshes: &mut Meshes) {
        self.jobs.clear();
        if changed_meshes.is_empty() {
            return;
        }
        let is_changed = |slot: u32| changed_meshes.binary_search(&slot).is_ok();
        self.rigs.retain(|&slot, _| !is_changed(slot));
        for (&node, copies) in &mut self.copies {
            for stale in copies.iter_mut().filter_map(|copy| copy.take_if(|copy| is_changed(copy.of.index() as u32))) {
                meshes.remove_deformable(stale.slot);
                self.dirty.insert(node);
            }
        }
    }

    /// Notes a node that has changed. Returns whether it has a pose, and so must wait for its joints.
    #[inline]
    pub fn defer(&mut self, index: usize, visible: Option<WorldNode>, meshes: &mut Meshes) -> bool {
        let is_posed = visible.is_some_and(|visible| visible.node.is_posed());
        if is_posed {
            self.dirty.insert(index);
        } else if let Some(copies) = self.copies.remove(&index) {
            copies.into_iter().flatten().for_each(|copy| meshes.remove_deformable(copy.slot));
            self.dirty.remove(&index);
        }
        is_posed
    }

    /// Returns the nodes that were deferred, and those whose skin or joints have changed.
    pub fn take_dirty(&mut self, scene: &Scene, transforms: &Transforms) -> BTreeSet<usize> {
        let skins: BTreeSet<usize> = scene.skins.changed_since(self.skins_revision).collect();
        self.skins_revision = scene.skins.revision();
        if transforms.was_any_updated() || !skins.is_empty() {
            let was_updated = |skin: &Skin| skin.joints.iter().any(|joint| transforms.was_updated(joint.node.index()));
            let is_outdated =
                |skin: Handle<Skin>| skins.contains(&skin.index()) || scene.skins.get(skin).is_none_or(was_updated);
            let skin_of = |index: usize| scene.nodes.at(index)?.1.skin;
            self.dirty.extend(self.copies.keys().filter(|&&index| skin_of(index).is_some_and(is_outdated)));
        }
        std::mem::take(&mut self.dirty)
    }

    /// Queues the skinning of the node in slot `index`, and returns what each of its parts draws.
    pub fn pose(
        &mut self,
        graph: &mut Graph,
        index: usize,
        scene: &Scene,
        transforms: &Transforms,
        meshes: &mut Meshes,
    ) -> Result<Vec<Option<PosedPart>>> {
        let Some((_, node)) = scene.nodes.at(index) else { return Ok(Vec::new()) };
        let mut old = self.copies.remove(&index).unwrap_or_default();
        let mut copies = vec![None; node.parts.len()];
        let pose_part = |(number, part): (usize, &Part)| {
            let source = part.mesh.index() as u32;
            let mesh = scene.meshes.get(part.mesh).filter(|_| meshes.get(source).is_some());
            let Some(mesh) = mesh.filter(|mesh| node.poses(mesh)) else { return Ok(None) };
            let rig = match self.rigs.entry(source) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) if mesh.topology == Topology::Lines => new.insert(Rig::new(graph, &ribbons(mesh))?),
                Entry::Vacant(new) => new.insert(Rig::new(graph, mesh)?),
            };
            let pose = pose_of(scene, transforms, index, node, rig)?;
            let kept = old.get_mut(number).and_then(|copy| copy.take_if(|copy| copy.of == part.mesh));
            let slot = kept.map_or_else(|| meshes.add_copy(graph, source), |copy| Ok(copy.slot))?;
            copies[number] = Some(MeshCopy { of: part.mesh, slot });

            let copy = meshes.get(slot).expect("the copy was just made sure of");
            let is_morphed = !node.morph_weights.is_empty() && !mesh.morph_targets.is_empty();
            let weights =
                node.morph_weights.iter().copied().chain(std::iter::repeat(0.0)).take(mesh.morph_targets.len());
            let key = DispatchKey { mesh: source, page: copy.page, skinning: pose.skinning, is_morphed };
            self.jobs.add(key, slot, copy.vertices.start, &pose.matrices, weights);
            Ok(Some(PosedPart { mesh: slot, pose }))
        };
        let parts = node.parts.iter().enumerate().map(pose_part).collect();
        old.into_iter().flatten().for_each(|copy| meshes.remove_deformable(copy.slot));
        self.copies.insert(index, copies);
        parts
    }

    /// Computes on the CPU the positions that the device gives a posed part of a node.
    pub fn posed_positions(
        &self,
        scene: &Scene,
        transforms: &Transforms,
        node: Handle<Node>,
        part: usize,
    ) -> Result<Vec<[f32; 3]>> {
        let (index, node) = (node.index(), scene.get(node)?);
        let (mesh, rig) = (scene.get(node.parts[part].mesh)?, self.rig(node.parts[part].mesh.index() as u32));
        Ok(pose_of(scene, transforms, index, node, rig)?.positions(mesh, &rig.pose_bounds, &node.morph_weights))
    }
}

fn pose_of(scene: &Scene, transforms: &Transforms, index: usize, node: &Node, rig: &Rig) -> Result<Pose, SceneError> {
    let world_of = |joint: Handle<Node>| scene.nodes.get(joint).map(|_| *transforms.world(joint.index()));
    let pose = scene.part_pose(node, transforms.world(index), &rig.pose_bounds, world_of);
    pose.map_err(|cause| SceneError::blame(node, index, cause))
}

//! Skinned and morphed nodes. Each has its own copy of its meshes, which the device rewrites when
//! the pose changes.

mod jobs;
mod rig;

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use self::jobs::{Group, Work};
use self::rig::Rig;
use super::meshes::Meshes;
use super::meshes::ribbons::ribbons;
use super::transforms::{Placed, Transforms};
use crate::error::Result;
use crate::geometry::{Mesh, Topology};
use crate::graph::Graph;
use crate::scene::{Handle, Node, Pose, Scene, SceneError, Skin};

/// The slot of the copy that is drawn in place of a part's mesh, and where.
pub(crate) type PosedPart = (u32, Pose);

#[derive(Clone, Copy)]
struct MeshCopy {
    of: Handle<Mesh>,
    slot: u32,
}

#[derive(Default)]
pub(crate) struct Skinner {
    pub work: Work,
    /// By node slot, with a place for each part.
    copies: BTreeMap<usize, Vec<Option<MeshCopy>>>,
    /// By mesh slot.
    rigs: FxHashMap<u32, Rig>,
    /// The nodes that must be posed in this update.
    due: BTreeSet<usize>,
    skins_revision: u64,
}

impl Skinner {
    pub fn rig(&self, mesh: u32) -> &Rig {
        &self.rigs[&mesh]
    }

    /// Begins an update by dropping what was made from the `reshaped` meshes, which are sorted slots.
    pub fn begin(&mut self, reshaped: &[u32], meshes: &mut Meshes) {
        self.work.clear();
        if reshaped.is_empty() {
            return;
        }
        let is_reshaped = |slot: u32| reshaped.binary_search(&slot).is_ok();
        self.rigs.retain(|&slot, _| !is_reshaped(slot));
        for (&node, copies) in &mut self.copies {
            for stale in copies.iter_mut().filter_map(|copy| copy.take_if(|copy| is_reshaped(copy.of.index() as u32))) {
                meshes.remove_deformable(stale.slot);
                self.due.insert(node);
            }
        }
    }

    /// Notes a node that has changed. Returns whether it has a pose, and so must wait for its joints.
    #[inline]
    pub fn defer(&mut self, index: usize, placed: Placed, meshes: &mut Meshes) -> bool {
        let is_posed = placed.is_some_and(|(node, _)| node.is_posed());
        if is_posed {
            self.due.insert(index);
        } else if let Some(copies) = self.copies.remove(&index) {
            copies.into_iter().flatten().for_each(|copy| meshes.remove_deformable(copy.slot));
            self.due.remove(&index);
        }
        is_posed
    }

    /// The nodes that were deferred, and those whose skin or joints have changed.
    pub fn take_due(&mut self, scene: &Scene, transforms: &Transforms) -> BTreeSet<usize> {
        let skins: BTreeSet<usize> = scene.skins.changed_since(self.skins_revision).collect();
        self.skins_revision = scene.skins.revision();
        if transforms.has_any_moved() || !skins.is_empty() {
            let has_moved = |skin: &Skin| skin.joints.iter().any(|joint| transforms.has_moved(joint.node.index()));
            let is_outdated =
                |skin: Handle<Skin>| skins.contains(&skin.index()) || scene.skins.get(skin).is_none_or(has_moved);
            let skin_of = |index: usize| scene.nodes.at(index)?.1.skin;
            self.due.extend(self.copies.keys().filter(|&&index| skin_of(index).is_some_and(is_outdated)));
        }
        std::mem::take(&mut self.due)
    }

    /// Plans the device's work for the node in slot `index`, and says what each of its parts draws.
    pub fn pose(
        &mut self,
        graph: &mut Graph,
        (index, node): (usize, &Node),
        scene: &Scene,
        transforms: &Transforms,
        meshes: &mut Meshes,
    ) -> Result<Vec<Option<PosedPart>>> {
        let blame = |cause: String| SceneError::blame(node, index, cause);
        let world_of = |joint: Handle<Node>| scene.nodes.get(joint).map(|_| *transforms.world(joint.index()));
        let mut old = self.copies.remove(&index).unwrap_or_default();
        let (mut copies, mut parts) = (vec![None; node.parts.len()], Vec::new());
        for (number, part) in node.parts.iter().enumerate() {
            let source = part.mesh.index() as u32;
            let mesh = scene.meshes.get(part.mesh).filter(|_| meshes.get(source).is_some());
            let Some(mesh) = mesh.filter(|mesh| node.poses(mesh)) else {
                parts.push(None);
                continue;
            };
            let rig = match self.rigs.entry(source) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) if mesh.topology == Topology::Lines => new.insert(Rig::new(graph, &ribbons(mesh))?),
                Entry::Vacant(new) => new.insert(Rig::new(graph, mesh)?),
            };
            let kept = old.get_mut(number).and_then(|copy| copy.take_if(|copy| copy.of == part.mesh));
            let slot = kept.map_or_else(|| meshes.add_copy(graph, source), |copy| Ok(copy.slot))?;
            copies[number] = Some(MeshCopy { of: part.mesh, slot });

            let pose = scene.part_pose((node, transforms.world(index)), &rig.pose_bounds, world_of).map_err(blame)?;
            let is_morphed = !node.morph_weights.is_empty() && !mesh.morph_targets.is_empty();
            let copy = meshes.get(slot).expect("the copy was just made sure of");
            let weights =
                node.morph_weights.iter().copied().chain(std::iter::repeat(0.0)).take(mesh.morph_targets.len());
            let group = Group { mesh: source, page: copy.page, skinning: pose.skinning, is_morphed };
            self.work.add(group, (slot, copy.vertices.start), &pose.matrices, weights);
            parts.push(Some((slot, pose)));
        }
        old.into_iter().flatten().for_each(|copy| meshes.remove_deformable(copy.slot));
        self.copies.insert(index, copies);
        Ok(parts)
    }
}

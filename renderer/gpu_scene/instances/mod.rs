//! The instance table. An instance is one part of one node at one of its placements, which are the node's own
//! transform or each of [`Node::instances`]. It is the unit that is culled, drawn and picked, and its id is its row
//! in the table.

pub(crate) mod bvh;
pub(crate) mod group;
pub(crate) mod simulated;

use std::ops::Range;

use bytemuck::Zeroable;
use nalgebra::{Matrix3, Vector3};
use range_alloc::RangeAllocator;

use self::bvh::InstanceBvh;
use super::interner::Interner;
use super::materials::Materials;
use super::meshes::Meshes;
use super::skinning::PosedPart;
use super::table::Table;
use super::transforms::WorldNode;
use crate::gpu::Result;
use crate::graph::{BufferId, Graph};
use crate::math::Affine;
use crate::scene::{Billboard, Handle, InheritedState, Node, Scene, SceneError};
use crate::shaders::InstanceData;
pub(crate) use simulated::{SimulatedInstances, SimulatedPlacement};

const NO_NODE: u32 = u32::MAX;

/// The instancing key: what instances must have in common to be drawn by one instanced draw call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Batch {
    /// This is a slot of [`Meshes`].
    pub mesh: u32,
    /// This is the number of its material's key in [`Materials`].
    pub material_key: u32,
    /// Whether the transform flips the winding.
    pub mirrored: bool,
    pub billboard: Option<Billboard>,
    pub casts_shadows: bool,
    pub inherited: InheritedState,
}

/// What the CPU knows of an instance beside its row.
#[derive(Clone, Copy)]
struct InstanceRecord {
    /// This is its node's slot, or [`NO_NODE`] for a simulated instance.
    node: u32,
    /// This is the first id of its owner's range.
    first: u32,
    material: u32,
    batch: u32,
}

/// The node or simulation that a range of ids belongs to.
#[derive(Clone, Copy, Default)]
struct Owner {
    node: Option<Handle<Node>>,
    instances_per_part: u32,
    /// This is the revision of the BVH just before the range was last given to it.
    added_after: u64,
}

/// What an instance stands for in the scene.
#[derive(Clone, Copy)]
pub(crate) struct InstanceSource {
    pub node: Option<Handle<Node>>,
    pub part: usize,
    /// This indexes [`Node::instances`], or a simulation's bodies.
    pub placement: usize,
}

/// What a node's parts refer to.
#[derive(Clone, Copy)]
pub(crate) struct PartResources<'a> {
    pub scene: &'a Scene,
    pub meshes: &'a Meshes,
    pub materials: &'a Materials,
    /// This is empty, or has an entry for each part.
    pub posed: &'a [Option<PosedPart>],
}

pub(crate) struct Instances {
    /// This has the world bounds of each instance that draws something.
    pub bvh: InstanceBvh,
    pub batches: Interner<Batch, ()>,
    table: Table<InstanceData>,
    records: Vec<Option<InstanceRecord>>,
    /// This has the ids of each of the scene's node slots.
    of_node: Vec<Range<u32>>,
    /// This is indexed by the first id of each range.
    owners: Vec<Owner>,
    ids: RangeAllocator<u32>,
}

impl Default for Instances {
    fn default() -> Self {
        let (bvh, batches, records, of_node, owners) = Default::default();
        Self {
            bvh,
            batches,
            records,
            of_node,
            owners,
            table: Table::new("instances"),
            ids: RangeAllocator::new(0..u32::MAX),
        }
    }
}

impl Instances {
    pub fn import(&self, graph: &mut Graph) -> BufferId<InstanceData> {
        self.table.import(graph)
    }

    pub fn source(&self, id: u32) -> Option<InstanceSource> {
        let first = self.records[id as usize]?.first;
        let Owner { node, instances_per_part, .. } = self.owners[first as usize];
        let (part, placement) = ((id - first) / instances_per_part, (id - first) % instances_per_part);
        Some(InstanceSource { node, part: part as usize, placement: placement as usize })
    }

    /// Whether `id` stood for the same instance at an earlier revision of the BVH. Ids are reused.
    pub fn existed_at(&self, id: u32, revision: u64) -> bool {
        self.records[id as usize].is_some_and(|record| self.owners[record.first as usize].added_after < revision)
    }

    /// Returns the ids of a node's instances, which are none if it is hidden or gone.
    pub fn of_node(&self, node: Handle<Node>) -> Range<u32> {
        let is_drawn =
            |ids: &&Range<u32>| (*ids).clone().find_map(|id| self.source(id)).is_some_and(|it| it.node == Some(node));
        self.of_node.get(node.index()).filter(is_drawn).cloned().unwrap_or_default()
    }

    /// Returns the world transform of an instance, unless a simulation moves it on the device.
    #[inline]
    pub fn world(&self, instance: u32) -> Option<Affine> {
        self.records[instance as usize].filter(|record| record.node != NO_NODE)?;
        let InstanceData { rows, translation_low, .. } = self.table.get(instance as usize);
        Some(Affine {
            linear: Matrix3::from_fn(|row, column| rows[row][column].into()),
            translation: Vector3::from_fn(|row, _| f64::from(rows[row][3]) + f64::from(translation_low[row])),
        })
    }

    /// While culling is off, every instance counts as visible.
    pub fn set_culling(&mut self, culls: bool) {
        self.bvh.is_culling_disabled = !culls;
    }

    #[inline]
    pub fn inherited(&self, batch: u32) -> InheritedState {
        self.batches.get(batch).0.inherited
    }

    /// Returns the nodes that draw one of these meshes or materials, which are sorted slots.
    pub fn nodes_using(&self, meshes: &[u32], materials: &[u32]) -> Vec<usize> {
        if meshes.is_empty() && materials.is_empty() {
            return Vec::new();
        }
        let is_affected = |record: &&InstanceRecord| {
            materials.binary_search(&record.material).is_ok()
                || meshes.binary_search(&self.batches.get(record.batch).0.mesh).is_ok()
        };
        let of_nodes = self.records.iter().flatten().filter(|record| record.node != NO_NODE);
        of_nodes.filter(is_affected).map(|record| record.node as usize).collect()
    }

    /// Returns the ids of the node in slot `index`. A hidden node keeps its own, so that
    /// the order of drawing does not depend on what was shown before.
    #[inline]
    pub fn reserve(&mut self, index: usize, scene: &Scene) -> Result<Range<u32>, SceneError> {
        let count = scene.nodes.at(index).map_or(0, |(_, node)| node.parts.len() * node.instances.len().max(1));
        let no_room =
            || SceneError::invalid(format!("node {index}"), format!("there is no room for {count} more instances"));
        self.resize(index, count).ok_or_else(no_room)
    }

    /// Makes the instances of the node in slot `index` match it. A part with a stale handle is left
    /// out, and the first such part is the error.
    pub fn update_node(
        &mut self,
        index: usize,
        visible: Option<WorldNode>,
        resources: PartResources,
    ) -> Result<(), SceneError> {
        let PartResources { scene, meshes, materials, posed } = resources;
        let ids = self.reserve(index, scene)?;
        let Some(WorldNode { node, world, inherited }) = visible.filter(|_| !ids.is_empty()) else {
            ids.for_each(|id| self.remove(id));
            return Ok(());
        };
        let (first, instances_per_part) = (ids.start, node.instances.len().max(1) as u32);
        self.set_owner(first, scene.nodes.at(index).map(|(handle, _)| handle), instances_per_part);

        let mut stale = None;
        for (number, part) in node.parts.iter().enumerate() {
            let ids = (first + number as u32 * instances_per_part..).take(instances_per_part as usize);
            let has_mesh = scene.meshes.get(part.mesh).is_some();
            let Some(material_key) = materials.key_of(part.material).filter(|_| has_mesh) else {
                stale.get_or_insert(if has_mesh { "material" } else { "mesh" });
                ids.for_each(|id| self.remove(id));
                continue;
            };
            let posed = posed.get(number).and_then(Option::as_ref);
            let (mesh, world) = posed.map_or((part.mesh.index() as u32, world), |it| (it.mesh, &it.pose.outer));
            let bounds = posed.map(|it| &it.pose.bounds).or_else(|| Some(&meshes.get(mesh)?.bounds));
            let (material, &Node { billboard, casts_shadows, .. }) = (part.material.index() as u32, node);
            for (placement, id) in ids.enumerate() {
                let placed = node.instances.get(placement).map(|local| world * &local.affine());
                let world = placed.as_ref().unwrap_or(world);
                let in_pose = posed.map(|it| world * &it.pose.inner);
                let world = in_pose.as_ref().unwrap_or(world);

                let mirrored = billboard.is_none() && world.mirrors();
                let batch =
                    self.assign_batch(id, Batch { mesh, material_key, mirrored, billboard, casts_shadows, inherited });
                self.records[id as usize] = Some(InstanceRecord { node: index as u32, first, material, batch });
                self.table.set(id as usize, instance_data(world, material));
                match bounds {
                    Some(bounds) => self.bvh.set(id, batch, node.part_bounds(bounds, world)),
                    None => self.bvh.remove(id),
                }
            }
        }
        stale.map_or(Ok(()), |kind| Err(SceneError::blame(node, index, SceneError::StaleHandle { kind }.to_string())))
    }

    pub fn finish_update(&mut self, graph: &mut Graph) -> Result<()> {
        // Simulated instances are not grouped, since their bounds are only a guess.
        self.bvh.finish_update(|instance| self.records[instance as usize].is_some_and(|record| record.node != NO_NODE));
        self.table.flush(graph)
    }

    /// Moves `instance` into `batch`, and returns the batch's number.
    #[inline]
    fn assign_batch(&mut self, instance: u32, batch: Batch) -> u32 {
        if let Some(InstanceRecord { batch: current, .. }) = self.records[instance as usize] {
            if *self.batches.get(current).0 == batch {
                return current;
            }
            self.batches.release(current);
        }
        self.batches.share(&batch).unwrap_or_else(|| self.batches.insert(batch, ()))
    }

    /// Returns a node's ids, which are new ones if their count has changed.
    #[inline]
    fn resize(&mut self, node: usize, count: usize) -> Option<Range<u32>> {
        if node >= self.of_node.len() {
            self.of_node.resize(node + 1, 0..0);
        }
        if self.of_node[node].len() != count {
            let old = std::mem::take(&mut self.of_node[node]);
            self.of_node[node] = self.reallocate(old, count)?;
        }
        Some(self.of_node[node].clone())
    }

    fn remove(&mut self, instance: u32) {
        self.bvh.remove(instance);
        let Some(record) = self.records[instance as usize].take() else { return };
        self.batches.release(record.batch);
        // A simulation has overwritten the row on the device, so the id's next user must upload its own.
        if record.node == NO_NODE {
            self.table.forget(instance as usize, InstanceData { material: u32::MAX, ..Zeroable::zeroed() });
        }
    }

    /// Notes whose the range that begins at `first` is. Call it before the range's records are written.
    #[inline]
    fn set_owner(&mut self, first: u32, node: Option<Handle<Node>>, instances_per_part: u32) {
        let owner = &mut self.owners[first as usize];
        if self.records[first as usize].is_none()
            || (owner.node, owner.instances_per_part) != (node, instances_per_part)
        {
            *owner = Owner { node, instances_per_part, added_after: self.bvh.revision() };
        }
    }

    /// Removes the `old` instances, and allocates ids for `count` new ones.
    fn reallocate(&mut self, old: Range<u32>, count: usize) -> Option<Range<u32>> {
        old.clone().for_each(|instance| self.remove(instance));
        if !old.is_empty() {
            self.ids.free_range(old);
        }
        let new = if count > 0 { self.ids.allocate_range(count.try_into().ok()?).ok()? } else { 0..0 };
        self.records.resize(self.records.len().max(new.end as usize), None);
        self.owners.resize(self.records.len(), Owner::default());
        Some(new)
    }
}

/// Splits a position into a high and a low `f32`, whose sum has 48 bits, for camera-relative rendering.
#[inline]
pub(crate) fn split_position(position: Vector3<f64>) -> ([f32; 3], [f32; 3]) {
    let high = position.map(|value| value as f32);
    (high.into(), position.zip_map(&high, |value, high| (value - f64::from(high)) as f32).into())
}

#[inline]
fn instance_data(world: &Affine, material: u32) -> InstanceData {
    let (high, translation_low) = split_position(world.translation);
    let row = |row: usize| {
        [world.linear[(row, 0)] as f32, world.linear[(row, 1)] as f32, world.linear[(row, 2)] as f32, high[row]]
    };
    InstanceData { rows: [row(0), row(1), row(2)], translation_low, material }
}

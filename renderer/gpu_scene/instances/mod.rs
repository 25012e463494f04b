//! An object is one part of one node at one of its instances: the unit that is culled and drawn.

pub(crate) mod bvh;
pub(crate) mod group;
pub(crate) mod simulated;

use std::ops::Range;

use nalgebra::{Matrix3, Vector3};
use range_alloc::RangeAllocator;

use self::bvh::InstanceBvh;
use super::interner::Interner;
use super::materials::Materials;
use super::meshes::Meshes;
use super::skinning::PosedPart;
use super::table::Table;
use super::transforms::Placed;
use crate::gpu::Result;
use crate::graph::{BufferId, Graph};
use crate::math::Affine;
use crate::scene::{Billboard, Handle, Inherited, Node, Scene, SceneError};
use crate::shaders::InstanceData;
pub(crate) use simulated::{SimulatedInstances, SimulatedPlacement};

const NO_NODE: u32 = u32::MAX;

/// What objects must have in common to be instances of one draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Batch {
    pub mesh: u32,
    pub material_key: u32,
    pub mirrored: bool,
    pub billboard: Option<Billboard>,
    pub casts_shadows: bool,
    pub inherited: Inherited,
}

#[derive(Clone, Copy)]
struct Origin {
    /// [`NO_NODE`] for an object that is [`SimulatedInstances`].
    node: u32,
    /// The first object of its run.
    first: u32,
    material: u32,
    batch: u32,
}

/// Whose a run of objects is, and how many of them each part has.
#[derive(Clone, Copy, Default)]
struct Owner {
    node: Option<Handle<Node>>,
    instances: u32,
}

pub(crate) struct Instances {
    pub bvh: InstanceBvh,
    pub batches: Interner<Batch, ()>,
    table: Table<InstanceData>,
    origins: Vec<Option<Origin>>,
    /// By the scene's node slots.
    of_node: Vec<Range<u32>>,
    /// By the first object of each node and each driven run.
    owners: Vec<Owner>,
    numbers: RangeAllocator<u32>,
}

impl Default for Instances {
    fn default() -> Self {
        let (bvh, batches, origins, of_node, owners) = Default::default();
        Self {
            bvh,
            batches,
            origins,
            of_node,
            owners,
            table: Table::new("objects"),
            numbers: RangeAllocator::new(0..u32::MAX),
        }
    }
}

impl Instances {
    pub fn import(&self, graph: &mut Graph) -> BufferId<InstanceData> {
        self.table.import(graph)
    }

    /// An object's node, part and instance.
    pub fn source(&self, instance: u32) -> Option<(Option<Handle<Node>>, usize, usize)> {
        let first = self.origins[instance as usize]?.first;
        let Owner { node, instances } = self.owners[first as usize];
        Some((node, ((instance - first) / instances) as usize, ((instance - first) % instances) as usize))
    }

    /// Where the device has an object, unless the device itself moves it.
    #[inline]
    pub fn world(&self, instance: u32) -> Option<Affine> {
        self.origins[instance as usize].filter(|origin| origin.node != NO_NODE)?;
        let InstanceData { rows, translation_low, .. } = self.table.get(instance as usize);
        Some(Affine {
            linear: Matrix3::from_fn(|row, column| rows[row][column].into()),
            translation: Vector3::from_fn(|row, _| f64::from(rows[row][3]) + f64::from(translation_low[row])),
        })
    }

    /// While it is off, every frustum holds every object.
    pub fn set_culling(&mut self, culls: bool) {
        self.bvh.finds_all = !culls;
    }

    #[inline]
    pub fn inherited(&self, batch: u32) -> Inherited {
        self.batches.get(batch).0.inherited
    }

    /// The nodes that draw one of these meshes or materials, which are sorted slots.
    pub fn nodes_using(&self, meshes: &[u32], materials: &[u32]) -> Vec<usize> {
        if meshes.is_empty() && materials.is_empty() {
            return Vec::new();
        }
        let is_affected = |origin: &&Origin| {
            materials.binary_search(&origin.material).is_ok()
                || meshes.binary_search(&self.batches.get(origin.batch).0.mesh).is_ok()
        };
        let of_nodes = self.origins.iter().flatten().filter(|origin| origin.node != NO_NODE);
        of_nodes.filter(is_affected).map(|origin| origin.node as usize).collect()
    }

    /// The numbers of the objects of the node in slot `index`. A hidden node keeps its own, so that
    /// the order of drawing does not depend on what was shown before.
    #[inline]
    pub fn reserve(&mut self, index: usize, scene: &Scene) -> Result<Range<u32>, SceneError> {
        let count = scene.nodes.at(index).map_or(0, |(_, node)| node.parts.len() * node.instances.len().max(1));
        let no_room =
            || SceneError::invalid(format!("node {index}"), format!("there is no room for {count} more objects"));
        self.resize(index, count).ok_or_else(no_room)
    }

    /// Makes the objects of the node in slot `index` match it. `posed` is empty, or has a place for each part.
    pub fn place(
        &mut self,
        index: usize,
        (placed, inherited): (Placed, Inherited),
        posed: &[Option<PosedPart>],
        scene: &Scene,
        meshes: &Meshes,
        materials: &Materials,
    ) -> Result<(), SceneError> {
        let mut numbers = self.reserve(index, scene)?;
        let Some((node, world)) = placed else {
            numbers.for_each(|instance| self.remove(instance));
            return Ok(());
        };
        let blame = |cause: String| SceneError::blame(node, index, cause);
        let first = numbers.start;
        if !numbers.is_empty() {
            let (node, instances) =
                (scene.nodes.at(index).map(|(handle, _)| handle), node.instances.len().max(1) as u32);
            self.owners[first as usize] = Owner { node, instances };
        }
        for (number, part) in node.parts.iter().enumerate() {
            let stale = |kind| blame(SceneError::StaleHandle { kind }.to_string());
            scene.meshes.get(part.mesh).ok_or_else(|| stale("mesh"))?;
            let material_key = materials.key_of(part.material).ok_or_else(|| stale("material"))?;
            let posed = posed.get(number).and_then(Option::as_ref);
            let (mesh, world) = posed.map_or((part.mesh.index() as u32, world), |(copy, pose)| (*copy, &pose.outer));
            let bounds = posed.map(|(_, pose)| &pose.bounds).or_else(|| Some(&meshes.get(mesh)?.bounds));
            let material = part.material.index() as u32;
            let mut place_one = |instance: u32, world: &Affine| {
                let in_pose = posed.map(|(_, pose)| world * &pose.inner);
                let world = in_pose.as_ref().unwrap_or(world);
                let mirrored = node.billboard.is_none() && world.mirrors();
                let batch = self.join(
                    instance,
                    Batch {
                        mesh,
                        material_key,
                        mirrored,
                        billboard: node.billboard,
                        casts_shadows: node.casts_shadows,
                        inherited,
                    },
                );
                self.origins[instance as usize] = Some(Origin { node: index as u32, first, material, batch });
                self.table.set(instance as usize, instance_data(world, material));
                match bounds {
                    Some(bounds) => self.bvh.set(instance, batch, node.part_bounds(bounds, world)),
                    None => self.bvh.remove(instance),
                }
            };
            if node.instances.is_empty() {
                numbers.next().into_iter().for_each(|instance| place_one(instance, world));
            }
            node.instances
                .iter()
                .zip(&mut numbers)
                .for_each(|(local, instance)| place_one(instance, &(world * &local.affine())));
        }
        Ok(())
    }

    pub fn finish_update(&mut self, graph: &mut Graph) -> Result<()> {
        // Those that the device moves must not be culled as hidden.
        self.bvh.settle(|instance| self.origins[instance as usize].is_some_and(|origin| origin.node != NO_NODE));
        self.table.flush(graph)
    }

    /// Moves `instance` into `batch`, and returns the batch's number.
    #[inline]
    fn join(&mut self, instance: u32, batch: Batch) -> u32 {
        if let Some(Origin { batch: current, .. }) = self.origins[instance as usize] {
            if *self.batches.get(current).0 == batch {
                return current;
            }
            self.batches.release(current);
        }
        self.batches.share(&batch).unwrap_or_else(|| self.batches.insert(batch, ()))
    }

    /// The numbers of a node's objects, which are new ones if their count has changed.
    #[inline]
    fn resize(&mut self, node: usize, count: usize) -> Option<Range<u32>> {
        if node >= self.of_node.len() {
            self.of_node.resize(node + 1, 0..0);
        }
        if self.of_node[node].len() != count {
            let old = std::mem::take(&mut self.of_node[node]);
            self.of_node[node] = self.renumber(old, count)?;
        }
        Some(self.of_node[node].clone())
    }

    fn remove(&mut self, instance: u32) {
        self.bvh.remove(instance);
        self.origins[instance as usize].take().and_then(|origin| self.batches.release(origin.batch));
    }

    /// Removes the `old` objects, and finds numbers for `count` new ones.
    fn renumber(&mut self, old: Range<u32>, count: usize) -> Option<Range<u32>> {
        old.clone().for_each(|instance| self.remove(instance));
        if !old.is_empty() {
            self.numbers.free_range(old);
        }
        let new = if count > 0 { self.numbers.allocate_range(count.try_into().ok()?).ok()? } else { 0..0 };
        self.origins.resize(self.origins.len().max(new.end as usize), None);
        self.owners.resize(self.origins.len(), Owner::default());
        Some(new)
    }
}

/// A high and a low part whose sum is `position` to 48 bits.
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

//! An object is one part of one node at one of its instances: the unit that is culled and drawn.

mod driven;

use std::ops::Range;

use nalgebra::{Matrix3, Vector3};
use range_alloc::RangeAllocator;

pub(crate) use self::driven::{Driven, Whereabouts};
use super::culling::Culler;
use super::interner::Interner;
use super::materials::Materials;
use super::meshes::Meshes;
use super::nodes::Placed;
use super::poses::PosedPart;
use super::table::Table;
use crate::gpu::Result;
use crate::graph::{BufferId, Graph};
use crate::math::Affine;
use crate::scene::{Billboard, Handle, Marks, Node, Scene, SceneError};
use crate::shaders::ObjectData;

const NO_NODE: u32 = u32::MAX;

/// What objects must have in common to be instances of one draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Batch {
    pub mesh: u32,
    pub look: u32,
    pub mirrored: bool,
    pub billboard: Option<Billboard>,
    pub casts_shadows: bool,
    pub marks: Marks,
}

#[derive(Clone, Copy)]
struct Origin {
    /// [`NO_NODE`] for an object that is [`Driven`].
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

pub(crate) struct Objects {
    pub(super) culler: Culler,
    pub(super) batches: Interner<Batch, ()>,
    table: Table<ObjectData>,
    origins: Vec<Option<Origin>>,
    /// By the scene's node slots.
    of_node: Vec<Range<u32>>,
    /// By the first object of each node and each driven run.
    owners: Vec<Owner>,
    numbers: RangeAllocator<u32>,
}

impl Default for Objects {
    fn default() -> Self {
        let (culler, batches, origins, of_node, owners) = Default::default();
        Self {
            culler,
            batches,
            origins,
            of_node,
            owners,
            table: Table::new("objects"),
            numbers: RangeAllocator::new(0..u32::MAX),
        }
    }
}

impl Objects {
    pub fn import(&self, graph: &mut Graph) -> BufferId<ObjectData> {
        self.table.import(graph)
    }

    /// An object's node, part and instance.
    pub fn source(&self, object: u32) -> Option<(Option<Handle<Node>>, usize, usize)> {
        let first = self.origins[object as usize]?.first;
        let Owner { node, instances } = self.owners[first as usize];
        Some((node, ((object - first) / instances) as usize, ((object - first) % instances) as usize))
    }

    /// Where the device has an object, unless the device itself moves it.
    #[inline]
    pub(super) fn world(&self, object: u32) -> Option<Affine> {
        self.origins[object as usize].filter(|origin| origin.node != NO_NODE)?;
        let ObjectData { rows, translation_low, .. } = self.table.get(object as usize);
        Some(Affine {
            linear: Matrix3::from_fn(|row, column| rows[row][column].into()),
            translation: Vector3::from_fn(|row, _| f64::from(rows[row][3]) + f64::from(translation_low[row])),
        })
    }

    /// While it is off, every frustum holds every object.
    pub fn set_culling(&mut self, culls: bool) {
        self.culler.finds_all = !culls;
    }

    #[inline]
    pub(super) fn marks(&self, batch: u32) -> Marks {
        self.batches.get(batch).0.marks
    }

    /// The nodes that draw one of these meshes or materials, which are sorted slots.
    pub(super) fn nodes_using(&self, meshes: &[u32], materials: &[u32]) -> Vec<usize> {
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
    pub(super) fn reserve(&mut self, index: usize, scene: &Scene) -> Result<Range<u32>, SceneError> {
        let count = scene.nodes.at(index).map_or(0, |(_, node)| node.parts.len() * node.instances.len().max(1));
        let no_room =
            || SceneError::invalid(format!("node {index}"), format!("there is no room for {count} more objects"));
        self.resize(index, count).ok_or_else(no_room)
    }

    /// Makes the objects of the node in slot `index` match it. `posed` is empty, or has a place for each part.
    pub(super) fn place(
        &mut self,
        index: usize,
        (placed, marks): (Placed, Marks),
        posed: &[Option<PosedPart>],
        scene: &Scene,
        meshes: &Meshes,
        materials: &Materials,
    ) -> Result<(), SceneError> {
        let mut numbers = self.reserve(index, scene)?;
        let Some((node, world)) = placed else {
            numbers.for_each(|object| self.remove(object));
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
            let look = materials.look_of(part.material).ok_or_else(|| stale("material"))?;
            let posed = posed.get(number).and_then(Option::as_ref);
            let (mesh, world) =
                posed.map_or((part.mesh.index() as u32, world), |(copy, posture)| (*copy, &posture.outer));
            let bounds = posed.map(|(_, posture)| &posture.bounds).or_else(|| Some(&meshes.get(mesh)?.bounds));
            let material = part.material.index() as u32;
            let mut place_one = |object: u32, world: &Affine| {
                let in_pose = posed.map(|(_, posture)| world * &posture.inner);
                let world = in_pose.as_ref().unwrap_or(world);
                let mirrored = node.billboard.is_none() && world.mirrors();
                let batch = self.join(
                    object,
                    Batch { mesh, look, mirrored, billboard: node.billboard, casts_shadows: node.casts_shadows, marks },
                );
                self.origins[object as usize] = Some(Origin { node: index as u32, first, material, batch });
                self.table.set(object as usize, object_data(world, material));
                match bounds {
                    Some(bounds) => self.culler.set(object, batch, node.part_bounds(bounds, world)),
                    None => self.culler.remove(object),
                }
            };
            if node.instances.is_empty() {
                numbers.next().into_iter().for_each(|object| place_one(object, world));
            }
            node.instances
                .iter()
                .zip(&mut numbers)
                .for_each(|(instance, object)| place_one(object, &(world * &instance.affine())));
        }
        Ok(())
    }

    pub(super) fn finish_update(&mut self, graph: &mut Graph) -> Result<()> {
        // Those that the device moves must not be culled as hidden.
        self.culler.settle(|object| self.origins[object as usize].is_some_and(|origin| origin.node != NO_NODE));
        self.table.flush(graph)
    }

    /// Moves `object` into `batch`, and returns the batch's number.
    #[inline]
    fn join(&mut self, object: u32, batch: Batch) -> u32 {
        if let Some(Origin { batch: current, .. }) = self.origins[object as usize] {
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

    fn remove(&mut self, object: u32) {
        self.culler.remove(object);
        self.origins[object as usize].take().and_then(|origin| self.batches.release(origin.batch));
    }

    /// Removes the `old` objects, and finds numbers for `count` new ones.
    fn renumber(&mut self, old: Range<u32>, count: usize) -> Option<Range<u32>> {
        old.clone().for_each(|object| self.remove(object));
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
fn object_data(world: &Affine, material: u32) -> ObjectData {
    let (high, translation_low) = split_position(world.translation);
    let row = |row: usize| {
        [world.linear[(row, 0)] as f32, world.linear[(row, 1)] as f32, world.linear[(row, 2)] as f32, high[row]]
    };
    ObjectData { rows: [row(0), row(1), row(2)], translation_low, material }
}

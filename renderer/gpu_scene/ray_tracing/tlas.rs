//! The top-level acceleration structure (TLAS): a BVH with one instance in each leaf.
//!
//! When an instance moves or goes, the nodes from its leaf to the root are refitted, and only those are
//! uploaded. The tree is rebuilt when it gets a new instance, or when refits have made it slow.

use std::ops::Range;

use nalgebra::Vector3;

use super::bvh_nodes::{Child, FlatBvh};
use crate::geometry::{Aabb, Bvh4, Threads};
use crate::gpu::Result;
use crate::gpu_scene::arena::Arena;
use crate::graph::Graph;
use crate::math::Bounds;
use crate::shaders::Bvh4Node;

/// The tree is rebuilt once its SAH cost has grown by this factor.
const MAX_COST_GROWTH: f64 = 1.5;
/// The origin moves once it is this many times the scene's size away from it, and `f32` loses precision.
const MAX_ORIGIN_DRIFT: f64 = 4.0;
const EMPTY_BOX: [f32; 6] =
    [f32::INFINITY, f32::INFINITY, f32::INFINITY, -f32::INFINITY, -f32::INFINITY, -f32::INFINITY];

/// One of a node's four children.
#[derive(Clone, Copy)]
struct Lane {
    node: u32,
    lane: u8,
}

#[derive(Default)]
pub(super) struct Tlas {
    /// Boxes and rays are relative to this point, which keeps them precise far from the world's origin.
    pub origin: Vector3<f64>,
    /// This is where the nodes are on the device.
    pub range: Range<u32>,
    nodes: Vec<Bvh4Node>,
    /// This has each node's lane in its parent.
    parents: Vec<Option<Lane>>,
    /// This has each instance's leaf, by its id.
    leaves: Vec<Option<Lane>>,
    built_cost: f64,
    /// This counts the leaves that were refitted since the cost was last measured.
    refits: usize,
}

impl Tlas {
    /// Refits or rebuilds for the `changed` instances, of `count` in all. `bounds_of` gives `None` for one that is
    /// not traced.
    pub fn update(
        &mut self,
        graph: &mut Graph,
        arena: &mut Arena<Bvh4Node>,
        changed: &[u32],
        count: u32,
        bounds_of: impl Fn(u32) -> Option<Bounds>,
    ) -> Result<()> {
        self.leaves.resize(count as usize, None);
        let has_new = changed.iter().any(|&id| self.leaves[id as usize].is_none() && bounds_of(id).is_some());
        if !has_new && !self.nodes.is_empty() {
            let mut dirty = Vec::new();
            changed.iter().for_each(|&id| self.refit(id, bounds_of(id), &mut dirty));
            if !self.has_degraded() {
                return self.upload(graph, arena, dirty);
            }
        }
        self.rebuild((0..count).filter_map(|id| Some((id, bounds_of(id)?))).collect());
        arena.free(std::mem::take(&mut self.range));
        self.range = arena.add(graph, &self.nodes)?;
        Ok(())
    }

    fn refit(&mut self, id: u32, bounds: Option<Bounds>, dirty: &mut Vec<u32>) {
        let (mut slot, mut planes) =
            (self.leaves[id as usize], bounds.map_or(EMPTY_BOX, |it| self.box_of(&it).planes()));
        self.refits += usize::from(slot.is_some());
        while let Some(Lane { node, lane }) = slot {
            let stored = &mut self.nodes[node as usize].planes;
            if stored.map(|plane| plane[usize::from(lane)]) == planes {
                return;
            }
            stored.iter_mut().zip(planes).for_each(|(plane, value)| plane[usize::from(lane)] = value);
            dirty.push(node);
            (slot, planes) = (self.parents[node as usize], union(&self.nodes[node as usize]));
        }
    }

    fn upload(&self, graph: &mut Graph, arena: &Arena<Bvh4Node>, mut dirty: Vec<u32>) -> Result<()> {
        dirty.sort_unstable();
        dirty.dedup();
        for run in dirty.chunk_by(|node, next| node + 1 == *next) {
            let (first, end) = (run[0], run[0] + run.len() as u32);
            let target = arena.slice(graph, self.range.start + first..self.range.start + end);
            graph.upload(target, |staged| staged.copy_from_slice(&self.nodes[first as usize..end as usize]))?;
        }
        Ok(())
    }

    fn has_degraded(&mut self) -> bool {
        let root = union(&self.nodes[0]).map(f64::from);
        let [min, max] = [0, 3].map(|first| Vector3::from_column_slice(&root[first..first + 3]));
        if min.x <= max.x && (min + max).norm() > 2.0 * MAX_ORIGIN_DRIFT * (max - min).norm() {
            return true;
        }
        // Measuring the cost visits every node, so it waits for as many refits.
        if self.refits < self.nodes.len().max(16) {
            return false;
        }
        self.refits = 0;
        self.cost() > MAX_COST_GROWTH * self.built_cost
    }

    fn rebuild(&mut self, instances: Vec<(u32, Bounds)>) {
        // The origin stays if it can, since moving it changes the record of every instance.
        let weight = (instances.len().max(1) as f64).recip();
        let mean: Vector3<f64> = instances.iter().map(|(_, bounds)| Vector3::from(bounds.center()) * weight).sum();
        let extent =
            |(_, bounds): &(u32, Bounds)| ((Vector3::from(bounds.center()) - mean).norm() + bounds.radius()) * weight;
        if (mean - self.origin).norm() > instances.iter().map(extent).sum() {
            self.origin = mean;
        }

        let boxes: Vec<_> = instances.iter().map(|(_, bounds)| self.box_of(bounds)).collect();
        let tree = Bvh4::with_leaf_size(&boxes, 1, Threads::Pool);
        self.nodes = FlatBvh::new(&tree, |first| instances[tree.order[first as usize] as usize].0).nodes;
        self.parents = vec![None; self.nodes.len()];
        self.leaves.fill(None);
        for (node, index) in self.nodes.iter().zip(0..) {
            for (link, lane) in node.links.into_iter().zip(0..) {
                match Child::of(link) {
                    Child::Node(offset) => self.parents[(index + offset) as usize] = Some(Lane { node: index, lane }),
                    Child::FirstItem(id) => self.leaves[id as usize] = Some(Lane { node: index, lane }),
                    Child::Empty => {}
                }
            }
        }
        (self.built_cost, self.refits) = (self.cost(), 0);
    }

    /// Returns the sum of the nodes' surface areas, which the SAH takes as the cost of tracing.
    fn cost(&self) -> f64 {
        let area = |planes: [f32; 6]| {
            let [x, y, z] = [0, 1, 2].map(|axis| f64::from(planes[axis + 3] - planes[axis]).max(0.0));
            x * y + z * (x + y)
        };
        self.nodes.iter().map(union).map(area).sum()
    }

    fn box_of(&self, bounds: &Bounds) -> Aabb {
        let [min, max] = [bounds.min, bounds.max].map(|corner| (Vector3::from(corner) - self.origin).into());
        Aabb::around(&Bounds { min, max })
    }
}

/// Returns the planes of the box around a node's children.
fn union(node: &Bvh4Node) -> [f32; 6] {
    std::array::from_fn(|plane| {
        node.planes[plane].into_iter().fold(EMPTY_BOX[plane], if plane < 3 { f32::min } else { f32::max })
    })
}

//! The 4-wide BVH nodes of `path_tracing/bvh.glsl`, which the TLAS and the BLASes share.

use crate::geometry::{Bvh4, Link};
use crate::shaders::Bvh4Node;

/// A link with this bit is a leaf: its first item, and their count in the three lowest bits. Without
/// it, a link is a child's offset from its parent, so a tree can be copied as it is.
const LEAF: u32 = 1 << 31;

/// A tree in breadth-first order, so that each level can be refitted by one dispatch.
pub(super) struct FlatBvh {
    pub nodes: Vec<Bvh4Node>,
    /// This has the first node of each level, and then the count of all nodes.
    pub level_starts: Vec<u32>,
}

impl FlatBvh {
    /// `first_item` turns the start of a leaf's range in the tree's order into the item that shaders see.
    pub fn new(tree: &Bvh4, first_item: impl Fn(u32) -> u32) -> Self {
        let (mut queue, mut nodes, mut level_starts) = (vec![0], Vec::with_capacity(tree.nodes.len()), vec![0]);
        while nodes.len() < queue.len() {
            for index in nodes.len()..queue.len() {
                let node = &tree.nodes[queue[index] as usize];
                let links = node.children.map(|Link { first, count }| match count {
                    0 => LEAF,
                    Link::INNER => {
                        queue.push(first);
                        (queue.len() - 1 - index) as u32
                    }
                    _ => LEAF | first_item(first) << 3 | count,
                });
                nodes.push(Bvh4Node { planes: bytemuck::cast(node.planes), links });
            }
            level_starts.push(nodes.len() as u32);
        }
        Self { nodes, level_starts }
    }
}

/// What a node's link points at.
pub(super) enum Child {
    /// This is the offset from the parent.
    Node(u32),
    FirstItem(u32),
    Empty,
}

impl Child {
    pub fn of(link: u32) -> Self {
        match link {
            LEAF => Self::Empty,
            ..LEAF => Self::Node(link),
            _ => Self::FirstItem((link & !LEAF) >> 3),
        }
    }
}

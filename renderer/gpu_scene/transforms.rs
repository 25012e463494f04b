//! Each node's place in the world, kept up to date by visiting only the subtrees that changed.

use crate::math::Affine;
use crate::scene::{Inherited, Node, Scene, SceneError};

/// A visible node and its place in the world, or `None` for one that is hidden or gone.
pub(crate) type Placed<'a> = Option<(&'a Node, &'a Affine)>;

#[derive(Default)]
pub(crate) struct Transforms {
    /// By the scene's slots, as are the three below. Hidden nodes have theirs, since they may be joints.
    worlds: Vec<Affine>,
    /// `None` where a node is hidden.
    inherited: Vec<Option<Inherited>>,
    changed: Vec<bool>,
    /// The last update that visited it.
    visited: Vec<u64>,
    updates: u64,
    has_any_moved: bool,
    revision: u64,
}

impl Transforms {
    #[inline]
    pub fn world(&self, index: usize) -> &Affine {
        &self.worlds[index]
    }

    pub fn inherited(&self, index: usize) -> Inherited {
        self.inherited[index].unwrap_or(Inherited::ROOT)
    }

    /// Whether the last update visited the node, or any at all.
    #[inline]
    pub fn has_moved(&self, index: usize) -> bool {
        self.visited.get(index).is_none_or(|&update| update == self.updates)
    }

    pub fn has_any_moved(&self) -> bool {
        self.has_any_moved
    }

    /// Calls `place` for each node that changed or is in `also`, and for all below them.
    pub fn update(
        &mut self,
        scene: &Scene,
        also: Vec<usize>,
        mut place: impl FnMut(usize, Placed, Inherited) -> Result<(), SceneError>,
    ) -> Result<(), SceneError> {
        let mut tops = also;
        tops.extend(scene.nodes.changed_since(self.revision));
        self.revision = scene.nodes.revision();
        self.worlds.resize(scene.nodes.slot_count(), Affine::IDENTITY);
        self.inherited.resize(scene.nodes.slot_count(), None);
        self.changed.resize(scene.nodes.slot_count(), false);
        self.visited.resize(scene.nodes.slot_count(), 0);
        (self.updates, self.has_any_moved) = (self.updates + 1, !tops.is_empty());
        tops.retain(|&node| !std::mem::replace(&mut self.changed[node], true));
        tops.retain(|&node| !scene.hierarchy.ancestors(node).any(|ancestor| self.changed[ancestor]));

        // Breadth first, so that siblings get neighbouring objects and are uploaded together.
        let mut queue = tops;
        let mut next = 0;
        while let Some(&index) = queue.get(next) {
            next += 1;
            let node = scene.nodes.at(index).map(|(_, node)| node);
            if let Some(node) = node.filter(|_| self.changed[index]) {
                node.check().map_err(|cause| SceneError::blame(node, index, cause))?;
            }
            (self.changed[index], self.visited[index]) = (false, self.updates);

            let parent = scene.hierarchy.parent(index);
            let inherited = node.and_then(|node| {
                parent.map_or(Some(Inherited::ROOT), |parent| self.inherited[parent])?.for_child(node)
            });
            self.inherited[index] = inherited;
            if let Some(local) = node.map(|node| node.transform.affine()) {
                self.worlds[index] = parent.map_or(local, |parent| &self.worlds[parent] * &local);
            }
            place(
                index,
                inherited.and(node).map(|node| (node, &self.worlds[index])),
                inherited.unwrap_or(Inherited::ROOT),
            )?;
            queue.extend(scene.hierarchy.children(index));
        }
        Ok(())
    }
}

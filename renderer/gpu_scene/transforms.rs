//! Each node's world transform, kept up to date by visiting only the subtrees that changed.

use super::ItemErrors;
use crate::math::Affine;
use crate::scene::{InheritedState, Node, Scene, SceneError};

/// A visible node, with what it gets from its ancestors.
#[derive(Clone, Copy)]
pub(crate) struct WorldNode<'a> {
    pub node: &'a Node,
    pub world: &'a Affine,
    pub inherited: InheritedState,
}

/// The nodes' world transforms. All vectors but `rejected` are indexed by the scene's node slots.
#[derive(Default)]
pub(crate) struct Transforms {
    /// Hidden nodes have theirs too, since they may be joints. An invalid node keeps its last.
    worlds: Vec<Affine>,
    /// This is `None` where a node is hidden or invalid, or below one that is.
    inherited: Vec<Option<InheritedState>>,
    is_dirty: Vec<bool>,
    /// This has the number of the last update that visited each node.
    visited: Vec<u64>,
    /// These nodes had an error, and are visited again by the next update.
    rejected: Vec<usize>,
    updates: u64,
    was_any_updated: bool,
    revision: u64,
}

impl Transforms {
    #[inline]
    pub fn world(&self, index: usize) -> &Affine {
        &self.worlds[index]
    }

    /// Returns `None` for a node that is hidden, invalid or gone.
    #[inline]
    pub fn visible<'a>(&'a self, scene: &'a Scene, index: usize) -> Option<WorldNode<'a>> {
        Some(WorldNode {
            node: scene.nodes.at(index)?.1,
            world: &self.worlds[index],
            inherited: self.inherited[index]?,
        })
    }

    /// Whether the last update visited the node.
    #[inline]
    pub fn was_updated(&self, index: usize) -> bool {
        self.visited.get(index).is_none_or(|&update| update == self.updates)
    }

    pub fn was_any_updated(&self) -> bool {
        self.was_any_updated
    }

    /// Makes the next update visit a node again.
    pub fn reject(&mut self, index: usize) {
        self.rejected.push(index);
    }

    /// Calls `visit` for each node that changed or is in `also`, and for all below them.
    pub fn update(
        &mut self,
        scene: &Scene,
        also: Vec<usize>,
        errors: &mut ItemErrors,
        mut visit: impl FnMut(usize, Option<WorldNode>) -> Result<(), SceneError>,
    ) {
        let mut roots = also;
        roots.extend(scene.nodes.changed_since(self.revision));
        roots.append(&mut self.rejected);
        self.revision = scene.nodes.revision();
        self.worlds.resize(scene.nodes.slot_count(), Affine::IDENTITY);
        self.inherited.resize(scene.nodes.slot_count(), None);
        self.is_dirty.resize(scene.nodes.slot_count(), false);
        self.visited.resize(scene.nodes.slot_count(), 0);
        (self.updates, self.was_any_updated) = (self.updates + 1, !roots.is_empty());
        roots.retain(|&node| !std::mem::replace(&mut self.is_dirty[node], true));
        roots.retain(|&node| !scene.hierarchy.ancestors(node).any(|ancestor| self.is_dirty[ancestor]));

        // The walk is breadth first, so that siblings get neighbouring instances and are uploaded together.
        let (mut queue, mut next) = (roots, 0);
        while let Some(&index) = queue.get(next) {
            next += 1;
            let mut node = scene.nodes.at(index).map(|(_, node)| node);
            if let Some(edited) = node.filter(|_| self.is_dirty[index])
                && let Err(cause) = edited.check()
            {
                errors.report(SceneError::blame(edited, index, cause));
                self.reject(index);
                node = None;
            }
            (self.is_dirty[index], self.visited[index]) = (false, self.updates);

            let parent = scene.hierarchy.parent(index);
            let inherited = node
                .and_then(|node| parent.map_or(Some(InheritedState::ROOT), |it| self.inherited[it])?.for_child(node));
            self.inherited[index] = inherited;
            if let Some(local) = node.map(|node| node.transform.affine()) {
                self.worlds[index] = parent.map_or(local, |parent| &self.worlds[parent] * &local);
            }
            let visible =
                node.zip(inherited).map(|(node, inherited)| WorldNode { node, world: &self.worlds[index], inherited });
            if let Err(error) = visit(index, visible) {
                errors.report(error);
                self.reject(index);
            }
            queue.extend(scene.hierarchy.children(index));
        }
    }
}

//! Each node's place in the world, kept up to date by visiting only the subtrees that changed.

use crate::math::Affine;
use crate::scene::{Marks, Node, Scene, SceneError};

/// A visible node and its place in the world, or `None` for one that is hidden or gone.
pub(super) type Placed<'a> = Option<(&'a Node, &'a Affine)>;

#[derive(Default)]
pub(super) struct Nodes {
    /// By the scene's slots, as are the two below.
    worlds: Vec<Affine>,
    /// `None` where a node is hidden.
    marks: Vec<Option<Marks>>,
    changed: Vec<bool>,
    revision: u64,
}

impl Nodes {
    /// Calls `place` for each node that changed or is in `also`, and for all below them.
    pub fn update(
        &mut self,
        scene: &Scene,
        also: Vec<usize>,
        mut place: impl FnMut(usize, Placed, Marks) -> Result<(), SceneError>,
    ) -> Result<(), SceneError> {
        let mut tops = also;
        tops.extend(scene.nodes.changed_since(self.revision));
        self.revision = scene.nodes.revision();
        self.worlds.resize(scene.nodes.slot_count(), Affine::IDENTITY);
        self.marks.resize(scene.nodes.slot_count(), None);
        self.changed.resize(scene.nodes.slot_count(), false);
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
            self.changed[index] = false;

            let parent = scene.hierarchy.parent(index);
            let marks =
                node.and_then(|node| parent.map_or(Some(Marks::TOP), |parent| self.marks[parent])?.handed_to(node));
            let node = marks.and(node);
            self.marks[index] = marks;
            if let Some(local) = node.map(|node| node.transform.affine()) {
                self.worlds[index] = parent.map_or(local, |parent| &self.worlds[parent] * &local);
            }
            place(index, node.map(|node| (node, &self.worlds[index])), marks.unwrap_or(Marks::TOP))?;
            queue.extend(scene.hierarchy.children(index));
        }
        Ok(())
    }
}

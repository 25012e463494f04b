//! The scene graph's parent and child links.

use std::iter::successors;

use crate::scene::{Handle, Node, Scene, SceneError};

/// Parent and child links between node slots. Children form a doubly linked list, so that moving
/// one of very many siblings takes constant time.
#[derive(Debug, Default)]
pub(crate) struct Hierarchy {
    links: Vec<Links>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Links {
    parent: Option<u32>,
    first_child: Option<u32>,
    last_child: Option<u32>,
    previous: Option<u32>,
    next: Option<u32>,
}

impl Hierarchy {
    #[inline]
    pub fn parent(&self, node: usize) -> Option<usize> {
        self.links.get(node)?.parent.map(|parent| parent as usize)
    }

    /// Yields the parent, its parent, and so on.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        successors(self.parent(node), |&ancestor| self.parent(ancestor))
    }

    #[inline]
    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let first = self.links.get(node).and_then(|links| links.first_child);
        successors(first, |&child| self.links[child as usize].next).map(|child| child as usize)
    }

    /// Makes `child`, which has no parent, the last child of `parent`.
    pub(crate) fn attach(&mut self, child: usize, parent: usize) {
        self.links.resize(self.links.len().max(child.max(parent) + 1), Links::default());
        let previous = self.links[parent].last_child.replace(child as u32);
        match previous {
            Some(previous) => self.links[previous as usize].next = Some(child as u32),
            None => self.links[parent].first_child = Some(child as u32),
        }
        self.links[child] = Links { parent: Some(parent as u32), previous, next: None, ..self.links[child] };
    }

    fn detach(&mut self, child: usize) {
        let Some(parent) = self.parent(child) else { return };
        let Links { previous, next, .. } = self.links[child];
        match previous {
            Some(previous) => self.links[previous as usize].next = next,
            None => self.links[parent].first_child = next,
        }
        match next {
            Some(next) => self.links[next as usize].previous = previous,
            None => self.links[parent].last_child = previous,
        }
        self.links[child] = Links { parent: None, previous: None, next: None, ..self.links[child] };
    }
}

impl Scene {
    /// Adds `node` under `parent`.
    pub fn add_child(&mut self, parent: Handle<Node>, node: Node) -> Result<Handle<Node>, SceneError> {
        self.get(parent)?;
        let child = self.add(node);
        self.hierarchy.attach(child.index(), parent.index());
        Ok(child)
    }

    /// Moves `node` under `parent`, or to the top. Its transform is then relative to the new parent.
    pub fn set_parent(&mut self, node: Handle<Node>, parent: Option<Handle<Node>>) -> Result<(), SceneError> {
        let name = &self.get(node)?.name;
        if let Some(parent) = parent {
            self.get(parent)?;
            if parent == node || self.hierarchy.ancestors(parent.index()).any(|ancestor| ancestor == node.index()) {
                return Err(SceneError::Cycle { node: name.clone() });
            }
        }
        self.hierarchy.detach(node.index());
        if let Some(parent) = parent {
            self.hierarchy.attach(node.index(), parent.index());
        }
        self.nodes.touch(node.index());
        Ok(())
    }

    /// The node that `node` is under.
    pub fn parent(&self, node: Handle<Node>) -> Result<Option<Handle<Node>>, SceneError> {
        self.get(node)?;
        Ok(self.hierarchy.parent(node.index()).and_then(|parent| self.node_handle(parent)))
    }

    /// The nodes directly under `node`, in the order that they were put there.
    pub fn children(&self, node: Handle<Node>) -> Result<impl Iterator<Item = Handle<Node>>, SceneError> {
        self.get(node)?;
        Ok(self.hierarchy.children(node.index()).filter_map(|child| self.node_handle(child)))
    }

    /// Returns `root` and its descendants, each after its parent.
    pub(crate) fn subtree(&self, root: Handle<Node>) -> Result<Vec<Handle<Node>>, SceneError> {
        let (mut nodes, mut next) = (vec![root], 0);
        while let Some(&node) = nodes.get(next) {
            nodes.extend(self.children(node)?);
            next += 1;
        }
        Ok(nodes)
    }

    pub(crate) fn remove_descendants(&mut self, removed: Handle<Node>) {
        let mut pending = vec![removed.index()];
        while let Some(node) = pending.pop() {
            pending.extend(self.hierarchy.children(node));
            self.hierarchy.detach(node);
            if let Some(handle) = self.node_handle(node) {
                self.nodes.remove(handle);
            }
        }
    }

    fn node_handle(&self, index: usize) -> Option<Handle<Node>> {
        self.nodes.at(index).map(|(handle, _)| handle)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn siblings_keep_their_order_when_one_leaves() -> Result<(), SceneError> {
        let mut scene = Scene::new();
        let root = scene.add(Node::new());
        let [a, b, c] = [(); 3].map(|()| scene.add_child(root, Node::new()).unwrap());
        scene.set_parent(b, Some(a))?;
        assert_eq!(scene.children(root)?.collect::<Vec<_>>(), [a, c]);
        scene.set_parent(c, None)?;
        scene.set_parent(b, Some(root))?;
        assert_eq!(scene.children(root)?.collect::<Vec<_>>(), [a, b]);
        assert_eq!((scene.parent(b)?, scene.parent(c)?), (Some(root), None));
        Ok(())
    }

    #[test]
    fn cycles_are_refused() {
        let mut scene = Scene::new();
        let root = scene.add(Node::new().with_name("root"));
        let child = scene.add_child(root, Node::new()).unwrap();
        for parent in [root, child] {
            assert_eq!(scene.set_parent(root, Some(parent)), Err(SceneError::Cycle { node: "root".into() }));
        }
    }

    #[test]
    fn removing_a_node_takes_a_deep_chain_and_leaves_clean_slots() -> Result<(), SceneError> {
        let mut scene = Scene::new();
        let root = scene.add(Node::new());
        (0..100_000).try_fold(root, |parent, _| scene.add_child(parent, Node::new()))?;
        scene.remove(root)?;
        assert_eq!(scene.iter::<Node>().count(), 0);
        for reused in [(); 3].map(|()| scene.add(Node::new())) {
            assert_eq!((scene.parent(reused)?, scene.children(reused)?.count()), (None, 0));
        }
        Ok(())
    }
}

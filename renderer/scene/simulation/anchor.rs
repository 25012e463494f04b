use crate::math::{Affine, Transform};
use crate::scene::{Handle, InheritedState, Node, Scene};

/// A place that is fixed in the world, or follows a node. Points, transforms and nodes convert to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anchor {
    /// The node that it follows. A simulation is hidden with this node, and casts shadows if the node does.
    pub node: Option<Handle<Node>>,
    /// The transform relative to the node, or to the world if there is none.
    pub transform: Transform,
}

impl Anchor {
    pub(crate) fn world(&self, scene: &Scene) -> Result<Affine, String> {
        if !self.transform.is_finite() {
            return Err(format!("its anchor's transform is not finite: {:?}", self.transform));
        }
        let Some(node) = self.node else { return Ok(self.transform.affine()) };
        let parent = scene.world_affine(node).map_err(|cause| format!("its anchor: {cause}"))?;
        let world = &parent * &self.transform.affine();
        let is_finite = world.linear.iter().chain(&world.translation).all(|value| value.is_finite());
        // A rotation that is not finite would otherwise pass for none.
        let lineage = std::iter::once(node.index()).chain(scene.hierarchy.ancestors(node.index()));
        let are_nodes_finite =
            lineage.filter_map(|index| scene.nodes.at(index)).all(|(_, node)| node.transform.is_finite());
        (is_finite && are_nodes_finite)
            .then_some(world)
            .ok_or_else(|| "the transform of its anchor's node is not finite".into())
    }

    pub(crate) fn casts_shadows(&self, scene: &Scene) -> bool {
        self.node.and_then(|node| scene.nodes.get(node)).is_none_or(|node| node.casts_shadows)
    }

    /// Returns the state inherited from its node, or `None` if that is hidden.
    pub(crate) fn inherited(&self, scene: &Scene) -> Option<InheritedState> {
        let lineage = |node: Handle<Node>| std::iter::once(node.index()).chain(scene.hierarchy.ancestors(node.index()));
        let upwards: Vec<_> = self.node.into_iter().flat_map(lineage).collect();
        upwards
            .iter()
            .try_rfold(InheritedState::ROOT, |inherited, &index| inherited.for_child(scene.nodes.at(index)?.1))
    }
}

impl Default for Anchor {
    fn default() -> Self {
        Transform::IDENTITY.into()
    }
}

impl From<Transform> for Anchor {
    fn from(transform: Transform) -> Self {
        Self { node: None, transform }
    }
}

impl From<[f64; 3]> for Anchor {
    fn from(point: [f64; 3]) -> Self {
        Transform::at(point).into()
    }
}

impl From<Handle<Node>> for Anchor {
    fn from(node: Handle<Node>) -> Self {
        Self { node: Some(node), transform: Transform::IDENTITY }
    }
}

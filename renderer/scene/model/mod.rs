//! Appends one scene to another, and remaps the handles of its items.

mod instantiate;
pub(crate) mod variants;

use super::simulation::Simulated;
use super::{
    Anchor, Clip, EmitterShape, Handle, Hold, Item, Material, Node, Part, ParticleLook, Scene, Store, VariantBinding,
};
use crate::geometry::Mesh;
use crate::texture::Texture;

/// What was added to a scene by loading a file or appending another scene.
#[doc(alias("prefab", "asset"))]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// A new node above everything that was added. Move it to place the model.
    pub root: Handle<Node>,
    /// The nodes that hold cameras, in the file's order.
    pub cameras: Vec<Handle<Node>>,
    /// The animation clips, in the file's order.
    pub clips: Vec<Handle<Clip>>,
    /// What was repaired or ignored in the file.
    pub warnings: Vec<String>,
    /// The names of the material variants, for [`Scene::select_variant`].
    pub variants: Vec<String>,
    pub(crate) variant_bindings: Vec<VariantBinding>,
}

/// The old and new handle of the item in each slot of a store. It is empty if the handles are unchanged.
struct HandleRemap<T>(Vec<Option<(Handle<T>, Handle<T>)>>);

/// The remaps of the items that simulations refer to.
struct Remaps<'a> {
    nodes: &'a HandleRemap<Node>,
    meshes: &'a HandleRemap<Mesh>,
    materials: &'a HandleRemap<Material>,
    textures: &'a HandleRemap<Texture>,
}

impl<T> HandleRemap<T> {
    /// A handle that was stale before stays as it is, and so stays stale.
    fn remap(&self, handle: &mut Handle<T>) {
        if let Some(&Some((old, new))) = self.0.get(handle.index())
            && old == *handle
        {
            *handle = new;
        }
    }

    fn slot(&self, old: usize) -> usize {
        self.0.get(old).copied().flatten().map_or(old, |(_, new)| new.index())
    }
}

impl Scene {
    /// Moves everything but the environment and the physics out of `other` and under a new node of this scene.
    /// The items may get new handles.
    pub fn append(&mut self, other: Scene) -> Model {
        let camera_nodes = other.nodes.iter().filter(|(_, node)| node.camera.is_some());
        let cameras = camera_nodes.map(|(handle, _)| handle).collect();
        self.append_imported(other, cameras, Vec::new())
    }

    /// Like [`Self::append`], with the nodes of `other` that [`Model::cameras`] is to list, and
    /// the parts of `other` that variants replace.
    pub(crate) fn append_imported(
        &mut self,
        other: Scene,
        mut cameras: Vec<Handle<Node>>,
        mut variant_bindings: Vec<VariantBinding>,
    ) -> Model {
        let mut clips: Vec<_> = other.clips.iter().map(|(handle, _)| handle).collect();
        let skinned: Vec<_> = other.nodes.iter().filter_map(|(handle, node)| node.skin.and(Some(handle))).collect();
        let old_slots: Vec<_> = other.nodes.iter().map(|(handle, _)| handle.index()).collect();

        let textures = self.append_store(other.textures, |_| {});
        let meshes = self.append_store(other.meshes, |_| {});
        let materials = self.append_store(other.materials, |material| {
            material.maps_mut().for_each(|map| textures.remap(&mut map.texture));
        });
        let remap_part = |part: &mut Part| {
            meshes.remap(&mut part.mesh);
            materials.remap(&mut part.material);
        };
        let nodes = self.append_store(other.nodes, |node| node.parts.iter_mut().for_each(remap_part));
        let skins = self.append_store(other.skins, |skin| {
            skin.joints.iter_mut().for_each(|joint| nodes.remap(&mut joint.node));
        });
        for mut node in skinned {
            nodes.remap(&mut node);
            self.nodes.get_mut(node).into_iter().flat_map(|node| &mut node.skin).for_each(|skin| skins.remap(skin));
        }
        let clip_remap = self.append_store(other.clips, |clip| {
            clip.channels.iter_mut().for_each(|channel| nodes.remap(&mut channel.node));
            clip.material_channels.iter_mut().for_each(|channel| materials.remap(&mut channel.material));
        });

        let root = self.add(Node::new());
        for old in old_slots {
            if other.hierarchy.parent(old).is_none() {
                self.hierarchy.attach(nodes.slot(old), root.index());
            }
            other.hierarchy.children(old).for_each(|child| self.hierarchy.attach(nodes.slot(child), nodes.slot(old)));
        }
        self.append_simulated(
            other.simulated,
            root,
            Remaps { nodes: &nodes, meshes: &meshes, materials: &materials, textures: &textures },
        );
        cameras.iter_mut().for_each(|camera| nodes.remap(camera));
        clips.iter_mut().for_each(|clip| clip_remap.remap(clip));
        for binding in &mut variant_bindings {
            nodes.remap(&mut binding.node);
            binding.mapping.parts_mut().for_each(remap_part);
        }
        Model { root, cameras, clips, warnings: Vec::new(), variants: Vec::new(), variant_bindings }
    }

    /// Appends the simulation items. Anchors that were fixed in the world follow `root` from now on.
    fn append_simulated(
        &mut self,
        other: Simulated,
        root: Handle<Node>,
        Remaps { nodes, meshes, materials, textures }: Remaps,
    ) {
        let adopt = |anchor: &mut Anchor| match &mut anchor.node {
            Some(node) => nodes.remap(node),
            None => anchor.node = Some(root),
        };
        self.append_store(other.colliders, |collider| adopt(&mut collider.anchor));
        self.append_store(other.attractors, |attractor| adopt(&mut attractor.anchor));
        self.append_store(other.spheres, |spheres| {
            adopt(&mut spheres.anchor);
            meshes.remap(&mut spheres.mesh);
            spheres.balls.iter_mut().for_each(|ball| materials.remap(&mut ball.material));
        });
        self.append_store(other.cloths, |cloth| {
            adopt(&mut cloth.anchor);
            meshes.remap(&mut cloth.mesh);
            materials.remap(&mut cloth.material);
            cloth.pins.iter_mut().for_each(|pin| match &mut pin.hold {
                Hold::InPlace => {}
                Hold::Following(node) => nodes.remap(node),
                Hold::At(anchor) => adopt(anchor),
            });
        });
        self.append_store(other.emitters, |emitter| {
            adopt(&mut emitter.anchor);
            if let EmitterShape::Mesh(mesh) = &mut emitter.shape {
                meshes.remap(mesh);
            }
            match &mut emitter.look {
                ParticleLook::Sprite(sprite) => sprite.texture.iter_mut().for_each(|sheet| textures.remap(sheet)),
                ParticleLook::Mesh { mesh, materials: particle_materials } => {
                    meshes.remap(mesh);
                    particle_materials.iter_mut().for_each(|material| materials.remap(material));
                }
            }
        });
    }

    fn append_store<T: Item>(&mut self, mut store: Store<T>, remap: impl FnMut(&mut T)) -> HandleRemap<T> {
        store.items_mut().for_each(remap);
        // No renderer has read anything from an unused store, so it can be replaced without a copy.
        if T::store(self).revision() == 0 {
            *T::store_mut(self) = store;
            return HandleRemap(Vec::new());
        }
        let mut moved = vec![None; store.slot_count()];
        for (old, item) in store.into_items() {
            moved[old.index()] = Some((old, self.add(item)));
        }
        HandleRemap(moved)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Projection;
    use crate::scene::SceneError;

    #[test]
    fn appended_nodes_keep_their_parents_and_parts() -> Result<(), SceneError> {
        let mut other = Scene::new();
        let (mesh, material) = (other.add(Mesh::default()), other.add(Material::default().with_name("paint")));
        let parent = other.add(Node::mesh(mesh, material).with_name("parent"));
        other.add_child(parent, Node { camera: Some(Projection::default()), ..Node::new() })?;

        let mut scene = Scene::new();
        scene.add(Material::default());
        let model = scene.append(other);
        let parent = scene.find::<Node>("parent").unwrap();
        assert_eq!(scene.parent(parent)?, Some(model.root));
        assert_eq!(scene.children(parent)?.collect::<Vec<_>>(), model.cameras);
        assert_eq!(scene.get(scene.get(parent)?.parts[0].material)?.name, "paint");
        Ok(())
    }
}

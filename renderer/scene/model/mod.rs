mod instantiate;
pub(crate) mod variants;

use super::simulation::Simulated;
use super::{Anchor, Clip, EmitterShape, Handle, Hold, Item, Material, Node, Part, ParticleLook, Scene, Store, Switch};
use crate::geometry::Mesh;
use crate::texture::Texture;

/// What was added to a scene by loading a file or appending another scene.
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
    pub(crate) switches: Vec<Switch>,
}

/// For each slot of a store, the old and new handle of its item. Empty if the handles are unchanged.
struct Moved<T>(Vec<Option<(Handle<T>, Handle<T>)>>);

impl<T> Moved<T> {
    /// A handle that was stale before stays as it is, and so stays stale.
    fn redirect(&self, handle: &mut Handle<T>) {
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
        mut switches: Vec<Switch>,
    ) -> Model {
        let mut clips: Vec<_> = other.clips.iter().map(|(handle, _)| handle).collect();
        let skinned: Vec<_> = other.nodes.iter().filter_map(|(handle, node)| node.skin.and(Some(handle))).collect();
        let old_slots: Vec<_> = other.nodes.iter().map(|(handle, _)| handle.index()).collect();

        let textures = self.take_in(other.textures, |_| {});
        let meshes = self.take_in(other.meshes, |_| {});
        let materials = self.take_in(other.materials, |material| {
            material.maps_mut().for_each(|map| textures.redirect(&mut map.texture));
        });
        let redirect_part = |part: &mut Part| {
            meshes.redirect(&mut part.mesh);
            materials.redirect(&mut part.material);
        };
        let nodes = self.take_in(other.nodes, |node| node.parts.iter_mut().for_each(redirect_part));
        let skins = self.take_in(other.skins, |skin| {
            skin.joints.iter_mut().for_each(|joint| nodes.redirect(&mut joint.node));
        });
        for mut node in skinned {
            nodes.redirect(&mut node);
            self.nodes.get_mut(node).into_iter().flat_map(|node| &mut node.skin).for_each(|skin| skins.redirect(skin));
        }
        let moved_clips = self.take_in(other.clips, |clip| {
            clip.channels.iter_mut().for_each(|channel| nodes.redirect(&mut channel.node));
            clip.material_channels.iter_mut().for_each(|channel| materials.redirect(&mut channel.material));
        });

        let root = self.add(Node::new());
        for old in old_slots {
            if other.hierarchy.parent(old).is_none() {
                self.hierarchy.attach(nodes.slot(old), root.index());
            }
            other.hierarchy.children(old).for_each(|child| self.hierarchy.attach(nodes.slot(child), nodes.slot(old)));
        }
        self.take_in_simulated(other.simulated, root, (&nodes, &meshes, &materials, &textures));
        cameras.iter_mut().for_each(|camera| nodes.redirect(camera));
        clips.iter_mut().for_each(|clip| moved_clips.redirect(clip));
        for switch in &mut switches {
            nodes.redirect(&mut switch.node);
            switch.choices.parts_mut().for_each(redirect_part);
        }
        Model { root, cameras, clips, warnings: Vec::new(), variants: Vec::new(), switches }
    }

    /// What was fixed in the world follows `root` from now on.
    fn take_in_simulated(
        &mut self,
        other: Simulated,
        root: Handle<Node>,
        (nodes, meshes, materials, textures): (&Moved<Node>, &Moved<Mesh>, &Moved<Material>, &Moved<Texture>),
    ) {
        let adopt = |anchor: &mut Anchor| match &mut anchor.node {
            Some(node) => nodes.redirect(node),
            None => anchor.node = Some(root),
        };
        self.take_in(other.colliders, |collider| adopt(&mut collider.anchor));
        self.take_in(other.attractors, |attractor| adopt(&mut attractor.anchor));
        self.take_in(other.spheres, |spheres| {
            adopt(&mut spheres.anchor);
            meshes.redirect(&mut spheres.mesh);
            spheres.balls.iter_mut().for_each(|ball| materials.redirect(&mut ball.material));
        });
        self.take_in(other.cloths, |cloth| {
            adopt(&mut cloth.anchor);
            meshes.redirect(&mut cloth.mesh);
            materials.redirect(&mut cloth.material);
            cloth.pins.iter_mut().for_each(|pin| match &mut pin.hold {
                Hold::InPlace => {}
                Hold::Following(node) => nodes.redirect(node),
                Hold::At(anchor) => adopt(anchor),
            });
        });
        self.take_in(other.emitters, |emitter| {
            adopt(&mut emitter.anchor);
            if let EmitterShape::Mesh(mesh) = &mut emitter.shape {
                meshes.redirect(mesh);
            }
            match &mut emitter.look {
                ParticleLook::Sprite(sprite) => sprite.texture.iter_mut().for_each(|sheet| textures.redirect(sheet)),
                ParticleLook::Mesh { mesh, materials: worn } => {
                    meshes.redirect(mesh);
                    worn.iter_mut().for_each(|material| materials.redirect(material));
                }
            }
        });
    }

    fn take_in<T: Item>(&mut self, mut store: Store<T>, redirect: impl FnMut(&mut T)) -> Moved<T> {
        store.items_mut().for_each(redirect);
        // No renderer has read anything from an unused store, so it can be replaced without a copy.
        if T::store(self).revision() == 0 {
            *T::store_mut(self) = store;
            return Moved(Vec::new());
        }
        let mut moved = vec![None; store.slot_count()];
        for (old, item) in store.into_items() {
            moved[old.index()] = Some((old, self.add(item)));
        }
        Moved(moved)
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

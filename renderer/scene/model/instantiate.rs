//! Instantiates a loaded model again.

use rustc_hash::FxHashMap;

use crate::scene::{Clip, Handle, Item, Model, Part, Scene, SceneError};

/// Maps each original item to its copy.
struct Copies<T>(FxHashMap<Handle<T>, Handle<T>>);

impl<T: Item + Clone> Copies<T> {
    fn of(scene: &mut Scene, originals: impl IntoIterator<Item = Handle<T>>) -> Self {
        let mut copies = FxHashMap::default();
        for original in originals {
            if !copies.contains_key(&original)
                && let Ok(item) = scene.get(original).cloned()
            {
                copies.insert(original, scene.add(item));
            }
        }
        Self(copies)
    }

    /// Items that were not copied are shared.
    fn remap(&self, handle: &mut Handle<T>) {
        *handle = self.0.get(handle).copied().unwrap_or(*handle);
    }
}

impl Scene {
    /// Places `model` once more, as it is now, under a new root without a parent.
    ///
    /// The copy has its own nodes, skins and clips, so it plays at its own time. It shares meshes,
    /// textures, keyframes, and the materials that no clip changes. Simulations and colliders are not copied.
    #[doc(alias("clone", "spawn"))]
    pub fn instantiate(&mut self, model: &Model) -> Result<Model, SceneError> {
        let originals = self.subtree(model.root)?;
        let skins: Vec<_> = originals.iter().filter_map(|&node| self.nodes.get(node)?.skin).collect();
        let clips = model.clips.iter().filter_map(|&clip| self.clips.get(clip));
        let animated: Vec<_> = clips.flat_map(|clip| &clip.material_channels).map(|channel| channel.material).collect();
        let (nodes, skins) = (Copies::of(self, originals.iter().copied()), Copies::of(self, skins));
        let (clips, materials) = (Copies::of(self, model.clips.iter().copied()), Copies::of(self, animated));

        let remap_part = |part: &mut Part| materials.remap(&mut part.material);
        for original in originals {
            let (copy, parent) = (nodes.0[&original], self.parent(original)?.and_then(|parent| nodes.0.get(&parent)));
            parent.into_iter().for_each(|parent| self.hierarchy.attach(copy.index(), parent.index()));
            let node = self.get_mut(copy)?;
            node.parts.iter_mut().for_each(remap_part);
            node.skin.iter_mut().for_each(|skin| skins.remap(skin));
        }
        for &skin in skins.0.values() {
            self.get_mut(skin)?.joints.iter_mut().for_each(|joint| nodes.remap(&mut joint.node));
        }
        for &clip in clips.0.values() {
            let Clip { channels, material_channels, .. } = self.get_mut(clip)?;
            channels.iter_mut().for_each(|channel| nodes.remap(&mut channel.node));
            material_channels.iter_mut().for_each(|channel| materials.remap(&mut channel.material));
        }

        let mut copy = model.clone();
        copy.cameras.iter_mut().chain([&mut copy.root]).for_each(|node| nodes.remap(node));
        copy.clips.iter_mut().for_each(|clip| clips.remap(clip));
        for binding in &mut copy.variant_bindings {
            nodes.remap(&mut binding.node);
            binding.mapping.parts_mut().for_each(remap_part);
        }
        Ok(copy)
    }

    /// One of `model`'s clips, by its number from 0 or its name. A number counts first, so that
    /// every clip can be asked for.
    pub fn clip(&self, model: &Model, number_or_name: &str) -> Result<Handle<Clip>, SceneError> {
        let clips =
            || model.clips.iter().enumerate().filter_map(|(number, &clip)| Some((number, clip, self.clips.get(clip)?)));
        let numbered = clips().find(|(number, ..)| number_or_name.parse() == Ok(*number));
        let found = numbered.or_else(|| clips().find(|(.., clip)| clip.name == number_or_name));
        found.map(|(_, handle, _)| handle).ok_or_else(|| {
            let names: Vec<_> = clips().map(|(number, _, clip)| format!("{number} '{}'", clip.name)).collect();
            let known = if names.is_empty() { "none".into() } else { names.join(", ") };
            SceneError::invalid("the model", format!("there is no animation '{number_or_name}'; it has {known}"))
        })
    }
}

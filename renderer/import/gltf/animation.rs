//! Imports glTF's animations as clips.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use gltf::json::animation::Sampler;
use rustc_hash::FxHashMap;

use super::asset::Asset;
use super::keys::{self, Keys};
use super::parts::MaterialHandles;
use super::pointer::{self, Destination, NodeTarget};
use super::{label, lookup, schema};
use crate::import::support::{Warnings, Within};
use crate::scene::{
    Channel, Clip, Handle, Keyframes, MaterialChannel, MaterialProperty, Node, Scene, SceneError, Track,
};

/// Adds a clip for each animation, even one that moves nothing, so that their numbers stay.
pub fn add_all(
    scene: &mut Scene,
    asset: &Asset,
    nodes: &[Option<Handle<Node>>],
    materials: &MaterialHandles,
    warnings: &mut Warnings,
) -> Result<(), String> {
    let mut reader = Reader { asset, nodes, materials, tracks: FxHashMap::default(), emissions: BTreeMap::new() };
    for (index, animation) in asset.document.animations.iter().enumerate() {
        let name = || label("animation", index, Some(&animation.name));
        let mut clip = Clip::new(&animation.name, Vec::new());
        for (number, channel) in animation.channels.iter().enumerate() {
            let place = || format!("{}, channel {number}", name());
            let mut own_warnings = Warnings::default();
            reader.channel(channel, &animation.samplers, &mut clip, &mut own_warnings).within(place)?;
            warnings.add_within(own_warnings, place);
        }
        reader.finish_emissions(&mut clip).within(name)?;
        scene.add(clip);
    }
    Ok(())
}

struct Reader<'a> {
    asset: &'a Asset<'a>,
    nodes: &'a [Option<Handle<Node>>],
    materials: &'a MaterialHandles,
    /// A crowd plays the same accessors on many skeletons, and its channels share the keyframes.
    tracks: FxHashMap<(Keys, NodeTarget), Vec<Track>>,
    /// The keys of each material's emissive factor and emissive strength. Either may be empty.
    emissions: BTreeMap<usize, [Vec<Keyframes<1>>; 2]>,
}

impl Reader<'_> {
    fn channel(
        &mut self,
        json: &schema::Channel,
        samplers: &[Sampler],
        clip: &mut Clip,
        warnings: &mut Warnings,
    ) -> Result<(), String> {
        let Some(destination) = pointer::destination(&json.target, self.asset.document)? else {
            warnings.add(format_args!("{} cannot be animated", json.target.pointer().unwrap_or("its path")));
            return Ok(());
        };
        let keys = Keys::of(lookup(samplers, "sampler", json.sampler)?)?;
        let mut components = |count| keys.components(self.asset, Some(count)).map(|read| usable(read, warnings));
        match destination {
            Destination::Nodes(nodes, part) => {
                for node in nodes.into_iter().filter_map(|node| self.nodes[node]) {
                    let tracks = match self.tracks.entry((keys, part)) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(new) => new.insert(usable(keys.tracks(self.asset, part)?, warnings)),
                    };
                    clip.channels.extend(tracks.iter().map(|track| Channel { node, track: track.clone() }));
                }
            }
            Destination::Material(index, properties) => {
                let keys = components(properties.len())?;
                self.add_to_material(clip, index, properties.into_iter().zip(keys));
            }
            Destination::EmissiveFactor(index) => self.emissions.entry(index).or_default()[0] = components(3)?,
            Destination::EmissiveStrength(index) => self.emissions.entry(index).or_default()[1] = components(1)?,
        }
        Ok(())
    }

    fn finish_emissions(&mut self, clip: &mut Clip) -> Result<(), SceneError> {
        for (index, [factors, strength]) in std::mem::take(&mut self.emissions) {
            let json = &self.asset.document.materials[index];
            for channel in 0..3 {
                let keys = match (factors.get(channel), strength.first()) {
                    (Some(factor), Some(strength)) => keys::product(factor, strength)?,
                    (Some(factor), None) => factor.scaled(json.extensions.emission.emissive_strength.unwrap_or(1.0))?,
                    (None, Some(strength)) => strength.scaled(json.emissive_factor[channel])?,
                    (None, None) => continue,
                };
                self.add_to_material(clip, index, [(MaterialProperty::Emissive(channel as u8), keys)]);
            }
        }
        Ok(())
    }

    /// Adds channels to `clip`, unless the material was not loaded because nothing draws it.
    fn add_to_material(
        &self,
        clip: &mut Clip,
        index: usize,
        curves: impl IntoIterator<Item = (MaterialProperty, Keyframes<1>)>,
    ) {
        if let Some(&material) = self.materials.get(&Some(index)) {
            clip.material_channels.extend(curves.into_iter().map(|(property, keys)| MaterialChannel {
                material,
                property,
                keys,
            }));
        }
    }
}

fn usable<T>(read: Result<Vec<T>, SceneError>, warnings: &mut Warnings) -> Vec<T> {
    read.inspect_err(|cause| warnings.add(format_args!("{cause}, so it was left out"))).unwrap_or_default()
}

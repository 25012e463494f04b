use std::collections::hash_map::Entry;

use gltf::json::animation::{Interpolation as JsonInterpolation, Sampler};
use gltf::json::validation::Checked::Valid;
use rustc_hash::FxHashMap;

use super::asset::Asset;
use super::schema::{self, Property};
use super::{label, lookup};
use crate::import::support::{Warnings, Within};
use crate::scene::{Channel, Clip, Handle, Interpolation, Keyframes, Node, Scene, SceneError, Track};

/// Adds a clip for each animation, even one that moves nothing, so that their numbers stay.
pub fn add_all(
    scene: &mut Scene,
    asset: &Asset,
    nodes: &[Option<Handle<Node>>],
    warnings: &mut Warnings,
) -> Result<(), String> {
    let mut reader = Reader { asset, nodes, tracks: FxHashMap::default() };
    for (index, animation) in asset.document.animations.iter().enumerate() {
        let mut channels = Vec::new();
        for (number, channel) in animation.channels.iter().enumerate() {
            let place = || format!("{}, channel {number}", label("animation", index, Some(&animation.name)));
            let mut own_warnings = Warnings::default();
            channels.extend(reader.channel(channel, &animation.samplers, &mut own_warnings).within(place)?);
            warnings.add_within(own_warnings, place);
        }
        scene.add(Clip::new(&animation.name, channels));
    }
    Ok(())
}

struct Reader<'a> {
    asset: &'a Asset<'a>,
    nodes: &'a [Option<Handle<Node>>],
    /// A crowd plays the same accessors on many skeletons, and its channels share the keyframes.
    tracks: FxHashMap<Keys, Option<Track>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Keys {
    times: usize,
    values: usize,
    interpolation: Interpolation,
    property: Property,
}

impl Reader<'_> {
    fn channel(
        &mut self,
        json: &schema::Channel,
        samplers: &[Sampler],
        warnings: &mut Warnings,
    ) -> Result<Option<Channel>, String> {
        let Some(target) = json.target.node else { return Ok(None) };
        let Some(node) = *lookup(self.nodes, "node", target)? else { return Ok(None) };
        let sampler = lookup(samplers, "sampler", json.sampler)?;
        let interpolation = match sampler.interpolation {
            Valid(JsonInterpolation::Step) => Interpolation::Step,
            Valid(JsonInterpolation::Linear) => Interpolation::Linear,
            Valid(JsonInterpolation::CubicSpline) => Interpolation::Cubic,
            _ => return Err("its interpolation is not STEP, LINEAR or CUBICSPLINE".into()),
        };
        let (times, values) = (sampler.input.value(), sampler.output.value());
        let keys = Keys { times, values, interpolation, property: json.target.path };
        let track = match self.tracks.entry(keys) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(keys.read(self.asset, warnings)?),
        };
        Ok(track.clone().map(|track| Channel { node, track }))
    }
}

impl Keys {
    fn read(self, asset: &Asset, warnings: &mut Warnings) -> Result<Option<Track>, String> {
        let track = match self.property {
            Property::Translation => self.keyframes(asset)?.map(Track::Translation),
            Property::Rotation => self.keyframes(asset)?.map(Track::Rotation),
            Property::Scale => self.keyframes(asset)?.map(Track::Scale),
            Property::Other => return Ok(None),
        };
        Ok(track.inspect_err(|cause| warnings.add(format_args!("{cause}, so it was left out"))).ok())
    }

    /// The outer fault is a broken file. The inner one spoils only this channel.
    fn keyframes<const N: usize>(self, asset: &Asset) -> Result<Result<Keyframes<N>, SceneError>, String> {
        let times = asset.accessor(self.times)?.floats::<1>(None)?.into_flattened();
        let values = asset.accessor(self.values)?;
        let values = if self.property == Property::Rotation { values.into_normalized() } else { values };
        Ok(Keyframes::new(self.interpolation, times, values.floats(None)?))
    }
}

use rayon::prelude::*;

use super::target::{Target, Value};
use super::{Keyframes, MaterialProperty, NodeProperty};
use crate::math::{lerp, slerp, unit_quaternion};
use crate::scene::{Handle, Material, Node, Scene, SceneError};

/// Fewer channels than this are not worth waking another thread for.
pub(super) const CHANNELS_PER_TASK: usize = 2048;

/// Keyframes, and the part of a node that they set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Track {
    /// Metres.
    Translation(Keyframes<3>),
    /// Quaternions as x, y, z, w.
    Rotation(Keyframes<4>),
    /// Factors along each axis.
    Scale(Keyframes<3>),
    /// Any other number.
    Property(NodeProperty, Keyframes<1>),
}

/// A track, and the node that it moves.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// What moves.
    pub node: Handle<Node>,
    /// How it moves.
    pub track: Track,
}

/// Keyframes for one number of a material.
#[derive(Clone, Debug, PartialEq)]
pub struct MaterialChannel {
    /// What changes.
    pub material: Handle<Material>,
    /// Which of its numbers.
    pub property: MaterialProperty,
    /// How it changes.
    pub keys: Keyframes<1>,
}

/// Channels that play together.
///
/// ```
/// # use ashlar::{Node, Scene, animation::*};
/// let mut scene = Scene::new();
/// let node = scene.add(Node::new());
/// let keys = Keyframes::new(Interpolation::Linear, [0.0, 2.0], [[0.0; 3], [0.0, 4.0, 0.0]])?;
/// let rise = scene.add(Clip::new("rise", vec![Channel { node, track: Track::Translation(keys) }]));
/// scene.pose(rise, 0.5)?;
/// assert_eq!(scene.get(node)?.transform.translation, [0.0, 1.0, 0.0]);
/// # Ok::<(), ashlar::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// Found by [`Scene::find`].
    pub name: String,
    /// What moves, and how.
    pub channels: Vec<Channel>,
    /// What changes its looks, and how.
    pub material_channels: Vec<MaterialChannel>,
}

impl Clip {
    /// A clip of `channels`.
    pub fn new(name: impl Into<String>, channels: Vec<Channel>) -> Self {
        Self { name: name.into(), channels, material_channels: Vec::new() }
    }

    /// The time of the last key, in seconds.
    pub fn duration(&self) -> f64 {
        let ends = self.channels.iter().map(|channel| match &channel.track {
            Track::Translation(keys) | Track::Scale(keys) => keys.end(),
            Track::Rotation(keys) => keys.end(),
            Track::Property(_, keys) => keys.end(),
        });
        ends.chain(self.material_channels.iter().map(|channel| channel.keys.end())).fold(0.0, f64::max)
    }

    /// Of both kinds, with the materials' last.
    pub(super) fn channel_count(&self) -> usize {
        self.channels.len() + self.material_channels.len()
    }

    #[inline]
    pub(super) fn sample(&self, channel: usize, time: f64) -> (Target, Value) {
        let number = |keys: &Keyframes<1>| [keys.sample(time, lerp)[0], 0.0, 0.0, 0.0];
        let vector = |keys: &Keyframes<3>| {
            let [x, y, z] = keys.sample(time, lerp);
            [x, y, z, 0.0]
        };
        let Some(&Channel { node, ref track }) = self.channels.get(channel) else {
            let MaterialChannel { material, property, keys } = &self.material_channels[channel - self.channels.len()];
            return (Target::Material(*material, *property), number(keys));
        };
        match track {
            Track::Translation(keys) => (Target::Translation(node), vector(keys)),
            Track::Rotation(keys) => (Target::Rotation(node), unit_quaternion(keys.sample(time, slerp)).coords.into()),
            Track::Scale(keys) => (Target::Scale(node), vector(keys)),
            Track::Property(property, keys) => (Target::Node(node, *property), number(keys)),
        }
    }
}

impl Scene {
    /// Sets what `clip` animates to its values at `time` seconds. The last keys hold after the
    /// clip's end. What was removed is passed over. A [`Player`](super::Player) loops and blends.
    pub fn pose(&mut self, clip: Handle<Clip>, time: f64) -> Result<(), SceneError> {
        let played = self.get(clip)?;
        if !time.is_finite() {
            return Err(SceneError::blame(played, clip.index(), format!("it has no pose at time {time}")));
        }
        let channels = (0..played.channel_count()).into_par_iter().with_min_len(CHANNELS_PER_TASK);
        let values: Vec<_> = channels.map(|channel| played.sample(channel, time)).collect();
        values.into_iter().for_each(|(target, value)| target.write(self, value));
        Ok(())
    }
}

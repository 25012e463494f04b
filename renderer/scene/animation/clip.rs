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
    /// The translation, in metres.
    Translation(Keyframes<3>),
    /// The rotation, as quaternions in the order x, y, z, w.
    Rotation(Keyframes<4>),
    /// The scale along each axis.
    Scale(Keyframes<3>),
    /// Any other scalar property of the node.
    Property(NodeProperty, Keyframes<1>),
}

/// A track, and the node that it moves.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// The node that is animated.
    pub node: Handle<Node>,
    /// The property that is animated, and its keyframes.
    pub track: Track,
}

/// Keyframes for one number of a material.
#[derive(Clone, Debug, PartialEq)]
pub struct MaterialChannel {
    /// The material that is animated.
    pub material: Handle<Material>,
    /// The scalar property that is animated.
    pub property: MaterialProperty,
    /// The property's keyframes.
    pub keys: Keyframes<1>,
}

/// An animation clip: channels that play together.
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
#[doc(alias("animation", "action"))]
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// The name that [`Scene::find`] finds it by.
    pub name: String,
    /// The channels that animate nodes.
    pub channels: Vec<Channel>,
    /// The channels that animate materials.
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

    /// Counts the channels of both kinds. Material channels are numbered after node channels.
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
    /// Sets what `clip` animates to its values at `time` seconds. The last keys hold after the clip's end, and
    /// removed targets are skipped. A [`Player`](super::Player) loops and blends.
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

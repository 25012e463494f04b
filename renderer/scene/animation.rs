use std::array::from_fn;
use std::sync::Arc;

use super::{Handle, Node, Scene, SceneError};
use crate::math::{Transform, unit_quaternion};

/// How values between two keys are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interpolation {
    /// The earlier key holds.
    Step,
    /// Along a straight line, or for rotations the shorter great circle.
    Linear,
    /// Along a Hermite spline. Each key has three values: the slope into it, its value, and the
    /// slope out of it, per second.
    Cubic,
}

/// Values of `N` numbers at points in time. Clones share their data.
#[derive(Clone, Debug, PartialEq)]
pub struct Keyframes<const N: usize> {
    interpolation: Interpolation,
    times: Arc<[f32]>,
    values: Arc<[[f32; N]]>,
}

impl<const N: usize> Keyframes<N> {
    /// Checks that there is a key, that `times` never fall, and that `values` fit them.
    pub fn new(
        interpolation: Interpolation,
        times: impl Into<Arc<[f32]>>,
        values: impl Into<Arc<[[f32; N]]>>,
    ) -> Result<Self, SceneError> {
        let (times, values) = (times.into(), values.into());
        let needed = times.len() * if interpolation == Interpolation::Cubic { 3 } else { 1 };
        let cause = if times.is_empty() {
            "there are none".into()
        } else if values.len() != needed {
            format!("{} times need {needed} values, but there are {}", times.len(), values.len())
        } else if !times.iter().chain(values.as_flattened()).all(|number| number.is_finite()) {
            "a time or value is not finite".into()
        } else if let Some(key) = times.windows(2).position(|pair| pair[1] < pair[0]) {
            format!("time runs backwards after key {key}")
        } else {
            return Ok(Self { interpolation, times, values });
        };
        Err(SceneError::invalid("keyframes", cause))
    }

    fn end(&self) -> f64 {
        self.times.last().map_or(0.0, |&time| time.into())
    }

    /// The value at `time`, where `mix` interpolates linearly. The first and last keys hold.
    fn sample(&self, time: f64, mix: fn([f64; N], [f64; N], f64) -> [f64; N]) -> [f64; N] {
        let entry = |index: usize| self.values[index].map(f64::from);
        let value = |key: usize| entry(if self.interpolation == Interpolation::Cubic { 3 * key + 1 } else { key });
        // Compared as f32, so that the time 0.1 has reached a key stored as 0.1f32.
        let next = self.times.partition_point(|&key| key <= time as f32);
        if next == 0 || next == self.times.len() {
            return value(next.saturating_sub(1));
        }
        let (start, end) = (f64::from(self.times[next - 1]), f64::from(self.times[next]));
        let t = ((time - start) / (end - start)).clamp(0.0, 1.0);
        let (from, to) = (value(next - 1), value(next));
        match self.interpolation {
            Interpolation::Step => from,
            Interpolation::Linear => mix(from, to, t),
            // glTF 2.0, appendix C.5.
            Interpolation::Cubic => {
                let (leaving, arriving) = (entry(3 * next - 1), entry(3 * next));
                let (eased, bulge) = (t * t * (3.0 - 2.0 * t), (end - start) * t * (1.0 - t));
                from_fn(|i| from[i] + eased * (to[i] - from[i]) + bulge * ((1.0 - t) * leaving[i] - t * arriving[i]))
            }
        }
    }
}

/// Keyframes, and the part of a transform that they set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Track {
    /// Metres.
    Translation(Keyframes<3>),
    /// Quaternions as x, y, z, w.
    Rotation(Keyframes<4>),
    /// Factors along each axis.
    Scale(Keyframes<3>),
}

impl Track {
    fn end(&self) -> f64 {
        match self {
            Self::Translation(keys) | Self::Scale(keys) => keys.end(),
            Self::Rotation(keys) => keys.end(),
        }
    }

    fn apply(&self, time: f64, transform: &mut Transform) {
        match self {
            Self::Translation(keys) => transform.translation = keys.sample(time, lerp),
            Self::Rotation(keys) => transform.rotation = unit_quaternion(keys.sample(time, slerp)).coords.into(),
            Self::Scale(keys) => transform.scale = keys.sample(time, lerp),
        }
    }
}

fn lerp<const N: usize>(from: [f64; N], to: [f64; N], t: f64) -> [f64; N] {
    from_fn(|i| from[i] + (to[i] - from[i]) * t)
}

fn slerp(from: [f64; 4], to: [f64; 4], t: f64) -> [f64; 4] {
    let from = unit_quaternion(from);
    from.try_slerp(&unit_quaternion(to), t, 1e-9).unwrap_or(from).coords.into()
}

/// A track, and the node that it moves.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// What moves.
    pub node: Handle<Node>,
    /// How it moves.
    pub track: Track,
}

/// Channels that play together.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// Found by [`Scene::find`].
    pub name: String,
    /// What moves, and how.
    pub channels: Vec<Channel>,
}

impl Clip {
    /// A clip of `channels`.
    pub fn new(name: impl Into<String>, channels: Vec<Channel>) -> Self {
        Self { name: name.into(), channels }
    }

    /// The time of the last key, in seconds.
    pub fn duration(&self) -> f64 {
        self.channels.iter().map(|channel| channel.track.end()).fold(0.0, f64::max)
    }
}

impl Scene {
    /// Puts the nodes that `clip` moves where they are at `time` seconds. The last keys hold after
    /// the clip's end, so pass `time % duration` to loop. Nodes that were removed are passed over.
    pub fn pose(&mut self, clip: Handle<Clip>, time: f64) -> Result<(), SceneError> {
        let played = self.clips.get(clip).ok_or(SceneError::StaleHandle { kind: "clip" })?;
        if !time.is_finite() {
            return Err(SceneError::blame(played, clip.index(), format!("it has no pose at time {time}")));
        }
        for channel in &played.channels {
            let Some(node) = self.nodes.get(channel.node) else { continue };
            let mut posed = node.transform;
            channel.track.apply(time, &mut posed);
            // A node that stands still must not count as changed, or it would be uploaded again.
            if posed != node.transform
                && let Some(node) = self.nodes.get_mut(channel.node)
            {
                node.transform = posed;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn step_and_linear_keys_hold_at_both_ends() {
        let keys = |interpolation| Keyframes::new(interpolation, [1.0, 3.0], [[10.0], [20.0]]).unwrap();
        let samples = |interpolation| [0.0, 1.5, 3.0, 9.0].map(|time| keys(interpolation).sample(time, lerp)[0]);
        assert_eq!(samples(Interpolation::Step), [10.0, 10.0, 20.0, 20.0]);
        assert_eq!(samples(Interpolation::Linear), [10.0, 12.5, 20.0, 20.0]);
    }

    #[test]
    fn a_cubic_spline_reproduces_a_cubic() {
        // t^3 and its slope 3t^2, at 1 and 3.
        let keys =
            Keyframes::new(Interpolation::Cubic, [1.0, 3.0], [[3.0], [1.0], [3.0], [27.0], [27.0], [27.0]]).unwrap();
        for time in [1.25, 2.0, 2.9] {
            assert!((keys.sample(time, lerp)[0] - time.powi(3)).abs() < 1e-12);
        }
    }

    #[test]
    fn rotations_take_the_short_way_at_an_even_speed() -> Result<(), SceneError> {
        let mut scene = Scene::new();
        let node = scene.add(Node::new());
        let two_radians_negated = [0.0, -1f32.sin(), 0.0, -1f32.cos()];
        let keys = Keyframes::new(Interpolation::Linear, [0.0, 1.0], [[0.0, 0.0, 0.0, 1.0], two_radians_negated])?;
        let clip = scene.add(Clip::new("turn", vec![Channel { node, track: Track::Rotation(keys) }]));
        scene.pose(clip, 0.25)?;
        assert!((unit_quaternion(scene.get(node)?.transform.rotation).scaled_axis().y - 0.5).abs() < 1e-6);

        let revision = scene.nodes.revision();
        scene.pose(clip, 0.25)?;
        assert_eq!(scene.nodes.revision(), revision);
        Ok(())
    }

    #[test]
    fn broken_keyframes_are_refused() {
        let cause =
            |interpolation, times: &[f32]| Keyframes::new(interpolation, times, [[0.0]; 2]).unwrap_err().to_string();
        assert!(cause(Interpolation::Linear, &[1.0, 0.0]).contains("backwards"));
        assert!(cause(Interpolation::Linear, &[0.0, f32::NAN]).contains("finite"));
        assert!(cause(Interpolation::Cubic, &[0.0, 1.0]).contains("need 6 values"));
    }
}

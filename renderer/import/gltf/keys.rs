//! Converts an animation sampler to keyframes.

use gltf::json::animation::{Interpolation as JsonInterpolation, Sampler};
use gltf::json::validation::Checked::Valid;

use super::asset::Asset;
use super::pointer::NodeTarget;
use crate::math::lerp;
use crate::scene::{Interpolation, Keyframes, NodeProperty, SceneError, Track};

/// The outer error means a broken file. The inner one spoils only a channel.
pub type Read<T> = Result<Result<T, SceneError>, String>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Keys {
    times: usize,
    values: usize,
    interpolation: Interpolation,
}

impl Keys {
    pub fn of(sampler: &Sampler) -> Result<Self, String> {
        let interpolation = match sampler.interpolation {
            Valid(JsonInterpolation::Step) => Interpolation::Step,
            Valid(JsonInterpolation::Linear) => Interpolation::Linear,
            Valid(JsonInterpolation::CubicSpline) => Interpolation::Cubic,
            _ => return Err("its interpolation is not STEP, LINEAR or CUBICSPLINE".into()),
        };
        Ok(Self { times: sampler.input.value(), values: sampler.output.value(), interpolation })
    }

    pub fn tracks(self, asset: &Asset, part: NodeTarget) -> Read<Vec<Track>> {
        let numbers = |count, property: &dyn Fn(usize) -> NodeProperty| {
            let track = |(index, keys)| Track::Property(property(index), keys);
            Ok(self.components(asset, count)?.map(|all| all.into_iter().enumerate().map(track).collect()))
        };
        match part {
            NodeTarget::Translation => Ok(self.whole(asset)?.map(|keys| vec![Track::Translation(keys)])),
            NodeTarget::Rotation => Ok(self.whole(asset)?.map(|keys| vec![Track::Rotation(keys)])),
            NodeTarget::Scale => Ok(self.whole(asset)?.map(|keys| vec![Track::Scale(keys)])),
            NodeTarget::Weights => numbers(None, &|target| NodeProperty::MorphWeight(target as u32)),
            NodeTarget::LightColor => numbers(Some(3), &|channel| NodeProperty::LightColor(channel as u8)),
            // The file has half the height.
            NodeTarget::Number(property @ NodeProperty::CameraHeight) => {
                let height = self.components(asset, Some(1))?.and_then(|keys| keys[0].scaled(2.0));
                Ok(height.map(|keys| vec![Track::Property(property, keys)]))
            }
            NodeTarget::Number(property) => numbers(Some(1), &|_| property),
        }
    }

    fn whole<const N: usize>(self, asset: &Asset) -> Read<Keyframes<N>> {
        let times = asset.accessor(self.times)?.floats::<1>(None)?.into_flattened();
        let values = asset.accessor(self.values)?;
        // Only rotations have four, and integers there can only be fractions.
        let values = if N == 4 { values.into_normalized() } else { values };
        Ok(Keyframes::new(self.interpolation, times, values.floats(None)?))
    }

    /// Returns keyframes for each of a key's `count` components. With `None`, as for morph weights, the count
    /// follows from the data.
    pub fn components(self, asset: &Asset, count: Option<usize>) -> Read<Vec<Keyframes<1>>> {
        let times: std::sync::Arc<[f32]> = asset.accessor(self.times)?.floats::<1>(None)?.into_flattened().into();
        let values = asset.accessor(self.values)?;
        let values = match count {
            None => values.into_normalized().floats::<1>(None)?.into_flattened(),
            Some(2) => values.floats::<2>(None)?.into_flattened(),
            Some(3) => values.floats::<3>(None)?.into_flattened(),
            Some(4) => values.floats::<4>(None)?.into_flattened(),
            Some(_) => values.floats::<1>(None)?.into_flattened(),
        };
        let entries = times.len() * if self.interpolation == Interpolation::Cubic { 3 } else { 1 };
        let count = count.unwrap_or((values.len() / entries.max(1)).max(1));
        let component = |first: usize| {
            let values: Vec<_> = values.iter().skip(first).step_by(count).map(|&value| [value]).collect();
            Keyframes::new(self.interpolation, times.clone(), values)
        };
        Ok((0..count).map(component).collect())
    }
}

/// Approximates the product of two curves by a piecewise linear one.
pub fn product(first: &Keyframes<1>, second: &Keyframes<1>) -> Result<Keyframes<1>, SceneError> {
    const PIECES: u8 = 16;
    let mut keys = [first.times(), second.times()].concat();
    keys.sort_by(f32::total_cmp);
    keys.dedup();
    let between = keys.windows(2).flat_map(|ends| {
        let (start, last) = (ends[0], ends[1].next_down());
        // The last lies just before the next key, so that a step stays one.
        (0..=PIECES).map(move |piece| (start + (last - start) * f32::from(piece) / f32::from(PIECES)).min(last))
    });
    let times: Vec<f32> = between.chain(keys.last().copied()).collect();
    let value = |&time: &f32| [(first.sample(time.into(), lerp)[0] * second.sample(time.into(), lerp)[0]) as f32];
    let values: Vec<_> = times.iter().map(value).collect();
    Keyframes::new(Interpolation::Linear, times, values)
}

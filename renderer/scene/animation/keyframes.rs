use std::array::from_fn;
use std::sync::Arc;

use crate::scene::SceneError;

/// How values are interpolated between two keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interpolation {
    /// The earlier key holds.
    Step,
    /// Linear interpolation, or slerp along the shorter arc for rotations.
    Linear,
    /// A cubic Hermite spline. Each key has three values: its in-tangent, its value and its out-tangent. Tangents
    /// are per second.
    Cubic,
}

/// An animation curve: values of `N` components at points in time. Clones share their data.
#[doc(alias("curve", "animation sampler"))]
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

    /// The same curve, times `factor`.
    #[cfg(feature = "gltf")]
    pub(crate) fn scaled(&self, factor: f32) -> Result<Self, SceneError> {
        let values: Vec<_> = self.values.iter().map(|value| value.map(|part| part * factor)).collect();
        Self::new(self.interpolation, self.times.clone(), values)
    }

    #[cfg(feature = "gltf")]
    pub(crate) fn times(&self) -> &[f32] {
        &self.times
    }

    pub(super) fn end(&self) -> f64 {
        self.times.last().map_or(0.0, |&time| time.into())
    }

    /// The value at `time`, where `mix` interpolates linearly. The first and last keys hold.
    #[inline]
    pub(crate) fn sample(&self, time: f64, mix: impl Fn([f64; N], [f64; N], f64) -> [f64; N]) -> [f64; N] {
        let entry = |index: usize| self.values[index].map(f64::from);
        let value = |key: usize| entry(if self.interpolation == Interpolation::Cubic { 3 * key + 1 } else { key });
        // Times are compared as f32, so that the time 0.1 has reached a key stored as 0.1f32.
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
            // The formula is from glTF 2.0, appendix C.5.
            Interpolation::Cubic => {
                let (out_tangent, in_tangent) = (entry(3 * next - 1), entry(3 * next));
                let (eased, bulge) = (t * t * (3.0 - 2.0 * t), (end - start) * t * (1.0 - t));
                from_fn(|i| {
                    from[i] + eased * (to[i] - from[i]) + bulge * ((1.0 - t) * out_tangent[i] - t * in_tangent[i])
                })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::lerp;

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
    fn broken_keyframes_are_refused() {
        let cause =
            |interpolation, times: &[f32]| Keyframes::new(interpolation, times, [[0.0]; 2]).unwrap_err().to_string();
        assert!(cause(Interpolation::Linear, &[1.0, 0.0]).contains("backwards"));
        assert!(cause(Interpolation::Linear, &[0.0, f32::NAN]).contains("finite"));
        assert!(cause(Interpolation::Cubic, &[0.0, 1.0]).contains("need 6 values"));
    }
}

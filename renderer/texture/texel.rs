//! Conversions between stored texels and the linear values that filters work on.

use std::array::from_fn;
use std::sync::LazyLock;

use half::f16;
use half::slice::HalfFloatSliceExt;

use crate::math::color::{linear_from_srgb, srgb_from_linear};

/// The size of the LUT from linear to sRGB. The darkest sRGB step is 1/3294 of white, so it spans five entries.
const LINEAR_STEPS: usize = 1 << 14;

static LINEAR_FROM_SRGB: LazyLock<[f32; 256]> = LazyLock::new(|| from_fn(|byte| linear_from_srgb(byte as f32 / 255.0)));
static SRGB_FROM_LINEAR: LazyLock<[u8; LINEAR_STEPS]> =
    LazyLock::new(|| from_fn(|step| byte_from_unit(srgb_from_linear(step as f32 / (LINEAR_STEPS - 1) as f32))));

/// Rounds a value from 0 to 1 to the nearest of `0..STEPS`, a power of two. NaN gives 0.
#[inline]
fn quantize<const STEPS: usize>(value: f32) -> usize {
    // Adding 2^23 leaves the rounded integer in the mantissa. Unlike a cast, that vectorises.
    let positive = if value > 0.0 { value } else { 0.0 };
    let unit = if positive < 1.0 { positive } else { 1.0 };
    (unit * (STEPS - 1) as f32 + 8_388_608.0).to_bits() as usize % STEPS
}

#[inline]
pub(super) fn byte_from_unit(value: f32) -> u8 {
    quantize::<256>(value) as u8
}

#[inline]
pub(super) fn unit_from_byte(byte: u8) -> f32 {
    f32::from(byte) * (1.0 / 255.0)
}

pub(super) fn srgb_bytes_from_linear([red, green, blue, alpha]: [f32; 4]) -> [u8; 4] {
    [srgb_from_linear(red), srgb_from_linear(green), srgb_from_linear(blue), alpha].map(byte_from_unit)
}

pub(super) fn linear_from_srgb_bytes([red, green, blue, alpha]: [u8; 4]) -> [f32; 4] {
    let [red, green, blue] = [red, green, blue].map(|byte| LINEAR_FROM_SRGB[usize::from(byte)]);
    [red, green, blue, unit_from_byte(alpha)]
}

/// A texel format. It converts whole rows, so that its loops vectorise.
pub(super) trait Encoding {
    /// The size of a texel in bytes.
    const SIZE: usize;

    fn decode(texels: &[u8], values: &mut [[f32; 4]]);

    fn encode(values: &[[f32; 4]], texels: &mut [u8]);
}

/// Four plain 8-bit numbers.
pub(super) struct Unorm;

impl Encoding for Unorm {
    const SIZE: usize = 4;

    fn decode(texels: &[u8], values: &mut [[f32; 4]]) {
        values.as_flattened_mut().iter_mut().zip(texels).for_each(|(value, &byte)| *value = unit_from_byte(byte));
    }

    fn encode(values: &[[f32; 4]], texels: &mut [u8]) {
        texels.iter_mut().zip(values.as_flattened()).for_each(|(byte, &value)| *byte = byte_from_unit(value));
    }
}

/// 8-bit sRGB with plain alpha.
pub(super) struct Srgb;

impl Encoding for Srgb {
    const SIZE: usize = 4;

    fn decode(texels: &[u8], values: &mut [[f32; 4]]) {
        let table = &*LINEAR_FROM_SRGB;
        let linear = |byte: u8| table[usize::from(byte)];
        for (value, &[red, green, blue, alpha]) in values.iter_mut().zip(texels.as_chunks().0) {
            *value = [linear(red), linear(green), linear(blue), unit_from_byte(alpha)];
        }
    }

    fn encode(values: &[[f32; 4]], texels: &mut [u8]) {
        let table = &*SRGB_FROM_LINEAR;
        let srgb = |value| table[quantize::<LINEAR_STEPS>(value)];
        for (texel, &[red, green, blue, alpha]) in texels.as_chunks_mut().0.iter_mut().zip(values) {
            *texel = [srgb(red), srgb(green), srgb(blue), byte_from_unit(alpha)];
        }
    }
}

/// Four half floats, which are always finite.
pub(super) struct Half;

impl Half {
    /// The number of values converted at a time. The bytes may be unaligned, so they pass through the stack.
    const BATCH: usize = 256;
}

impl Encoding for Half {
    const SIZE: usize = 8;

    fn decode(texels: &[u8], values: &mut [[f32; 4]]) {
        let mut batch = [f16::ZERO; Self::BATCH];
        for (values, bytes) in values.as_flattened_mut().chunks_mut(Self::BATCH).zip(texels.chunks(2 * Self::BATCH)) {
            let halves = &mut batch[..values.len()];
            bytemuck::cast_slice_mut(halves).copy_from_slice(bytes);
            halves.convert_to_f32_slice(values);
        }
    }

    fn encode(values: &[[f32; 4]], texels: &mut [u8]) {
        let (mut finite, mut batch) = ([0.0; Self::BATCH], [f16::ZERO; Self::BATCH]);
        let limit = f16::MAX.to_f32();
        for (values, bytes) in values.as_flattened().chunks(Self::BATCH).zip(texels.chunks_mut(2 * Self::BATCH)) {
            for (finite, value) in finite.iter_mut().zip(values) {
                *finite = if value.is_nan() { 0.0 } else { value.clamp(-limit, limit) };
            }
            let halves = &mut batch[..values.len()];
            halves.convert_from_f32_slice(&finite[..values.len()]);
            bytes.copy_from_slice(bytemuck::cast_slice(halves));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_survives_a_round_trip() {
        fn round_trip<E: Encoding>(texels: &[u8]) -> Vec<u8> {
            let (mut values, mut again) = ([[0.0; 4]; 256], vec![0; 1024]);
            E::decode(texels, &mut values);
            E::encode(&values, &mut again);
            again
        }
        let texels: Vec<u8> = (0..=255).flat_map(|byte| [byte; 4]).collect();
        assert_eq!(round_trip::<Srgb>(&texels), texels);
        assert_eq!(round_trip::<Unorm>(&texels), texels);
    }

    #[test]
    fn half_floats_are_finite() {
        let (mut texels, mut values) = ([0; 8], [[0.0; 4]]);
        Half::encode(&[[f32::NAN, f32::INFINITY, -1e9, 0.25]], &mut texels);
        Half::decode(&texels, &mut values);
        assert_eq!(values, [[0.0, 65504.0, -65504.0, 0.25]]);
    }
}

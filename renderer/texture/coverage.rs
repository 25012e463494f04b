//! Preserves alpha-test coverage across mip levels, so that foliage does not thin out with distance (Castaño,
//! "Computing Alpha Mipmaps", 2010).

use super::MipLevel;
use super::texel::{Encoding, byte_from_unit};

/// The number of texels that are converted at a time.
const BATCH: usize = 1024;

/// Scales the alpha of each of `levels`, so that `fraction` of its texels reach `cutoff`.
pub(super) fn preserve_coverage<E: Encoding>(levels: &mut [MipLevel], fraction: f64, cutoff: f32) {
    let passing = first_passing(cutoff);
    for level in levels {
        // This finds the alpha that should just pass the test. Ties go to the one that changes least.
        let fractions = coverage_by_alpha::<E>(level);
        let miss = |alpha: u8| ((fractions[usize::from(alpha)] - fraction).abs().to_bits(), alpha.abs_diff(passing));
        let threshold = (1..=u8::MAX).min_by_key(|&alpha| miss(alpha)).unwrap_or(passing);
        if threshold != passing {
            rescale_alpha::<E>(level, threshold, passing);
        }
    }
}

/// Returns the fraction of the texels that reach `cutoff`.
pub(super) fn coverage<E: Encoding>(level: &MipLevel, cutoff: f32) -> f64 {
    coverage_by_alpha::<E>(level)[usize::from(first_passing(cutoff))]
}

fn first_passing(cutoff: f32) -> u8 {
    (cutoff * 255.0).ceil() as u8
}

/// Returns, for each 8-bit alpha, the fraction of the texels that have at least that much.
fn coverage_by_alpha<E: Encoding>(level: &MipLevel) -> [f64; 256] {
    let (mut counts, mut batch) = ([0u64; 256], [[0.0; 4]; BATCH]);
    for texels in level.texels.chunks(BATCH * E::SIZE) {
        let values = &mut batch[..texels.len() / E::SIZE];
        E::decode(texels, values);
        values.iter().for_each(|value| counts[usize::from(byte_from_unit(value[3]))] += 1);
    }
    (0..255).rev().for_each(|alpha| counts[alpha] += counts[alpha + 1]);
    counts.map(|count| count as f64 / counts[0] as f64)
}

/// Scales alpha so that `from` becomes `to`. Rounding down keeps every value that was below `from` below `to`.
fn rescale_alpha<E: Encoding>(level: &mut MipLevel, from: u8, to: u8) {
    let mut batch = [[0.0; 4]; BATCH];
    for texels in level.texels.chunks_mut(BATCH * E::SIZE) {
        let values = &mut batch[..texels.len() / E::SIZE];
        E::decode(texels, values);
        for [.., alpha] in values.iter_mut() {
            let scaled = u32::from(byte_from_unit(*alpha)) * u32::from(to) / u32::from(from);
            *alpha = scaled.min(255) as f32 / 255.0;
        }
        E::encode(values, texels);
    }
}

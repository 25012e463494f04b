//! Halves an image with a separable Kaiser-windowed sinc.

use std::array::from_fn;
use std::f32::consts::PI;

use rayon::prelude::*;

use super::MipLevel;
use super::texel::Encoding;

/// The filter's radius, in texels of the smaller image: the sinc's main lobe and half of the next.
const RADIUS: f32 = 1.5;
/// The Kaiser window's shape. At 4 the negative lobes hold a twenty-fifth of the weight.
const BETA: f32 = 4.0;
/// The number of rows in one task. Each task decodes a few rows that its neighbours decode as well.
const BAND: usize = 64;
/// The weight of a transparent texel's colour, so that wholly transparent areas keep theirs.
const MIN_WEIGHT: f32 = 1.0 / 1024.0;

/// The variants of the downsampling filter.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum MipFilter {
    /// It has the sinc's negative lobes, which keep detail.
    Sharp,
    /// It has no negative lobes, so that a sun in an HDR image neither rings nor gains energy.
    Smooth,
    /// It is smooth and premultiplies by alpha, so that the colour of transparent texels does not bleed.
    AlphaWeighted,
}

/// Returns the next level of a mip chain.
pub(super) fn halve<E: Encoding>(source: &MipLevel, filter: MipFilter) -> MipLevel {
    // Along an odd side a texel covers a little more than two, and so reaches further.
    if source.size.iter().all(|side| side.is_multiple_of(2)) {
        halve_with_taps::<E, 6>(source, filter)
    } else {
        halve_with_taps::<E, 8>(source, filter)
    }
}

fn halve_with_taps<E: Encoding, const TAPS: usize>(source: &MipLevel, filter: MipFilter) -> MipLevel {
    let size = source.size.map(|side| (side / 2).max(1));
    let [columns, rows] = from_fn(|axis| footprints::<TAPS>(source.size[axis], size[axis], filter));
    let [source_width, source_height] = source.size.map(|side| side as usize);
    let (source_pitch, pitch) = (source_width * E::SIZE, columns.len() * E::SIZE);

    let mut texels = vec![0; pitch * rows.len()];
    texels.par_chunks_mut(pitch * BAND).zip(rows.par_chunks(BAND)).for_each(|(band, rows)| {
        // Source row y is kept in slot y % TAPS while footprints still cover it.
        let mut window: [_; TAPS] = from_fn(|_| vec![[0.0; 4]; source_width]);
        let mut wide = vec![[0.0; 4]; source_width.max(TAPS)];
        let mut narrow = vec![[0.0; 4]; columns.len()];
        let mut decoded = 0;
        for (texels, row) in band.chunks_mut(pitch).zip(rows) {
            for y in decoded.max(row.first)..source_height.min(row.first + TAPS) {
                E::decode(&source.texels[y * source_pitch..][..source_pitch], &mut window[y % TAPS]);
                if filter == MipFilter::AlphaWeighted {
                    scale_colors(&mut window[y % TAPS], |alpha| alpha + MIN_WEIGHT);
                }
                decoded = y + 1;
            }
            filter_down(from_fn(|tap| &window[(row.first + tap) % TAPS][..]), &row.weights, &mut wide[..source_width]);
            filter_across(&wide, &columns, &mut narrow);
            if filter == MipFilter::AlphaWeighted {
                scale_colors(&mut narrow, |alpha| 1.0 / (alpha + MIN_WEIGHT));
            }
            E::encode(&narrow, texels);
        }
    });
    MipLevel { size, texels }
}

fn scale_colors(values: &mut [[f32; 4]], factor_from_alpha: impl Fn(f32) -> f32) {
    for [color @ .., alpha] in values {
        let factor = factor_from_alpha(*alpha);
        color.iter_mut().for_each(|channel| *channel *= factor);
    }
}

fn filter_down<const TAPS: usize>(rows: [&[[f32; 4]]; TAPS], weights: &[f32; TAPS], filtered: &mut [[f32; 4]]) {
    let filtered = filtered.as_flattened_mut();
    let rows = rows.map(|row| &row.as_flattened()[..filtered.len()]);
    for (place, value) in filtered.iter_mut().enumerate() {
        *value = convolve(weights, |tap| rows[tap][place]);
    }
}

fn filter_across<const TAPS: usize>(row: &[[f32; 4]], footprints: &[Footprint<TAPS>], filtered: &mut [[f32; 4]]) {
    for (value, footprint) in filtered.iter_mut().zip(footprints) {
        let taps = &row[footprint.first..][..TAPS];
        *value = from_fn(|channel| convolve(&footprint.weights, |tap| taps[tap][channel]));
    }
}

/// Returns the weighted sum, clamped to the smallest tap. Ringing would otherwise draw dark lines around bright
/// shapes.
#[inline(always)]
fn convolve<const TAPS: usize>(weights: &[f32; TAPS], value: impl Fn(usize) -> f32) -> f32 {
    // Comparisons are single instructions, where `min` and `max` also look for NaN.
    let (mut sum, mut min) = (weights[0] * value(0), value(0));
    for (tap, weight) in weights.iter().enumerate().skip(1) {
        sum += weight * value(tap);
        min = if min < value(tap) { min } else { value(tap) };
    }
    if sum > min { sum } else { min }
}

/// The run of source texels that one smaller texel is made of.
struct Footprint<const TAPS: usize> {
    first: usize,
    weights: [f32; TAPS],
}

/// The image is mirrored at its edges, which keeps its mean whichever way it is wrapped.
fn footprints<const TAPS: usize>(source_side: u32, side: u32, filter: MipFilter) -> Vec<Footprint<TAPS>> {
    let (count, ratio) = (i64::from(source_side), f64::from(source_side) / f64::from(side));
    let footprint = |index: u32| {
        let center = (f64::from(index) + 0.5) * ratio - 0.5;
        let reach = f64::from(RADIUS) * ratio;
        let covered = (center - reach).floor() as i64 + 1..(center + reach).ceil() as i64;
        let first = covered.start.min(count - TAPS as i64).max(0);
        let mut weights = [0.0; TAPS];
        for texel in covered {
            let weight = kaiser_sinc(((texel as f64 - center) / ratio) as f32);
            let folded = texel.rem_euclid(2 * count);
            let mirrored = folded.min(2 * count - 1 - folded);
            weights[(mirrored - first) as usize] += if filter == MipFilter::Sharp { weight } else { weight.max(0.0) };
        }
        let total: f32 = weights.iter().sum();
        Footprint { first: first as usize, weights: weights.map(|weight| weight / total) }
    };
    (0..side).map(footprint).collect()
}

/// sinc(x) I0(β sqrt(1 - (x / radius)²)), after Kaiser (1974), without its constant factor.
fn kaiser_sinc(x: f32) -> f32 {
    let sinc = if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    // I0(z) is the sum of (z² / 4)^k / k!².
    let quarter_square = 0.25 * BETA * BETA * (1.0 - (x / RADIUS).powi(2));
    sinc * (1..10u8).rev().fold(1.0, |tail, k| 1.0 + tail * quarter_square / f32::from(k * k))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn footprints_of_every_side_fit_their_taps_and_are_centered() {
        for source_side in 1..200 {
            let side = (source_side / 2).max(1);
            let all = footprints::<8>(source_side, side, MipFilter::Sharp);
            let centroid = |footprint: &Footprint<8>| -> f32 {
                footprint.weights.iter().zip(footprint.first..).map(|(weight, x)| weight * (x as f32 + 0.5)).sum()
            };
            for (index, footprint) in all.iter().enumerate() {
                let expected = (index as f32 + 0.5) * source_side as f32 / side as f32;
                assert!((centroid(footprint) - expected).abs() < 0.1, "texel {index} of {side} from {source_side}");
            }
        }
    }
}

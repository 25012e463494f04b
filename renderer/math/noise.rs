//! Seeded noise in three dimensions, for textures, terrain and motion.
//!
//! Features are about one unit wide, and values lie between -1 and 1 unless said otherwise. All of
//! it rests on an integer hash, so `shaders-glsl/include/noise.glsl` gives the same values on any
//! device, to within rounding.
//!
//! ```
//! use ashlar::noise;
//! let height = 40.0 * noise::fractal([1.3, 0.0, 2.7], 7, 5);
//! assert!(height.abs() <= 40.0);
//! ```

use std::array::from_fn;

use nalgebra::Vector3;

/// These bring the greatest possible sums, 1.037 and 0.01301, to just under 1.
const GRADIENT_SCALE: f32 = 0.96;
const SIMPLEX_SCALE: f32 = 76.0;

/// The octaves of a [`fractal`] or [`ridged`] sum. A plain count converts to the usual settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Octaves {
    /// The number of octaves.
    pub count: u32,
    /// The ratio of each octave's frequency to that of the one before.
    pub lacunarity: f32,
    /// The ratio of each octave's amplitude to that of the one before.
    #[doc(alias = "persistence")]
    pub gain: f32,
}

impl From<u32> for Octaves {
    /// Creates octaves that double in frequency and halve in amplitude.
    fn from(count: u32) -> Self {
        Self { count, lacunarity: 2.0, gain: 0.5 }
    }
}

/// Returns number `index` of a uniform random sequence, from 0 up to but not including 1.
pub fn random(index: u32, seed: u32) -> f32 {
    fraction(hash(index.wrapping_add(hash(seed))))
}

/// Value noise: random values at integer coordinates, interpolated smoothly. It is the cheapest, and shows its
/// grid.
pub fn value(point: [f32; 3], seed: u32) -> f32 {
    blend_corners(point, seed, |bits, _| 2.0 * fraction(bits) - 1.0)
}

/// Perlin noise: random gradients at integer coordinates, where it is zero (Perlin, "Improving Noise", 2002).
#[doc(alias = "Perlin")]
pub fn gradient(point: [f32; 3], seed: u32) -> f32 {
    GRADIENT_SCALE * blend_corners(point, seed, |bits, offset| edge_direction(bits).dot(&offset))
}

/// Simplex noise: random gradients on a lattice of tetrahedra, which hides the axes (Perlin, "Noise Hardware",
/// 2001).
pub fn simplex(point: [f32; 3], seed: u32) -> f32 {
    simplex_with_gradient(point, seed).0
}

/// Fractal Brownian motion (fBm): a weighted mean of octaves of [`simplex`] noise, for clouds or hills.
///
/// ```
/// # use ashlar::noise;
/// let height = 40.0 * noise::fractal([0.3, 0.0, 1.7], 1, 5);
/// assert!(height.abs() <= 40.0);
/// ```
#[doc(alias = "fBm")]
pub fn fractal(point: [f32; 3], seed: u32, octaves: impl Into<Octaves>) -> f32 {
    mean_of_octaves(point, seed, octaves.into(), |octave| octave)
}

/// Like [`fractal`], but folded into sharp crests, and from 0 to 1 (Musgrave, in "Texturing and
/// Modeling", 1994).
pub fn ridged(point: [f32; 3], seed: u32, octaves: impl Into<Octaves>) -> f32 {
    mean_of_octaves(point, seed, octaves.into(), |octave| (1.0 - octave.abs()).powi(2))
}

/// Curl noise: a divergence-free velocity a few units long, which is the curl of three [`simplex`] fields (Bridson,
/// Hourihan and Nordenstam, "Curl-Noise for Procedural Fluid Flow", 2007).
pub fn curl(point: [f32; 3], seed: u32) -> [f32; 3] {
    let [x, y, z] = [seed, hash(seed), hash(hash(seed))].map(|seed| simplex_with_gradient(point, seed).1);
    [z.y - y.z, x.z - z.x, y.x - x.y]
}

/// Wellons's `lowbias32`, after an offset that keeps 0 from giving 0.
fn hash(input: u32) -> u32 {
    let mut bits = input.wrapping_add(0x9e37_79b9);
    bits = (bits ^ bits >> 16).wrapping_mul(0x7feb_352d);
    bits = (bits ^ bits >> 15).wrapping_mul(0x846c_a68b);
    bits ^ bits >> 16
}

/// `cell` holds whole numbers.
fn hash_cell(cell: [f32; 3], seed: u32) -> u32 {
    cell.into_iter().fold(hash(seed), |bits, coordinate| hash(bits.wrapping_add_signed(coordinate as i32)))
}

/// The top 24 bits, which an `f32` holds exactly.
fn fraction(bits: u32) -> f32 {
    (bits >> 8) as f32 / 16_777_216.0
}

/// Picks one of Perlin's twelve gradients, which point from a cube's centre to the midpoints of its edges.
fn edge_direction(bits: u32) -> Vector3<f32> {
    let [first, second] = [1, 2].map(|bit| if bits & bit == 0 { 1.0 } else { -1.0 });
    match (bits >> 2) % 3 {
        0 => Vector3::new(0.0, first, second),
        1 => Vector3::new(first, 0.0, second),
        _ => Vector3::new(first, second, 0.0),
    }
}

/// Interpolates `corner` over the corners of `point`'s cell. It receives each corner's hash and the offset from
/// that corner.
fn blend_corners(point: [f32; 3], seed: u32, corner: impl Fn(u32, Vector3<f32>) -> f32) -> f32 {
    let cell = point.map(f32::floor);
    let inside: [f32; 3] = from_fn(|axis| point[axis] - cell[axis]);
    let eased = inside.map(|t| t * t * t * (t * (6.0 * t - 15.0) + 10.0));
    let share = |index: u32| {
        let step: [f32; 3] = from_fn(|axis| (index >> axis & 1) as f32);
        let weight: f32 = (0..3).map(|axis| if step[axis] == 0.0 { 1.0 - eased[axis] } else { eased[axis] }).product();
        let bits = hash_cell(from_fn(|axis| cell[axis] + step[axis]), seed);
        weight * corner(bits, Vector3::from(inside) - Vector3::from(step))
    };
    (0..8).map(share).sum()
}

/// Follows Gustavson, "Simplex Noise Demystified" (2005), but with kernels that end inside their
/// tetrahedra, so that the value and its slope are continuous.
fn simplex_with_gradient(point: [f32; 3], seed: u32) -> (f32, Vector3<f32>) {
    let skew = (point[0] + point[1] + point[2]) / 3.0;
    let cell = point.map(|coordinate| (coordinate + skew).floor());
    let unskew = (cell[0] + cell[1] + cell[2]) / 6.0;
    let inside @ [x, y, z] = from_fn(|axis| point[axis] - cell[axis] + unskew);
    // The way through the tetrahedron's corners steps along the largest coordinate first.
    let ranks = [[x >= y, x >= z], [y > x, y >= z], [z > x, z > y]].map(|[a, b]| u8::from(a) + u8::from(b));

    let (mut value, mut slope) = (0.0, Vector3::zeros());
    for corner in 0..4 {
        let step = ranks.map(|rank| f32::from(rank + corner >= 3));
        let offset = Vector3::from(from_fn(|axis| inside[axis] - step[axis] + f32::from(corner) / 6.0));
        let falloff = 0.5 - offset.dot(&offset);
        if falloff > 0.0 {
            let direction = edge_direction(hash_cell(from_fn(|axis| cell[axis] + step[axis]), seed));
            let (ramp, cubed) = (direction.dot(&offset), falloff * falloff * falloff);
            value += cubed * falloff * ramp;
            slope += (direction * falloff - offset * (8.0 * ramp)) * cubed;
        }
    }
    (SIMPLEX_SCALE * value, SIMPLEX_SCALE * slope)
}

fn mean_of_octaves(mut point: [f32; 3], mut seed: u32, octaves: Octaves, shape: impl Fn(f32) -> f32) -> f32 {
    let (mut sum, mut total, mut amplitude) = (0.0, 0.0, 1.0);
    for _ in 0..octaves.count {
        sum += amplitude * shape(simplex(point, seed));
        total += amplitude;
        amplitude *= octaves.gain;
        // The shift keeps the octaves' lattices, on which each is zero, from lining up.
        point = point.map(|coordinate| coordinate * octaves.lacunarity + 0.375);
        seed = hash(seed);
    }
    if total > 0.0 { sum / total } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIGNED: [fn([f32; 3], u32) -> f32; 4] = [value, gradient, simplex, |point, seed| fractal(point, seed, 3)];

    fn points() -> impl Iterator<Item = [f32; 3]> {
        (0..20_000).map(|index| from_fn(|axis| 32.0 * random(index, axis as u32) - 16.0))
    }

    fn mean(of: impl Fn([f32; 3]) -> f32) -> f32 {
        points().map(of).sum::<f32>() / points().count() as f32
    }

    fn central_difference(field: impl Fn([f32; 3]) -> f32, point: [f32; 3], axis: usize) -> f32 {
        const STEP: f32 = 1.0 / 512.0;
        let shifted = |by: f32| field(from_fn(|each| point[each] + if each == axis { by } else { 0.0 }));
        (shifted(STEP) - shifted(-STEP)) / (2.0 * STEP)
    }

    #[test]
    fn random_numbers_fill_their_range_evenly() {
        let mut bins = [0u32; 10];
        (0..100_000).for_each(|index| bins[(10.0 * random(index, 0)) as usize] += 1);
        // Four standard deviations of the binomial distribution.
        assert!(bins.iter().all(|count| count.abs_diff(10_000) < 380), "{bins:?}");
    }

    #[test]
    fn noise_uses_its_range_and_centres_on_zero() {
        for noise in SIGNED {
            let greatest = points().map(|point| noise(point, 1).abs()).fold(0.0, f32::max);
            assert!((0.7..=1.0).contains(&greatest), "{greatest}");
            assert!(mean(|point| noise(point, 1)).abs() < 0.02);
        }
        assert!(points().all(|point| (0.0..=1.0).contains(&ridged(point, 1, 4))));
    }

    #[test]
    fn neighboring_seeds_are_unrelated() {
        for noise in SIGNED {
            let correlation = mean(|point| noise(point, 0) * noise(point, 1)) / mean(|point| noise(point, 0).powi(2));
            assert!(correlation.abs() < 0.05, "{correlation}");
        }
    }

    #[test]
    fn noise_has_no_steps_at_the_walls_of_cells() {
        for noise in SIGNED {
            for point in points().take(2000).map(|point| point.map(|coordinate| (2.0 * coordinate).round() / 2.0)) {
                assert!((0..3).all(|axis| central_difference(|at| noise(at, 2), point, axis).abs() < 12.0));
            }
        }
    }

    #[test]
    fn gradient_noise_is_zero_on_its_lattice() {
        assert!(points().all(|point| gradient(point.map(f32::round), 3) == 0.0));
    }

    #[test]
    fn the_slope_of_simplex_noise_is_its_derivative() {
        for (point, axis) in points().zip((0..3).cycle()) {
            let measured = central_difference(|at| simplex(at, 4), point, axis);
            assert!((simplex_with_gradient(point, 4).1[axis] - measured).abs() < 0.01);
        }
    }

    #[test]
    fn curl_noise_flows_without_divergence() {
        let stretch = |point, axis| central_difference(|at| curl(at, 5)[axis], point, axis);
        assert!(mean(|point| stretch(point, 0).abs()) > 1.0);
        assert!(points().all(|point| (0..3).map(|axis| stretch(point, axis)).sum::<f32>().abs() < 0.05));
    }

    #[test]
    fn an_octave_is_plain_noise_and_none_is_nothing() {
        let point = [0.3, -1.7, 2.2];
        assert_eq!(fractal(point, 6, 1), simplex(point, 6));
        assert_eq!(fractal(point, 6, Octaves { gain: 0.0, ..5.into() }), simplex(point, 6));
        assert_eq!(ridged(point, 6, 0), 0.0);
    }
}

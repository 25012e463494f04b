//! Sun extraction: finding the sun in an environment map.
//!
//! So small and bright a source causes ringing in spherical harmonics, and fireflies in a prefiltered cube map. It
//! becomes a directional light instead, and its energy is subtracted from the image.

use std::f32::consts::PI;

use nalgebra::Vector3;

/// This is the half-angle of the cone whose light counts as the sun's, in radians.
pub(crate) const SUN_CONE: f32 = 0.1;
/// A source with less than this share of all the light stays in the image.
const MIN_POWER_FRACTION: f32 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sun {
    /// This unit vector points towards the sun.
    pub direction: Vector3<f32>,
    pub illuminance: Vector3<f32>,
    /// Within the cone, the image's luminance is clamped to this.
    pub ceiling: f32,
}

#[derive(Clone, Copy)]
pub(crate) struct SkyTexel {
    direction: Vector3<f32>,
    solid_angle: f32,
    radiance: Vector3<f32>,
}

impl SkyTexel {
    fn new(direction: Vector3<f32>, solid_angle: f32, [red, green, blue, _]: [f32; 4]) -> Self {
        let radiance = Vector3::new(red, green, blue).map(|value| if value.is_finite() { value.max(0.0) } else { 0.0 });
        Self { direction, solid_angle, radiance }
    }

    fn luminance(&self) -> f32 {
        self.radiance.dot(&Vector3::new(0.2126, 0.7152, 0.0722))
    }

    fn power(&self) -> f32 {
        self.luminance() * self.solid_angle
    }

    fn is_within(&self, angle: f32, axis: Vector3<f32>) -> bool {
        self.direction.dot(&axis) > angle.cos()
    }
}

pub(crate) fn panorama_texels(
    pixels: &[[f32; 4]],
    [width, height]: [u32; 2],
) -> impl Iterator<Item = SkyTexel> + Clone {
    let (across, down) = (2.0 * PI / width as f32, PI / height as f32);
    let longitudes: std::rc::Rc<[_]> = (0..width).map(|x| ((x as f32 + 0.5) * across - PI).sin_cos()).collect();
    pixels.chunks(width as usize).enumerate().flat_map(move |(y, row)| {
        let ((ring, up), longitudes) = (((y as f32 + 0.5) * down).sin_cos(), longitudes.clone());
        row.iter().enumerate().map(move |(x, &pixel)| {
            let (sin, cos) = longitudes[x];
            SkyTexel::new(Vector3::new(ring * cos, up, ring * sin), ring * across * down, pixel)
        })
    })
}

/// Returns the texels of a cube face. The layout is that of `cube.glsl`, with z flipped as in `sky.glsl`.
pub(crate) fn face_texels(pixels: &[[f32; 4]], size: u32, face: usize) -> impl Iterator<Item = SkyTexel> + Clone {
    let (step, side) = (2.0 / size as f32, if face.is_multiple_of(2) { 1.0 } else { -1.0 });
    pixels.iter().zip(0..).map(move |(&pixel, index)| {
        let [x, y] = [index % size, index / size].map(|texel| (texel as f32 + 0.5) * step - 1.0);
        let point = Vector3::from([[side, -y, side * x], [x, side, -side * y], [side * x, -y, -side]][face / 2]);
        SkyTexel::new(point.normalize(), step * step / point.norm().powi(3), pixel)
    })
}

pub(crate) fn find_sun(texels: impl Iterator<Item = SkyTexel> + Clone) -> Option<Sun> {
    let brightest = texels.clone().max_by(|a, b| a.luminance().total_cmp(&b.luminance()))?;
    let (mut total, mut near) = (0.0, Vec::new());
    for texel in texels {
        total += f64::from(texel.power());
        near.extend(texel.is_within(3.0 * SUN_CONE, brightest.direction).then_some(texel));
    }
    // A clipped sun is flat, and its brightest texel may lie at the rim.
    let core = near.iter().filter(|texel| texel.luminance() >= 0.5 * brightest.luminance());
    let direction = core.map(|texel| texel.direction * texel.power()).sum::<Vector3<f32>>().try_normalize(0.0)?;

    // Clamping to the brightest of the surrounding sky leaves no step at the cone's edge.
    let (inside, outside): (Vec<_>, Vec<_>) = near.into_iter().partition(|texel| texel.is_within(SUN_CONE, direction));
    let surrounding = outside.iter().filter(|texel| texel.is_within(2.0 * SUN_CONE, direction));
    let ceiling = surrounding.map(SkyTexel::luminance).reduce(f32::max)?;
    let excess = |texel: &SkyTexel| (1.0 - ceiling / texel.luminance()).max(0.0);
    let power: f32 = inside.iter().map(|texel| texel.power() * excess(texel)).sum();
    let illuminance = inside.iter().map(|texel| texel.radiance * (texel.solid_angle * excess(texel))).sum();
    (power > MIN_POWER_FRACTION * total as f32).then_some(Sun { direction, illuminance, ceiling })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: [u32; 2] = [512, 256];

    fn sky_with_disc(axis: Vector3<f32>, radius: f32, radiance: f32) -> Vec<[f32; 4]> {
        let blank = vec![[0.0; 4]; 512 * 256];
        let paint = |texel: SkyTexel| [if texel.direction.angle(&axis) < radius { 1.0 + radiance } else { 1.0 }; 4];
        panorama_texels(&blank, SIZE).map(paint).collect()
    }

    #[test]
    fn a_small_disc_becomes_a_light_with_its_energy() {
        // The second is on the panorama's seam.
        for axis in [Vector3::new(0.3, 0.8, -0.5).normalize(), -Vector3::x()] {
            let sun = find_sun(panorama_texels(&sky_with_disc(axis, 0.06, 1000.0), SIZE)).unwrap();
            assert!(sun.direction.angle(&axis) < 0.003);
            assert!((sun.illuminance.x / (1000.0 * PI * 0.06 * 0.06) - 1.0).abs() < 0.05, "{}", sun.illuminance);
            assert!((sun.ceiling - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn wide_faint_and_absent_sources_stay_in_the_image() {
        for (radius, radiance) in [(0.5, 1000.0), (0.03, 20.0), (0.0, 0.0)] {
            assert!(find_sun(panorama_texels(&sky_with_disc(Vector3::z(), radius, radiance), SIZE)).is_none());
        }
        assert!(find_sun(panorama_texels(&[[0.0; 4]; 8], [4, 2])).is_none());
    }

    #[test]
    fn six_faces_cover_the_sphere() {
        let face = vec![[0.0; 4]; 32 * 32];
        let area: f32 = (0..6).flat_map(|index| face_texels(&face, 32, index)).map(|texel| texel.solid_angle).sum();
        assert!((area - 4.0 * PI).abs() < 0.01);
    }
}

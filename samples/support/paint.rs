//! Generating textures and environments.

use std::array::from_fn;
use std::f32::consts::{PI, TAU};

use ashlar::{Environment, Image, Result, Texture};
use rayon::prelude::*;

/// Makes an environment map that has `radiance` in each unit direction.
pub fn environment(width: u32, radiance: impl Fn([f32; 3]) -> [f32; 3] + Sync) -> Result<Environment> {
    let height = width / 2;
    let pixel = |index: u32| {
        let uv = [((index % width) as f32 + 0.5) / width as f32, ((index / width) as f32 + 0.5) / height as f32];
        opaque(radiance(direction(uv)))
    };
    let pixels = (0..width * height).into_par_iter().map(pixel).collect();
    Ok(Environment::Panorama(Texture::new(Image::from_float([width, height], pixels)?)))
}

/// Makes a sphere's texture from the `color` in each unit direction, so it has no seam and no pinching at the poles.
pub fn globe(width: u32, color: impl Fn([f32; 3]) -> [f32; 3] + Sync) -> Texture {
    Texture::from_color_fn([width, width / 2], |uv| opaque(color(direction(uv))))
}

/// Returns the unit direction at a UV of an equirectangular image.
pub fn direction([u, v]: [f32; 2]) -> [f32; 3] {
    let (longitude, colatitude) = (TAU * (u - 0.5), PI * v);
    [colatitude.sin() * longitude.cos(), colatitude.cos(), colatitude.sin() * longitude.sin()]
}

/// Interpolates linearly between two colours as `share` goes from 0 to 1.
pub fn mix(from: [f32; 3], to: [f32; 3], share: f32) -> [f32; 3] {
    from_fn(|channel| from[channel] + (to[channel] - from[channel]) * share)
}

/// Eases from 0 to 1 as `value` goes from `start` to `end`, which may be the smaller.
pub fn smoothstep(start: f32, end: f32, value: f32) -> f32 {
    let t = ((value - start) / (end - start)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Multiplies a colour or a point.
pub fn scaled(triple: [f32; 3], factor: f32) -> [f32; 3] {
    triple.map(|value| value * factor)
}

/// Adds an alpha of 1.
pub fn opaque([red, green, blue]: [f32; 3]) -> [f32; 4] {
    [red, green, blue, 1.0]
}

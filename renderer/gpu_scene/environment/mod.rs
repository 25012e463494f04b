//! The scene's environment on the device.

pub(crate) mod sun;

use std::f32::consts::PI;
use std::sync::Arc;

use bytemuck::Zeroable;
use nalgebra::Vector3;

use self::sun::{SUN_CONE, Sun, face_texels, find_sun, panorama_texels};
use super::textures::upload_layers;
use crate::error::Result;
use crate::gpu::Image;
use crate::graph::Graph;
use crate::scene::{Environment, Scene, SceneError, Sky};
use crate::shaders::SkyUniforms;
use crate::texture::{MipOptions, Texture};

/// The source of a non-uniform environment, for the skybox and IBL.
pub(crate) struct SkySource {
    pub uniforms: SkyUniforms,
    /// A panorama has one layer and a cube six. The built-in sky has no image.
    pub image: Option<Arc<Image>>,
}

#[derive(Default)]
pub(crate) struct GpuEnvironment {
    pub sky: Option<SkySource>,
    /// This is the uniform ambient radiance, when there is no sky.
    pub uniform_radiance: [f32; 3],
    pub sun: Option<Sun>,
    pub revision: u64,
}

impl GpuEnvironment {
    pub fn update(&mut self, graph: &mut Graph, scene: &Scene) -> Result<()> {
        if self.revision != scene.environment_revision {
            scene.environment().check().map_err(blame)?;
            *self = match scene.environment() {
                Environment::None => Self::default(),
                &Environment::Uniform(uniform_radiance) => Self { uniform_radiance, ..Self::default() },
                Environment::Sky(sky) => Self::built_in(sky),
                Environment::Panorama(texture) => Self::from_images(graph, std::slice::from_ref(texture))?,
                Environment::Cube(faces) => Self::from_images(graph, &faces[..])?,
            };
            self.revision = scene.environment_revision;
        }
        Ok(())
    }

    fn from_images(graph: &mut Graph, textures: &[Texture]) -> Result<Self> {
        let [width, height] = textures[0].size();
        if textures.len() > 1 && (width != height || textures.iter().any(|face| face.size() != [width; 2])) {
            let sizes: Vec<_> = textures.iter().map(Texture::size).collect();
            return Err(blame(format!("its faces must be squares of one size, but are {sizes:?}")).into());
        }
        let images = textures.iter().map(Texture::peek).collect::<Result<Vec<_>, _>>()?;
        let pixels: Vec<_> = images.iter().map(|image| image.to_linear()).collect();
        let sun = match &pixels[..] {
            [panorama] => find_sun(panorama_texels(panorama, [width, height])),
            faces => find_sun(faces.iter().enumerate().flat_map(|(index, face)| face_texels(face, width, index))),
        };

        let limits = &graph.device().limits;
        let max_size = limits.max_image_dimension2_d.min(limits.max_image_dimension_cube);
        let options =
            MipOptions { srgb: true, has_holes: false, alpha_cutoff: None, max_size, mipmaps: true, blocks: None };
        let image_scale = half_float_scale(pixels.iter().flat_map(|pixels| pixels.iter()));
        let chain = |(texture, pixels): (&Texture, &[[f32; 4]])| {
            if image_scale == 1.0 {
                return texture.mip_chain(&options);
            }
            let dimmed = pixels.iter().map(|pixel| pixel.map(|channel| channel / image_scale)).collect();
            Texture::new(crate::texture::Image::from_float(texture.size(), dimmed)?).mip_chain(&options)
        };
        let layers = textures.iter().zip(pixels.iter().map(|it| &it[..])).map(chain).collect::<Result<Vec<_>, _>>()?;
        if layers.iter().any(|layer| layer.format != layers[0].format) {
            return Err(blame("some of its faces have 8-bit pixels and some floating-point ones").into());
        }
        let image = Some(upload_layers(graph, &textures[0].name, &layers)?);
        let uniforms = sun.map_or(without_sun(), |sun| SkyUniforms {
            to_sun: sun.direction.into(),
            sun_cone_cosine: SUN_CONE.cos(),
            sun_ceiling: sun.ceiling,
            ..without_sun()
        });
        Ok(Self {
            sky: Some(SkySource { uniforms: SkyUniforms { image_scale, ..uniforms }, image }),
            sun,
            ..Self::default()
        })
    }

    /// The colours are chosen by eye, and scaled so that white in full sun is near a radiance of 1.
    fn built_in(sky: &Sky) -> Self {
        let direction = Vector3::from(sky.sun_direction).cast::<f64>().normalize().cast::<f32>();
        let height = direction.y.max(0.0);
        // This is the relative air mass (Rozenberg, "Twilight", 1966).
        let air_mass = 1.0 / (height + 0.025 * (-11.0 * height).exp());
        let transmittance = Vector3::new(0.05, 0.085, 0.15).map(|depth: f32| (-depth * air_mass).exp());
        let illuminance = transmittance * 2.7 * smoothstep(-0.02, 0.02, direction.y);

        let daylight = 0.004 + smoothstep(-0.25, 0.4, direction.y);
        let zenith = Vector3::new(0.17, 0.30, 0.58) * daylight;
        let dusk = Vector3::new(1.15, 0.72, 0.48);
        let horizon = dusk.lerp(&Vector3::new(0.68, 0.73, 0.80), smoothstep(0.0, 0.4, direction.y.abs())) * daylight;
        let ground =
            Vector3::from(sky.ground).component_mul(&(illuminance * height / PI + zenith.lerp(&horizon, 0.15)));
        let uniforms = SkyUniforms {
            to_sun: direction.into(),
            sun_illuminance: illuminance.into(),
            zenith: zenith.into(),
            horizon: horizon.push(0.0).into(),
            ground: ground.push(0.0).into(),
            ..without_sun()
        };
        let sun = Some(Sun { direction, illuminance, ceiling: 0.0 });
        Self { sky: Some(SkySource { uniforms, image: None }), sun, ..Self::default() }
    }
}

/// Returns the divisor that brings an image into the range of `f16`, which a sun often exceeds.
fn half_float_scale<'a>(pixels: impl Iterator<Item = &'a [f32; 4]>) -> f32 {
    // A larger scale would cost the darkest texels their precision.
    const MAX_SCALE: f32 = 256.0;
    let brightest = pixels.flat_map(|pixel| &pixel[..3]).filter(|it| it.is_finite()).fold(0.0, |max, it| it.max(max));
    (brightest / f32::from(half::f16::MAX)).clamp(1.0, MAX_SCALE)
}

/// Returns uniforms whose sun cone is empty, since no cosine reaches 2.
fn without_sun() -> SkyUniforms {
    SkyUniforms { sun_cone_cosine: 2.0, ..Zeroable::zeroed() }
}

fn blame(cause: impl ToString) -> SceneError {
    SceneError::invalid("the environment", cause)
}

fn smoothstep(low: f32, high: f32, value: f32) -> f32 {
    let t = ((value - low) / (high - low)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

use crate::scene::error::check_range;

/// Has a [`View`](crate::View) traced instead of rasterised.
///
/// Each frame adds samples while the scene and the camera stand still, and starts again when either
/// changes. By default nothing is done that would add bias.
///
/// ```
/// # use ashlar::{Gpu, PathTracing, Renderer, Scene, View};
/// # let scene = Scene::new();
/// let mut view = View::framing(&scene);
/// view.path_tracing = Some(PathTracing::new(16));
/// let picture = Renderer::new(&Gpu::headless()?)?.render_image(&scene, &view, [64, 64])?;
/// # Ok::<(), ashlar::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathTracing {
    /// How many paths each pixel gets, from 1 to 2^24.
    pub samples: u32,
    /// Pictures with different seeds have independent noise.
    pub seed: u32,
    /// Whether a punctual light is picked by resampling, which is the default, or each as often as the next.
    pub resample_lights: bool,
    /// How often light may bounce on its way to the surface that is seen. 0 leaves direct light.
    pub max_bounces: Option<u32>,
    /// The most radiance that light which has bounced may add to a sample. It removes sparks, and dims caustics.
    pub clamp: Option<f32>,
    /// Whether a filter that keeps edges and textures smooths the noise that is left.
    pub denoise: bool,
}

impl PathTracing {
    /// With this many paths for each pixel.
    pub fn new(samples: u32) -> Self {
        Self { samples, seed: 0, resample_lights: true, max_bounces: None, clamp: None, denoise: false }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        // The device counts them in a float.
        if !(1..=1 << 24).contains(&self.samples) {
            return Err(format!("it has {} samples, and must have from 1 to {}", self.samples, 1 << 24));
        }
        check_range("the path tracer's clamp", self.clamp.as_slice(), 0.0..=f32::INFINITY)
    }
}

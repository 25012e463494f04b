use crate::scene::error::check_range;

/// Settings that make a [`View`](crate::View) path-traced instead of rasterised.
///
/// Rendering is progressive: each frame adds samples while the scene and the camera stand still, and starts again
/// when either changes. The defaults are unbiased.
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
    /// The number of samples per pixel, from 1 to 2^24.
    #[doc(alias = "spp")]
    pub samples: u32,
    /// Pictures with different seeds have independent noise.
    pub seed: u32,
    /// Whether a punctual light is chosen by resampled importance sampling (RIS), which is the default, or
    /// uniformly.
    #[doc(alias = "RIS")]
    pub resample_lights: bool,
    /// The maximum number of indirect bounces. 0 leaves direct light only.
    pub max_bounces: Option<u32>,
    /// The maximum radiance that indirect light may add to a sample. It removes fireflies, and dims caustics.
    #[doc(alias = "firefly")]
    pub clamp: Option<f32>,
    /// Whether an edge-preserving denoiser smooths the remaining noise. It keeps textures sharp.
    pub denoise: bool,
}

impl PathTracing {
    /// Creates settings with this many samples per pixel.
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

use crate::scene::error::check_range;
use crate::texture::Texture;

/// The environment: the source of image-based lighting (IBL), and the default skybox.
///
/// ```
/// # use ashlar::{Environment, Scene, Sky};
/// let mut scene = Scene::new();
/// scene.set_environment(Environment::Sky(Sky::with_sun([1.0, 0.2, 0.0])));
/// ```
#[doc(alias("IBL", "skybox", "environment map", "image-based lighting"))]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Environment {
    /// No light comes from the environment.
    None,
    /// The same linear radiance from every direction.
    #[doc(alias = "ambient light")]
    Uniform([f32; 3]),
    /// The built-in sky.
    Sky(Sky),
    /// An equirectangular image: u = atan2(z, x) / 2π + 0.5, with +Y in the top row.
    #[doc(alias("HDRI", "equirectangular", "latlong"))]
    Panorama(Texture),
    /// Six square images of one size, in the order +X, -X, +Y, -Y, +Z, -Z, laid out as the faces
    /// of a Vulkan cube map. Cube maps are left-handed, so the +Z face is what a camera that looks
    /// along -Z sees, and no face appears mirrored.
    #[doc(alias = "cubemap")]
    Cube(Box<[Texture; 6]>),
}

impl Environment {
    pub(crate) fn check(&self) -> Result<(), String> {
        match self {
            Self::Uniform(radiance) => check_range("its radiance", radiance, 0.0..=f32::MAX),
            Self::Sky(sky) => sky.check(),
            Self::None | Self::Panorama(_) | Self::Cube(_) => Ok(()),
        }
    }
}

impl Default for Environment {
    fn default() -> Self {
        Self::Sky(Sky::default())
    }
}

/// A procedural clear sky with a sun, over level ground. Its brightness suits an exposure of 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sky {
    /// The direction towards the sun. A low sun is redder and dimmer.
    pub sun_direction: [f32; 3],
    /// The linear albedo of the ground below the horizon.
    pub ground: [f32; 3],
}

impl Sky {
    /// The sky with the sun in `direction`.
    pub fn with_sun(direction: [f32; 3]) -> Self {
        Self { sun_direction: direction, ..Self::default() }
    }

    fn check(&self) -> Result<(), String> {
        check_range("its sun's direction", &self.sun_direction, f32::MIN..=f32::MAX)?;
        if self.sun_direction == [0.0; 3] {
            return Err("its sun's direction is zero".into());
        }
        check_range("its ground's albedo", &self.ground, 0.0..=1.0)
    }
}

impl Default for Sky {
    /// An afternoon sun, over the left shoulder of the default camera.
    fn default() -> Self {
        Self { sun_direction: [-0.45, 0.65, 0.6], ground: [0.24, 0.23, 0.21] }
    }
}

//! The flags that `render`, `view`, `bench` and `capture` share.

mod effects;
mod geometry;
mod materials;
#[cfg(test)]
mod tests;

use std::path::Path;

use ashlar::{AntiAliasing, Background, DebugView, Shadows, Tonemap, View};
use clap::{Args, ValueEnum, value_parser};

use self::effects::EffectFlags;
use self::geometry::GeometryFlags;
use self::materials::MaterialFlags;
use crate::device::DeviceFlags;
use crate::load::FileFlags;
use crate::values::{self, EnvironmentSource};

#[derive(Args, Clone)]
pub struct Flags {
    #[command(flatten)]
    pub model: ModelFlags,
    #[command(flatten)]
    pub camera: CameraFlags,
    #[command(flatten)]
    pub picture: PictureFlags,
    #[command(flatten)]
    pub effects: EffectFlags,
    #[command(flatten)]
    pub materials: MaterialFlags,
    #[command(flatten)]
    pub geometry: GeometryFlags,
    #[command(flatten)]
    pub device: DeviceFlags,
}

impl Flags {
    /// The view that the flags ask for, with the default camera.
    pub fn view(&self) -> View {
        let mut view = View::default();
        self.picture.configure(&mut view);
        self.effects.configure(&mut view);
        self.materials.configure(&mut view);
        self.geometry.configure(&mut view);
        view
    }

    /// The flags for a file that is dropped on the viewer, without those that were specific to the first file.
    pub fn for_another_file(&self, path: &Path, size: [u32; 2]) -> Self {
        let mut flags = self.clone();
        let file = FileFlags { path: path.into(), scene: None, ..flags.model.file };
        flags.model = ModelFlags { file, up: self.model.up, animation: None, time: 0.0 };
        flags.camera = CameraFlags { eye: None, target: None, camera: None, ..flags.camera };
        (flags.picture.size, flags.materials.variant) = (size, None);
        flags
    }
}

#[derive(Args, Clone)]
pub struct ModelFlags {
    #[command(flatten)]
    pub file: FileFlags,
    /// The file's up axis
    #[arg(long, value_name = "AXIS", default_value = "y", ignore_case = true)]
    pub up: Axis,
    /// The animation, by its number from 0 or its name [default: the first]
    #[arg(long, value_name = "N|NAME")]
    pub animation: Option<String>,
    /// The moment of the animation
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = values::finite, allow_hyphen_values = true)]
    pub time: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Axis {
    Y,
    Z,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Camera")]
pub struct CameraFlags {
    /// Where the camera is [default: far enough to show the whole model]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    pub eye: Option<[f64; 3]>,
    /// What it looks at [default: the middle of the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    pub target: Option<[f64; 3]>,
    /// The vertical field of view [default: 40]
    #[arg(long, value_name = "DEGREES", value_parser = values::field_of_view, allow_hyphen_values = true)]
    pub fov: Option<f64>,
    /// Use the file's Nth camera, from 0
    #[arg(long, value_name = "N", conflicts_with_all = ["eye", "target", "fov"], allow_negative_numbers = true)]
    pub camera: Option<usize>,
    /// The near plane [default: the file's camera's, or at most 0.1 mm]
    #[arg(long, value_name = "METRES", value_parser = values::positive, allow_hyphen_values = true)]
    pub near: Option<f64>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Picture")]
pub struct PictureFlags {
    /// The width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = values::size, allow_hyphen_values = true)]
    pub size: [u32; 2],
    /// The environment for IBL: a panorama, a folder of six cube faces, a uniform radiance or the built-in sky
    #[arg(long, value_name = "FILE|R,G,B|sky|none", default_value = "sky")]
    #[arg(value_parser = values::environment_source, allow_hyphen_values = true)]
    pub env: EnvironmentSource,
    /// What is seen behind the model
    #[arg(long, value_name = "env|transparent|R,G,B", default_value = "env")]
    #[arg(value_parser = values::background, allow_hyphen_values = true)]
    pub background: Background,
    /// The tone mapping curve
    #[arg(long, value_name = "CURVE", default_value = "neutral", value_parser = values::one_of(values::TONEMAPS))]
    pub tonemap: Tonemap,
    /// Multiplies the light
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = values::amount, allow_hyphen_values = true)]
    pub exposure: f32,
    /// Anti-aliasing; msaa has four samples, and ssaa sixteen
    #[arg(long, value_name = "METHOD", default_value = "msaa", value_parser = values::one_of(values::ANTI_ALIASING))]
    pub aa: AntiAliasing,
    /// Show this in place of shading
    #[arg(long, value_name = "WHAT", value_parser = values::one_of(values::DEBUG_VIEWS))]
    pub debug_view: Option<DebugView>,
    /// Anisotropic texture filtering, limited to what the device has
    #[arg(long, value_name = "N", default_value = "8", value_parser = value_parser!(u32).range(1..))]
    #[arg(allow_negative_numbers = true)]
    pub anisotropy: u32,
    /// Which lights cast shadows: none, directional lights and the sky's sun, or point and spot lights too
    #[arg(long, value_name = "WHICH", default_value = "on", value_parser = values::one_of(values::SHADOWS))]
    pub shadows: Shadows,
    /// How far the sun's shadows reach [default: as far as the scene is visible]
    #[arg(long, value_name = "METRES", value_parser = values::positive, allow_hyphen_values = true)]
    pub shadow_distance: Option<f64>,
    /// Screen-space ambient occlusion
    #[arg(long, value_name = "SWITCH", default_value = "on", value_parser = values::switch(), action = clap::ArgAction::Set)]
    pub ao: bool,
}

impl PictureFlags {
    fn configure(&self, view: &mut View) {
        view.background = self.background;
        view.tonemap = self.tonemap;
        view.exposure = self.exposure;
        view.anti_aliasing = self.aa;
        view.debug_view = self.debug_view;
        view.shadows = self.shadows;
        view.shadow_distance = self.shadow_distance;
        view.ambient_occlusion = self.ao;
    }
}

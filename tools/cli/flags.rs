//! The flags that `render`, `view` and `bench` share.

use std::path::Path;

use ashlar::{AntiAliasing, Background, DebugView, Shadows, Tonemap};
use clap::{Args, ValueEnum, value_parser};

use crate::detail::DetailFlags;
use crate::device::DeviceFlags;
use crate::effects::EffectFlags;
use crate::load::FileFlags;
use crate::looks::LookFlags;
use crate::values::{self, Surroundings};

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
    pub looks: LookFlags,
    #[command(flatten)]
    pub detail: DetailFlags,
    #[command(flatten)]
    pub device: DeviceFlags,
}

impl Flags {
    /// Without what only made sense for the first file.
    pub fn for_another_file(&self, path: &Path, size: [u32; 2]) -> Self {
        let mut flags = self.clone();
        let file = FileFlags { path: path.into(), scene: None, ..flags.model.file };
        flags.model = ModelFlags { file, up: self.model.up, animation: None, time: 0.0 };
        flags.camera = CameraFlags { eye: None, target: None, camera: None, ..flags.camera };
        (flags.picture.size, flags.looks.variant) = (size, None);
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
    /// The vertical angle of view [default: 40]
    #[arg(long, value_name = "DEGREES", value_parser = values::angle_of_view, allow_hyphen_values = true)]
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
    /// The light from all around: a panorama, a folder of six faces, an even radiance or the built-in sky
    #[arg(long, value_name = "FILE|R,G,B|sky|none", default_value = "sky")]
    #[arg(value_parser = values::surroundings, allow_hyphen_values = true)]
    pub env: Surroundings,
    /// What is seen behind the model
    #[arg(long, value_name = "env|transparent|R,G,B", default_value = "env")]
    #[arg(value_parser = values::background, allow_hyphen_values = true)]
    pub background: Background,
    /// The curve from light to the display's range
    #[arg(long, value_name = "CURVE", default_value = "neutral", value_parser = values::tonemap())]
    pub tonemap: Tonemap,
    /// Multiplies the light
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = values::amount, allow_hyphen_values = true)]
    pub exposure: f32,
    /// Anti-aliasing; msaa has four samples, and ssaa sixteen
    #[arg(long, value_name = "METHOD", default_value = "msaa", value_parser = values::anti_aliasing())]
    pub aa: AntiAliasing,
    /// Show this in place of shading
    #[arg(long, value_name = "WHAT", value_parser = values::debug_view())]
    pub debug_view: Option<DebugView>,
    /// Texture filtering, limited to what the device has
    #[arg(long, value_name = "N", default_value = "8", value_parser = value_parser!(u32).range(1..))]
    #[arg(allow_negative_numbers = true)]
    pub anisotropy: u32,
    /// Which lights cast shadows: none, directional lights and the sky's sun, or point and spot lights too
    #[arg(long, value_name = "WHICH", default_value = "on", value_parser = values::shadows())]
    pub shadows: Shadows,
    /// How far the sun's shadows reach [default: as far as the scene is visible]
    #[arg(long, value_name = "METRES", value_parser = values::positive, allow_hyphen_values = true)]
    pub shadow_distance: Option<f64>,
    /// Ambient occlusion
    #[arg(long, value_name = "SWITCH", default_value = "on", value_parser = values::switch(), action = clap::ArgAction::Set)]
    pub ao: bool,
}

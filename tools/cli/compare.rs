//! `ashlar compare`.

use std::path::{Path, PathBuf};

use ashlar::{Image, Pixels, color};
use nv_flip::{DEFAULT_PIXELS_PER_DEGREE, FlipImageRgb8};

use crate::{Result, console, values};

#[derive(clap::Args)]
pub struct Arguments {
    /// The picture to measure against
    reference: PathBuf,
    /// The picture to measure
    picture: PathBuf,
    /// Also write each pixel's error, from black through red to white
    #[arg(short, long, value_name = "FILE", value_parser = values::picture_path)]
    output: Option<PathBuf>,
}

/// FLIP is from Andersson et al., "FLIP: A Difference Evaluator for Alternating Images", 2020.
pub fn run(Arguments { reference, picture, output }: &Arguments) -> Result<()> {
    let ((size, expected), (other_size, actual)) = (open(reference)?, open(picture)?);
    if size != other_size {
        let describe = |path: &Path, [width, height]: [u32; 2]| format!("{} is {width}x{height}", path.display());
        return Err(format!("{}, but {}", describe(reference, size), describe(picture, other_size)).into());
    }
    let errors = nv_flip::flip(expected, actual, DEFAULT_PIXELS_PER_DEGREE);
    if let Some(path) = output {
        let colors = errors.apply_color_lut(&nv_flip::magma_lut()).to_vec();
        let pixels = colors.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, u8::MAX]);
        Image::from_rgba8(size, pixels.collect())?.save(path)?;
    }
    let errors = errors.to_vec();
    console::print(format_args!("{:.6}", errors.iter().copied().map(f64::from).sum::<f64>() / errors.len() as f64))
}

/// As a display would show it over black. Light above 1 is cut off.
fn open(path: &Path) -> Result<([u32; 2], FlipImageRgb8)> {
    let image = Image::open(path)?;
    let shown = |[red, green, blue, alpha]: [f32; 4]| [red, green, blue].map(|it| (it * alpha * 255.0).round() as u8);
    let encoded = |&[red, green, blue, alpha]: &[f32; 4]| {
        let [red, green, blue] = [red, green, blue].map(|light| color::srgb_from_linear(light.clamp(0.0, 1.0)));
        [red, green, blue, alpha]
    };
    let bytes: Vec<_> = match image.pixels() {
        Pixels::Rgba8(pixels) => pixels.iter().flat_map(|pixel| shown(pixel.map(|it| f32::from(it) / 255.0))).collect(),
        Pixels::Float(pixels) => pixels.iter().map(encoded).flat_map(shown).collect(),
        _ => return Err(format!("{} has a kind of pixel that cannot be compared", path.display()).into()),
    };
    let [width, height] = image.size();
    Ok((image.size(), FlipImageRgb8::with_data(width, height, &bytes)))
}

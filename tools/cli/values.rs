//! Reads the values of flags. Each error says what was expected.

use std::ops::Range;
use std::path::PathBuf;

use ashlar::{AntiAliasing, Background, ColorSpace, DebugView, Shadows, Tonemap, Transparency};
use clap::builder::{PossibleValuesParser, TypedValueParser};

type Parsed<T> = Result<T, String>;

/// The value of `--env`.
#[derive(Clone, Debug, PartialEq)]
pub enum EnvironmentSource {
    None,
    Sky,
    Uniform([f32; 3]),
    File(PathBuf),
}

pub fn finite(text: &str) -> Parsed<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| "expected a number".into())
}

pub fn positive(text: &str) -> Parsed<f64> {
    finite(text).ok().filter(|&number| number > 0.0).ok_or_else(|| "expected a number above 0".into())
}

pub fn amount(text: &str) -> Parsed<f32> {
    let number = finite(text).ok().map(|number| number as f32);
    number.filter(|number| (0.0..=f32::MAX).contains(number)).ok_or_else(|| "expected a number from 0 up".into())
}

pub fn share(text: &str) -> Parsed<f32> {
    amount(text).ok().filter(|&share| share <= 1.0).ok_or_else(|| "expected a number from 0 to 1".into())
}

/// Reads degrees, and gives radians.
pub fn field_of_view(text: &str) -> Parsed<f64> {
    let degrees = positive(text).ok().filter(|&degrees| degrees < 180.0);
    degrees.map(f64::to_radians).ok_or_else(|| "expected degrees between 0 and 180".into())
}

pub fn size(text: &str) -> Parsed<[u32; 2]> {
    list(text, &['x', 'X'], |side| side.trim().parse().ok().filter(|&side| side > 0))
        .ok_or_else(|| "expected a width and a height in pixels, such as 1280x720".into())
}

pub fn frames(text: &str) -> Parsed<Range<u32>> {
    let range =
        text.split_once("..").and_then(|(first, end)| Some(first.trim().parse().ok()?..end.trim().parse().ok()?));
    range
        .filter(|range| !range.is_empty())
        .ok_or_else(|| "expected a first frame and a greater end, such as 0..120".into())
}

pub fn point(text: &str) -> Parsed<[f64; 3]> {
    list(text, &[','], |number| finite(number).ok()).ok_or_else(|| "expected three numbers, such as 0,1.5,-4".into())
}

pub fn color(text: &str) -> Parsed<[f32; 3]> {
    list(text, &[','], |number| amount(number).ok())
        .ok_or_else(|| "expected linear R,G,B from 0 up, such as 0.2,0.2,0.2".into())
}

pub fn environment_source(text: &str) -> Parsed<EnvironmentSource> {
    match text {
        "none" => Ok(EnvironmentSource::None),
        "sky" => Ok(EnvironmentSource::Sky),
        _ if text.split(',').all(|part| part.trim().parse::<f64>().is_ok()) => {
            color(text).map(EnvironmentSource::Uniform)
        }
        _ => Ok(EnvironmentSource::File(text.into())),
    }
}

pub fn background(text: &str) -> Parsed<Background> {
    match text {
        "env" => Ok(Background::Environment),
        "transparent" => Ok(Background::Transparent),
        _ => color(text).map(Background::Color).map_err(|expected| format!("{expected}, or env or transparent")),
    }
}

pub fn picture_path(text: &str) -> Parsed<PathBuf> {
    let path = PathBuf::from(text);
    let extension = path.extension().unwrap_or_default();
    let known = ["png", "jpg", "jpeg", "exr", "hdr"].iter().any(|known| extension.eq_ignore_ascii_case(known));
    if known { Ok(path) } else { Err("expected a name that ends in .png, .jpg, .exr or .hdr".into()) }
}

pub fn path_ending_in(extension: &'static str) -> impl Fn(&str) -> Parsed<PathBuf> + Clone {
    move |text| {
        let fits = |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension));
        Some(text.into()).filter(fits).ok_or_else(|| format!("expected a name that ends in .{extension}"))
    }
}

pub const SHADOWS: [(&str, Shadows); 3] = [("off", Shadows::Off), ("on", Shadows::On), ("all", Shadows::All)];

pub const TONEMAPS: [(&str, Tonemap); 5] = [
    ("neutral", Tonemap::Neutral),
    ("aces", Tonemap::Aces),
    ("agx", Tonemap::Agx),
    ("reinhard", Tonemap::Reinhard),
    ("none", Tonemap::None),
];

pub const ANTI_ALIASING: [(&str, AntiAliasing); 5] = [
    ("none", AntiAliasing::None),
    ("msaa", AntiAliasing::Msaa),
    ("fxaa", AntiAliasing::Fxaa),
    ("taa", AntiAliasing::Taa),
    ("ssaa", AntiAliasing::Ssaa),
];

pub const DEBUG_VIEWS: [(&str, DebugView); 10] = [
    ("base-color", DebugView::BaseColor),
    ("normals", DebugView::Normals),
    ("roughness", DebugView::Roughness),
    ("metallic", DebugView::Metallic),
    ("uvs", DebugView::Uvs),
    ("occlusion", DebugView::Occlusion),
    ("depth", DebugView::Depth),
    ("overdraw", DebugView::Overdraw),
    ("cascades", DebugView::Cascades),
    ("lights", DebugView::Lights),
];

pub const TRANSPARENCY: [(&str, Transparency); 2] =
    [("sorted", Transparency::Sorted), ("order-independent", Transparency::OrderIndependent)];

pub const COLOR_SPACES: [(&str, ColorSpace); 3] =
    [("srgb", ColorSpace::Srgb), ("p3", ColorSpace::DisplayP3), ("hdr10", ColorSpace::Hdr10)];

pub fn switch() -> impl TypedValueParser<Value = bool> {
    one_of([("on", true), ("off", false)])
}

/// Parses the name of one of `choices`. The viewer's panel offers the same lists.
pub fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(name, _)| name)).try_map(move |word| {
        choices.iter().find(|(name, _)| *name == word).map(|&(_, value)| value).ok_or("expected one of the names")
    })
}

fn list<T, const N: usize>(text: &str, separators: &[char], item: impl Fn(&str) -> Option<T>) -> Option<[T; N]> {
    text.split(separators).map(item).collect::<Option<Vec<_>>>()?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_take_signs_and_spaces_but_only_their_own_length() {
        assert_eq!(point("-1, 2e3 ,.5"), Ok([-1.0, 2000.0, 0.5]));
        assert_eq!(size("640X480"), Ok([640, 480]));
        assert!(["1,2", "1,2,3,4", "1,2,nan", "1,,3", ""].iter().all(|text| point(text).is_err()));
        assert!(["0x4", "-1x4", "4", "4x4x4", "1.5x2"].iter().all(|text| size(text).is_err()));
    }

    #[test]
    fn numbers_are_a_radiance_and_anything_else_is_a_file() {
        assert_eq!(environment_source("1,0.5,0"), Ok(EnvironmentSource::Uniform([1.0, 0.5, 0.0])));
        assert_eq!(environment_source("dawn,1,2.hdr"), Ok(EnvironmentSource::File("dawn,1,2.hdr".into())));
        assert!(["1,1", "-1,0,0", "1e39,0,0"].iter().all(|text| environment_source(text).is_err()));
    }
}

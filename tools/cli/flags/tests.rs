//! `View` and its enums are `#[non_exhaustive]`, so the compiler cannot hold the flags to them. These tests do.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use ashlar::View;
use clap::Parser;

use super::Flags;
use crate::values;

/// Each field of `View` that has a flag, and flags that change it and nothing else.
const WITH_FLAG: &[(&str, &str)] = &[
    ("alpha_to_coverage", "--alpha-to-coverage off"),
    ("ambient_occlusion", "--ao off"),
    ("anti_aliasing", "--aa taa"),
    ("auto_exposure", "--auto-exposure on"),
    ("background", "--background transparent"),
    ("bloom", "--bloom on"),
    ("debug_view", "--debug-view normals"),
    ("depth_of_field", "--focus 2"),
    ("dither", "--dither off"),
    ("exposure", "--exposure 2"),
    ("fog", "--fog exponential:0.1"),
    ("lod_error", "--lod-error 2"),
    ("occlusion_culling", "--occlusion-culling off"),
    ("path_tracing", "--path-trace 4"),
    ("shadow_distance", "--shadow-distance 9"),
    ("shadows", "--shadows all"),
    ("specular_anti_aliasing", "--specular-aa off"),
    ("tonemap", "--tonemap agx"),
    ("transparency", "--transparency order-independent"),
];

/// Each field that `Flags::view` leaves alone, and why.
const WITHOUT_FLAG: &[(&str, &str)] = &[
    ("camera", "the camera's flags apply once the model is loaded and can be framed"),
    ("clip_planes", "sections are offered only in the API"),
    ("frame_time", "the viewer takes it from the clock"),
    ("grid", "the viewer's panel switches it"),
    ("hdr_levels", "they describe a host's display"),
    ("id", "a command draws one view"),
    ("layers", "no file format assigns layer masks"),
    ("selection", "only the viewer selects, in the default style"),
    ("wireframe", "the viewer's panel switches it"),
];

#[derive(Parser)]
struct Line {
    #[command(flatten)]
    flags: Flags,
}

fn view_of(line: &str) -> View {
    Line::try_parse_from(["ashlar", "model.gltf"].into_iter().chain(line.split_whitespace())).unwrap().flags.view()
}

/// The name of each field, and its value as `Debug` prints it.
fn fields(view: &View) -> BTreeMap<String, String> {
    let unnested = format!("{view:#?}").replace("\n     ", " ");
    let lines = unnested.lines().filter_map(|line| line.trim().split_once(": "));
    lines.map(|(name, value)| (name.into(), value.into())).collect()
}

#[test]
fn the_flags_defaults_are_the_librarys() {
    assert_eq!(view_of(""), View::default());
}

#[test]
fn every_view_setting_has_a_flag_or_a_reason_for_none() {
    let defaults = fields(&View::default());
    let listed: BTreeSet<_> = WITH_FLAG.iter().chain(WITHOUT_FLAG).map(|&(field, _)| field).collect();
    assert_eq!(listed, defaults.keys().map(String::as_str).collect(), "list each field of View in this file");
    for &(field, line) in WITH_FLAG {
        let changed = fields(&view_of(line)).into_iter().filter(|(name, value)| defaults[name] != *value);
        assert_eq!(changed.map(|(name, _)| name).collect::<Vec<_>>(), [field], "{line}");
    }
}

#[test]
fn every_variant_of_a_settings_enum_has_a_name() {
    fn check<T: Debug>(kind: &str, choices: &[(&str, T)]) {
        let prefix = format!("pub {kind}::");
        let listing = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/api/rust.txt")).unwrap();
        let variants: BTreeSet<_> =
            listing.lines().filter_map(|it| it.strip_prefix(&prefix)).map(String::from).collect();
        assert_eq!(variants, choices.iter().map(|(_, variant)| format!("{variant:?}")).collect(), "{kind}");
    }
    check("AntiAliasing", &values::ANTI_ALIASING);
    check("ColorSpace", &values::COLOR_SPACES);
    check("DebugView", &values::DEBUG_VIEWS);
    check("Shadows", &values::SHADOWS);
    check("Tonemap", &values::TONEMAPS);
    check("Transparency", &values::TRANSPARENCY);
}

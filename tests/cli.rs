//! The `ashlar` program, run as a user runs it. Whatever draws does so under validation.

mod programs;

use std::fs;

use ashlar::{Image, Pixels};
use programs::{ashlar, folder_with_model};
use serde_json::{Value, json};
use tempfile::TempDir;

/// From here a metre at the square is 8 pixels.
const FRONT: &str = "--eye 0,0,4 --target 0,0,0 --fov 90";
const PLAIN: &str = "--validate --size 64x64 --env none --tonemap none";

/// Checks the exit code, and returns standard output and standard error.
#[track_caller]
fn run(folder: &TempDir, line: &str, code: i32) -> (String, String) {
    let output = ashlar(folder, line).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "ashlar {line}\n{stderr}");
    (stdout, stderr)
}

fn open_bytes(folder: &TempDir, name: &str) -> Vec<[u8; 4]> {
    let image = Image::open(folder.path().join(name)).unwrap();
    let Pixels::Rgba8(pixels) = image.pixels() else { panic!("{name} is not 8-bit") };
    pixels.to_vec()
}

#[track_caller]
fn render(folder: &TempDir, flags: &str) -> Vec<[u8; 4]> {
    let printed = run(folder, &format!("render model.gltf -o out.png {PLAIN} {flags}"), 0);
    assert_eq!(printed, (String::new(), String::new()));
    open_bytes(folder, "out.png")
}

/// The left, top, right and bottom edges of what is mostly red.
fn square_edges(pixels: &[[u8; 4]]) -> Option<[usize; 4]> {
    let red = (0..pixels.len()).filter(|&index| pixels[index][0] > 188).map(|index| (index % 64, index / 64));
    let (xs, ys): (Vec<_>, Vec<_>) = red.unzip();
    Some([*xs.iter().min()?, *ys.iter().min()?, xs.iter().max()? + 1, ys.iter().max()? + 1])
}

#[test]
fn the_camera_flags_place_the_model() {
    let folder = folder_with_model();
    let edges = |flags: &str| square_edges(&render(&folder, flags));
    assert_eq!(edges(FRONT), Some([24, 24, 40, 40]));
    assert_eq!(edges("--eye -1,-2,4 --target=-1,-2,0 --fov=90"), Some([32, 8, 48, 24]));
    assert_eq!(edges("--eye 0,0,2 --fov 90"), Some([16, 16, 48, 48]));
    assert_eq!(edges("--camera 0"), Some([8, 24, 24, 40]));
    assert_eq!(edges("--camera 0 --near 5"), None);
    assert_eq!(edges("--up z --eye 0,4,0 --target 0,0,0 --fov 90"), Some([24, 24, 40, 40]));
}

#[test]
fn the_default_camera_shows_all_of_the_model_at_any_angle_of_view() {
    let folder = folder_with_model();
    for flags in ["", "--fov 5"] {
        let [left, top, right, bottom] = square_edges(&render(&folder, flags)).unwrap();
        assert!(left > 0 && top > 0 && right < 64 && bottom < 64 && bottom - top > 45, "{flags}");
    }
}

#[test]
fn shadows_and_occlusion_each_darken_the_floor_under_a_roof() {
    let folder = TempDir::new().unwrap();
    let square = |half: i32, y: f32| {
        [(-1, -1), (-1, 1), (1, 1), (1, -1)].map(|(x, z)| format!("v {} {y} {}\n", x * half, z * half)).concat()
    };
    fs::write(folder.path().join("roof.obj"), square(4, 0.0) + &square(1, 0.4) + "f 1 2 3 4\nf 5 6 7 8\n").unwrap();
    let brightness = |flags: &str| {
        run(
            &folder,
            &format!("render roof.obj -o out.png --validate --size 64x64 --eye 0,0.9,-4 --target 0,0,0 {flags}"),
            0,
        );
        open_bytes(&folder, "out.png").iter().map(|pixel| u32::from(pixel[1])).sum::<u32>()
    };
    let (plain, shadowed) = (brightness("--shadows off --ao off"), brightness("--ao off"));
    assert!(brightness("") < shadowed && shadowed < plain && brightness("--shadows off") < plain);
    assert_eq!(brightness("--ao off --shadow-distance 0.5"), plain);
}

#[test]
fn animations_are_chosen_by_number_or_name_and_hold_at_their_ends() {
    let folder = folder_with_model();
    let edges = |flags: &str| square_edges(&render(&folder, &format!("{FRONT} {flags}")));
    assert_eq!(edges("--time 0.5"), Some([24, 16, 40, 32]));
    assert_eq!(edges("--animation slide --time 0.5"), Some([32, 24, 48, 40]));
    assert_eq!(edges("--animation 1 --time 7.5"), Some([40, 24, 56, 40]));
    assert_eq!(edges("--time -1"), Some([24, 24, 40, 40]));
}

#[test]
fn a_sequence_has_each_moment_and_is_the_same_in_two_ranges() {
    let folder = folder_with_model();
    let read = |name: String| fs::read(folder.path().join(name)).unwrap();
    for flags in ["--aa msaa", "--aa taa --auto-exposure on"] {
        let sequence = |range: &str, name: &str| {
            let line = format!("render model.gltf --validate --size 48x32 --turntable --loop --fps 3 {flags}");
            run(&folder, &format!("{line} --frames {range} -o {name}-###.png"), 0)
        };
        [("0..5", "whole"), ("3..5", "part"), ("0..3", "part")]
            .into_iter()
            .for_each(|(range, name)| _ = sequence(range, name));
        let frames = |name: &str| (0..5).map(|frame| read(format!("{name}-00{frame}.png"))).collect::<Vec<_>>();
        assert!(frames("whole") == frames("part") && frames("whole").windows(2).all(|pair| pair[0] != pair[1]));
    }

    fs::write(folder.path().join("f1.png"), "kept").unwrap();
    run(&folder, &format!("render model.gltf {PLAIN} {FRONT} --frames 1..3 --fps 4 --skip-existing -o f#.png"), 0);
    assert_eq!((read("f1.png".into()), folder.path().join("f3.png").exists()), (b"kept".to_vec(), false));
    assert_eq!(square_edges(&open_bytes(&folder, "f2.png")), Some([24, 16, 40, 32]));
    assert!(run(&folder, "render model.gltf --frames 0..2 -o f.png", 2).1.contains("needs a run of #"));
    assert!(run(&folder, "render model.gltf --frames 2..2 -o f#.png", 2).1.contains("--frames"));
}

#[test]
fn the_picture_flags_set_the_light() {
    let folder = folder_with_model();
    Image::from_float([2, 1], vec![[0.0, 1.0, 0.0, 1.0]; 2]).unwrap().save(folder.path().join("green.exr")).unwrap();
    let corner = |flags: &str| render(&folder, flags)[0];
    assert_eq!(corner("--env 0,0,1"), [0, 0, 255, 255]);
    assert_eq!(corner("--env green.exr"), [0, 255, 0, 255]);
    assert_eq!(corner("--env 0,0,1 --background 1,1,0"), [255, 255, 0, 255]);
    assert_eq!(corner("--background transparent")[3], 0);
    // A quarter is 137 in sRGB, and Reinhard's curve takes a third to a quarter.
    assert!(corner("--env 1,1,1 --exposure 0.25")[0].abs_diff(137) <= 1);
    assert!(corner("--env 1,1,1 --exposure 0.3333 --tonemap reinhard")[0].abs_diff(137) <= 1);
}

#[test]
fn the_material_flags_reach_the_picture() {
    let folder = folder_with_model();
    let middle = |flags: &str| render(&folder, &format!("{FRONT} {flags}"))[32 * 64 + 32];
    assert_eq!(middle("--variant Lit"), [0, 0, 0, 255]);
    assert_eq!(middle("--variant 0 --shading unlit"), [255; 4]);
    assert_eq!(middle("--fog linear:1,3 --fog-color 0,0,1"), [0, 0, 255, 255]);
    assert!(run(&folder, "info model.gltf", 0).0.contains("'Lit'"));
}

#[test]
fn only_anti_aliasing_softens_edges() {
    let folder = folder_with_model();
    let has_soft_edges = |flags: &str| render(&folder, flags).iter().any(|pixel| (10..245).contains(&pixel[0]));
    assert!(has_soft_edges("--shadows all --shadow-distance 20 --ao off --anisotropy 64"));
    assert!(["--aa fxaa", "--aa taa", "--aa ssaa"].into_iter().all(has_soft_edges));
    assert!(!has_soft_edges("--aa none"));
}

#[test]
fn the_effect_flags_reach_the_picture() {
    let folder = folder_with_model();
    let beside_square = |flags: &str| render(&folder, &format!("{FRONT} {flags}"))[32 * 64 + 41][0];
    assert_eq!(["", "--bloom off --bloom-strength 0.5", "--focus 4 --aperture 1"].map(beside_square), [0; 3]);
    let [faint, strong, blurred] = ["--bloom on", "--bloom-strength 0.5", "--focus 2 --aperture 1"].map(beside_square);
    assert!(0 < faint && faint < strong && blurred > 100);
    // Middle grey is 117.6 in sRGB.
    let sky =
        |flags: &str| render(&folder, &format!("--eye 0,0,4 --target 0,0,9 --env 9,9,9 --auto-exposure on {flags}"));
    assert!(sky("--dither off").iter().all(|pixel| pixel[1] == 118));
    assert!([117, 118].iter().all(|code| sky("").iter().any(|pixel| pixel[1] == *code)));
}

#[test]
fn an_exr_keeps_light_above_white() {
    let folder = folder_with_model();
    run(&folder, "render model.gltf -o out.EXR --validate --size 9x5 --exposure 4", 0);
    let image = Image::open(folder.path().join("out.EXR")).unwrap();
    assert_eq!(image.size(), [9, 5]);
    assert!(matches!(image.pixels(), Pixels::Float(pixels) if pixels[22] == [4.0, 0.0, 0.0, 1.0]));
}

#[test]
fn bad_usage_exits_with_2_and_names_the_flag() {
    let folder = folder_with_model();
    for flags in [
        "--size 0x4",
        "--eye 1,2",
        "--eye 1,1,1 --target 1,1,1",
        "--fov 180",
        "--camera 0 --eye 1,2,3",
        "--near 0",
        "--exposure -1",
        "--env 1,1",
        "--background blue",
        "--tonemap vivid",
        "--time nan",
        "--fog linear:9,2",
        "--shading smooth",
        "--output out.txt",
        "--colour",
    ] {
        let (stdout, stderr) = run(&folder, &format!("render model.gltf -o out.png {flags}"), 2);
        assert!(stdout.is_empty() && stderr.contains(flags.split(' ').next().unwrap()), "{flags}: {stderr}");
    }
    assert!(run(&folder, "", 2).1.contains("Usage"));
}

#[test]
fn a_failure_exits_with_1_and_names_its_cause() {
    let folder = folder_with_model();
    fs::write(folder.path().join("cut.gltf"), "{\"asset\":").unwrap();
    for (line, words) in [
        ("render absent.glb -o out.png", "absent.glb"),
        ("info cut.gltf", "cut.gltf"),
        ("render model.gltf -o out.png --env absent.hdr", "absent.hdr"),
        ("render model.gltf -o model.bin/out.png --size 8x8 --env none", "model.bin/out.png"),
        ("render model.gltf -o out.png --size 999999x8", "999999"),
        ("render model.gltf -o out.png --camera 1", "model.gltf: there is no camera 1; the file has only camera 0"),
        ("render model.gltf -o out.png --variant Gold", "'Gold': it does not exist; the model has 'Lit'"),
        ("bench model.gltf --animation jump", "no animation 'jump'; it has 0 'rise', 1 'slide'"),
        ("render model.gltf -o out.png --device abacus", "abacus"),
    ] {
        let (stdout, stderr) = run(&folder, line, 1);
        assert!(stdout.is_empty() && stderr.starts_with("error: ") && stderr.contains(words), "{line}: {stderr}");
    }
    assert!(!folder.path().join("out.png").exists());
}

#[test]
fn warnings_go_to_standard_error_and_into_info() {
    let folder = folder_with_model();
    fs::write(folder.path().join("bare.obj"), "mtllib lost.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    let (stdout, stderr) = run(&folder, &format!("render bare.obj -o out.png {PLAIN}"), 0);
    assert!(stdout.is_empty() && stderr.starts_with("warning: bare.obj: ") && stderr.contains("lost.mtl"), "{stderr}");
    assert!(run(&folder, "info bare.obj", 0).0.contains("lost.mtl"));
}

#[test]
fn info_lists_what_the_file_holds() {
    let folder = folder_with_model();
    let info: Value = serde_json::from_str(&run(&folder, "info model.gltf --json", 0).0).unwrap();
    assert_eq!([&info["nodes"], &info["meshes"], &info["triangles"], &info["lights"]], [2, 1, 2, 0]);
    assert_eq!(info["bounds"], json!({ "min": [-1.0, -1.0, 0.0], "max": [1.0, 1.0, 0.0] }));
    assert_eq!(info["animations"][1], json!({ "name": "slide", "seconds": 1.0 }));
    assert_eq!((&info["cameras"], &info["warnings"]), (&json!([{ "name": "beside" }]), &json!([])));
    assert!(run(&folder, "info model.gltf", 0).0.contains("2 x 2 x 0"));
}

#[test]
fn the_default_device_can_be_chosen_by_its_number() {
    let folder = folder_with_model();
    let (listing, _) = run(&folder, "devices", 0);
    let (before, _) = listing.split_once("used by default").unwrap();
    let (number, name) = before.lines().rfind(|line| !line.starts_with(' ')).unwrap().split_once(": ").unwrap();
    assert!(run(&folder, &format!("bench model.gltf {PLAIN} --frames 1 --device {number}"), 0).0.contains(name));
}

#[test]
fn the_capabilities_that_devices_lists_can_be_disabled() {
    let folder = folder_with_model();
    let (listing, _) = run(&folder, "devices", 0);
    let (_, listed) = listing.split_once("used by default\n   capabilities: ").unwrap();
    let lines =
        listed.split_inclusive('\n').enumerate().take_while(|(at, line)| *at == 0 || line.starts_with("      "));
    let names: String = lines.flat_map(|(_, line)| line.split_whitespace()).collect();
    assert!(names.contains("fragment_stores_and_atomics"), "{listing}");
    for disabled in [names.as_str(), "all"] {
        assert_eq!(square_edges(&render(&folder, &format!("{FRONT} --disable {disabled}"))), Some([24, 24, 40, 40]));
    }

    let mut blended: Value = serde_json::from_slice(&fs::read(folder.path().join("model.gltf")).unwrap()).unwrap();
    blended["materials"][0] =
        json!({ "alphaMode": "BLEND", "pbrMetallicRoughness": { "baseColorFactor": [1, 0, 0, 0.5] } });
    fs::write(folder.path().join("blended.gltf"), blended.to_string()).unwrap();
    let line = format!("render blended.gltf -o out.png {PLAIN} --transparency order-independent");
    run(&folder, &line, 0);
    let (_, error) = run(&folder, &format!("{line} --disable fragment_stores_and_atomics --disable depth_clamp"), 1);
    assert!(error.contains("fragmentStoresAndAtomics"), "{error}");

    for command in [
        "render model.gltf -o out.png",
        "view model.gltf",
        "bench model.gltf",
        "capture model.gltf -o a.rdc",
        "shaders",
    ] {
        let (_, error) = run(&folder, &format!("{command} --disable depth_clamp,warp_drive"), 2);
        assert!(error.contains("'warp_drive'") && error.contains("ray_query"), "{error}");
    }
}

#[test]
fn bench_loops_the_animation_and_reports_its_figures() {
    let folder = folder_with_model();
    // With the three untimed frames that is 1.25 s, a quarter into the second lap.
    let (stdout, _) = run(&folder, &format!("bench model.gltf {PLAIN} {FRONT} --json --frames 72 -o last.png"), 0);
    assert_eq!(square_edges(&open_bytes(&folder, "last.png")), Some([24, 20, 40, 36]));
    let report: Value = serde_json::from_str(&stdout).unwrap();
    assert_eq!([&report["frames"], &report["instances"], &report["triangles"]], [72, 1, 2]);
    assert!(["frame_ms", "cpu_ms", "first_frame_ms"].iter().all(|figure| report[figure].is_f64()), "{report}");
    assert_eq!(report["peak_rss_mb"].is_f64(), cfg!(target_os = "linux"));
}

#[test]
fn a_reader_that_left_is_no_failure() {
    let folder = folder_with_model();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = ashlar(&folder, "info model.gltf").stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn bench_can_leave_the_pipeline_cache_alone() {
    let folder = folder_with_model();
    for (flag, cached) in [("--no-cache", false), ("", true)] {
        run(&folder, &format!("bench model.gltf {PLAIN} --frames 1 {flag}"), 0);
        assert_eq!(folder.path().join("cache/ashlar").exists(), cached);
    }
}

#[test]
fn convert_writes_the_model_and_edits_it() {
    let folder = folder_with_model();
    run(&folder, "convert model.gltf -o same.obj --weld 0.001 --orient", 0);
    run(&folder, "convert same.obj -o finer.obj --subdivide 3 --smooth 2 --simplify 25", 0);
    let info = |name| serde_json::from_str::<Value>(&run(&folder, &format!("info {name} --json"), 0).0).unwrap();
    let (original, same) = (info("model.gltf"), info("same.obj"));
    assert_eq!((&same["bounds"], &same["triangles"]), (&original["bounds"], &original["triangles"]));
    assert!((31..=32).contains(&info("finer.obj")["triangles"].as_u64().unwrap()));
    assert!(run(&folder, "convert model.gltf -o out.png", 2).1.contains(".obj"));
    assert!(run(&folder, "convert model.gltf -o out.obj --weld=-1", 2).1.contains("from 0 up"));
    assert!(run(&folder, "convert model.gltf -o out.obj --subdivide 40", 1).1.contains("levels"));
}

#[test]
fn the_file_flags_reach_the_importer_and_names_stay_text() {
    let folder = folder_with_model();
    assert!(run(&folder, "info model.gltf --scene 1", 1).1.contains("scene 1 does not exist"));
    assert!(run(&folder, "info model.gltf --limit nodes=1", 1).1.contains("2 nodes"));
    run(&folder, "info model.gltf --limit legs=1", 2);
    fs::write(folder.path().join("empty.obj"), "").unwrap();
    assert!(run(&folder, "info empty.obj --strict", 1).1.contains("nothing to draw"));

    let model = fs::read_to_string(folder.path().join("model.gltf")).unwrap();
    fs::write(folder.path().join("named.gltf"), model.replace("beside", "a\\u001b[2J\\nb")).unwrap();
    assert!(run(&folder, "info named.gltf", 0).0.contains("'a\u{fffd}[2J\u{fffd}b'"));
}

#[test]
fn a_texture_too_large_for_the_device_is_shrunk_with_a_warning() {
    let folder = folder_with_model();
    let wide = Image::from_rgba8([70_000, 1], vec![[255, 0, 0, 255]; 70_000]).unwrap();
    wide.save(folder.path().join("wide.png")).unwrap();
    fs::write(folder.path().join("a.mtl"), "newmtl a\nKd 0 0 0\nKs 0 0 0\nmap_Kd wide.png").unwrap();
    let square = "mtllib a.mtl\nusemtl a\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4";
    fs::write(folder.path().join("a.obj"), square).unwrap();
    let (_, warning) =
        run(&folder, &format!("render a.obj -o out.png {PLAIN} {FRONT} --env 1,1,1 --background 0,0,0"), 0);
    assert!(warning.starts_with("warning: texture 'wide.png' is 70000x1"), "{warning}");
    assert_eq!(square_edges(&open_bytes(&folder, "out.png")), Some([24, 24, 40, 40]));
}

#[test]
fn a_traced_picture_compares_as_nearer_than_a_moved_one() {
    let folder = folder_with_model();
    for (name, flags) in [("plain", ""), ("traced", "--path-trace 16"), ("moved", "--time 0.5")] {
        run(&folder, &format!("render model.gltf -o {name}.png {PLAIN} {FRONT} {flags}"), 0);
    }
    let error = |name: &str| -> f64 {
        run(&folder, &format!("compare plain.png {name}.png -o error.png"), 0).0.trim().parse().unwrap()
    };
    assert!(error("plain") == 0.0 && error("traced") < 0.01 && error("moved") > 0.05);
    let map = open_bytes(&folder, "error.png");
    assert!(map[0][0] < 9 && map[64 * 36 + 32][0] > 200);
    run(&folder, "render model.gltf -o small.png --size 8x8", 0);
    assert!(run(&folder, "compare plain.png small.png", 1).1.contains("small.png is 8x8"));
}

//! Captures, replayed by the real RenderDoc.

use std::fs;
use std::path::Path;
use std::process::Command;

use ashlar::{Image, Pixels};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::programs::{ashlar, folder_with_model};
use crate::{items, names, printed, printed_json};

/// Debian's package has its module for the system's Python alone.
fn replay(folder: &TempDir) -> Value {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/profiling/replay.py");
    printed_json(Command::new("/usr/bin/python3").args([script, "frame.rdc", "pixels"]).current_dir(folder))
}

/// `crowd.gltf` has 1,000 lit squares in ten layers, and a pane of glass before them.
fn folder_with_crowd() -> TempDir {
    let folder = folder_with_model();
    let mut document: Value = serde_json::from_slice(&fs::read(folder.path().join("still.gltf")).unwrap()).unwrap();
    let mesh = |name, material| json!({ "name": name, "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 5, "material": material }] });
    let place = |index: i32| [index % 10 * 3, index / 10 % 10 * 3, index / 100 * -3];
    let squares = (0..1000).map(|index| json!({ "mesh": 0, "translation": place(index) }));
    document["nodes"] = squares.chain([json!({ "mesh": 1, "translation": [9, 9, 5] })]).collect();
    document["scenes"][0]["nodes"] = (0..=1000).collect();
    document["meshes"] = json!([mesh("tile", 0), mesh("pane", 1)]);
    document["materials"] = json!([{ "pbrMetallicRoughness": { "metallicFactor": 0 } }, { "alphaMode": "BLEND", "pbrMetallicRoughness": { "baseColorFactor": [1, 1, 1, 0.5] } }]);
    fs::write(folder.path().join("crowd.gltf"), document.to_string()).unwrap();
    folder
}

fn region<'a>(capture: &'a Value, name: &str) -> &'a Value {
    items(&capture["regions"]).find(|region| region["name"] == name).unwrap_or_else(|| panic!("no {name}"))
}

/// Memory belongs to the allocator, and RenderDoc makes objects of its own, which no call of ours created.
#[track_caller]
fn assert_all_named(capture: &Value, dispatches: bool) {
    const OURS: [&str; 12] = [
        "Image",
        "ImageView",
        "Buffer",
        "Sampler",
        "ShaderModule",
        "GraphicsPipelines",
        "ComputePipelines",
        "PipelineLayout",
        "DescriptorSetLayout",
        "DescriptorPool",
        "DescriptorSets",
        "QueryPool",
    ];
    for kind in OURS {
        let calls = [json!([format!("vkCreate{kind}")]), json!([format!("vkAllocate{kind}")])];
        let made: Vec<_> = items(&capture["resources"]).filter(|it| calls.contains(&it["made_by"])).collect();
        assert!(!made.is_empty() || (kind == "ComputePipelines" && !dispatches), "the capture has no {kind}");
        assert!(made.iter().all(|it| it["is_named"] == true), "{made:#?}");
    }
}

#[test]
fn a_capture_reads_like_the_frame_and_replays_to_its_picture() {
    let folder = folder_with_crowd();
    printed(&mut ashlar(&folder, "capture crowd.gltf -o frame.rdc --size 160x120"));
    printed(&mut ashlar(&folder, "render crowd.gltf -o frame.png --size 160x120 --validate"));
    let capture = replay(&folder);

    let expected = ["prepass", "occlusion", "shadows", "opaque", "skybox", "transparent", "tonemap"];
    let mut passes = names(&capture["regions"]);
    passes.retain(|name| expected.contains(name));
    passes.dedup();
    assert_eq!(passes, expected, "of {:?}", names(&capture["regions"]));
    assert_eq!(region(&capture, "opaque")["instances"], json!([1000]));
    assert_all_named(&capture, false);

    let saved = Image::open(folder.path().join("frame.png")).unwrap();
    let Pixels::Rgba8(saved) = saved.pixels() else { panic!("a PNG is 8-bit") };
    assert!(saved.as_flattened() == fs::read(folder.path().join("pixels")).unwrap());
}

#[test]
fn a_capture_of_the_cloth_sample_shows_its_dispatches() {
    // A whole `cargo test` builds the samples beside the program.
    let (folder, program) = (TempDir::new().unwrap(), Path::new(env!("CARGO_BIN_EXE_ashlar")));
    let mut sample = Command::new(program.with_file_name("examples").join("cloth"));
    sample.args("--frames 3 --size 96x54 --capture frame.rdc".split(' '));
    printed(sample.current_dir(&folder).env("XDG_CACHE_HOME", folder.path()));
    let capture = replay(&folder);

    let regions = items(&capture["regions"]).take_while(|region| region["name"] != "opaque");
    let of_cloth = regions.filter(|region| region["name"].as_str().unwrap().contains("cloth"));
    let dispatches: u64 = of_cloth.map(|region| region["dispatches"].as_u64().unwrap()).sum();
    assert!(dispatches >= 3, "{:?}", names(&capture["regions"]));
    assert_all_named(&capture, true);
}

#[test]
fn a_missing_renderdoc_says_how_to_install_it() {
    let folder = folder_with_model();
    let mut command = ashlar(&folder, "capture still.gltf -o frame.rdc --size 16x16");
    let output = command.env("VK_LOADER_LAYERS_DISABLE", "*RENDERDOC*").output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && said.contains("RenderDoc") && said.contains("install"), "{said}");
    assert!(!folder.path().join("frame.rdc").exists());
}

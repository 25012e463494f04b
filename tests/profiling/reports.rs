use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::programs::{ashlar, folder_with_model};
use crate::{items, names, printed, printed_json};

#[test]
fn a_trace_has_nested_spans_and_each_frames_passes() {
    let folder = folder_with_model();
    let report =
        printed_json(&mut ashlar(&folder, "bench model.gltf --size 32x32 --frames 2 --json --trace trace.json"));
    let trace: Value = serde_json::from_slice(&fs::read(folder.path().join("trace.json")).unwrap()).unwrap();
    let phase = |phase: &'static str| items(&trace["traceEvents"]).filter(move |event| event["ph"] == phase);

    let device: Value = phase("X").cloned().collect();
    assert!(names(&device).ends_with(&names(&report["passes"])));
    assert_eq!(names(&device).iter().filter(|&&name| name == "tonemap").count(), 1 + 3 + 2);
    for thread in phase("M").map(|row| &row["tid"]) {
        let mut open = Vec::new();
        for event in items(&trace["traceEvents"]).filter(|event| event["tid"] == *thread) {
            match event["ph"].as_str().unwrap() {
                "B" => open.push(&event["name"]),
                "E" => assert_eq!(open.pop(), Some(&event["name"])),
                _ => {}
            }
        }
        assert!(open.is_empty(), "{open:?}");
    }
    for span in ["load", "update", "cull and sort", "submit"] {
        assert!(phase("B").any(|event| event["name"] == span), "no span {span}");
    }
    assert!(report["memory"].as_object().unwrap().values().any(|bytes| bytes.as_u64() > Some(0)));
}

#[test]
fn graphviz_lays_out_the_frame_in_its_order() {
    let folder = folder_with_model();
    printed(&mut ashlar(&folder, "render model.gltf -o out.png --size 32x32 --bloom on --graph frame.dot"));
    let layout = printed_json(Command::new("dot").args(["-Tjson0", "frame.dot"]).current_dir(&folder));
    let height = |label: &str| -> f64 {
        let node = items(&layout["objects"]).find(|node| node["label"] == label).expect(label);
        node["pos"].as_str().unwrap().split_once(',').unwrap().1.parse().unwrap()
    };
    assert!(height("opaque") > height("skybox") && height("skybox") > height("tonemap"));
    assert!(items(&layout["edges"]).any(|edge| edge["label"].as_str().is_some_and(|it| it.starts_with("barrier"))));
}

#[test]
fn the_list_of_shaders_has_every_program() {
    let list = printed_json(&mut ashlar(&folder_with_model(), "shaders --json --validate"));
    let names = names(&list);
    let folders = fs::read_dir("shaders-glsl").unwrap().map(|folder| folder.unwrap().path());
    let below = |folder: &std::path::PathBuf| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let folders = folders.flat_map(|folder| below(&folder).filter(|path| path.is_dir()).chain([folder]));
    for folder in folders.filter(|folder| !folder.ends_with("tests")) {
        for file in fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()) {
            let is_program = file.extension().is_some_and(|kind| kind == "frag" || kind == "comp");
            let stem = file.file_stem().unwrap().to_str().unwrap();
            assert!(
                !is_program || names.iter().any(|name| name.split([' ', ':']).next() == Some(stem)),
                "{file:?} in {names:#?}"
            );
        }
    }
    let standard = items(&list).find(|it| it["name"].as_str().unwrap().contains("standard textured")).unwrap();
    assert!(standard.get("vgprs").is_some() && standard.get("spills").is_some());
    assert_ne!(items(&standard["bindings"]).len(), 0);
}

/// AMD's driver, which comes with Mesa, compiles for a device that is not there.
#[test]
fn no_pipeline_spills_on_amds_compiler() {
    let drivers = fs::read_dir("/usr/share/vulkan/icd.d").unwrap().map(|file| file.unwrap().path());
    let radv = drivers.filter(|path| path.to_string_lossy().contains("radeon_icd")).max().unwrap();
    let folder = folder_with_model();
    let mut command = ashlar(&folder, "shaders --json");
    command.env("VK_ICD_FILENAMES", &radv).env("VK_DRIVER_FILES", &radv).env("RADV_FORCE_FAMILY", "navi21");
    for pipeline in items(&printed_json(&mut command)) {
        let is_standard = pipeline["name"].as_str().unwrap().contains("standard textured");
        assert!(pipeline["spills"] == 0 && (!is_standard || pipeline["vgprs"].as_u64().unwrap() <= 96), "{pipeline}");
    }
}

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

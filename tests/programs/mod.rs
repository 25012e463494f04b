//! Running the `ashlar` program on a generated model.

use std::fs;
use std::process::Command;

use serde_json::json;
use tempfile::TempDir;

/// A folder with `model.gltf` in it: an unlit red square, two metres wide, that faces +Z.
///
/// Its first animation, "rise", lifts it by 2 m in a second, and "slide" moves it as far to the
/// right. Its camera is at (2, 0, 4) and sees 90 degrees. `still.gltf` has no animations.
pub fn folder_with_model() -> TempDir {
    let corners = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [-1.0, 1.0, 0.0], [1.0, 1.0, 0.0]];
    let (times, rise, slide) = ([0.0, 1.0], [0.0, 0.0, 0.0, 0.0, 2.0, 0.0], [0.0, 0.0, 0.0, 2.0, 0.0, 0.0]);
    let numbers: Vec<f32> = [corners.as_flattened(), &times, &rise, &slide].concat();
    let accessor = |first: usize, count: usize, kind: &str, min: &[i32], max: &[i32]| {
        json!({
            "bufferView": 0, "byteOffset": 4 * first, "componentType": 5126, "count": count, "type": kind,
            "min": min, "max": max,
        })
    };
    let animation = |name: &str, output: usize| {
        let channel = json!({ "sampler": 0, "target": { "node": 0, "path": "translation" } });
        json!({ "name": name, "samplers": [{ "input": 1, "output": output }], "channels": [channel] })
    };
    let mut document = json!({
        "asset": { "version": "2.0" },
        "extensionsUsed": ["KHR_materials_unlit"],
        "scenes": [{ "nodes": [0, 1] }],
        "nodes": [{ "mesh": 0 }, { "name": "beside", "camera": 0, "translation": [2, 0, 4] }],
        "cameras": [{ "type": "perspective", "perspective": { "yfov": std::f64::consts::FRAC_PI_2, "znear": 0.1 } }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 5, "material": 0, "extensions": {
            "KHR_materials_variants": { "mappings": [{ "material": 1, "variants": [0] }] },
        } }] }],
        "extensions": { "KHR_materials_variants": { "variants": [{ "name": "Lit" }] } },
        "materials": [{
            "pbrMetallicRoughness": { "baseColorFactor": [1, 0, 0, 1] },
            "extensions": { "KHR_materials_unlit": {} },
        }, {}],
        "animations": [animation("rise", 2), animation("slide", 3)],
        "accessors": [
            accessor(0, 4, "VEC3", &[-1, -1, 0], &[1, 1, 0]),
            accessor(12, 2, "SCALAR", &[0], &[1]),
            accessor(14, 2, "VEC3", &[0, 0, 0], &[0, 2, 0]),
            accessor(20, 2, "VEC3", &[0, 0, 0], &[2, 0, 0]),
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 4 * numbers.len() }],
        "buffers": [{ "uri": "model.bin", "byteLength": 4 * numbers.len() }],
    });
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("model.gltf"), document.to_string()).unwrap();
    document.as_object_mut().unwrap().remove("animations");
    fs::write(folder.path().join("still.gltf"), document.to_string()).unwrap();
    fs::write(folder.path().join("model.bin"), bytemuck::cast_slice(&numbers)).unwrap();
    folder
}

/// The program with the words of `line`, in `folder`, with no display and no cache but its own.
pub fn ashlar(folder: &TempDir, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ashlar"));
    command.args(line.split_whitespace()).current_dir(folder).env("XDG_CACHE_HOME", folder.path().join("cache"));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command
}

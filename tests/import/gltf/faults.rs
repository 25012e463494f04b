use ashlar::{Mesh, Scene};
use serde_json::{Value, json};

use super::Gltf;
use crate::Folder;

#[test]
fn each_fault_is_named_with_its_place() {
    let cases = [
        ("/accessors/0/count", json!(4_000_000_000u64), "POSITION: accessor 0: 4000000000 elements need"),
        ("/accessors/0/count", json!(u64::MAX), "accessor 0"),
        ("/accessors/0/count", json!(2), "mesh 0, primitive 0: index 2 is past the 2 vertices"),
        ("/accessors/0/count", json!("three"), "accessors[0].count: invalid type"),
        ("/accessors/0", json!({"count": 4e9, "componentType": 5126, "type": "VEC3"}), "accessor 0: it claims"),
        ("/accessors/0/type", json!("VEC2"), "accessor 0 has 2 components"),
        ("/accessors/0/componentType", json!(1), "componentType"),
        ("/accessors/0/bufferView", json!(8), "buffer view 8 does not exist"),
        ("/bufferViews/0/byteOffset", json!(u64::MAX), "buffer view 0 needs 36 bytes"),
        ("/buffers/0/byteLength", json!(999), "buffer 0: it is truncated"),
        ("/buffers/0", json!({"byteLength": 4, "uri": "lost%zz.bin"}), "buffer 0: the file 'lost%zz.bin' is missing"),
        ("/buffers/0", json!({"byteLength": 4, "uri": "data:;base64,@"}), "not valid base64"),
        ("/meshes/0/primitives/0/attributes/POSITION", json!(9), "accessor 9 does not exist"),
        ("/nodes/0/mesh", json!(4), "node 0 'shape': mesh 4 does not exist"),
        ("/nodes", json!([{"children": [1]}, {"children": [0]}]), "is its own ancestor"),
        (
            "/nodes",
            json!([{}, {"children": [0]}, {"children": [0]}]),
            "node 0 is a child of node 1 and again of node 2",
        ),
        ("/asset/version", json!("1.0"), "version 1.0"),
    ];
    for (pointer, value, cause) in cases {
        let mut gltf = Gltf::triangle();
        gltf.indices(&[0u8, 1, 2]);
        *gltf.json.pointer_mut(pointer).unwrap() = value;
        gltf.assert_refused(cause);
    }
}

#[test]
fn an_unknown_required_extension_is_named() {
    let mut gltf = Gltf::triangle();
    gltf.json["extensionsRequired"] = json!(["KHR_materials_unlit", "ACME_teleport"]);
    gltf.assert_refused("not supported: ACME_teleport");
}

#[test]
fn a_file_cut_anywhere_is_truncated() {
    let gltf = Gltf::triangle();
    for (whole, name) in [(gltf.glb(), "cut.glb"), (gltf.json.to_string().into_bytes(), "cut.gltf")] {
        (4..whole.len()).for_each(|length| gltf.folder.write(name, &whole[..length]).assert_refused(name, "truncated"));
    }
}

#[test]
fn other_contents_are_not_taken_for_gltf() {
    for (contents, cause) in
        [("", "empty"), ("<html>", "not valid JSON"), ("{}", "not a glTF file"), ("[]", "not a glTF file")]
    {
        Folder::new().write("a.gltf", contents).assert_refused("a.gltf", cause);
    }
}

fn pointers_to_numbers(value: &Value, pointer: &str) -> Vec<String> {
    let below = |key: &dyn std::fmt::Display, member| pointers_to_numbers(member, &format!("{pointer}/{key}"));
    match value {
        Value::Number(_) => vec![pointer.into()],
        Value::Array(items) => items.iter().enumerate().flat_map(|(index, item)| below(&index, item)).collect(),
        Value::Object(members) => members.iter().flat_map(|(key, member)| below(key, member)).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn any_number_anywhere_gives_a_valid_scene_or_an_error() {
    let mut gltf = Gltf::triangle();
    gltf.indices(&[0u16, 1, 2]);
    gltf.attribute("TEXCOORD_0", &[[0f32, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    let (texture, times) = (gltf.texture("a.png"), gltf.accessor(&[[0f32], [1.0], [2.0]]));
    gltf.material(json!({"normalTexture": {"index": texture, "texCoord": 0, "scale": 1}}));
    gltf.primitive()["mode"] = 4.into();
    gltf.json["bufferViews"][0]["byteStride"] = 12.into();
    gltf.json["accessors"][0]["sparse"] = json!({
        "count": 1, "indices": {"bufferView": 1, "byteOffset": 0, "componentType": 5123}, "values": {"bufferView": 0},
    });
    gltf.add("cameras", json!({"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}));
    let matrix = [1, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
    let instancing = json!({"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": 0}}});
    gltf.add("nodes", json!({"children": [0], "camera": 0, "mesh": 0, "matrix": matrix, "extensions": instancing}));
    gltf.add("scenes", json!({"nodes": [1]}));
    let channel = json!({"sampler": 0, "target": {"node": 0, "path": "scale"}});
    gltf.add("animations", json!({"channels": [channel], "samplers": [{"input": times, "output": 0}]}));

    let original = gltf.json.clone();
    for pointer in pointers_to_numbers(&original, "") {
        for number in
            [json!(0), json!(1), json!(2), json!(5), json!(-1), json!(u32::MAX), json!(u64::MAX), json!(1e150)]
        {
            gltf.json = original.clone();
            *gltf.json.pointer_mut(&pointer).unwrap() = number;
            let mut scene = Scene::new();
            match scene.load(gltf.folder.write("model.glb", gltf.glb()).path("model.glb")) {
                Ok(_) => assert!(scene.iter::<Mesh>().all(|(_, mesh)| mesh.validate().is_ok()), "{pointer}"),
                Err(error) => assert!(error.to_string().contains("model.glb"), "{pointer}: {error}"),
            }
        }
    }
}

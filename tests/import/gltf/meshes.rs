use ashlar::Topology;
use base64::prelude::*;
use serde_json::json;

use super::{Gltf, TRIANGLE};
use crate::{assert_close, corners};

#[test]
fn a_buffer_is_found_however_it_is_named() {
    let mut gltf = Gltf::triangle();
    gltf.folder.write("data/my 100%.bin", &gltf.buffer);
    let base64 = format!("data:application/gltf-buffer;base64,{}", BASE64_STANDARD.encode(&gltf.buffer));
    let escaped: String = gltf.buffer.iter().map(|byte| format!("%{byte:02x}")).collect();
    for uri in
        [&base64, &format!("data:,{escaped}"), "data/my%20100%25.bin", "data/my 100%.bin", ".\\Data\\MY 100%.bin"]
    {
        gltf.json["buffers"][0]["uri"] = uri.into();
        let loaded = gltf.folder.write("model.GLTF", format!("\u{feff}{}", gltf.json)).load("model.GLTF");
        assert_eq!(loaded.mesh().positions, TRIANGLE, "{uri}");
    }
}

#[test]
fn integers_may_be_written_as_decimals_and_absent_members_as_null() {
    let mut gltf = Gltf::triangle();
    gltf.json["accessors"][0]["count"] = json!(3.0);
    gltf.json["nodes"][0]["children"] = json!(null);
    assert_eq!(gltf.load().mesh().positions, TRIANGLE);
}

#[test]
fn every_mode_becomes_a_list() {
    let cases: [(Topology, &[u8]); 7] = [
        (Topology::Points, &[0, 1, 2, 3, 4]),
        (Topology::Lines, &[0, 1, 2, 3]),
        (Topology::Lines, &[0, 1, 1, 2, 2, 3, 3, 4, 4, 0]),
        (Topology::Lines, &[0, 1, 1, 2, 2, 3, 3, 4]),
        (Topology::Triangles, &[0, 1, 2]),
        (Topology::Triangles, &[0, 1, 2, 1, 3, 2, 2, 3, 4]),
        (Topology::Triangles, &[1, 2, 0, 2, 3, 0, 3, 4, 0]),
    ];
    for (mode, (topology, expected)) in cases.into_iter().enumerate() {
        let mut gltf = Gltf::with_positions(&[0u8, 1, 2, 3, 4].map(|x| [x, x * x, 0]));
        gltf.primitive()["mode"] = mode.into();
        let loaded = gltf.load();
        let order: Vec<_> = corners(loaded.mesh(), &loaded.mesh().positions).iter().map(|[x, ..]| *x as u8).collect();
        assert_eq!((loaded.mesh().topology, &order[..]), (topology, expected), "mode {mode}");
    }
}

#[test]
fn interleaved_attributes_are_told_apart() {
    let mut gltf = Gltf::with_positions(&[
        TRIANGLE[0],
        [0.0, 1.0, 0.0],
        TRIANGLE[1],
        [1.0, 0.0, 0.0],
        TRIANGLE[2],
        [0.0, 0.0, -1.0],
    ]);
    gltf.json["bufferViews"][0]["byteStride"] = 24.into();
    gltf.json["accessors"][0]["count"] = 3.into();
    let normals = json!({"bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 3, "type": "VEC3"});
    gltf.primitive()["attributes"]["NORMAL"] = gltf.add("accessors", normals).into();
    let loaded = gltf.load();
    assert_eq!(loaded.mesh().positions, TRIANGLE);
    assert_eq!(loaded.mesh().normals, [[0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, -1.0]]);
}

#[test]
fn sparse_elements_replace_stored_ones_or_zeros() {
    let mut gltf = Gltf::triangle();
    let (indices, values) = (gltf.view(&[2, 0]), gltf.view(bytemuck::cast_slice(&[7f32, 8.0, 9.0])));
    gltf.json["accessors"][0]["sparse"] = json!({"count": 1, "indices": {"bufferView": indices, "componentType": 5123}, "values": {"bufferView": values}});
    assert_eq!(gltf.load().mesh().positions, [TRIANGLE[0], TRIANGLE[1], [7.0, 8.0, 9.0]]);
    gltf.json["accessors"][0].as_object_mut().unwrap().remove("bufferView");
    assert_eq!(gltf.load().mesh().positions, [[0.0; 3], [0.0; 3], [7.0, 8.0, 9.0]]);
}

#[test]
fn quantized_attributes_are_scaled_only_when_normalized() {
    let mut gltf = Gltf::with_positions(&[[-300i16, 0, 0], [300, 0, 0], [0, 300, 0]]);
    gltf.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    gltf.attribute("NORMAL", &[[0i8, 0, -128]; 3])["normalized"] = true.into();
    gltf.attribute("TEXCOORD_0", &[[65535u16, 13107]; 3])["normalized"] = true.into();
    gltf.attribute("TEXCOORD_1", &[[2u8, 200]; 3]);
    gltf.attribute("COLOR_0", &[[255u8, 51, 0]; 3])["normalized"] = true.into();
    gltf.attribute("_TEMPERATURE", &[[1f32]]);
    let loaded = gltf.load();
    let mesh = loaded.mesh();
    assert_eq!((mesh.positions[0], mesh.normals[0]), ([-300.0, 0.0, 0.0], [0.0, 0.0, -1.0]));
    assert_eq!((mesh.uvs[0][0], mesh.uvs[1][0], mesh.colors[0]), ([1.0, 0.2], [2.0, 200.0], [1.0, 0.2, 0.0, 1.0]));
    assert_eq!(loaded.model.warnings, [""; 0]);
}

#[test]
fn missing_normals_are_flat() {
    let mut gltf = Gltf::with_positions(&[TRIANGLE[0], TRIANGLE[1], TRIANGLE[2], [0.0, 0.0, 1.0]]);
    gltf.indices(&[0u8, 1, 2, 0, 2, 3]);
    let loaded = gltf.load();
    assert_eq!(corners(loaded.mesh(), &loaded.mesh().normals), [[[0.0, 0.0, 1.0]; 3], [[1.0, 0.0, 0.0]; 3]].concat());
}

#[test]
fn tangents_follow_the_normal_maps_coordinates() {
    let mut gltf = Gltf::triangle();
    gltf.attribute("TEXCOORD_0", &[[0f32, 1.0], [1.0, 1.0], [0.0, 0.0]]);
    gltf.attribute("TEXCOORD_1", &[[0f32, 0.0], [0.0, 1.0], [1.0, 0.0]]);
    assert!(gltf.load().mesh().tangents.is_empty());
    let texture = gltf.texture("normal.png");
    for (set, expected) in [(0, [1.0, 0.0, 0.0, 1.0]), (1, [0.0, 1.0, 0.0, 1.0])] {
        gltf.material(json!({"normalTexture": {"index": texture, "texCoord": set}}));
        assert_eq!(gltf.load().mesh().tangents, [expected; 3]);
    }
}

#[test]
fn primitives_with_the_same_accessors_share_a_mesh() {
    let mut gltf = Gltf::triangle();
    let material = gltf.add("materials", json!({}));
    let mesh = gltf.add("meshes", json!({"primitives": [{"attributes": {"POSITION": 0}, "material": material}]}));
    gltf.add("nodes", json!({"name": "twin", "mesh": mesh}));
    let loaded = gltf.load();
    let [first, second] = ["shape", "twin"].map(|name| loaded.node(name).parts[0]);
    assert!(first.mesh == second.mesh && first.material != second.material);
}

#[test]
fn a_mesh_keeps_only_the_vertices_that_it_uses() {
    let mut gltf = Gltf::with_positions(&[[99.0; 3], TRIANGLE[2], TRIANGLE[0], [-99.0; 3], TRIANGLE[1]]);
    gltf.indices(&[2u32, 4, 1]);
    let loaded = gltf.load();
    assert_eq!(corners(loaded.mesh(), &loaded.mesh().positions), TRIANGLE);
    assert_eq!(loaded.scene.bounds().max, [1.0, 1.0, 0.0]);
}

#[test]
fn unusable_vertices_are_repaired_with_a_warning() {
    let mut gltf = Gltf::with_positions(&[TRIANGLE[0], TRIANGLE[1], TRIANGLE[2], [f32::NAN; 3]]);
    gltf.indices(&[0u16, 1, 2, 0, 2, 3]);
    gltf.attribute("NORMAL", &[[0f32, 3.0, 4.0], [0.0; 3], [f32::INFINITY; 3], [0.0, 0.0, 1.0]]);
    let loaded = gltf.load();
    assert_eq!(loaded.mesh().indices, [0, 1, 2]);
    assert_close(loaded.mesh().normals[0], [0.0, 0.6, 0.8]);
    assert_eq!(loaded.mesh().normals[1..3], [[0.0, 0.0, 1.0]; 2]);
    loaded.assert_warns("mesh 0, primitive 0: some positions are not finite");
    loaded.assert_warns("some normals have no direction");
}

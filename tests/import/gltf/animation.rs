use ashlar::animation::Skin;
use ashlar::{LightKind, MapSlot, Material, Mesh, Node, Projection};
use serde_json::{Value, json};

use super::{Component, Gltf};

impl Gltf {
    /// Adds a channel with keys at 0 and 2 seconds to the first animation.
    fn channel<T: Component, const N: usize>(&mut self, target: Value, interpolation: &str, values: &[[T; N]]) {
        let (input, output) = (self.accessor(&[[0f32], [2.0]]), self.accessor(values));
        if self.json["animations"].is_null() {
            self.add("animations", json!({"channels": [], "samplers": []}));
        }
        let mut push = |list: &str, item| {
            let items = self.json["animations"][0][list].as_array_mut().unwrap();
            items.push(item);
            items.len() - 1
        };
        let sampler = push("samplers", json!({"input": input, "output": output, "interpolation": interpolation}));
        push("channels", json!({"sampler": sampler, "target": target}));
    }

    fn pointer<const N: usize>(&mut self, pointer: &str, values: [[f32; N]; 2]) {
        self.channel(pointer_to(pointer), "LINEAR", &values);
    }

    /// Every vertex follows joint `joint` of a skin whose only joint is node 1.
    fn skinned(joint: u8) -> Self {
        let mut gltf = Self::triangle();
        gltf.add("nodes", json!({"name": "joint", "translation": [0, 5, 0]}));
        gltf.json["nodes"][0]["skin"] = gltf.add("skins", json!({"joints": [1]})).into();
        gltf.attribute("JOINTS_0", &[[joint, 200, 0, 0]; 3]);
        gltf.attribute("WEIGHTS_0", &[[100u8, 0, 0, 0]; 3]);
        gltf
    }
}

fn pointer_to(pointer: &str) -> Value {
    json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}})
}

#[test]
fn a_sloppy_skin_is_taken_as_it_was_meant() {
    // Its weights do not sum to 1, an unused joint does not exist, and the skeleton is in no scene.
    let mut gltf = Gltf::skinned(0);
    gltf.json["nodes"][0]["translation"] = json!([9, 9, 9]);
    gltf.add("nodes", json!({"children": [1], "mesh": 0, "scale": [2, 2, 2]}));
    gltf.add("scenes", json!({"nodes": [0]}));
    let scene = gltf.load().scene;
    assert_eq!((scene.bounds().min, scene.bounds().max), ([0.0, 10.0, 0.0], [2.0, 12.0, 0.0]));
    assert_eq!(scene.iter::<Skin>().count(), 1);
}

#[test]
fn a_vertex_has_up_to_eight_joints() {
    let mut gltf = Gltf::skinned(0);
    gltf.json["skins"][0]["joints"] = json!(vec![1; 300]);
    for set in 0..3u16 {
        gltf.attribute(&format!("JOINTS_{set}"), &[[0, 1, 2, 3].map(|joint| 280 + 4 * set + joint); 3]);
        gltf.attribute(&format!("WEIGHTS_{set}"), &[[f32::from(set + 1); 4]; 3]);
    }
    let loaded = gltf.load();
    loaded.assert_warns("more than eight joints");
    let pairs: Vec<_> = loaded.scene.iter::<Mesh>().next().unwrap().1.influences[0].iter().collect();
    assert_eq!((pairs.len(), pairs[0], pairs[7]), (8, (288, 0.15), (287, 0.1)));
}

#[test]
fn broken_skins_are_refused() {
    Gltf::skinned(7).assert_refused("follows joint 7, but skin 0 has 1 joints");
    let mut gltf = Gltf::skinned(0);
    gltf.json["skins"][0]["inverseBindMatrices"] = 0.into();
    gltf.assert_refused("skin 0: accessor 0 has 3 components");
    gltf.json["skins"][0] = json!({"joints": [40]});
    gltf.assert_refused("node 40 does not exist");
}

#[test]
fn morph_targets_may_be_sparse_and_their_weights_are_animated() {
    let mut gltf = Gltf::triangle();
    let dense = gltf.accessor(&[[0f32, 0.0, 1.0]; 3]);
    let (indices, values) = (gltf.view(&[2]), gltf.view(bytemuck::cast_slice(&[0f32, 3.0, 0.0])));
    let sparse = json!({"count": 1, "indices": {"bufferView": indices, "componentType": 5121}, "values": {"bufferView": values}});
    let sparse = gltf.add("accessors", json!({"componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse}));
    gltf.primitive()["targets"] = json!([{"POSITION": dense}, {"POSITION": sparse}]);
    gltf.json["meshes"][0]["weights"] = json!([0.25]);
    gltf.json["meshes"][0]["extras"] = json!({"targetNames": ["out", "up"]});
    // Each key has the slopes in, the values and the slopes out, of both targets.
    let keys = [0f32, 0.0, 0.0, 1.0, 2.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0].map(|value| [value]);
    gltf.channel(json!({"node": 0, "path": "weights"}), "CUBICSPLINE", &keys);

    let mut loaded = gltf.load();
    let (scene, node) = (&mut loaded.scene, "shape");
    let up = &scene.iter::<Mesh>().next().unwrap().1.morph_targets[1];
    assert_eq!((&*up.name, up.offsets.len(), up.offsets[0].vertex), ("up", 1, 2));
    let node = scene.find::<Node>(node).unwrap();
    assert_eq!(scene.get(node).unwrap().morph_weights, [0.25, 0.0]);
    scene.pose(loaded.model.clips[0], 1.0).unwrap();
    assert_eq!(scene.get(node).unwrap().morph_weights, [1.0, 0.5]);
}

#[test]
fn pointers_reach_materials_lights_cameras_and_visibility() {
    let mut gltf = Gltf::triangle();
    let texture = gltf.texture("paint.png");
    gltf.material(json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": texture}}}));
    gltf.add("cameras", json!({"type": "orthographic", "orthographic": {"xmag": 1, "ymag": 1, "znear": 0, "zfar": 9}}));
    gltf.json["extensions"]["KHR_lights_punctual"]["lights"] = json!([{"type": "spot"}]);
    gltf.json["extensionsRequired"] = json!(["KHR_animation_pointer", "KHR_node_visibility"]);
    gltf.json["nodes"][0]["camera"] = 0.into();
    gltf.json["nodes"][0]["extensions"] =
        json!({"KHR_lights_punctual": {"light": 0}, "KHR_node_visibility": {"visible": false}});
    gltf.pointer("/materials/0/pbrMetallicRoughness/baseColorFactor", [[0.0; 4], [1.0, 0.5, 0.0, 1.0]]);
    gltf.pointer(
        "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/offset",
        [[0.0; 2], [2.0, 4.0]],
    );
    gltf.pointer("/materials/0/emissiveFactor", [[0.0; 3], [1.0, 0.0, 0.0]]);
    gltf.pointer("/materials/0/extensions/KHR_materials_emissive_strength/emissiveStrength", [[0.0], [8.0]]);
    gltf.pointer("/extensions/KHR_lights_punctual/lights/0/color", [[1.0; 3], [0.0, 1.0, 0.5]]);
    gltf.pointer("/extensions/KHR_lights_punctual/lights/0/spot/outerConeAngle", [[0.5], [1.5]]);
    gltf.pointer("/cameras/0/orthographic/ymag", [[1.0], [2.0]]);
    gltf.pointer("/nodes/0/translation", [[0.0; 3], [2.0; 3]]);
    gltf.pointer("/asset/version", [[0.0]; 2]);
    gltf.channel(pointer_to("/nodes/0/extensions/KHR_node_visibility/visible"), "STEP", &[[1u8], [0]]);

    let mut loaded = gltf.load();
    loaded.assert_warns("/asset/version cannot be animated");
    let (scene, clip) = (&mut loaded.scene, loaded.model.clips[0]);
    let shape = scene.find::<Node>("shape").unwrap();
    assert!(!scene.get(shape).unwrap().visible);
    scene.pose(clip, 1.0).unwrap();
    let (node, material) = (scene.get(shape).unwrap(), scene.iter::<Material>().next().unwrap().1);
    assert_eq!((node.visible, node.transform.translation), (true, [1.0; 3]));
    assert_eq!(node.camera, Some(Projection::Orthographic { height: 3.0, near: 0.0, far: 9.0 }));
    let light = node.light.unwrap();
    assert_eq!((light.color, light.kind), ([0.5, 1.0, 0.75], LightKind::Spot { inner: 0.0, outer: 1.0 }));
    assert_eq!(material.base_color, [0.5, 0.25, 0.0, 0.5]);
    assert_eq!(material.map(MapSlot::BaseColor).unwrap().transform.offset, [1.0, 2.0]);
    assert!((material.emissive[0] - 2.0).abs() < 1e-3);

    gltf.pointer("/materials/5/alphaCutoff", [[0.0]; 2]);
    gltf.assert_refused("channel 10: material 5 does not exist");
}

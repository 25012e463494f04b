use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Mutex;

use ashlar::{Light, Mesh, Node, Projection, Scene, Transform};
use serde_json::json;

use super::Gltf;
use crate::assert_close;

#[test]
fn translations_keep_double_precision() {
    let mut gltf = Gltf::triangle();
    gltf.json["nodes"][0]["translation"] = json!([6_378_137.001, 0, 0]);
    assert_eq!(gltf.load().node("shape").transform, Transform::at([6_378_137.001, 0.0, 0.0]));
}

#[test]
fn a_sheared_matrix_reaches_the_children() {
    let columns = [[1.0, 0.0, 0.0, 0.0], [0.5, 2.0, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0], [3.0, 4.0, 5.0, 1.0]];
    let mut gltf = Gltf::triangle();
    gltf.add("nodes", json!({"matrix": columns.as_flattened(), "children": [0]}));
    let scene = gltf.load().scene;
    let world = scene.world_matrix(scene.find("shape").unwrap()).unwrap();
    world.into_iter().zip(columns).for_each(|(actual, expected)| assert_close(actual, expected));
}

#[test]
fn only_the_default_scene_is_loaded_and_each_node_once() {
    let mut gltf = Gltf::triangle();
    gltf.add("nodes", json!({"name": "other"}));
    gltf.add("nodes", json!({"name": "parent", "children": [0]}));
    gltf.json["scenes"] = json!([{"nodes": [1]}, {"nodes": [0, 2, 2]}, {}]);
    gltf.json["scene"] = 1.into();
    let loaded = gltf.load();
    let mut names: Vec<_> = loaded.scene.iter::<Node>().map(|(_, node)| node.name.as_str()).collect();
    names.sort();
    assert_eq!(names, ["model", "parent", "shape"]);
    gltf.json["scene"] = 2.into();
    gltf.load().assert_warns("nothing to draw");
}

#[test]
fn cameras_keep_the_files_numbers_in_any_scene() {
    let mut gltf = Gltf::triangle();
    gltf.add("cameras", json!({"type": "perspective", "perspective": {"yfov": 0.5, "znear": 0.25}}));
    gltf.add("cameras", json!({"type": "perspective", "perspective": {"yfov": 60, "znear": 1}}));
    gltf.add("cameras", json!({"type": "orthographic", "orthographic": {"xmag": 1, "ymag": 2, "znear": 0, "zfar": 9}}));
    gltf.json["nodes"] = json!([{"camera": 2}, {"camera": 0}]);
    let mut scene = gltf.load().scene;
    let again = scene.load(gltf.folder.path("model.glb")).unwrap();
    let lenses: Vec<_> = again.cameras.iter().map(|&node| scene.camera(node).unwrap().projection).collect();
    let orthographic = Projection::Orthographic { height: 4.0, near: 0.0, far: 9.0 };
    assert_eq!(lenses, [Projection::Perspective { fov: 0.5, near: 0.25 }, Projection::default(), orthographic]);
    assert!(again.cameras.iter().all(|&node| scene.parent(node) == Ok(Some(again.root))));
}

#[test]
fn lights_have_the_extensions_defaults() {
    let mut gltf = Gltf::new();
    let lights = json!([{"type": "spot", "spot": {}}, {"type": "point", "intensity": 5, "range": 2, "color": [1, 0, 0]}, {"type": "directional"}]);
    gltf.json["extensions"] = json!({"KHR_lights_punctual": {"lights": lights}});
    for (light, name) in ["spot", "point", "sun"].iter().enumerate() {
        gltf.add("nodes", json!({"name": name, "extensions": {"KHR_lights_punctual": {"light": light}}}));
    }
    let loaded = gltf.load();
    assert_eq!(loaded.node("sun").light, Some(Light::directional(1.0)));
    assert_eq!(loaded.node("spot").light, Some(Light::spot(1.0, 0.0, std::f32::consts::FRAC_PI_4)));
    assert_eq!(loaded.node("point").light, Some(Light::point(5.0).with_range(2.0).with_color([1.0, 0.0, 0.0])));
}

#[test]
fn instances_combine_their_attributes() {
    let mut gltf = Gltf::triangle();
    let (places, turns) =
        (gltf.accessor(&[[1f32, 2.0, 3.0], [4.0, 5.0, 6.0]]), gltf.accessor(&[[0i8, 0, 0, 127], [0, 127, 0, 0]]));
    gltf.json["accessors"][turns]["normalized"] = true.into();
    let attributes = json!({"TRANSLATION": places, "ROTATION": turns, "_ID": 0});
    gltf.json["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": attributes}});
    let turned = Transform { rotation: [0.0, 1.0, 0.0, 0.0], ..Transform::at([4.0, 5.0, 6.0]) };
    assert_eq!(gltf.load().node("shape").instances, [Transform::at([1.0, 2.0, 3.0]), turned]);
}

#[test]
fn animations_interpolate_as_their_samplers_say() {
    let mut gltf = Gltf::triangle();
    let times = gltf.accessor(&[[0f32], [2.0]]);
    let scales = gltf.accessor(&[[2f32; 3], [9.0; 3]]);
    let half_turn = gltf.accessor(&[[0i16, 0, 0, 32767], [0, 32767, 0, 0]]);
    gltf.json["accessors"][half_turn]["normalized"] = true.into();
    // t^3 and its slope 3t^2.
    let cubic = gltf.accessor(&[0f32, 0.0, 0.0, 12.0, 8.0, 12.0].map(|value| [value, 0.0, 0.0]));
    let samplers = [(scales, "STEP"), (half_turn, "LINEAR"), (cubic, "CUBICSPLINE")]
        .map(|(output, interpolation)| json!({"input": times, "output": output, "interpolation": interpolation}));
    let channels = [(0, "scale"), (1, "rotation"), (2, "translation"), (0, "weights")]
        .map(|(sampler, path)| json!({"sampler": sampler, "target": {"node": 0, "path": path}}));
    gltf.add("animations", json!({"channels": [{"sampler": 0, "target": {"path": "pointer"}}], "samplers": samplers}));
    gltf.add("animations", json!({"channels": channels, "samplers": samplers}));

    let mut loaded = gltf.load();
    loaded.scene.pose(loaded.model.clips[1], 1.0).unwrap();
    let posed = loaded.node("shape").transform;
    assert_eq!((posed.scale, posed.translation), ([2.0; 3], [1.0, 0.0, 0.0]));
    assert_close(posed.rotation, [0.0, FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2]);
}

#[test]
fn what_is_not_supported_is_listed() {
    let mut gltf = Gltf::triangle();
    gltf.json["extensionsUsed"] = json!(["ACME_\u{1b}[2Jglitter"]);
    gltf.json["nodes"][0]["skin"] = gltf.add("skins", json!({"joints": [0]})).into();
    gltf.primitive()["targets"] = json!([{"COLOR_0": 0}]);
    let loaded = gltf.load();
    ["ACME_\u{fffd}[2Jglitter", "a skin but no weights", "morph targets change more"]
        .into_iter()
        .for_each(|words| loaded.assert_warns(words));
    assert_eq!(loaded.mesh().primitive_count(), 1);
}

#[test]
fn a_deep_chain_of_nodes_needs_no_deep_stack() {
    let mut gltf = Gltf::triangle();
    let links = (0..50_000).map(|child| json!({"children": [child], "translation": [1, 0, 0]}));
    gltf.json["nodes"].as_array_mut().unwrap().extend(links);
    assert_eq!(gltf.load().scene.bounds().min, [50_000.0, 0.0, 0.0]);
}

#[test]
fn every_stage_counts_up_to_its_total() {
    let gltf = Gltf::triangle();
    let (mut scene, reports) = (Scene::new(), Mutex::new(Vec::new()));
    let path = gltf.folder.write("model.glb", gltf.glb()).path("model.glb");
    let (mut options, record) = (ashlar::LoadOptions::default(), |progress| reports.lock().unwrap().push(progress));
    options.progress = Some(&record);
    scene.load_with(path, &options).unwrap();
    assert_eq!(scene.iter::<Mesh>().count(), 1);
    let reports = reports.into_inner().unwrap();
    assert!(reports.iter().any(|progress| progress.stage == "decoding"));
    for stage in reports.chunk_by(|a, b| a.stage == b.stage) {
        assert!(stage.iter().map(|progress| progress.done).eq(0..=stage[0].total), "{stage:?}");
    }
}

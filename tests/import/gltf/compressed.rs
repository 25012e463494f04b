//! `draco.glb` and `meshopt.glb` are what gltf-transform and `gltfpack -cc -kn` make of `model.gltf`.

use ashlar::{Mesh, Texture};

use crate::{Loaded, load_seed};

/// Encoders reorder and quantise, so shapes are compared by where they reach in a pose.
fn reach(mut loaded: Loaded) -> (usize, Vec<f64>) {
    loaded.scene.pose(loaded.model.clips[0], 1.0).unwrap();
    let triangles = loaded.meshes().into_iter().map(Mesh::primitive_count).sum();
    let hits = [-2.2, -0.6, 0.2, 2.7].map(|x| {
        let ray = ashlar::Ray::new([x, 0.6, 9.0], [0.0, 0.0, -1.0]);
        loaded.scene.raycast(&ray).unwrap().map_or(-9.0, |hit| hit.position[2])
    });
    let bounds = loaded.scene.bounds();
    (triangles, [&hits[..], &bounds.min, &bounds.max].concat())
}

#[test]
fn compressed_models_have_the_originals_shape() {
    let (triangles, expected) = reach(load_seed("gltf", "model.gltf"));
    for name in ["draco.glb", "meshopt.glb"] {
        let loaded = load_seed("gltf", name);
        assert_eq!(loaded.model.warnings, [""; 0]);
        let (count, actual) = reach(loaded);
        let is_close = actual.iter().zip(&expected).all(|(actual, expected)| (actual - expected).abs() < 0.02);
        assert!(count == triangles && is_close, "{name}: {actual:?} is not {expected:?}");
    }
}

#[test]
fn every_kind_of_image_is_decoded() {
    let loaded = load_seed("gltf", "images.glb");
    let [warning] = &loaded.model.warnings[..] else { panic!("{:?}", loaded.model.warnings) };
    assert!(warning.contains("lacks corners"), "no image may be warned of: {warning}");
    assert_eq!(Vec::from_iter(loaded.scene.iter::<Texture>().map(|(_, texture)| texture.size())), [[4, 4]; 7]);
}

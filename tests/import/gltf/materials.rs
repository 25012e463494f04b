use ashlar::{Alpha, Filter, MapSlot, Shading, Texture, UvTransform, Wrap};
use serde_json::json;

use super::Gltf;

#[test]
fn the_default_material_is_rough_white_metal() {
    let loaded = Gltf::triangle().load();
    let material = loaded.material();
    assert_eq!((material.base_color, material.metallic, material.roughness), ([1.0; 4], 1.0, 1.0));
    assert_eq!((material.alpha, material.double_sided, material.ior), (Alpha::Opaque, false, 1.5));
}

#[test]
fn extensions_set_their_factors() {
    let mut gltf = Gltf::triangle();
    gltf.material(json!({
        "emissiveFactor": [1, 0.5, 0], "alphaMode": "MASK", "doubleSided": true,
        "extensions": {
            "KHR_materials_emissive_strength": {"emissiveStrength": 8},
            "KHR_materials_ior": {"ior": 1.33},
            "KHR_materials_specular": {"specularFactor": 0.25, "specularColorFactor": [2, 1, 0]},
            "KHR_materials_unlit": {},
        },
    }));
    let loaded = gltf.load();
    let material = loaded.material();
    assert_eq!((material.emissive, material.ior), ([8.0, 4.0, 0.0], 1.33));
    assert_eq!((material.specular, material.specular_color), (0.25, [2.0, 1.0, 0.0]));
    assert_eq!((material.shading, material.alpha, material.double_sided), (Shading::Unlit, Alpha::Mask(0.5), true));
}

#[test]
fn factors_out_of_range_are_limited_with_a_warning() {
    let mut gltf = Gltf::triangle();
    gltf.material(json!({"name": "paint", "pbrMetallicRoughness": {"roughnessFactor": 7, "metallicFactor": -1e300}}));
    let loaded = gltf.load();
    assert_eq!((loaded.material().roughness, loaded.material().metallic), (1.0, 0.0));
    loaded.assert_warns("material 0 'paint': roughnessFactor is 7.0");
}

#[test]
fn a_map_has_its_sampler_transform_and_coordinates() {
    let mut gltf = Gltf::triangle();
    let texture = gltf.texture("ao.png");
    let sampler = json!({"magFilter": 9728, "minFilter": 9985, "wrapS": 33071, "wrapT": 33648});
    gltf.json["textures"][texture]["sampler"] = gltf.add("samplers", sampler).into();
    let transform = json!({"KHR_texture_transform": {"offset": [1, 2], "rotation": 3, "scale": [4, 5], "texCoord": 1}});
    gltf.material(json!({"occlusionTexture": {"index": texture, "strength": 0.5, "extensions": transform}}));
    let loaded = gltf.load();
    let map = loaded.material().map(MapSlot::Occlusion).unwrap();
    assert_eq!((map.sampler.magnify, map.sampler.minify), (Filter::Nearest, Filter::Linear));
    assert_eq!((map.sampler.mipmap, map.sampler.wrap), (Some(Filter::Nearest), [Wrap::Clamp, Wrap::Mirror]));
    assert_eq!(map.transform, UvTransform { offset: [1.0, 2.0], rotation: 3.0, scale: [4.0, 5.0] });
    assert_eq!((map.uv_set, loaded.material().occlusion_strength), (1, 0.5));
}

#[test]
fn a_later_set_of_coordinates_takes_a_free_place() {
    let mut gltf = Gltf::triangle();
    let texture = gltf.texture("a.png");
    gltf.attribute("TEXCOORD_3", &[[3f32, 3.0]; 3]);
    gltf.material(
        json!({"emissiveTexture": {"index": texture}, "occlusionTexture": {"index": texture, "texCoord": 3}}),
    );
    let loaded = gltf.load();
    assert_eq!(loaded.material().map(MapSlot::Occlusion).unwrap().uv_set, 1);
    assert_eq!(loaded.mesh().uvs[1], [[3.0; 2]; 3]);
    assert_eq!(loaded.scene.iter::<Texture>().count(), 1);
}

#[test]
fn an_embedded_image_is_known_by_its_contents() {
    let mut gltf = Gltf::triangle();
    let texture = gltf.texture("photo.jpg");
    let view = gltf.view(&std::fs::read(gltf.folder.path("photo.jpg")).unwrap());
    gltf.json["images"][0] = json!({"bufferView": view, "mimeType": "image/png"});
    gltf.material(json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": texture}}}));
    let loaded = gltf.load();
    assert_eq!(loaded.scene.get(loaded.material().map(MapSlot::BaseColor).unwrap().texture).unwrap().size(), [2, 1]);
}

#[test]
fn a_missing_or_damaged_image_is_a_warning() {
    for (uri, cause) in [("lost.png", "'lost.png' is missing"), ("junk.png", "cannot decode junk.png")] {
        let mut gltf = Gltf::triangle();
        gltf.folder.write("junk.png", "<html>");
        let texture = gltf.texture("a.png");
        gltf.json["images"][0]["uri"] = uri.into();
        gltf.material(json!({"emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": texture}}));
        let loaded = gltf.load();
        loaded.assert_warns(cause);
        assert_eq!((loaded.material().maps().count(), loaded.material().emissive), (0, [0.0; 3]));
    }
}

#[test]
fn a_blended_material_stays_so_only_if_something_shows_through() {
    let alpha = |factor: f32, texel: u8, vertex: f32| {
        let mut gltf = Gltf::triangle();
        let texture = gltf.texture("a.png");
        gltf.folder.image("a.png", [2, 1], |x, _| [9, 9, 9, if x == 0 { 255 } else { texel }]);
        gltf.attribute("COLOR_0", &[[1.0, 1.0, 1.0, vertex]; 3]);
        let base = json!({"baseColorFactor": [1, 1, 1, factor], "baseColorTexture": {"index": texture}});
        gltf.material(json!({"alphaMode": "BLEND", "pbrMetallicRoughness": base}));
        gltf.load().material().alpha
    };
    assert_eq!(alpha(1.0, 255, 1.0), ashlar::Alpha::Opaque);
    assert_eq!([alpha(0.9, 255, 1.0), alpha(1.0, 254, 1.0), alpha(1.0, 255, 0.9)], [ashlar::Alpha::Blend; 3]);
}

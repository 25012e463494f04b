use ashlar::{MapSlot, Material, Node};
use serde_json::json;

use super::Gltf;

#[test]
fn layers_have_their_factors_and_the_specifications_defaults() {
    let mut gltf = Gltf::triangle();
    gltf.material(json!({"extensions": {
        "KHR_materials_anisotropy": {"anisotropyStrength": 0.1, "anisotropyRotation": 2},
        "KHR_materials_clearcoat": {"clearcoatFactor": 0.2, "clearcoatRoughnessFactor": 0.3},
        "KHR_materials_diffuse_transmission": {"diffuseTransmissionFactor": 0.4},
        "KHR_materials_dispersion": {"dispersion": 3},
        "KHR_materials_iridescence": {"iridescenceFactor": 0.5, "iridescenceThicknessMaximum": 700},
        "KHR_materials_sheen": {"sheenColorFactor": [1, 0.5, 0], "sheenRoughnessFactor": 0.6},
        "KHR_materials_transmission": {"transmissionFactor": 9},
        "KHR_materials_volume": {"thicknessFactor": 4, "attenuationColor": [0, 0.5, 1]},
    }}));
    let loaded = gltf.load();
    let Material { anisotropy, clearcoat, diffuse_transmission, iridescence, sheen, volume, .. } = loaded.material();
    assert_eq!(
        [anisotropy.strength, anisotropy.rotation, clearcoat.strength, clearcoat.roughness],
        [0.1, 2.0, 0.2, 0.3]
    );
    assert_eq!((diffuse_transmission.strength, diffuse_transmission.color), (0.4, [1.0; 3]));
    assert_eq!((iridescence.strength, iridescence.ior, iridescence.thickness), (0.5, 1.3, [100.0, 700.0]));
    assert_eq!((sheen.color, sheen.roughness, loaded.material().transmission), ([1.0, 0.5, 0.0], 0.6, 1.0));
    assert_eq!([volume.thickness, volume.dispersion, volume.attenuation_distance], [4.0, 3.0, f32::INFINITY]);
    loaded.assert_warns("transmissionFactor is 9.0");
}

#[test]
fn a_clearcoats_normal_map_gets_tangents() {
    let mut gltf = Gltf::triangle();
    gltf.attribute("TEXCOORD_0", &[[0f32, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    let coat = json!({"clearcoatFactor": 1, "clearcoatNormalTexture": {"index": gltf.texture("a.png"), "scale": 3}});
    gltf.material(json!({"extensions": {"KHR_materials_clearcoat": coat}}));
    let loaded = gltf.load();
    assert!(loaded.material().map(MapSlot::ClearcoatNormal).is_some());
    assert_eq!((loaded.material().clearcoat.normal_scale, loaded.mesh().tangents.len()), (3.0, 3));
}

#[test]
fn specular_glossiness_replaces_the_fallback() {
    let mut gltf = Gltf::triangle();
    let (fallback, packed) = (gltf.texture("a.png"), gltf.texture("b.png"));
    gltf.material(json!({
        "pbrMetallicRoughness": {"baseColorTexture": {"index": fallback}},
        "extensions": {"KHR_materials_pbrSpecularGlossiness": {
            "diffuseFactor": [0.1, 0.2, 0.3, 0.4], "specularFactor": [1, 0.5, 0], "glossinessFactor": 0.75,
            "specularGlossinessTexture": {"index": packed},
        }},
    }));
    let loaded = gltf.load();
    let material = loaded.material();
    assert_eq!((material.base_color, material.specular_color), ([0.1, 0.2, 0.3, 0.4], [1.0, 0.5, 0.0]));
    assert_eq!([material.metallic, material.roughness, material.ior], [0.0, 0.25, 0.0]);
    assert_eq!(
        material.maps().map(|(slot, _)| slot).collect::<Vec<_>>(),
        [MapSlot::SpecularColor, MapSlot::Glossiness]
    );
}

fn with_variants(mappings: serde_json::Value) -> Gltf {
    let mut gltf = Gltf::triangle();
    gltf.material(json!({"name": "plain"}));
    gltf.add("materials", json!({"name": "red"}));
    let variants = json!([{"name": "Sport"}, {"name": "Base"}, {"name": "Sport"}]);
    gltf.json["extensions"] = json!({"KHR_materials_variants": {"variants": variants}});
    gltf.primitive()["extensions"] = json!({"KHR_materials_variants": {"mappings": mappings}});
    gltf
}

#[test]
fn a_variant_switches_the_materials_of_its_own_model_only() {
    let gltf = with_variants(json!([{"material": 1, "variants": [0, 2]}]));
    let mut scene = gltf.load().scene;
    let model = scene.load(gltf.folder.path("model.glb")).unwrap();
    assert_eq!(model.variants, ["Sport", "Base", "Sport 2"]);
    for (variant, expected) in
        [(Some("Sport"), "red"), (Some("Base"), "plain"), (Some("Sport 2"), "red"), (None, "plain")]
    {
        scene.select_variant(&model, variant).unwrap();
        let parts = scene.iter::<Node>().flat_map(|(_, node)| &node.parts);
        let names: Vec<_> = parts.map(|part| &scene.get(part.material).unwrap().name).collect();
        assert_eq!(names, ["plain", expected]);
    }
    let refusal = scene.select_variant(&model, Some("Gold")).unwrap_err().to_string();
    assert!(refusal.contains("'Gold'") && refusal.contains("'Sport', 'Base'"), "{refusal}");
}

#[test]
fn a_mapping_to_nothing_is_refused() {
    with_variants(json!([{"material": 7, "variants": [0]}])).assert_refused("material 7 does not exist");
    with_variants(json!([{"material": 1, "variants": [3]}])).assert_refused("variant 3 does not exist");
}

use ashlar::{Alpha, MapSlot, Texture, UvTransform, Wrap};

use super::{SQUARE, painted};
use crate::{Folder, Loaded, assert_close};

fn texture(loaded: &Loaded, slot: MapSlot) -> &Texture {
    loaded.scene.get(loaded.material().map(slot).unwrap().texture).unwrap()
}

#[test]
fn phong_values_become_physical_ones() {
    let folder = Folder::new();
    let material = |statements| painted(&folder, statements).material().clone();
    // An exponent of 30 is a Beckmann width of 1/4.
    let plastic = material("Kd 0.1 0.2 0.3\nKs 0.25 0.125 0\nNs 30\nKe 5 0 0\nNi 1.33");
    assert_eq!((plastic.base_color, plastic.metallic, plastic.roughness), ([0.1, 0.2, 0.3, 1.0], 0.0, 0.5));
    assert_eq!((plastic.specular, plastic.specular_color, plastic.ior), (0.5, [1.0, 0.5, 0.0], 1.33));
    assert_eq!(plastic.emissive, [5.0, 0.0, 0.0]);
    assert_eq!([material("Ks 0 0 0").specular, material("Ks 1 1 1\nillum 1").specular], [0.0; 2]);
    assert_eq!(material("Kd 255 51 0").base_color, [1.0, 0.2, 0.0, 1.0]);

    let mirror = material("Kd 0 0 0\nKs 0.9 0.8 0.7\nillum 3");
    assert_eq!((mirror.base_color, mirror.metallic), ([0.9, 0.8, 0.7, 1.0], 1.0));
    let physical = material("Ks 0 0 0\nNs 900\nPr 0.75\nPm 0.25");
    assert_eq!((physical.roughness, physical.metallic, physical.specular), (0.75, 0.25, 1.0));
    for glass in ["d 0.25", "Tr 0.75", "d -halo 0.25", "Tr 0.1\nd 0.25"].map(material) {
        assert_eq!((glass.base_color[3], glass.alpha), (0.25, Alpha::Blend));
    }
}

#[test]
fn blenders_exponent_gives_back_its_roughness() {
    let folder = Folder::new();
    folder.write("shape.obj", SQUARE).write("shape.mtl", "# Blender 4.2 MTL File\nnewmtl paint\nNs 360");
    assert_close([folder.load("shape.obj").material().roughness], [0.4]);
}

#[test]
fn options_place_the_image_from_its_bottom_left_corner() {
    let folder = Folder::new();
    let loaded =
        painted(folder.image("a.png", [1, 1], |_, _| [9; 4]), "Kd 0 0 0\nmap_Kd -s 2 3 -o 0.5 0.25 -clamp on a.png");
    let map = loaded.material().map(MapSlot::BaseColor).unwrap();
    // The bottom edge, v = 1, must land a quarter of the way up the image: 3 - 2.25 = 0.75.
    assert_eq!(map.transform, UvTransform { offset: [0.5, -2.25], rotation: 0.0, scale: [2.0, 3.0] });
    assert_eq!((map.sampler.wrap, loaded.material().base_color), ([Wrap::Clamp; 2], [1.0; 4]));
}

#[test]
fn an_opacity_map_cuts_out_or_blends() {
    let folder = Folder::new();
    folder
        .image("leaf.png", [2, 1], |x, _| [0, 200, 0, 255 * x as u8])
        .image("haze.png", [4, 4], |_, _| [99, 99, 99, 255]);
    let cases = [
        ("map_Kd leaf.png", Alpha::Opaque, [2, 1]),
        ("map_Kd leaf.png\nmap_d leaf.png", Alpha::Mask(0.5), [2, 1]),
        ("map_Kd leaf.png\nmap_d haze.png", Alpha::Blend, [4, 4]),
        ("map_Kd haze.png\nmap_d haze.png", Alpha::Mask(0.5), [4, 4]),
        ("map_d -imfchan r haze.png", Alpha::Blend, [4, 4]),
    ];
    for (statements, alpha, size) in cases {
        let loaded = painted(&folder, statements);
        assert_eq!(
            (loaded.material().alpha, texture(&loaded, MapSlot::BaseColor).size()),
            (alpha, size),
            "{statements}"
        );
    }
}

#[test]
fn physical_maps_fill_their_slots_and_bring_tangents() {
    let folder = Folder::new();
    folder.image("gray.png", [2, 2], |_, _| [99, 99, 99, 255]).image("blue.png", [2, 2], |_, _| [128, 128, 255, 255]);
    for relief in ["norm -bm 2 blue.png", "map_Bump -bm 2 blue.png", "bump gray.png -bm 2"] {
        let loaded = painted(&folder, &format!("Pm 0\nmap_Pm gray.png\nmap_Pr gray.png\nmap_Ke gray.png\n{relief}"));
        let material = loaded.material();
        let slots: Vec<_> = material.maps().map(|(slot, _)| slot).collect();
        assert_eq!(slots, [MapSlot::MetallicRoughness, MapSlot::Normal, MapSlot::Emissive]);
        assert_eq!((material.metallic, material.roughness, material.emissive), (1.0, 1.0, [1.0; 3]));
        assert_eq!((material.normal_scale, &loaded.mesh().tangents[..]), (2.0, &[[1.0, 0.0, 0.0, 1.0]; 4][..]));
        assert_ne!(material.map(MapSlot::Normal), material.map(MapSlot::Emissive));
    }
}

#[test]
fn a_faulty_statement_costs_only_itself() {
    let folder = Folder::new();
    let loaded =
        painted(folder.write("junk.png", "?"), "Ks spectral x.rfl\nKd 0.5 2 0\nmap_Kd lost.png\nnorm junk.png\nPc 1");
    assert_eq!((loaded.material().base_color, loaded.material().maps().count()), ([0.5, 1.0, 0.0, 1.0], 0));
    for words in
        ["shape.mtl: line 2", "material 'paint': Kd is 2.0", "'lost.png' is missing", "decode junk.png", "'pc'"]
    {
        loaded.assert_warns(words);
    }
}

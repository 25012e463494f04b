//! One model, saved as people and exporters save it.

use ashlar::{Alpha, MapSlot};

use super::SQUARE;
use crate::{Folder, corners};

const LIBRARY: &str = "newmtl paint\nKd 0.5 0.5 0.5\nmap_Kd maps/old oak.png\n";

#[track_caller]
fn assert_is_the_square(obj: impl AsRef<[u8]>, library: impl AsRef<[u8]>) {
    let folder = Folder::new();
    folder.image("maps/old oak.png", [3, 1], |_, _| [255; 4]).write("other one.mtl", "newmtl unused\nKd 0 0 0");
    let loaded = folder.write("shape.obj", &obj).write("shape.mtl", &library).load("shape.obj");
    let form = format!("{}\n{}", String::from_utf8_lossy(obj.as_ref()), String::from_utf8_lossy(library.as_ref()));
    assert_eq!(loaded.model.warnings, [""; 0], "{form}");

    let (mesh, material) = (loaded.mesh(), loaded.material());
    let places = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    assert_eq!(corners(mesh, &mesh.positions), places.map(|[x, y]| [1.5 * x, 1.5 * y, 0.0]), "{form}");
    assert_eq!(corners(mesh, &mesh.uvs[0]), places.map(|[x, y]| [x, 1.0 - y]), "{form}");
    assert_eq!(mesh.normals, [[0.0, 0.0, 1.0]; 4], "{form}");
    assert_eq!((material.base_color, material.alpha), ([0.5, 0.5, 0.5, 1.0], Alpha::Opaque), "{form}");
    let map = material.map(MapSlot::BaseColor).expect(&form);
    assert_eq!((loaded.scene.get(map.texture).unwrap().size(), map.transform), ([3, 1], Default::default()), "{form}");
}

#[test]
fn any_encoding() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|latin| latin as u8).collect(),
    ];
    let [obj, library] = [SQUARE, LIBRARY].map(|text| text.replace("paint", "métal"));
    for encode_obj in encodings {
        encodings.iter().for_each(|encode_library| assert_is_the_square(encode_obj(&obj), encode_library(&library)));
    }
}

#[test]
fn any_layout() {
    let changes = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", " \t\n\n  "),
        ("\n", " # note\n"),
        (" 0.", "\t0."),
        (" 0.", "\u{a0}0."),
        (" 0.", " \\\r\n  0."),
        (".0", ",0"),
        (".5", ",5"),
        ("0.5", "5E-001"),
        ("l ", "l\t"),
        ("paint", "Material #25"),
        ("paint", "\"wet paint\""),
    ];
    for (from, to) in changes {
        assert_is_the_square(SQUARE.replace(from, to), LIBRARY.replace(from, to));
    }
    assert_is_the_square(SQUARE.to_uppercase(), LIBRARY.to_lowercase());
}

#[test]
fn any_form_of_geometry() {
    let changes = [
        ("1/1/1 3/3/1 4/4/1", "-4/-4/-1 -2/-2/-1 -1/-1/-1"),
        ("1/1/1 3/3/1 4/4/1", "1/1 3/3/ 4/4/0"),
        ("3/3/1\nf 1/1/1 3/3/1", "3/3/1"),
        ("/1\n", "/1 #note\n"),
        ("vt 1.0 0.0", "vt 1.0"),
        ("vt 1.0 1.0", "vt 1.0 1.0 0.0"),
        ("v 1.5 0.0 0.0", "v 1.5 0.0 0.0 0.25"),
        ("vn 0.0 0.0 1.0", "vn 0 0 7"),
        ("vn 0.0 0.0 1.0", "vn nan 0 0"),
        ("shape.mtl", "other one.mtl shape.mtl"),
        ("shape.mtl", "\"other one.mtl\" .\\Shape.MTL"),
        ("mtllib shape.mtl", ""),
        ("usemtl paint", "usemtl paint #note"),
    ];
    changes.iter().for_each(|(from, to)| assert_is_the_square(SQUARE.replace(from, to), LIBRARY));
    let (vertices, faces) = SQUARE.split_at(SQUARE.find("usemtl").unwrap());
    assert_is_the_square(format!("{faces}{vertices}"), LIBRARY);
}

#[test]
fn any_form_of_material() {
    let changes = [
        ("0.5 0.5 0.5", "0.5"),
        ("map_Kd ", "MAP_KD -s 1 1 1 -o 0 0 -blendu on "),
        (".png", ".png -bm 1 #note"),
        ("maps/old oak.png", "\"maps/old oak.png\""),
        ("maps/", ".\\maps\\\\"),
        ("maps/", "C:\\My Work\\model\\maps\\"),
        ("maps/", "/home/someone/elsewhere/"),
        ("maps/old oak", "Maps/OLD%20OAK"),
        (".png", ".png\nd 1\nTr 0.5"),
        (".png", ".png\nTr 1\nmap_Ks\nnewmtl\nKd 1\nnewmtl paint\nKd 0"),
    ];
    changes.iter().for_each(|(from, to)| assert_is_the_square(SQUARE, LIBRARY.replace(from, to)));
}

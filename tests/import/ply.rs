use ashlar::{Alpha, MapSlot, Topology};

use crate::{Folder, assert_close, corners, load_seed};

const XYZ: &str = "property float x\nproperty float y\nproperty float z\n";

fn text(header: &str, body: &str) -> String {
    format!("ply\nformat ascii 1.0\n{header}end_header\n{body}")
}

fn triangle(face: &str) -> String {
    let header = format!("element vertex 3\n{XYZ}element face 1\nproperty list uchar int vertex_indices\n");
    text(&header, &format!("0 0 0\n1.5 0 0\n0 1 0\n{face}"))
}

#[test]
fn text_and_binary_give_the_same_meshes() {
    let (text, binary) = (load_seed("ply", "text.ply"), load_seed("ply", "binary.ply"));
    assert_eq!(text.meshes(), binary.meshes());
    let [edges, faces] = text.meshes()[..] else { panic!("there are edges and faces") };
    assert_eq!(corners(edges, &edges.positions), [[0.0; 3], [1.0, 1.0, 0.0]]);
    assert_eq!((faces.primitive_count(), faces.colors[0], faces.uvs[0][0]), (3, [1.0, 0.0, 0.0, 1.0], [0.0, 1.0]));
    text.assert_warns("'oak.png' is missing");
}

#[test]
fn strips_keep_their_winding() {
    assert_eq!(load_seed("ply", "strips.ply").mesh().indices, [0, 1, 2, 2, 1, 3, 2, 1, 0]);
}

#[test]
fn every_spelling_gives_the_same_triangle() {
    let plain = triangle("3 0 1 2");
    let spellings: [Vec<u8>; 6] = [
        plain.replace('\n', "\r\n").into(),
        plain.replace('\n', "\r").into(),
        plain.replace('\n', " \n\n").replace(' ', "\t").into(),
        plain.replace("1.5", "1,5").to_uppercase().into(),
        format!("\u{feff}{plain}").into(),
        format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for bytes in spellings {
        let loaded = Folder::new().write("a.ply", bytes).load("a.ply");
        assert_eq!(loaded.mesh().positions, [[0.0; 3], [1.5, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    }
}

#[test]
fn a_far_cloud_keeps_its_precision_and_colors() {
    for (kind, colors) in [("uchar", "188 0 255 0"), ("float", "0.737255 0 1 1"), ("float", "188 0 255 255")] {
        let channels = ["red", "green", "blue", "alpha"].map(|name| format!("property {kind} {name}\n")).concat();
        let body = format!("5000000.001 0 0 {colors}\n5000000.003 0 0 {colors}\n");
        let loaded =
            Folder::new().write("a.ply", text(&format!("element vertex 2\n{XYZ}{channels}"), &body)).load("a.ply");
        assert_eq!((loaded.mesh().topology, loaded.material().alpha), (Topology::Points, Alpha::Opaque));
        assert_close(loaded.mesh().colors[1], [0.5029, 0.0, 1.0, 1.0]);
        assert_close(loaded.scene.bounds().max, [5_000_000.003, 0.0, 0.0]);
    }
}

#[test]
fn a_named_texture_is_used() {
    let folder = Folder::new();
    folder.image("oak.png", [1, 1], |_, _| [9; 4]);
    let loaded = folder.write("a.ply", std::fs::read(crate::seeds("ply").join("text.ply")).unwrap()).load("a.ply");
    let materials = loaded.scene.iter::<ashlar::Material>();
    assert_eq!(materials.filter(|(_, material)| material.map(MapSlot::BaseColor).is_some()).count(), 1);
}

#[test]
fn broken_files_are_refused_with_the_place() {
    let cases = [
        (triangle("3 0 1 3"), "line 13: index 3 names none of the 3 vertices"),
        (triangle("3 0 1"), "line 13: it has too few numbers"),
        (triangle(""), "truncated"),
        (triangle("3 0 1 2").replace("float y", "real y"), "line 5: 'real'"),
        (text(&format!("element vertex 4000000000\n{XYZ}"), "0 0 0"), "4000000000 vertices"),
        ("solid".into(), "not a PLY file"),
    ];
    for (contents, cause) in cases {
        Folder::new().write("a.ply", contents).assert_refused("a.ply", cause);
    }
}

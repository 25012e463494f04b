use std::f64::consts::FRAC_1_SQRT_2;

use ashlar::{Mesh, Scene, Topology};

use super::{SQUARE, load};
use crate::{Folder, assert_close, corners};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

#[test]
fn a_concave_polygon_leaves_its_notch_open() {
    let loaded = load("v 1 0 0\nv 0 0 0\nv 0 1 0\nv -1 1 0\nv -1 -1 0\nv 1 -1 0\nf 1 2 3 4 5 6");
    let area = |[a, b, c]: &[[f32; 3]; 3]| 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).abs();
    let mesh = loaded.mesh();
    assert_eq!(corners(mesh, &mesh.positions).as_chunks().0.iter().map(area).sum::<f32>(), 3.0);
    assert!(mesh.normals.iter().all(|normal| *normal == [0.0, 0.0, 1.0]) && loaded.material().double_sided);
}

#[test]
fn faces_share_normals_within_a_smoothing_group_across_materials() {
    let first_normal = |first: &str, second: &str| {
        let loaded = load(&format!("{TRIANGLE}v 0 0 1\n{first}\nf 1 2 3\nusemtl b\ng b\n{second}\nf 1 3 4"));
        loaded.meshes()[0].normals[0]
    };
    for (first, second) in [("s 1", ""), ("s on", "s 1"), ("s 7", "s 7")] {
        assert_close(first_normal(first, second), [FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2]);
    }
    for (first, second) in [("", ""), ("s 1", "s 2"), ("s 1", "s off"), ("s 0", "s 0")] {
        assert_close(first_normal(first, second), [0.0, 0.0, 1.0]);
    }
}

#[test]
fn lines_and_points_get_meshes_of_their_own() {
    let loaded = load(&format!("{TRIANGLE}p 1 3\nl 1 2 3\nf 1 2 3"));
    let kinds: Vec<_> = loaded.meshes().iter().map(|mesh| (mesh.topology, mesh.primitive_count())).collect();
    assert_eq!(kinds, [(Topology::Triangles, 1), (Topology::Lines, 2), (Topology::Points, 2)]);
    let cloud = load(TRIANGLE);
    assert_eq!((cloud.mesh().topology, cloud.mesh().primitive_count()), (Topology::Points, 3));
}

#[test]
fn vertex_colors_are_srgb_at_either_scale_and_white_where_absent() {
    for color in ["1 0.73725 0", "255 188 0", "255 188 0 255", "1 0.73725 0 1"] {
        let loaded = load(&format!("v 0 0 0\nv 1 0 0 {color}\nv 0 1 0\nf 1 2 3"));
        assert_close(loaded.mesh().colors[1], [1.0, 0.5029, 0.0, 1.0]);
        assert_eq!([loaded.mesh().colors[0], loaded.material().base_color], [[1.0; 4]; 2]);
    }
}

#[test]
fn groups_become_named_nodes_even_when_they_are_interleaved() {
    let loaded =
        load(&format!("{TRIANGLE}o lid\nf 1 2 3\ng big box\nf 1 2 3\nusemtl x\nf 1 2 3\no lid\nusemtl\nf 3 2 1"));
    assert_eq!((loaded.node("lid").parts.len(), loaded.node("big box").parts.len()), (1, 2));
    assert_eq!(loaded.scene.get(loaded.node("lid").parts[0].mesh).unwrap().primitive_count(), 2);
}

#[test]
fn survey_coordinates_keep_their_millimeters() {
    let near = "v 4000000.001 5000000 0\nv 4000001.002 5000000 0\nv 4000000.001 5000001 0\no far\nf 1 2 3\n";
    for obj in [near.to_owned(), format!("{near}{TRIANGLE}o home\nf 4 5 6")] {
        assert_close(load(&obj).scene.bounds().max, [4_000_001.002, 5_000_001.0, 0.0]);
    }
    assert_eq!(load(SQUARE).mesh().positions[2], [1.5, 1.5, 0.0]);
}

#[test]
fn lesser_faults_are_repaired_with_a_warning() {
    let cases = [
        ("vn 0 0 1\nf 1//1 2//9 3//1", "normals that do not exist"),
        ("f 1/1 2/2 3/3", "texture coordinates that do not exist"),
        ("f 1 2 3\nf 1 2", "fewer than three corners"),
        ("v 1.#QNAN 0 0\nf 1 2 3\nf 1 2 4", "not finite"),
        ("cstype bezier\nf 1 2 3", "'cstype' statements are not supported"),
        ("mtllib lost file.mtl\nf 1 2 3", "'lost file.mtl' is missing"),
        ("usemtl gold\nf 1 2 3", "material 'gold' is not defined"),
    ];
    for (statements, warning) in cases {
        let loaded = load(&format!("{TRIANGLE}{statements}"));
        loaded.assert_warns(warning);
        assert_eq!(corners(loaded.mesh(), &loaded.mesh().normals), [[0.0, 0.0, 1.0]; 3]);
    }
    load("# empty").assert_warns("nothing to draw");
}

#[test]
fn broken_geometry_is_refused_with_its_line() {
    let cases = [
        ("f 1 2 700", "line 4: index 700 names none of the 3 vertices"),
        ("f 0 1 2", "line 4: index 0"),
        ("\nf -1 -2 -4", "line 5: index -4"),
        ("f 1 2 x/1", "line 4: 'x/1' is not a vertex's index"),
        ("v 1 2", "line 4: a vertex needs three coordinates"),
        ("vn 1 2 three", "line 4: 'three' is not a number"),
        ("\0\u{1}", "binary data"),
    ];
    for (statements, cause) in cases {
        Folder::new().write("bad.obj", format!("{TRIANGLE}{statements}")).assert_refused("bad.obj", cause);
    }
    Folder::new().write("page.obj", "<html>").assert_refused("page.obj", "not an OBJ file");
}

#[test]
fn any_word_anywhere_gives_a_valid_scene_or_an_error() {
    let library = "newmtl paint\nKd 1 1 1\nNs 9\nillum 2\nd 1\nbump -s 1 1 -bm 1 a.png\nmap_Ns a.png\nmap_d a.png";
    let folder = Folder::new();
    folder.image("a.png", [2, 2], |x, _| [90 * x as u8; 4]);
    let model = format!("{SQUARE}s 1\nf 4 3 2 1");
    for (name, text) in [("shape.obj", &*model), ("shape.mtl", library)] {
        folder.write("shape.obj", &model).write("shape.mtl", library);
        let words: Vec<_> = text.split_inclusive([' ', '\n', '/']).collect();
        for (place, word) in words.iter().enumerate() {
            for other in ["", "0", "-9223372036854775808", "1e300", "nan", "é#", "\\", "\"", "\u{85}", "v", "newmtl"] {
                let changed = [&words[..place].concat(), other, &word[word.len() - 1..], &words[place + 1..].concat()];
                let mut scene = Scene::new();
                match scene.load(folder.write(name, changed.concat()).path("shape.obj")) {
                    Ok(_) => assert!(scene.iter::<Mesh>().all(|(_, mesh)| mesh.validate().is_ok())),
                    Err(error) => assert!(name == "shape.obj" && error.to_string().contains("line "), "{error}"),
                }
            }
        }
    }
}

use crate::{Folder, assert_close, corners, load_seed, seeds};

fn seed(name: &str) -> Vec<u8> {
    std::fs::read(seeds("stl").join(name)).unwrap()
}

#[test]
fn text_is_read_in_every_spelling() {
    let plain = String::from_utf8(seed("text.stl")).unwrap();
    let spellings: [Vec<u8>; 4] = [
        plain.replace('\n', "\r\n").to_uppercase().into(),
        plain.replace('\n', " ").into(),
        plain.replace("5e-1", "0,5").into(),
        plain.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for bytes in spellings {
        let loaded = Folder::new().write("a.stl", bytes).load("a.stl");
        assert_eq!(loaded.mesh().positions, [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.5]]);
        assert!(loaded.mesh().name.eq_ignore_ascii_case("a roof") && loaded.material().double_sided);
    }
    assert_eq!(Folder::new().write("a.stl", plain.repeat(2)).load("a.stl").meshes().len(), 2);
}

#[test]
fn both_kinds_of_facet_colors_are_read() {
    let magics = load_seed("stl", "binary.stl");
    let colors = corners(magics.mesh(), &magics.mesh().colors);
    assert_close(colors[0], [1.0, 0.0, 0.0, 1.0]);
    assert_close(colors[3], [1.0, 0.2159, 0.0, 1.0]);

    let mut bytes = seed("binary.stl");
    bytes[..80].fill(0);
    bytes[133] = 0x80;
    assert_close(Folder::new().write("a.stl", bytes).load("a.stl").mesh().colors[0], [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_wrong_count_is_repaired_or_refused() {
    let with_count = |count: u32| {
        let mut bytes = seed("binary.stl");
        bytes[80..84].copy_from_slice(&count.to_le_bytes());
        bytes
    };
    let folder = Folder::new();
    assert_eq!(folder.write("a.stl", with_count(0)).load("a.stl").mesh().primitive_count(), 2);
    folder.write("a.stl", with_count(1)).load("a.stl").assert_warns("was ignored");
    folder.write("a.stl", with_count(u32::MAX)).assert_refused("a.stl", "truncated");
    folder.write("a.stl", &seed("text.stl")[..70]).assert_refused("a.stl", "truncated");
    folder.write("a.stl", "solid\nvertex 1 x 3").assert_refused("a.stl", "line 2: 'x'");
}

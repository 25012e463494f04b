use ashlar::Environment;

use crate::Folder;

#[test]
fn one_image_is_a_panorama() {
    let folder = Folder::new();
    let opened = Environment::open(folder.image("sky.hdr", [4, 2], |_, _| [255; 4]).path("sky.hdr"));
    assert!(matches!(opened, Ok(Environment::Panorama(texture)) if texture.size() == [4, 2]));
}

#[test]
fn a_folders_faces_are_found_under_each_naming() {
    for names in ["px nx py ny pz nz", "a_posx a_negx a_posy a_negy a_posz a_negz", "Right Left Top Bottom Front Back"]
    {
        let folder = Folder::new();
        let files: Vec<_> = names.split(' ').map(|name| format!("sky/{name}.png")).collect();
        for file in files.iter().map(String::as_str).chain(["sky/bright.png"]) {
            folder.image(file, [2, 2], |_, _| [0; 4]);
        }
        let Ok(Environment::Cube(faces)) = Environment::open(folder.path("sky")) else { panic!("{names}") };
        assert!(faces.iter().zip(&files).all(|(face, file)| face.name.ends_with(&file[4..])), "{faces:?}");
    }
}

#[test]
fn a_missing_or_misfit_face_is_named() {
    let folder = Folder::new();
    for name in ["px", "nx", "py", "pz", "nz"] {
        folder.image(&format!("{name}.png"), [2, 2], |_, _| [0; 4]);
    }
    let message = || Environment::open(folder.path("")).unwrap_err().to_string();
    assert!(message().ends_with("none is named ny"), "{}", message());
    folder.image("ny.png", [2, 3], |_, _| [0; 4]);
    assert!(message().contains("ny.png: it is 2x3"), "{}", message());
}

use ashlar::{LoadLimits, LoadOptions, Mesh, Model, Scene, Texture};

use crate::{Folder, seeds};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n";

fn load(path: impl AsRef<std::path::Path>, set: impl FnOnce(&mut LoadOptions)) -> Result<(Scene, Model), String> {
    let (mut scene, mut options) = (Scene::new(), LoadOptions::default());
    set(&mut options);
    scene.load_with(path, &options).map(|model| (scene, model)).map_err(|error| error.to_string())
}

#[test]
fn each_limit_refuses_by_its_name() {
    type Lower = fn(&mut LoadLimits);
    let cases: [(&str, Lower); 6] = [
        ("file_bytes", |limits| limits.file_bytes = 100),
        ("decoded_bytes", |limits| limits.decoded_bytes = 100),
        ("image_pixels", |limits| limits.image_pixels = 15),
        ("vertices", |limits| limits.vertices = 5),
        ("nodes", |limits| limits.nodes = 5),
        ("depth", |limits| limits.depth = 1),
    ];
    let path = seeds("gltf").join("model.gltf");
    assert!(load(&path, |options| options.strict = true).is_ok());
    for (name, lower) in cases {
        let refused = load(&path, |options| {
            options.strict = true;
            lower(&mut options.limits);
        });
        assert!(refused.err().is_some_and(|message| message.contains(&format!("--limit {name}="))), "{name}");
    }
}

#[test]
fn strict_loading_refuses_what_would_warn() {
    let folder = Folder::new();
    folder.write("a.obj", TRIANGLE).load("a.obj").assert_warns("'a' is not defined");
    assert!(load(folder.path("a.obj"), |options| options.strict = true).err().unwrap().contains("'a' is not defined"));
}

#[test]
fn another_scene_can_be_chosen() {
    let text = std::fs::read_to_string(seeds("gltf").join("model.gltf")).unwrap();
    let folder = Folder::new();
    let path = folder.write("a.gltf", text.replace("[0,1,3,4,5]}", "[0,1,3,4,5]},{\"nodes\":[4]}")).path("a.gltf");
    let (scene, _) = load(&path, |options| options.scene = Some(1)).unwrap();
    assert!(scene.iter::<Mesh>().count() == 1 && scene.find::<ashlar::Node>("glass").is_some());
    assert!(load(&path, |options| options.scene = Some(2)).err().unwrap().contains("scene 2 does not exist"));
}

#[test]
fn files_outside_the_folder_are_read_only_when_allowed() {
    let folder = Folder::new();
    folder.image("private.png", [1, 1], |_, _| [9; 4]).write("model/a.obj", format!("mtllib a.mtl\n{TRIANGLE}"));
    let mut names = vec!["../private.png".into(), folder.path("private.png").display().to_string()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(folder.path("private.png"), folder.path("model/link.png")).unwrap();
        names.push("link.png".into());
    }
    for name in names {
        let confined = folder.write("model/a.mtl", format!("newmtl a\nmap_Kd {name}")).load("model/a.obj");
        confined.assert_warns("--outside-files");
        let (allowed, _) = load(folder.path("model/a.obj"), |options| options.outside_files = true).unwrap();
        assert_eq!([&confined.scene, &allowed].map(|scene| scene.iter::<Texture>().count()), [0, 1], "{name}");
    }
}

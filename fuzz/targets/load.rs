//! What must hold for any file. The import tests use it too.

use ashlar::animation::Clip;
use ashlar::{LoadOptions, Mesh, Node, Scene};

/// The file gives a scene that can be posed and measured, or an error of one line that names it.
pub fn must_load_or_refuse(name: &str, bytes: &[u8]) {
    thread_local!(static FOLDER: tempfile::TempDir = tempfile::tempdir().unwrap());
    let path = FOLDER.with(|folder| folder.path().join(name));
    std::fs::write(&path, bytes).unwrap();

    let (mut scene, mut options) = (Scene::new(), LoadOptions::default());
    (options.limits.decoded_bytes, options.limits.vertices) = (8 << 20, 100_000);
    let messages = match scene.load_with(&path, &options) {
        Ok(model) => model.warnings,
        Err(error) => {
            assert!(error.to_string().contains(name) && scene.iter::<Node>().next().is_none(), "{error}");
            vec![error.to_string()]
        }
    };
    for message in messages {
        assert!(!message.contains(char::is_control) && !message.ends_with(": a decoder failed on it"), "{message}");
    }
    scene.iter::<Mesh>().for_each(|(_, mesh)| mesh.validate().unwrap());
    for clip in Vec::from_iter(scene.iter::<Clip>().map(|(clip, _)| clip)) {
        scene.pose(clip, 0.4).unwrap();
    }
    scene.bounds();
}

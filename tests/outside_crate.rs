//! A crate outside the checkout that takes Ashlar without default features.

use std::fs;
use std::path::Path;
use std::process::Command;

const BUILD_SCRIPT: &str = r#"fn main() -> Result<(), Box<dyn std::error::Error>> {
    Ok(ashlar::build::compile_shaders("shaders", std::env::var("OUT_DIR")?)?)
}"#;

const SHADER: &str = "#version 460
#include <material.glsl>
void surface(Fragment at, inout Look look) {
    look.base_color.rgb = at.position.x < 0.0 ? parameter(0).rgb : parameter(1).rgb;
}";

const PROGRAM: &str = r#"use ashlar::*;
fn main() -> Result<()> {
    let shader = Shader::from_spirv("halves", &[include_bytes!(concat!(env!("OUT_DIR"), "/halves.frag.spv"))])?;
    let mut material = Material::matte([1.0; 3]).with_shader(shader);
    material.parameters[..2].copy_from_slice(&[[1.0, 0.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]]);
    let mut scene = Scene::new();
    scene.set_environment(Environment::Uniform([1.0; 3]));
    let wall = Node::mesh(scene.add(shapes::quad([9.0; 2])), scene.add(material));
    scene.add(wall);
    let mut view = View::new(Camera::look_at([0.0, 0.0, 1.0], [0.0; 3]));
    view.tonemap = Tonemap::None;
    print!("{:?}", Renderer::new(&Gpu::headless()?)?.render_image(&scene, &view, [2, 1])?.pixels());
    Ok(())
}"#;

#[test]
fn it_gets_no_window_or_command_line_and_draws_with_a_material_of_its_own() {
    let (folder, checkout) = (tempfile::tempdir().unwrap(), env!("CARGO_MANIFEST_DIR"));
    // The project's own profiles let it reuse the compiled dependencies.
    let ours = fs::read_to_string("Cargo.toml").unwrap();
    let profiles: String =
        ours.split("\n[").filter(|table| table.starts_with("profile.dev")).map(|it| format!("[{it}\n")).collect();
    let manifest = format!(
        "package = {{ name = 'outside', edition = '2024' }}
        dependencies.ashlar = {{ path = '{checkout}', default-features = false }}
        build-dependencies.ashlar = {{ path = '{checkout}', default-features = false, features = ['shader-compiler'] }}
        {profiles}"
    );
    let lock = fs::read_to_string("Cargo.lock").unwrap();
    let files = [("Cargo.toml", &*manifest), ("Cargo.lock", &lock), ("build.rs", BUILD_SCRIPT)];
    for (name, text) in files.into_iter().chain([("src/main.rs", PROGRAM), ("shaders/halves.frag", SHADER)]) {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
    }
    let cargo = |line: &str| {
        let mut command = Command::new(env!("CARGO"));
        command.args(line.split(' ')).arg("--offline").current_dir(&folder).env("XDG_CACHE_HOME", folder.path());
        let output =
            command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };

    let tree = cargo("tree --prefix=none");
    let has = |name: &str| tree.lines().any(|line| line.starts_with(&format!("{name} v")));
    assert!(has("ash") && !["winit", "egui", "clap", "indicatif", "gltf", "tobj"].into_iter().any(has), "{tree}");
    assert_eq!(cargo("run"), "Rgba8([[255, 0, 0, 255], [0, 0, 255, 255]])");
}

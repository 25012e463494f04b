//! Edits the GLSL in a copy of the project, and shows that the library then no longer builds.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        fs::create_dir_all(to).unwrap();
        fs::read_dir(from)
            .unwrap()
            .map(Result::unwrap)
            .for_each(|entry| copy(&entry.path(), &to.join(entry.file_name())));
    } else {
        fs::copy(from, to).unwrap();
    }
}

struct Project(PathBuf);

impl Project {
    fn copied() -> Self {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("shader-build");
        _ = fs::remove_dir_all(&root);
        fs::create_dir_all(&root).unwrap();
        let names = fs::read_dir(".").unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        for name in names.filter(|name| name != "target" && name != "fuzz" && !name.starts_with('.')) {
            copy(Path::new(&name), &root.join(&name));
        }
        // Another version keeps the copy's artefacts apart from the project's.
        let manifest = fs::read_to_string("Cargo.toml").unwrap().replacen(env!("CARGO_PKG_VERSION"), "0.0.0", 1);
        fs::write(root.join("Cargo.toml"), manifest + "\n[workspace]\n").unwrap();
        Self(root)
    }

    /// The errors of building the library, which reuses the project's compiled dependencies.
    fn errors(&self) -> Option<String> {
        let output = Command::new(env!("CARGO"))
            .args(["check", "--lib", "--offline", "--quiet", "--color=never", "--target-dir"])
            .arg(Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap())
            .current_dir(&self.0)
            .output()
            .unwrap();
        (!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into_owned())
    }

    /// The errors with each `(file, from, to)` replacement made in the shaders.
    fn errors_after(&self, edits: &[(&str, &str, &str)]) -> String {
        for (file, from, to) in edits {
            let path = self.0.join("shaders-glsl").join(file);
            let source = fs::read_to_string(&path).unwrap();
            assert!(source.contains(from), "{file} no longer has {from}");
            fs::write(path, source.replacen(from, to, 1)).unwrap();
        }
        let errors = self.errors().expect("the build should fail");
        copy(Path::new("shaders-glsl"), &self.0.join("shaders-glsl"));
        errors
    }
}

#[test]
fn a_mismatch_between_glsl_and_rust_fails_the_build() {
    let project = Project::copied();
    assert_eq!(project.errors(), None);

    let errors = project.errors_after(&[
        ("include/geometry/instance.glsl", "uint material;", "uint material; vec4 tint;"),
        ("lighting/skybox/skybox.frag", "vec3 ray_per_row;", "vec3 ray_per_row; float blur;"),
        (
            "lighting/ibl/downsample_cube.comp",
            "void main",
            "layout(set = 1, binding = 9) uniform sampler2D extra;\nvoid main",
        ),
        ("lighting/ibl/prefilter.comp", "uint sample_count;", "int sample_count;"),
        ("lighting/ibl/prefilter.comp", "void main", "#pragma variant warp_drive\nvoid main"),
    ]);
    assert!(errors.contains("no field `warp_drive`"), "{errors}");
    for expected in
        ["missing field `tint`", "missing field `blur`", "missing field `extra`", "expected `i32`, found `u32`"]
    {
        assert!(errors.contains(expected), "{expected} is not in {errors}");
    }

    let errors =
        project.errors_after(&[("lighting/skybox/skybox.frag", "vec3 corner_ray;", "float first; vec3 corner_ray;")]);
    assert!(errors.contains("skybox.frag: SkyboxPush.corner_ray is at offset 16, not 4"), "{errors}");

    let errors = project.errors_after(&[("tests/read_texture_array.frag", "set = 2", "set = 1")]);
    assert!(errors.contains("textures is runtime-sized, so it must hold samplers and be the last"), "{errors}");

    let errors = project.errors_after(&[("include/common.glsl", "\n", "\nnot GLSL;\n")]);
    assert!(errors.contains("include/common.glsl:2: error"), "{errors}");
}

//! Holds the library's modules to the layers that `docs/architecture.md` describes.

use std::fs;
use std::path::{Path, PathBuf};

/// Each module, and all that it may use. `error` only gathers the other modules' errors.
const LAYERS: &[(&str, &str)] = &[
    ("math", ""),
    ("geometry", "math"),
    ("texture", "math"),
    ("spirv", ""),
    ("scene", "math geometry texture spirv"),
    ("import", "math geometry texture scene"),
    ("export", "math geometry texture scene"),
    ("gpu", ""),
    ("graph", "gpu"),
    ("shaders", "scene gpu graph"),
    ("gpu_scene", "math geometry texture spirv scene gpu graph shaders error"),
    ("visibility", "math geometry scene gpu_scene"),
    ("simulation", "math geometry scene gpu graph shaders error gpu_scene"),
    ("passes", "math geometry texture spirv scene gpu graph shaders error gpu_scene visibility simulation"),
    ("frame", "math scene gpu graph error gpu_scene visibility simulation passes"),
    ("output", "math geometry texture spirv scene gpu graph shaders error gpu_scene visibility passes frame"),
    ("window", "math scene gpu error output"),
    ("error", "geometry texture spirv scene import export gpu window"),
];
const WITHOUT_VULKAN: [&str; 7] = ["spirv", "math", "geometry", "texture", "scene", "import", "export"];
const WITH_UNSAFE: [&str; 2] = ["renderer/gpu/", "renderer/output/host.rs"];

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// What the file at `path`, relative to the project, does that it may not.
fn violations(path: &Path, source: &str) -> Vec<String> {
    let code: String = source.lines().flat_map(|line| [line.split("//").next().unwrap(), "\n"]).collect();
    let module = path.iter().nth(1).unwrap().to_str().unwrap().trim_end_matches(".rs");
    // These are clients of the whole library.
    if matches!(module, "c" | "fault_tests") {
        return Vec::new();
    }
    let Some((_, allowed)) = LAYERS.iter().find(|(name, _)| *name == module) else {
        return vec![format!("{module} has no layer")];
    };
    let first_word = |text: &str| text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap().to_owned();
    // Enough `super`s reach the crate's root as well.
    let depth = path.iter().count() - 1 - usize::from(path.ends_with("mod.rs"));
    let library_code = code.split("#[cfg(test)]").next().unwrap();
    let to_root = "super::".repeat(depth);
    let used = code.split("crate::").skip(1).chain(library_code.split(&to_root).skip(1)).map(first_word);

    let is_allowed = |used: &String| used == module || allowed.split_whitespace().any(|name| name == used);
    let mut found: Vec<_> = used.filter(|used| !is_allowed(used)).map(|used| format!("uses crate::{used}")).collect();
    let words = || code.split(|c: char| !c.is_alphanumeric() && c != '_');
    if WITHOUT_VULKAN.contains(&module) && words().any(|word| matches!(word, "ash" | "gpu_allocator" | "winit")) {
        found.push("uses Vulkan or a window".into());
    }
    if words().any(|word| word == "unsafe") && !WITH_UNSAFE.iter().any(|place| path.starts_with(place)) {
        found.push("has unsafe code".into());
    }
    found
}

#[test]
fn every_module_keeps_to_its_layer() {
    let files = rust_files(Path::new("renderer"));
    assert!(files.len() > LAYERS.len());
    for path in files.iter().filter(|path| !path.ends_with("lib.rs")) {
        assert_eq!(violations(path, &fs::read_to_string(path).unwrap()), [""; 0], "in {}", path.display());
    }
}

#[test]
fn each_way_around_the_layers_is_seen() {
    let breaches =
        ["use crate::gpu::Device;", "use crate::{Gpu};", "super::super::graph::x()", "use ash::vk;", "unsafe {}"];
    for source in breaches {
        assert_eq!(violations(Path::new("renderer/scene/node.rs"), source).len(), 1, "{source}");
    }
    assert_eq!(violations(Path::new("renderer/scene/node.rs"), "use crate::math::Bounds; // not crate::gpu"), [""; 0]);
}

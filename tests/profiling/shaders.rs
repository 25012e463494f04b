//! `ashlar shaders`, against the GLSL in the checkout.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::programs::{ashlar, folder_with_model};
use crate::{items, names, printed_json};

/// The fragment and compute shaders under `folder`, but for those of the unit tests.
fn programs_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let programs_of = |path: PathBuf| match path.extension().and_then(|it| it.to_str()) {
        None if path.is_dir() && !path.ends_with("tests") => programs_under(&path),
        Some("frag" | "comp") => vec![path],
        _ => Vec::new(),
    };
    entries.flat_map(programs_of).collect()
}

/// The specialisation constants that a file declares or includes.
fn constants_of(file: &Path) -> Vec<String> {
    let of_line = |line: &str| match line.strip_prefix("#include ") {
        Some(name) if name.starts_with('<') => {
            constants_of(&Path::new("shaders-glsl/include").join(name.trim_matches(['<', '>'])))
        }
        Some(name) => constants_of(&file.with_file_name(name.trim_matches('"'))),
        None if line.starts_with("layout(constant_id") => {
            vec![line.split_once(" const ").unwrap().1.split(' ').nth(1).unwrap().to_lowercase()]
        }
        None => Vec::new(),
    };
    fs::read_to_string(file).unwrap().lines().flat_map(of_line).collect()
}

/// A pipeline's name is its program's, and then each constant that is not zero, as `name` or `name=value`.
fn words(name: &str) -> Vec<&str> {
    name.split([' ', ':', '[', ']']).collect()
}

/// Every program must be listed, and each constant of a compute program must be set in one of its pipelines.
fn expect_every_program_and_compute_feature(list: &Value) {
    let pipelines: Vec<_> = names(list).into_iter().map(words).collect();
    let mut missing = Vec::new();
    for file in programs_under(Path::new("shaders-glsl")) {
        let program = file.file_stem().unwrap().to_str().unwrap();
        let built = || pipelines.iter().filter(|words| words[0] == program).flatten();
        if built().next().is_none() {
            missing.push(program.to_owned());
        } else if file.extension().unwrap() == "comp" {
            // The map slots' constants count as one feature, since each turns on the same code.
            let feature = |name: &str| if name.ends_with("_map") { "maps".to_owned() } else { name.to_owned() };
            let is_unset =
                |constant: &String| built().all(|word| word.split('=').next().map(feature) != Some(feature(constant)));
            missing.extend(constants_of(&file).into_iter().filter(is_unset).map(|it| format!("{program} with {it}")));
        }
    }
    assert!(missing.is_empty(), "no scene of `ashlar shaders` reaches {missing:#?}");

    for skinning in ["skinning", "skinning=2", "skinning=3"] {
        let largest = ["deform", skinning, "is_morphed", "has_normals", "has_tangents"];
        assert!(pipelines.iter().any(|words| largest.iter().all(|word| words.contains(word))), "no {largest:?}");
    }
}

#[test]
fn the_list_has_every_program_and_every_compute_feature() {
    let list = printed_json(&mut ashlar(&folder_with_model(), "shaders --json --validate"));
    expect_every_program_and_compute_feature(&list);
    let standard = items(&list).find(|it| it["name"].as_str().unwrap().contains("standard textured")).unwrap();
    assert!(standard.get("vgprs").is_some() && standard.get("spills").is_some());
    assert_ne!(items(&standard["bindings"]).len(), 0);
}

/// AMD's driver, which comes with Mesa, compiles for a device that is not there.
#[test]
fn no_pipeline_spills_on_amds_compiler() {
    let drivers = fs::read_dir("/usr/share/vulkan/icd.d").unwrap().map(|file| file.unwrap().path());
    let radv = drivers.filter(|path| path.to_string_lossy().contains("radeon_icd")).max().unwrap();
    let folder = folder_with_model();
    let mut command = ashlar(&folder, "shaders --json");
    command.env("VK_ICD_FILENAMES", &radv).env("VK_DRIVER_FILES", &radv).env("RADV_FORCE_FAMILY", "navi21");
    let list = printed_json(&mut command);
    expect_every_program_and_compute_feature(&list);
    for pipeline in items(&list) {
        let name = pipeline["name"].as_str().unwrap();
        // The path tracer with every feature at once is the one known exception.
        let is_largest_tracer = name.starts_with("trace_paths") && words(name).contains(&"has_iridescence");
        let max_spills = if is_largest_tracer { 16 } else { 0 };
        assert!(pipeline["spills"].as_u64().unwrap() <= max_spills, "{pipeline}");
        assert!(!name.contains("standard textured") || pipeline["vgprs"].as_u64().unwrap() <= 96, "{pipeline}");
    }
}

//! The command line, its JSON, the C header and the shader includes.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::programs::{ashlar, folder_with_model};
use crate::{check_listing, in_checkout};

fn printed(folder: &TempDir, line: &str) -> String {
    let output = ashlar(folder, line).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn no_command_flag_or_choice_is_gone() {
    let (folder, mut entries) = (TempDir::new().unwrap(), Vec::new());
    let overview = printed(&folder, "-h");
    let commands = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    for command in commands.map_while(|line| line.split_whitespace().next()).filter(|&it| it != "help") {
        let mut subject = command.to_owned();
        entries.push(subject.clone());
        for line in printed(&folder, &format!("{command} -h")).lines().map(str::trim) {
            if line.starts_with('-') {
                let form = line.split("  ").next().unwrap();
                // The name of a value is no promise, unless it lists the choices.
                let (names, value) = form.split_once(" <").unwrap_or((form, ""));
                for name in names.split(", ") {
                    subject = format!("{command} {name}");
                    entries.push(if value.is_empty() { subject.clone() } else { format!("{subject} VALUE") });
                }
                let words = value.trim_end_matches(['>', '.']).split('|');
                entries
                    .extend(words.filter(|it| it.starts_with(char::is_lowercase)).map(|it| format!("{subject} {it}")));
            }
            let choices = line.split_once("[possible values: ").and_then(|(_, rest)| rest.split(']').next());
            entries.extend(choices.into_iter().flat_map(|it| it.split(", ")).map(|it| format!("{subject} {it}")));
        }
    }
    check_listing("flags.txt", entries);
}

#[test]
fn shells_get_completions() {
    let folder = TempDir::new().unwrap();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(printed(&folder, &format!("completions {shell}")).contains("shadow-distance"), "{shell}");
    }
}

fn add_fields(path: String, value: &Value, entries: &mut Vec<String>) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| add_fields(format!("{path}[]"), item, entries)),
        // The purposes of memory are data.
        Value::Object(fields) if !path.ends_with(".memory") => {
            fields.iter().for_each(|(name, field)| add_fields(format!("{path}.{name}"), field, entries));
        }
        _ => {}
    }
    entries.push(path);
}

#[test]
fn no_json_field_is_gone() {
    let (folder, mut entries) = (folder_with_model(), Vec::new());
    for line in ["info model.gltf", "bench model.gltf --size 16x16 --frames 1", "shaders"] {
        let value = serde_json::from_str(&printed(&folder, &format!("{line} --json"))).unwrap();
        add_fields(line.split(' ').next().unwrap().into(), &value, &mut entries);
    }
    check_listing("json.txt", entries);
}

/// A struct is one entry, since a new field would break the programs that are already compiled.
#[test]
fn no_declaration_of_the_c_header_is_gone() {
    let (mut entries, mut statement) = (Vec::new(), Vec::new());
    let header = fs::read_to_string(in_checkout("c/ashlar.h")).unwrap();
    for line in header.lines().filter(|line| !line.trim_start().starts_with(['/', '*'])) {
        if line.starts_with("#define ASHLAR_") || line.starts_with("  ASHLAR_") {
            entries.push(line.trim().into());
        } else if !statement.is_empty() || line.starts_with("typedef") || line.contains("ashlar_") {
            statement.push(line.trim());
            if line.ends_with(");") || line.ends_with(';') && !line.starts_with(' ') {
                entries.push(std::mem::take(&mut statement).join(" "));
            }
        }
    }
    check_listing("c.txt", entries);
}

#[test]
fn the_includes_have_their_names_and_take_no_others() {
    let folder = TempDir::new().unwrap();
    ashlar::build::compile_shaders(in_checkout("api"), &folder).unwrap();
    let spirv = fs::read(folder.path().join("includes.frag.spv")).unwrap();
    ashlar::Shader::from_spirv("includes", &[&spirv]).unwrap();
}

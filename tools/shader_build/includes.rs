//! The includes that users' shaders get.
//!
//! GLSL has one namespace. So each include is written as a single file, in which every global name
//! that is not promised begins with `ashlar_`. No name of a user's can then clash with a later one of ours.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::Result;
use super::compile::{read, write};

const FILES: [&str; 3] = ["frame.glsl", "material.glsl", "noise.glsl"];
const PUBLIC_NAMES: &str = "main view offset_from_eye direction_to_eye
    Fragment Look surface parameter custom_color custom_data
    Octaves noise_random noise_value noise_gradient noise_simplex noise_fractal noise_ridged noise_curl";

/// Writes them into a folder under `output`, which it returns, and lists them in `includes.rs`.
pub fn export(root: &Path, output: &Path) -> Result<PathBuf> {
    let (ours, folder) = (root.join("include"), output.join("includes"));
    fs::create_dir_all(&folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let texts = FILES.iter().map(|name| flattened(&ours.join(name), &ours)).collect::<Result<Vec<_>>>()?;
    let mut private: BTreeSet<_> = texts.iter().flat_map(|text| global_names(text)).collect();
    private.retain(|name| !name.starts_with("ASHLAR_") && !PUBLIC_NAMES.split_whitespace().any(|it| it == *name));

    let mut list = String::new();
    for (name, text) in FILES.iter().zip(&texts) {
        let prefixed = |token| [if private.contains(token) { "ashlar_" } else { "" }, token];
        write(&folder.join(name), tokens(text).flat_map(prefixed).collect::<String>())?;
        list += &format!("({name:?}, include_str!({:?})),\n", folder.join(name));
    }
    write(&output.join("includes.rs"), format!("[{list}]"))?;
    Ok(folder)
}

/// The text of `file` without its comments, and with each `#include` replaced by what it names.
fn flattened(file: &Path, includes: &Path) -> Result<String> {
    let mut text = String::new();
    for line in read(file)?.lines().map(|line| line.split("//").next().unwrap_or(line).trim_end()) {
        match line.strip_prefix("#include ").map(|name| (name.starts_with('<'), name.trim_matches(['<', '>', '"']))) {
            Some((true, name)) => text += &flattened(&includes.join(name), includes)?,
            Some((false, name)) => text += &flattened(&file.with_file_name(name), includes)?,
            None if line.is_empty() => {}
            None => text.extend([line, "\n"]),
        }
    }
    Ok(text)
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Words, and all other characters singly.
fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let token;
        (token, text) = text.split_at(text.find(|it| !is_word(it)).unwrap_or(text.len()).max(first.len_utf8()));
        Some(token)
    })
}

/// Macros, and what is declared outside all brackets. The members of a block without a name count too.
fn global_names(text: &str) -> Vec<&str> {
    let (directives, code): (Vec<_>, Vec<_>) = text.lines().partition(|line| line.starts_with('#'));
    let mut names: Vec<_> = directives.iter().filter_map(|it| tokens(it.strip_prefix("#define ")?).next()).collect();
    let code = code.into_iter().flat_map(tokens).filter(|token| !token.trim().is_empty());
    let code: Vec<_> = [";"; 2].into_iter().chain(code).collect();
    // For each open bracket, whether what is declared in it is local.
    let mut hides = Vec::new();
    for (index, window) in code.array_windows().enumerate() {
        let &[before, token, after] = window;
        let follows_type = before.starts_with(is_word) || matches!((before, after), ("," | "]", _) | ("}", ";"));
        let is_declared = token.starts_with(char::is_alphabetic) && follows_type && "(=;[{,".contains(after);
        if is_declared && token != "layout" && !hides.contains(&true) {
            names.push(token);
        }
        match after {
            "{" if matches!(before, "uniform" | "buffer") => {
                hides.push(code[index..].iter().skip_while(|it| **it != "}").nth(1) != Some(&";"));
            }
            "{" | "(" | "[" => hides.push(true),
            "}" | ")" | "]" => _ = hides.pop(),
            _ => {}
        }
    }
    names
}

//! Finds and reads the MTL files that define a model's materials.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::normalize::Metadata;
use super::statement::{name, number_words, statements, without_comment};
use crate::import::support::text::number;
use crate::import::support::{Load, Warnings, files, text};

/// A file name on a line of several is taken to have at most this many words.
const MAX_WORDS: usize = 16;

/// One `newmtl` and what follows it.
#[derive(Clone)]
pub struct Definition {
    /// Keywords that tobj has no field for are in `unknown_param`, in lower case.
    pub values: tobj::Material,
    /// Where to look for its images: beside the library, then beside the model.
    pub folders: [PathBuf; 2],
    /// Blender gives some keywords meanings of its own.
    pub is_from_blender: bool,
}

/// Returns a definition for each material name in `metadata`, or `None` if it is undefined or unused.
pub fn find_definitions(load: &Load, metadata: &Metadata, warnings: &mut Warnings) -> Vec<Option<Definition>> {
    let folder = files::folder_of(load.path);
    let mut libraries = Vec::new();
    for library in metadata.libraries.iter().flat_map(|line| locate_libraries(load, line, warnings)) {
        if !libraries.contains(&library) {
            libraries.push(library);
        }
    }
    // Renaming a model and its library leaves the old name inside.
    if libraries.is_empty() && metadata.materials.list.len() > 1 {
        let namesake = load.path.with_extension("mtl");
        libraries.extend(namesake.file_name().and_then(|name| load.locate(folder, &name.to_string_lossy())));
    }

    let definitions: Vec<_> = libraries.iter().flat_map(|library| read(library, load, warnings)).collect();
    // The order is reversed, so that the first definition of a name wins, as the specification has it.
    let by_name = |key: fn(&str) -> String| -> FxHashMap<_, _> {
        definitions.iter().rev().map(|definition| (key(&definition.values.name), definition)).collect()
    };
    let loosely = |name: &str| name.to_lowercase().split_whitespace().collect::<Vec<_>>().join("_");
    let (exact, loose) = (by_name(str::to_owned), by_name(loosely));

    let mut found = vec![None; metadata.materials.list.len()];
    let mut is_used = vec![false; found.len()];
    metadata.runs.iter().for_each(|run| is_used[run.state.material] = true);
    for (index, name) in metadata.materials.list.iter().enumerate().skip(1).filter(|(index, _)| is_used[*index]) {
        let definition =
            exact.get(name).or_else(|| loose.get(&loosely(name))).or_else(|| exact.get(without_comment(name)));
        found[index] = definition.copied().cloned();
        if definition.is_none() {
            warnings.add(format_args!("material '{name}' is not defined, and is drawn plain"));
        }
    }
    found
}

/// Spaces both separate names and occur in them, so the longest run of words that names a file wins.
fn locate_libraries(load: &Load, line: &str, warnings: &mut Warnings) -> Vec<PathBuf> {
    let folder = files::folder_of(load.path);
    if let Some(whole) = load.locate(folder, line) {
        return vec![whole];
    }
    let line = without_comment(line).replace("\\ ", " ").replace('"', " ");
    let words: Vec<_> = line.split_whitespace().collect();
    let (mut rest, mut found) = (&words[..], Vec::new());
    while !rest.is_empty() {
        // A name ends at the latest with the extension.
        let is_last_word = |word: &&str| word.to_lowercase().ends_with(".mtl");
        let longest =
            rest.iter().take(MAX_WORDS).position(is_last_word).map_or(rest.len().min(MAX_WORDS), |last| last + 1);
        let file = (1..=longest).rev().find_map(|count| Some((count, load.locate(folder, &rest[..count].join(" "))?)));
        if file.is_none() {
            warnings.add(format_args!("the material library '{}' is missing", rest[..longest].join(" ")));
        }
        rest = &rest[file.as_ref().map_or(longest, |(count, _)| *count)..];
        found.extend(file.map(|(_, path)| path));
    }
    found
}

/// Reads one library. If it is damaged, only its materials are lost.
fn read(library: &Path, load: &Load, warnings: &mut Warnings) -> Vec<Definition> {
    let mut own_warnings = Warnings::default();
    let parsed = load.read(library).and_then(|bytes| {
        let text = text::decode(&bytes);
        let plain = normalize(&text, &mut own_warnings);
        let (materials, _) = tobj::load_mtl_buf(&mut plain.as_bytes()).map_err(|fault| fault.to_string())?;
        Ok((materials, text.starts_with("# Blender")))
    });
    let (materials, is_from_blender) = parsed.inspect_err(|cause| own_warnings.add(cause)).unwrap_or_default();
    warnings.add_within(own_warnings, || library.file_name().unwrap_or_default().display());
    let folders = [library, load.path].map(|file| files::folder_of(file).into());
    materials.into_iter().map(|values| Definition { values, folders: folders.clone(), is_from_blender }).collect()
}

/// Rewrites a library so that tobj neither refuses nor misreads it.
fn normalize(text: &str, warnings: &mut Warnings) -> String {
    let mut plain = String::new();
    for statement in statements(text) {
        let (keyword, rest) = statement.split();
        let numbers = |spelling: &str, count: usize| {
            let words = number_words(rest).filter(|word| !matches!(*word, "-halo" | "xyz"));
            let values: Vec<_> = words.map_while(number).take(count).collect();
            // One number stands for a grey.
            let value = |place| values.get(place).or(values.first()).filter(|value| value.is_finite());
            (0..count).try_fold(spelling.to_owned(), |line, place| Some(format!("{line} {:e}", value(place)?)))
        };
        let line = match &*keyword {
            "newmtl" => {
                Some(format!("newmtl {}", Some(name(rest)).filter(|name| !name.is_empty()).unwrap_or("(nameless)")))
            }
            "kd" => numbers("Kd", 3),
            "ks" => numbers("Ks", 3),
            "ke" => numbers("Ke", 3),
            "ns" => numbers("Ns", 1),
            "ni" => numbers("Ni", 1),
            "d" | "tr" | "pr" | "pm" => numbers(&keyword, 1),
            "illum" => number_words(rest).next().and_then(number).map(|model| format!("illum {}", model as u8)),
            _ if rest.is_empty() => continue,
            "map_kd" => Some(format!("map_Kd {rest}")),
            "map_ks" => Some(format!("map_Ks {rest}")),
            "map_norm" | "map_normal" | "map_kn" => Some(format!("norm {rest}")),
            "map_refl" => Some(format!("refl {rest}")),
            _ => Some(format!("{keyword} {rest}")),
        };
        match line {
            Some(line) => plain.extend([&line, "\n"]),
            None => warnings
                .add(format_args!("line {}: '{rest}' is not a value for {keyword}, and was ignored", statement.line)),
        }
    }
    plain
}

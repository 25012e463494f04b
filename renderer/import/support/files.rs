//! Finds the files that a model names. Every such file is opened through here.

use std::path::{Path, PathBuf};

/// Where people put a model's images when they pack it up.
const TEXTURE_FOLDERS: [&str; 4] = ["textures", "texture", "maps", "images"];

/// The folder that holds `file`.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a model in `folder` means by `written`, which may be a path on its author's
/// computer: with backslashes, in another case, or under folders that did not come along.
/// Pipes and devices are never found.
pub fn locate(folder: &Path, written: &str) -> Option<PathBuf> {
    let portable = written.replace('\\', "/");
    // A path that begins with two slashes would make Windows call another computer.
    if !portable.starts_with("//")
        && let Some(exact) = [written, &portable].into_iter().map(|path| folder.join(path)).find(|path| path.is_file())
    {
        return Some(exact);
    }
    let names: Vec<_> = portable.split('/').filter(|name| !matches!(*name, "" | ".")).collect();
    let file_name = *names.last()?;
    let tails = (0..names.len()).map(|first| descend(folder, &names[first..]));
    let usual_places = TEXTURE_FOLDERS.iter().map(|subfolder| descend(folder, &[subfolder, file_name]));
    tails.chain(usual_places).flatten().find(|path| path.is_file())
}

/// Follows `names` down from `folder`, whatever their case.
fn descend(folder: &Path, names: &[&str]) -> Option<PathBuf> {
    names.iter().try_fold(folder.to_path_buf(), |folder, name| {
        Some(folder.join(name)).filter(|exact| exact.exists()).or_else(|| {
            let name = name.to_lowercase();
            let entries = folder.read_dir().ok()?.flatten();
            entries
                .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == name)
                .map(|entry| entry.path())
                .min()
        })
    })
}

/// The contents of a file that [`locate`] found.
pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    std::fs::read(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))
}

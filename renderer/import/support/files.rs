//! Finds the files that a model names. Every such file is opened through here.

use std::path::{Path, PathBuf};

use super::{Load, Within};

/// Where people put a model's images when they pack it up.
const TEXTURE_FOLDERS: [&str; 4] = ["textures", "texture", "maps", "images"];

/// The folder that holds `file`.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Load<'_> {
    /// The file that a model or library in `folder` means by `written`, which may be a path on its
    /// author's computer: with backslashes, in another case, or under folders that did not come
    /// along. Pipes and devices are never found.
    ///
    /// A file that may be read is preferred. If the only match may not be read, [`Self::read`] reports that.
    pub fn locate(&self, folder: &Path, written: &str) -> Option<PathBuf> {
        let portable = written.replace('\\', "/");
        // A path that begins with two slashes would make Windows call another computer.
        let exact = [written, &portable].map(|path| (!portable.starts_with("//")).then(|| folder.join(path)));
        let exact = exact.into_iter().flatten().find(|path| path.is_file());
        let searched = || {
            let names: Vec<_> = portable.split('/').filter(|name| !matches!(*name, "" | ".")).collect();
            let file_name = *names.last()?;
            let tails = (0..names.len()).map(|first| self.descend(folder, &names[first..]));
            let usual_places = TEXTURE_FOLDERS.iter().map(|subfolder| self.descend(folder, &[subfolder, file_name]));
            tails.chain(usual_places).flatten().find(|path| path.is_file() && self.may_read(path))
        };
        exact.clone().filter(|path| self.may_read(path)).or_else(searched).or(exact)
    }

    /// The contents of a file that [`Self::locate`] found.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        if !self.may_read(path) {
            let remedy = "allow that with --outside-files or LoadOptions::outside_files";
            return Err(format!("{} is outside the model's folder ({remedy})", path.display()));
        }
        let place = || format!("cannot read {}", path.display());
        self.check_file_size(path.metadata().within(place)?.len()).within(place)?;
        std::fs::read(path).within(place)
    }

    /// Symbolic links are resolved first, since an archive can hold one that points anywhere.
    fn may_read(&self, path: &Path) -> bool {
        self.options.outside_files || path.canonicalize().is_ok_and(|real| real.starts_with(&self.root))
    }

    /// Follows `names` down from `folder`, whatever their case.
    fn descend(&self, folder: &Path, names: &[&str]) -> Option<PathBuf> {
        names.iter().try_fold(folder.to_path_buf(), |folder, name| {
            Some(folder.join(name)).filter(|exact| exact.exists()).or_else(|| {
                let name = name.to_lowercase();
                let entries = self.may_read(&folder).then(|| folder.read_dir())?.ok()?.flatten();
                entries
                    .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == name)
                    .map(|entry| entry.path())
                    .min()
            })
        })
    }
}

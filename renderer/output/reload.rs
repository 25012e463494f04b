//! Hot reloading of Ashlar's own GLSL.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::Renderer;
use crate::error::Result;
use crate::gpu::Program;
use crate::gpu_scene::user_programs::replacement_modules;
use crate::shaders::PROGRAMS;
use crate::spirv::{CompileMode, Compiler, Shader, ShaderError, Stage, files_under};

/// The GLSL as it was when last looked at.
pub(super) struct Sources {
    root: PathBuf,
    modified: BTreeMap<PathBuf, SystemTime>,
    /// These are the edited files whose programs have not all compiled yet.
    dirty: BTreeSet<PathBuf>,
}

impl Default for Sources {
    fn default() -> Self {
        let checkout = concat!(env!("CARGO_MANIFEST_DIR"), "/shaders-glsl");
        let root = PathBuf::from(std::env::var_os("ASHLAR_SHADERS").unwrap_or(checkout.into()));
        let root = root.canonicalize().unwrap_or(root);
        Self { modified: modification_times(&root), root, dirty: BTreeSet::new() }
    }
}

impl Renderer {
    /// Recompiles the GLSL files that were saved since the last call, and returns whether there were any. They are
    /// those of the checkout, or of the folder in `ASHLAR_SHADERS`.
    ///
    /// An error names the file and the line, and the last good shaders stay. So they do if an edit
    /// changes a binding, which needs a rebuild. A reload waits for the device, and restarts simulations.
    #[doc(alias = "hot reload")]
    pub fn reload_shaders(&mut self) -> Result<bool> {
        let Sources { root, modified, dirty } = &mut self.sources;
        let before = std::mem::replace(modified, modification_times(root));
        if before == *modified {
            return Ok(false);
        }
        dirty.extend(modified.iter().filter(|&(file, time)| before.get(file) != Some(time)).map(|it| it.0.clone()));
        let is_edited =
            |program: &&&Program| program.sources.iter().any(|file| !include_closure(root, file).is_disjoint(dirty));
        let compile = |&program: &&'static Program| Ok((program, compiled(root, program)?));
        let replacements = PROGRAMS.iter().filter(is_edited).map(compile).collect::<Result<Vec<_>, ShaderError>>()?;
        dirty.clear();

        self.finish()?;
        // What the old shaders drew into caches goes too.
        self.recorder.forget_scene();
        self.gpu.device.replace_modules(replacements)?;
        Ok(true)
    }
}

fn compiled(root: &Path, program: &'static Program) -> Result<crate::gpu::Modules, ShaderError> {
    let blame = |cause| ShaderError { name: program.name.into(), cause };
    let compiler = Compiler::new(root.join("include")).map_err(blame)?;
    let module = |file: PathBuf| {
        compiler.compile(&file, Stage::of(&file).unwrap_or(Stage::Fragment), CompileMode::Reload, program.capabilities)
    };
    let modules =
        program.sources.iter().map(|file| module(root.join(file))).collect::<Result<Vec<_>, _>>().map_err(blame)?;
    replacement_modules(
        program,
        Shader::from_spirv(program.name, &modules.iter().map(Vec::as_slice).collect::<Vec<_>>())?,
    )
}

fn modification_times(root: &Path) -> BTreeMap<PathBuf, SystemTime> {
    let files = files_under(root).unwrap_or_default().into_iter();
    files.filter_map(|file| Some((file.clone(), file.metadata().ok()?.modified().ok()?))).collect()
}

/// Returns a shader's file, and all that it includes transitively.
fn include_closure(root: &Path, file: &str) -> BTreeSet<PathBuf> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![root.join(file)]);
    while let Some(file) = pending.pop() {
        let Some(file) = file.canonicalize().ok().filter(|file| found.insert(file.clone())) else { continue };
        for name in
            std::fs::read_to_string(&file).unwrap_or_default().lines().filter_map(|line| line.strip_prefix("#include"))
        {
            let bare = name.trim().trim_matches(['"', '<', '>']);
            pending.push(if name.contains('<') { root.join("include").join(bare) } else { file.with_file_name(bare) });
        }
    }
    found
}

//! GLSL to SPIR-V and Rust, at build time.
//!
//! The files that share a stem are one program. A fragment shader alone gets the vertex shader
//! that covers the screen. Those in `tests/` are built into the library's unit tests alone.

mod compile;
mod generate;
mod interface;
mod reflect;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use compile::{Compiler, Stage};
use interface::Interface;

type Result<T> = std::result::Result<T, String>;

const FULLSCREEN_VERTEX_SHADER: &str = "include/fullscreen.vert";

/// The stages of one pipeline.
struct Program {
    name: String,
    /// Each stage, and the file with its SPIR-V.
    modules: Vec<(Stage, PathBuf)>,
    interface: Interface,
    is_for_tests: bool,
}

/// Compiles every shader under `root`, and writes the SPIR-V and `shaders.rs` into `output`.
pub fn build(root: &Path, output: &Path) -> Result<()> {
    let compiler = Compiler::new(root.join("include"))?;
    let mut programs = Vec::new();
    for (name, mut sources) in find_programs(root)? {
        if sources.keys().eq([&Stage::Fragment]) {
            sources.insert(Stage::Vertex, root.join(FULLSCREEN_VERTEX_SHADER));
        }
        let is_for_tests = sources.values().any(|source| source.starts_with(root.join("tests")));
        let mut program = Program { name, modules: Vec::new(), interface: Interface::default(), is_for_tests };
        for (stage, source) in sources {
            // The optimiser strips names and unused bindings, so reflection reads a plain build.
            let plain = compiler.compile(&source, stage, false)?;
            reflect::reflect(&plain, stage, &mut program.interface)
                .map_err(|cause| format!("{}: {cause}", source.display()))?;
            let file = output.join(format!("{}.{stage:?}.spv", program.name));
            write(&file, compiler.compile(&source, stage, true)?)?;
            program.modules.push((stage, file));
        }
        programs.push(program);
    }
    write(&output.join("shaders.rs"), generate::generate(&programs)?)
}

fn find_programs(root: &Path) -> Result<BTreeMap<String, BTreeMap<Stage, PathBuf>>> {
    let mut programs = BTreeMap::<String, BTreeMap<Stage, PathBuf>>::new();
    for folder in entries(root)?.iter().filter(|path| path.is_dir() && !path.ends_with("include")) {
        for file in entries(folder)? {
            let (Some(stage), Some(stem)) = (Stage::of(&file), file.file_stem()) else { continue };
            let sources = programs.entry(stem.to_string_lossy().into_owned()).or_default();
            if let Some(twin) = sources.insert(stage, file.clone()) {
                return Err(format!("{} and {} have the same name", twin.display(), file.display()));
            }
        }
    }
    Ok(programs)
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    paths.map_err(|error| format!("{}: {error}", folder.display()))
}

fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    fs::write(path, contents).map_err(|error| format!("{}: {error}", path.display()))
}

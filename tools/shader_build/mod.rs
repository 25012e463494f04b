//! GLSL to SPIR-V and Rust, at build time.
//!
//! The files that share a stem are one program. A fragment shader alone gets the vertex shader
//! that covers the screen. Those in `tests/` are built into the library's unit tests alone.

#[path = "../../renderer/spirv/compile.rs"]
#[allow(dead_code, reason = "the library uses the rest")]
mod compile;
mod generate;
mod includes;
#[path = "../../renderer/spirv/interface.rs"]
#[allow(dead_code, reason = "the library uses the rest")]
mod interface;
#[path = "../../renderer/spirv/reflect.rs"]
mod reflect;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use compile::{Compiler, Finish, entries, files_under, write};
use interface::{Interface, Stage};

type Result<T> = std::result::Result<T, String>;

const FULLSCREEN_VERTEX_SHADER: &str = "include/fullscreen.vert";

/// The stages of one pipeline.
struct Program {
    name: String,
    /// Each stage, and the file with its SPIR-V.
    modules: Vec<(Stage, PathBuf)>,
    /// Each stage's GLSL, relative to the root.
    sources: Vec<PathBuf>,
    interface: Interface,
    is_for_tests: bool,
}

/// Compiles every shader under `root`, and writes the SPIR-V and `shaders.rs` into `output`.
pub fn build(root: &Path, output: &Path) -> Result<()> {
    let compiler = Compiler::new(root.join("include"))?;
    let finish =
        if std::env::var_os("CARGO_FEATURE_SHADER_DEBUG").is_some() { Finish::ForDebugging } else { Finish::Optimized };
    let mut programs = Vec::new();
    for (name, mut sources) in find_programs(root)? {
        if sources.keys().eq([&Stage::Fragment]) {
            sources.insert(Stage::Vertex, root.join(FULLSCREEN_VERTEX_SHADER));
        }
        let is_for_tests = sources.values().any(|source| source.starts_with(root.join("tests")));
        let mut program =
            Program { name, modules: Vec::new(), sources: Vec::new(), interface: Interface::default(), is_for_tests };
        for (stage, source) in sources {
            // The optimiser strips names and unused bindings, so reflection reads a plain build.
            let plain = compiler.compile(&source, stage, Finish::Plain)?;
            reflect::reflect(&plain, &mut program.interface)
                .map_err(|cause| format!("{}: {cause}", source.display()))?;
            let file = output.join(format!("{}.{stage:?}.spv", program.name));
            write(&file, compiler.compile(&source, stage, finish)?)?;
            program.sources.push(source.strip_prefix(root).unwrap_or(&source).into());
            program.modules.push((stage, file));
        }
        programs.push(program);
    }
    write(&output.join("shaders.rs"), generate::generate(&programs)?)
}

/// Exports the includes for users, and compiles the shaders under each of `folders` as their build scripts would.
pub fn build_as_a_user(root: &Path, folders: &[&str], output: &Path) -> Result<()> {
    let compiler = Compiler::new(includes::export(root, output)?)?;
    folders.iter().try_for_each(|folder| compiler.compile_folder(Path::new(folder), output))
}

fn find_programs(root: &Path) -> Result<BTreeMap<String, BTreeMap<Stage, PathBuf>>> {
    let mut programs = BTreeMap::<String, BTreeMap<Stage, PathBuf>>::new();
    for folder in entries(root)?.iter().filter(|path| path.is_dir() && !path.ends_with("include")) {
        for file in files_under(folder)? {
            let (Some(stage), Some(stem)) = (Stage::of(&file), file.file_stem()) else { continue };
            let sources = programs.entry(stem.to_string_lossy().into_owned()).or_default();
            if let Some(twin) = sources.insert(stage, file.clone()) {
                return Err(format!("{} and {} have the same name", twin.display(), file.display()));
            }
        }
    }
    Ok(programs)
}

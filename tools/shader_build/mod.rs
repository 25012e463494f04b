//! GLSL to SPIR-V and Rust, at build time.
//!
//! The files that share a stem are one program. A fragment shader alone gets the vertex shader
//! of a fullscreen triangle. Those in `tests/` are built into the library's unit tests alone.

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
mod variants;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use compile::{CompileMode, Compiler, entries, files_under, write};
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
    /// The capabilities that a variant is compiled for. A baseline program has none.
    capabilities: Vec<String>,
    /// The names of its drop-in variants, best first.
    variants: Vec<String>,
    /// Whether it is a variant with the baseline's interface, and so needs no Rust types of its own.
    is_drop_in: bool,
}

/// Compiles every shader under `root`, and writes the SPIR-V and `shaders.rs` into `output`.
pub fn build(root: &Path, output: &Path) -> Result<()> {
    let is_for_debugger = std::env::var_os("CARGO_FEATURE_SHADER_DEBUG").is_some();
    let mode = if is_for_debugger { CompileMode::Debug } else { CompileMode::Release };
    let builder = Builder { compiler: Compiler::new(root.join("include"))?, mode, root, output };
    let mut programs = Vec::new();
    for (name, mut sources) in find_programs(root)? {
        if sources.keys().eq([&Stage::Fragment]) {
            sources.insert(Stage::Vertex, root.join(FULLSCREEN_VERTEX_SHADER));
        }
        let mut baseline = builder.program(&name, &sources, Vec::new())?;
        for capabilities in variants::declared(sources.values())? {
            let mut variant = builder.program(&name, &sources, capabilities)?;
            variant.is_drop_in = variants::is_drop_in(&variant.interface, &baseline.interface);
            baseline.variants.extend(variant.is_drop_in.then(|| variant.name.clone()));
            programs.push(variant);
        }
        programs.push(baseline);
    }
    // Generated types that programs share are named after the first to use them, which must not be a variant.
    programs.sort_by_key(|program| !program.capabilities.is_empty());
    write(&output.join("shaders.rs"), generate::generate(&programs)?)
}

struct Builder<'a> {
    compiler: Compiler,
    mode: CompileMode,
    root: &'a Path,
    output: &'a Path,
}

impl Builder<'_> {
    /// Compiles and reflects the variant for `capabilities`, or the baseline if there are none.
    fn program(&self, stem: &str, sources: &BTreeMap<Stage, PathBuf>, capabilities: Vec<String>) -> Result<Program> {
        let enabled: Vec<_> = capabilities.iter().map(String::as_str).collect();
        let name = [&[stem], &enabled[..]].concat().join("_");
        let (mut modules, mut interface) = (Vec::new(), Interface::default());
        for (&stage, source) in sources {
            let unoptimized = self.compiler.compile(source, stage, CompileMode::Reflection, &enabled)?;
            reflect::reflect(&unoptimized, &mut interface).map_err(|cause| format!("{}: {cause}", source.display()))?;
            let file = self.output.join(format!("{name}.{stage:?}.spv"));
            write(&file, self.compiler.compile(source, stage, self.mode, &enabled)?)?;
            modules.push((stage, file));
        }
        Ok(Program {
            name,
            modules,
            sources: sources.values().map(|source| source.strip_prefix(self.root).unwrap_or(source).into()).collect(),
            interface,
            is_for_tests: sources.values().any(|source| source.starts_with(self.root.join("tests"))),
            capabilities,
            variants: Vec::new(),
            is_drop_in: false,
        })
    }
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

//! GLSL to SPIR-V, by shaderc.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use shaderc::{CompileOptions, EnvVersion, IncludeType, OptimizationLevel, ResolvedInclude, ShaderKind, TargetEnv};

use super::{Result, Stage};

/// What a module is compiled for, which decides its optimisation and debug information.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CompileMode {
    /// Unoptimised, so that names and unused bindings stay.
    Reflection,
    /// Optimised and stripped.
    Release,
    /// Optimised, with names and source lines.
    Reload,
    /// Like `Reload`, for a user's shader: warnings are allowed, and no macro is defined.
    User,
    /// Unoptimised, with every variable and line, for a shader debugger.
    Debug,
}

impl Stage {
    pub fn of(file: &Path) -> Option<Self> {
        match file.extension()?.to_str()? {
            "vert" => Some(Self::Vertex),
            "frag" => Some(Self::Fragment),
            "comp" => Some(Self::Compute),
            _ => None,
        }
    }
}

/// Resolves `#include "file"` beside the including file, and `#include <file>` in `includes`.
pub struct Compiler {
    shaderc: shaderc::Compiler,
    includes: PathBuf,
}

impl Compiler {
    pub fn new(includes: PathBuf) -> Result<Self> {
        Ok(Self { shaderc: shaderc::Compiler::new().map_err(|error| error.to_string())?, includes })
    }

    /// Errors begin with the file and the line. Ashlar's own shaders may have no warning, and
    /// get `VERTEX_STAGE`, `FRAGMENT_STAGE` or `COMPUTE_STAGE` defined. Each of a variant's `capabilities`
    /// defines a macro too: `ray_query` gives `HAS_RAY_QUERY`.
    pub fn compile(&self, file: &Path, stage: Stage, mode: CompileMode, capabilities: &[&str]) -> Result<Vec<u8>> {
        let mut options = CompileOptions::new().map_err(|error| error.to_string())?;
        options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
        let level = if matches!(mode, CompileMode::Reflection | CompileMode::Debug) {
            OptimizationLevel::Zero
        } else {
            OptimizationLevel::Performance
        };
        options.set_optimization_level(level);
        if matches!(mode, CompileMode::Reload | CompileMode::User | CompileMode::Debug) {
            options.set_generate_debug_info();
        }
        if mode != CompileMode::User {
            options.set_warnings_as_errors();
            options.add_macro_definition(&format!("{stage:?}_STAGE").to_uppercase(), None);
        }
        for name in capabilities {
            options.add_macro_definition(&format!("HAS_{}", name.to_uppercase()), None);
        }
        options.set_include_callback(|name, kind, includer, _depth| {
            let path = match kind {
                IncludeType::Relative => Path::new(includer).with_file_name(name),
                IncludeType::Standard => self.includes.join(name),
            };
            Ok(ResolvedInclude { resolved_name: path.display().to_string(), content: read(&path)? })
        });
        let kind = match stage {
            Stage::Vertex => ShaderKind::Vertex,
            Stage::Fragment => ShaderKind::Fragment,
            Stage::Compute => ShaderKind::Compute,
        };
        match self.shaderc.compile_into_spirv(&read(file)?, kind, &file.display().to_string(), "main", Some(&options)) {
            Ok(artifact) => Ok(artifact.as_binary_u8().to_vec()),
            Err(shaderc::Error::CompilationError(_, messages)) => Err(messages),
            Err(error) => Err(format!("{}: {error}", file.display())),
        }
    }

    /// Compiles each shader under `from` to a file in `to`, with `.spv` added to its name.
    pub fn compile_folder(&self, from: &Path, to: &Path) -> Result<()> {
        let mut sources = BTreeMap::new();
        for path in files_under(from)? {
            let (Some(stage), Some(name)) = (Stage::of(&path), path.file_name()) else { continue };
            if let Some(twin) = sources.insert(name.to_owned(), path.clone()) {
                return Err(format!("{} and {} have the same name", twin.display(), path.display()));
            }
            let spirv = self.compile(&path, stage, CompileMode::User, &[])?;
            write(&to.join(name).with_added_extension("spv"), spirv)?;
        }
        Ok(())
    }
}

pub fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    paths.map_err(|error| format!("{}: {error}", folder.display()))
}

/// The files in `folder` and in all folders below it.
pub fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in entries(folder)? {
        if path.is_dir() { files.extend(files_under(&path)?) } else { files.push(path) }
    }
    Ok(files)
}

pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    fs::write(path, contents).map_err(|error| format!("{}: {error}", path.display()))
}

pub fn read(file: &Path) -> Result<String> {
    fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))
}

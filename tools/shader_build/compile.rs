use std::fs;
use std::path::{Path, PathBuf};

use shaderc::{CompileOptions, EnvVersion, IncludeType, OptimizationLevel, ResolvedInclude, ShaderKind, TargetEnv};

use super::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Vertex,
    Fragment,
    Compute,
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

    /// Defines `VERTEX_STAGE`, `FRAGMENT_STAGE` or `COMPUTE_STAGE`. Errors begin with the file and the line.
    pub fn compile(&self, file: &Path, stage: Stage, optimize: bool) -> Result<Vec<u8>> {
        let mut options = CompileOptions::new().map_err(|error| error.to_string())?;
        options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
        options.set_optimization_level(if optimize { OptimizationLevel::Performance } else { OptimizationLevel::Zero });
        options.set_warnings_as_errors();
        options.add_macro_definition(&format!("{stage:?}_STAGE").to_uppercase(), None);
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
}

fn read(file: &Path) -> Result<String> {
    fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))
}

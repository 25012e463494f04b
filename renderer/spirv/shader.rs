use std::hash::{Hash, Hasher};

use parking_lot::Mutex;

use super::reflect::reflect;
use super::{Interface, Stage};

/// A shader that cannot be compiled or read, or that does not fit where it is used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("shader '{name}': {cause}")]
#[non_exhaustive]
pub struct ShaderError {
    /// The shader's name, or its file.
    pub name: String,
    /// What is wrong. It names the binding or the line, where there is one.
    pub cause: String,
}

/// A shader of your own, for a [pass](crate::Passes) or a [material](crate::Material::shader).
///
/// It is a compute module, a fragment module, or a vertex and a fragment module. Like the rest of
/// your program it is trusted: its interface is checked, but not that it is valid or what it does.
///
/// Each distinct shader is kept until the process ends, which is what makes this a cheap copy.
#[derive(Clone, Copy)]
pub struct Shader(&'static Reflected);

struct Reflected {
    name: String,
    modules: Vec<(Stage, Vec<u8>)>,
    interface: Interface,
}

impl Shader {
    /// Reads SPIR-V modules, of version 1.5 or lower, whose entry points are called `main`.
    pub fn from_spirv(name: &str, modules: &[&[u8]]) -> Result<Self, ShaderError> {
        static KNOWN: Mutex<Vec<&Reflected>> = Mutex::new(Vec::new());
        let blame = |cause: String| ShaderError { name: name.into(), cause };
        let mut interface = Interface { allows_gaps: true, ..Interface::default() };
        let read = |&spirv: &&[u8]| Ok((reflect(spirv, &mut interface)?, spirv.to_vec()));
        let mut modules = modules.iter().map(read).collect::<Result<Vec<_>, _>>().map_err(blame)?;
        modules.sort();
        let stages: Vec<_> = modules.iter().map(|&(stage, _)| stage).collect();
        if !matches!(stages[..], [Stage::Compute | Stage::Fragment] | [Stage::Vertex, Stage::Fragment]) {
            let rule = "a compute module, a fragment module, or a vertex and a fragment module";
            return Err(blame(format!("its stages are {stages:?}, but it must be {rule}")));
        }
        let mut known = KNOWN.lock();
        let same = known.iter().copied().find(|it| it.name == name && it.modules == modules);
        let keep = || *known.push_mut(Box::leak(Box::new(Reflected { name: name.into(), modules, interface })));
        Ok(Self(same.unwrap_or_else(keep)))
    }

    /// The name that errors and captures show.
    pub fn name(self) -> &'static str {
        &self.0.name
    }

    pub(crate) fn modules(self) -> &'static [(Stage, Vec<u8>)] {
        &self.0.modules
    }

    pub(crate) fn interface(self) -> &'static Interface {
        &self.0.interface
    }

    pub(crate) fn blame(self, cause: impl ToString) -> ShaderError {
        ShaderError { name: self.name().into(), cause: cause.to_string() }
    }
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Shader {}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl std::fmt::Debug for Shader {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_tuple("Shader").field(&self.name()).finish()
    }
}

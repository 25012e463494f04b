//! Shader variants: a program compiled again for capabilities of the device.
//!
//! Each line `#pragma variant NAME...` in a stage's own file asks for one variant, which is compiled with
//! `HAS_NAME` defined for each of those capabilities. A drop-in variant has the baseline's interface, and
//! the device picks the first that it supports. Any other gets a struct of its own, such as `TraceRayQuery`
//! beside `Trace`, since the pass has to give it other resources.

use std::path::PathBuf;

use super::Result;
use super::compile::read;
use super::interface::Interface;

/// The capabilities of each variant that `sources` ask for, in the order of their lines.
pub fn declared<'a>(sources: impl Iterator<Item = &'a PathBuf>) -> Result<Vec<Vec<String>>> {
    let mut variants = Vec::new();
    for source in sources {
        for (line, number) in read(source)?.lines().zip(1..) {
            let words: Vec<_> = line.split("//").next().unwrap_or(line).split_whitespace().collect();
            let ["#pragma", "variant", names @ ..] = &words[..] else { continue };
            let is_word = |word: &str| !word.is_empty() && word.chars().all(|it| it.is_ascii_alphanumeric());
            if names.is_empty() || !names.iter().flat_map(|name| name.split('_')).all(is_word) {
                return Err(format!("{}:{number}: expected the names of capabilities", source.display()));
            }
            let names: Vec<_> = names.iter().map(|&name| name.to_owned()).collect();
            if !variants.contains(&names) {
                variants.push(names);
            }
        }
    }
    Ok(variants)
}

/// Whether a pass that was written for `baseline` can run `variant` without knowing.
pub fn is_drop_in(variant: &Interface, baseline: &Interface) -> bool {
    variant.bindings == baseline.bindings
        && variant.binding_stages == baseline.binding_stages
        && variant.push_constants == baseline.push_constants
        && variant.constants == baseline.constants
        && variant.vertex_inputs == baseline.vertex_inputs
        && variant.workgroup_size == baseline.workgroup_size
}

//! The context of one load: which files it may read, and how much of its memory budget it has used.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use super::files::folder_of;
use crate::import::{LoadOptions, LoadProgress};
use crate::texture::Texture;

pub struct Load<'a> {
    /// The model's file.
    pub path: &'a Path,
    pub options: &'a LoadOptions<'a>,
    /// The model's folder, with symbolic links resolved.
    pub(super) root: PathBuf,
    decoded_bytes: AtomicU64,
}

impl<'a> Load<'a> {
    pub fn new(path: &'a Path, options: &'a LoadOptions<'a>) -> Self {
        // Some virtual drives cannot resolve a path.
        let root = folder_of(path).canonicalize().unwrap_or_else(|_| folder_of(path).into());
        Self { path, options, root, decoded_bytes: AtomicU64::new(0) }
    }

    pub fn report(&self, progress: LoadProgress) {
        self.options.progress.inspect(|observer| observer(progress));
    }

    /// Charges `count` items of `size` bytes to the budget, before they are decoded.
    pub fn charge(&self, count: usize, size: usize) -> Result<(), String> {
        let add = |sum: u64| Some(sum.saturating_add((count as u64).saturating_mul(size as u64)));
        _ = self.decoded_bytes.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add);
        self.check_budget()
    }

    pub fn check_budget(&self) -> Result<(), String> {
        let limit = self.options.limits.decoded_bytes;
        let fits = self.decoded_bytes.load(Ordering::Relaxed) <= limit;
        fits.then_some(()).ok_or_else(|| over_limit("its decoded size", "decoded_bytes", limit))
    }

    pub fn check_vertices(&self, count: usize) -> Result<(), String> {
        check(count as u64, "vertices", "vertices", self.options.limits.vertices.min(u32::MAX.into()))
    }

    pub fn check_nodes(&self, count: usize) -> Result<(), String> {
        check(count as u64, "nodes", "nodes", self.options.limits.nodes)
    }

    pub fn check_depth(&self, depth: usize) -> Result<(), String> {
        check(depth as u64, "levels of nodes", "depth", self.options.limits.depth)
    }

    pub fn check_file_size(&self, bytes: u64) -> Result<(), String> {
        check(bytes, "bytes", "file_bytes", self.options.limits.file_bytes)
    }

    pub fn texture(&self, name: String, bytes: Vec<u8>) -> Result<Texture, String> {
        let check_size = |[width, height]: [u32; 2], texel_bytes: usize| {
            let (count, limit) = (u64::from(width) * u64::from(height), self.options.limits.image_pixels);
            if count > limit {
                return Err(over_limit(format_args!("its size of {width}x{height} pixels"), "image_pixels", limit));
            }
            self.charge(count as usize, texel_bytes)
        };
        Texture::from_encoded_checked(name, bytes, &check_size).map_err(|fault| fault.to_string())
    }
}

fn check(count: u64, things: &str, name: &str, limit: u64) -> Result<(), String> {
    if count <= limit { Ok(()) } else { Err(over_limit(format_args!("it has {count} {things}, which"), name, limit)) }
}

fn over_limit(what: impl Display, name: &str, limit: u64) -> String {
    format!("{what} is over the limit of {limit} (raise it with --limit {name}=N or LoadLimits::{name})")
}

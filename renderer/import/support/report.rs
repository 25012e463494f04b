//! How importers report progress, warnings and errors.

use std::fmt::Display;
use std::ops::RangeInclusive;

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use super::Load;
use crate::import::LoadProgress;
use crate::import::error::printable;

/// Counts the steps of one stage of a load, from any thread.
pub struct Stage<'a> {
    load: &'a Load<'a>,
    progress: Mutex<LoadProgress>,
}

impl<'a> Stage<'a> {
    pub fn begin(load: &'a Load<'a>, stage: &'static str, total: usize) -> Self {
        let progress = LoadProgress { stage, done: 0, total: total as u64 };
        load.report(progress);
        Self { load, progress: Mutex::new(progress) }
    }

    pub fn step(&self) {
        // Progress is reported under the lock, so that the observer never sees the count fall.
        let mut progress = self.progress.lock();
        progress.done += 1;
        self.load.report(*progress);
    }
}

/// What was repaired or ignored, in order, and each only once.
#[derive(Default)]
pub struct Warnings {
    listed: Vec<String>,
    seen: FxHashSet<String>,
}

impl Warnings {
    /// A fault in each of a million items must not flood the reader.
    const MAX_LISTED: usize = 100;

    pub fn add(&mut self, warning: impl Display) {
        let warning = printable(&warning.to_string());
        if !self.seen.contains(&warning) {
            self.seen.insert(warning.clone());
            self.listed.push(warning);
        }
    }

    /// Adds the warnings about one item, and says where that is.
    pub fn add_within<P: Display>(&mut self, warnings: Self, place: impl Fn() -> P) {
        warnings.listed.iter().for_each(|warning| self.add(format_args!("{}: {warning}", place())));
    }

    /// Brings `value` into `range`, with a warning if that changes it by more than rounding would.
    pub fn clamp(&mut self, name: &str, value: f32, range: RangeInclusive<f32>) -> f32 {
        let clamped = value.max(*range.start()).min(*range.end());
        if value.is_nan() || (value - clamped).abs() > 1e-4 {
            self.add(format_args!("{name} is {value:?}, and was limited to {clamped:?}"));
        }
        clamped
    }

    pub fn into_list(mut self) -> Vec<String> {
        if self.listed.len() > Self::MAX_LISTED + 1 {
            let rest = self.listed.drain(Self::MAX_LISTED..).count();
            self.listed.push(format!("there are {rest} more warnings"));
        }
        self.listed
    }
}

/// Adds context to an error: its place in the file goes in front of its cause.
pub trait Within<T> {
    fn within<P: Display>(self, place: impl FnOnce() -> P) -> Result<T, String>;
}

impl<T, E: Display> Within<T> for Result<T, E> {
    fn within<P: Display>(self, place: impl FnOnce() -> P) -> Result<T, String> {
        self.map_err(|cause| format!("{}: {cause}", place()))
    }
}

//! What is promised to users: the entries of `api/`, and the code in the manual.
#![cfg(target_os = "linux")]

mod listings;
mod manual;
#[path = "../programs/mod.rs"]
mod programs;
mod rust_api;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Holds `present` to the listing `api/NAME`. `UPDATE_API=1` adds what is new, and never takes anything away.
#[track_caller]
fn check_listing(name: &str, present: impl IntoIterator<Item = String>) {
    let (path, present) = (in_checkout("api").join(name), BTreeSet::from_iter(present));
    let promised: BTreeSet<_> = fs::read_to_string(&path).unwrap().lines().map(String::from).collect();
    let gone: Vec<_> = promised.difference(&present).collect();
    assert!(gone.is_empty(), "programs may use these entries of api/{name}, which are gone: {gone:#?}");
    if std::env::var_os("UPDATE_API").is_some() {
        return fs::write(path, present.iter().flat_map(|entry| [entry, "\n"]).collect::<String>()).unwrap();
    }
    let new: Vec<_> = present.difference(&promised).collect();
    assert!(new.is_empty(), "api/{name} lacks {new:#?}\nTo promise these for good, run this test with UPDATE_API=1");
}

//! The library's public items, as rustdoc sees them.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use crate::{check_listing, in_checkout};

/// No other crate's types may be in the API, so that we can upgrade those.
const CRATES: [&str; 5] = ["ashlar", "core", "alloc", "std", "raw_window_handle"];
/// The `impl` line of their trait stands for them.
const TRAIT_METHODS: [&str; 9] = ["clone", "cmp", "default", "eq", "fmt", "from", "hash", "partial_cmp", "source"];
const UNPROMISED_TRAITS: [&str; 5] = ["Freeze", "StructuralPartialEq", "UnwindSafe", "Unpin", "Stored"];

/// This also fails on a warning of rustdoc's.
fn public_items() -> Vec<String> {
    // Only rustdoc may see the variable that unlocks its JSON. Build scripts would run again for it.
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (rustdoc, target) = (scratch.join("rustdoc-json"), scratch.parent().unwrap());
    fs::write(&rustdoc, "#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc \"$@\"\n").unwrap();
    fs::set_permissions(&rustdoc, fs::Permissions::from_mode(0o755)).unwrap();
    let line =
        "rustdoc --offline --lib --features shader-compiler -- -Zunstable-options --output-format=json -Dwarnings";
    let mut command = Command::new(env!("CARGO"));
    command.args(line.split(' ')).current_dir(in_checkout("")).env("CARGO_TARGET_DIR", target).env("RUSTDOC", rustdoc);
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let builder = public_api::Builder::from_rustdoc_json(target.join("doc/ashlar.json")).omit_blanket_impls(true);
    let api = builder.build().expect("public-api reads this Rust's JSON; a later Rust may need a later public-api");
    api.items().map(ToString::to_string).collect()
}

/// Leaves out of each path the modules that are not Ashlar's public ones, so that code can move.
fn shortened(item: &str, modules: &BTreeSet<&str>) -> String {
    let is_in_path = |it: char| it.is_alphanumeric() || it == '_' || it == ':';
    let shorten = |piece: &str| {
        let Some((mut path, mut rest)) = piece.split_once("::").filter(|(root, _)| !root.is_empty()) else {
            return piece.to_owned();
        };
        assert!(CRATES.contains(&path) || path.starts_with(char::is_uppercase), "{path} is in the API: {item}");
        let mut kept = String::new();
        while let Some(next) = rest.split_once("::").filter(|(it, _)| it.starts_with(char::is_lowercase)) {
            (path, rest) = next;
            kept.extend([path, "::"].into_iter().filter(|_| modules.contains(path)));
        }
        kept + rest
    };
    item.split_inclusive(|it| !is_in_path(it)).map(shorten).collect()
}

#[test]
fn no_item_of_the_library_is_gone() {
    let items = public_items();
    let modules = items.iter().filter_map(|item| item.strip_prefix("pub mod ")?.rsplit("::").next()).collect();
    let is_promise = |item: &&String| match item.strip_prefix("impl") {
        Some(rest) => {
            rest.contains(" for ") && !rest.contains('!') && !UNPROMISED_TRAITS.iter().any(|it| rest.contains(it))
        }
        None => !TRAIT_METHODS.iter().any(|method| item.contains(&format!("::{method}(")) || item.contains("::hash<")),
    };
    check_listing("rust.txt", items.iter().filter(is_promise).map(|item| shortened(item, &modules)));
}

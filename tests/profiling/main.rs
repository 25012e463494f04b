//! Captures, traces, graphs and shader lists, as the programs write them.
#![cfg(target_os = "linux")]

mod captures;
#[path = "../programs/mod.rs"]
mod programs;
mod reports;
mod shaders;

use std::process::Command;

/// Returns what a command that must succeed prints.
#[track_caller]
fn printed(command: &mut Command) -> String {
    let output = command.output().expect("it starts; `tools/setup --tests` installs it");
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn printed_json(command: &mut Command) -> serde_json::Value {
    serde_json::from_str(&printed(command)).unwrap()
}

#[track_caller]
fn items(list: &serde_json::Value) -> std::slice::Iter<'_, serde_json::Value> {
    list.as_array().unwrap().iter()
}

fn names(list: &serde_json::Value) -> Vec<&str> {
    items(list).map(|item| item["name"].as_str().unwrap()).collect()
}

//! `ashlar devices`.

use ashlar::{Capability, DeviceInfo, Gpu};

use crate::{Result, console};

pub fn run() -> Result<()> {
    let devices = Gpu::devices()?;
    if devices.is_empty() {
        return Err("Vulkan lists no device: install a driver for the GPU, or Mesa's lavapipe for the CPU".into());
    }
    devices.iter().enumerate().try_for_each(|(number, device)| console::print(describe(number, device)))
}

fn describe(number: usize, device: &DeviceInfo) -> String {
    let DeviceInfo { name, kind, driver, vulkan_version: [major, minor, patch], .. } = device;
    let gibibytes = device.memory_bytes as f64 / f64::from(1 << 30);
    let verdict = match &device.unusable {
        Some(reason) => format!("\n   cannot be used: {reason}"),
        None if device.preferred => "\n   used by default".into(),
        None => String::new(),
    };
    let names = Capability::ALL.iter().map(|capability| capability.name);
    let (present, absent): (Vec<_>, Vec<_>) = names.partition(|name| device.capabilities.contains(name));
    let (present, absent) = (labelled("capabilities", &present), labelled("lacks", &absent));
    let summary = format!("{kind}, {gibibytes:.1} GiB, Vulkan {major}.{minor}.{patch}, {driver}");
    format!("{number}: {name}\n   {summary}{verdict}{present}{absent}")
}

/// Indented lines of a few names each, or nothing for no names.
fn labelled(label: &str, names: &[&str]) -> String {
    let lines: Vec<_> = names.chunks(4).map(|line| line.join(", ")).collect();
    if lines.is_empty() { String::new() } else { format!("\n   {label}: {}", lines.join(",\n      ")) }
}

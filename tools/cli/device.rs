//! Choosing a device, and hearing what the validation layer found.

use ashlar::{GpuOptions, ValidationLog};
use clap::Args;

use crate::Result;

#[derive(Args, Clone)]
#[command(next_help_heading = "Device")]
pub struct DeviceFlags {
    /// A number or part of a name from `ashlar devices` [default: the fastest]
    #[arg(long, value_name = "N|NAME")]
    device: Option<String>,
    /// Run the Khronos validation layer with synchronisation checks, and fail on any finding
    #[arg(long)]
    validate: bool,
}

impl DeviceFlags {
    pub fn options(&self) -> GpuOptions {
        let mut options = GpuOptions::default();
        options.device.clone_from(&self.device);
        options.validate = self.validate;
        options
    }
}

/// Fails on any finding. Leaks are found as the device is destroyed, so drop it first.
pub fn check_findings(log: &ValidationLog) -> Result<()> {
    match log.findings().as_slice() {
        [] => Ok(()),
        findings => Err(format!("the validation layer found:\n{}", findings.join("\n")).into()),
    }
}

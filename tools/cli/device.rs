//! The flags that choose and configure a device, and the validation layer's verdict.

use ashlar::{Capability, GpuOptions, ValidationLog};
use clap::Args;
use clap::builder::PossibleValuesParser;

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
    /// Leave these capabilities of the device off, so that their fallbacks run; all leaves the baseline
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = capability())]
    disable: Vec<String>,
}

fn capability() -> PossibleValuesParser {
    PossibleValuesParser::new(["all"].into_iter().chain(Capability::ALL.iter().map(|capability| capability.name)))
}

impl DeviceFlags {
    pub fn options(&self) -> GpuOptions {
        let mut options = GpuOptions::default();
        options.device.clone_from(&self.device);
        options.validate = self.validate;
        options.disable.clone_from(&self.disable);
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

//! `ashlar completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Command, Result, console};

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Command::command(), "ashlar", &mut script);
    console::print(String::from_utf8(script)?.trim_end())
}

//! `roster completions`.

use std::io::Write;

use anyhow::Result;
use clap::CommandFactory;

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(roster completions bash)
  roster completions fish > ~/.config/fish/completions/roster.fish")]
pub(crate) struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "roster", &mut script);
        Ok(std::io::stdout().write_all(&script)?)
    }
}

//! One module for each command. Its `Args` holds the options and the help, and `Args::run` does the work.

use anyhow::Result;

use crate::context::Context;

mod completions;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Completions(completions::Args),
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Completions(args) => args.run(),
        }
    }
}

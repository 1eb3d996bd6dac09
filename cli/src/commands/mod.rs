//! One module for each command. Its `Args` holds the options and the help, and `Args::run` does the work.

use anyhow::Result;

use crate::context::Context;

mod completions;
mod node;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Node(node::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Node(args) => args.run(context).await,
            Self::Completions(args) => args.run(),
        }
    }
}

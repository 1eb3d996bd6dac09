//! One module for each command. Its `Args` holds the options and the help, and `Args::run` does the work.

use anyhow::Result;

use crate::context::Context;

mod completions;
mod node;
mod serve;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Node(node::Args),
    Serve(serve::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Node(args) => args.run(context).await,
            Self::Serve(args) => args.run(context).await,
            Self::Completions(args) => args.run(),
        }
    }
}

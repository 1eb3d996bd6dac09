//! The `roster` command: parses the command line, runs one command and turns its outcome into an exit status.

mod commands;
mod context;
mod delivery;
mod exit;
mod holders;
mod last_write;
mod options;
mod output;
mod request;

use std::process::ExitCode;

use clap::Parser;

use crate::{commands::Command, context::Context};

/// User groups and member authorization on Arbitrum Stylus
#[derive(Parser)]
#[command(name = "roster", version, max_term_width = 110)]
#[command(after_help = "Examples:
  roster demo                                     see everything work, on a node of its own
  roster node                                     start a dev chain; then, in another terminal:
  roster deploy
  export ROSTER_GROUP=$(roster group create Lab)
  roster member add $ALICE
  roster team create Design
  roster team add Design $ALICE
  roster rights grant team:Design /docs read,write --expires 30d
  roster check $ALICE /docs/plan.md write

The exit status is 0 for done or yes, 1 for no, and 2 for a failure.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    context: Context,
}

#[tokio::main]
async fn main() -> ExitCode {
    let Cli { command, context } = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(usage) => return exit::usage(usage),
    };
    let outcome = Box::pin(command.run(&context)).await;
    context.note_last_write();
    exit::status(outcome, context.json)
}

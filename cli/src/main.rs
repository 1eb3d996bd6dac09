//! The `roster` command: parses the command line, runs one command and turns its outcome into an exit status.

mod commands;
mod context;
mod output;

use std::process::ExitCode;

use clap::Parser;

use crate::{commands::Command, context::Context};

/// User groups and member authorization on Arbitrum Stylus
#[derive(Parser)]
#[command(name = "roster", version, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    context: Context,
}

#[tokio::main]
async fn main() -> ExitCode {
    let Cli { command, context } = Cli::parse();
    match command.run(&context).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

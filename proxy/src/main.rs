//! The proxy as a program, for tests that are not written in Rust.

use std::process::ExitCode;

use clap::Parser;
use roster_proxy::{Behaviour, Proxy};

/// Stand before a node and behave as a hosted provider does. Prints {"url"} once it answers
#[derive(Parser)]
struct Args {
    /// The node's URL
    #[arg(long, value_name = "URL")]
    node: String,
    /// Mix all faults from this seed [default: none, until they are set under /control]
    #[arg(long)]
    seed: Option<u64>,
}

fn main() -> ExitCode {
    let Args { node, seed } = Args::parse();
    match Proxy::start(&node, seed.map(Behaviour::hosted).unwrap_or_default()) {
        Ok(proxy) => {
            println!("{}", serde_json::json!({ "url": proxy.url() }));
            loop {
                std::thread::park();
            }
        }
        Err(cause) => {
            eprintln!("error: {cause}");
            ExitCode::FAILURE
        }
    }
}

//! The options that every command shares, and what they lead to: a node, a key, a store and a home directory.

use std::path::PathBuf;

use alloy::primitives::Address;
use anyhow::{Context as _, Result};

/// Where `roster node` and the Nitro dev node listen.
const DEFAULT_RPC_URL: &str = "http://127.0.0.1:8547";

#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
pub(crate) struct Context {
    /// The node to talk to [default: http://127.0.0.1:8547]
    #[arg(long, global = true, env = "ROSTER_RPC_URL", hide_env_values = true, value_name = "URL")]
    pub(crate) rpc_url: Option<String>,
    /// The GroupStore to trust [default: the one that `roster deploy` saved for the chain]
    #[arg(long, global = true, env = "ROSTER_STORE", value_name = "ADDRESS")]
    pub(crate) store: Option<Address>,
    /// Where deployments and indexes are kept [default: ~/.roster]
    #[arg(long, global = true, env = "ROSTER_HOME", value_name = "DIR")]
    home: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
}

impl Context {
    pub(crate) fn rpc_url(&self) -> &str {
        self.rpc_url.as_deref().unwrap_or(DEFAULT_RPC_URL)
    }

    pub(crate) fn home(&self) -> Result<PathBuf> {
        let default = || Some(std::env::home_dir()?.join(".roster"));
        self.home.clone().or_else(default).context("there is no home directory: set ROSTER_HOME")
    }
}

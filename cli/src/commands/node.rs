//! `roster node`: the embedded dev chain, until it is interrupted.

use std::{net::IpAddr, path::PathBuf};

use anyhow::Result;
use roster_devnode::{CHAIN_ID, Config, DEFAULT_PORT, DEV_ADDRESS, Node};
use serde_json::json;

use crate::{context::Context, output};

/// Run a local Stylus chain for development and tests
///
/// It speaks Ethereum JSON-RPC over HTTP and charges the gas that Arbitrum Nitro does. The account of
/// Nitro's well-known dev key is funded, and other commands sign with it on this chain.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster node
  roster node --port 9545 --data-dir ./chain
  roster node --l1-price 50000000000
  roster node --port 0 --json")]
pub(crate) struct Args {
    /// The port to listen on; 0 takes any free one
    #[arg(long, default_value_t = DEFAULT_PORT)]
    port: u16,
    /// The address to listen on. Whoever can reach it controls the chain
    #[arg(long, default_value = "127.0.0.1", value_name = "IP")]
    host: IpAddr,
    /// Keep the chain in this directory [default: in memory only]
    #[arg(long, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// Charge for data on the parent chain, as Arbitrum does; Nitro's dev node begins at 50000000000
    /// [default: 0, or what a kept chain has]
    #[arg(long, value_name = "WEI")]
    l1_price: Option<u128>,
    /// Also answer pages from this origin, not only those on localhost; can be repeated
    #[arg(long, value_name = "ORIGIN")]
    allow_origin: Vec<String>,
    /// Also answer to this host name, not only localhost and IP addresses; can be repeated
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
}

impl Args {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let mut config = Config::default().with_host(self.host).with_port(self.port);
        config.data_dir = self.data_dir.clone();
        config.l1_price = self.l1_price;
        config.allowed_origins = self.allow_origin;
        config.allowed_hosts = self.allow_host;
        let node = Node::start(config).await?;

        let url = node.url();
        let kept = match &self.data_dir {
            Some(directory) => format!("kept in {}", directory.display()),
            None => "in memory, and lost when the node stops (see --data-dir)".into(),
        };
        context.print(
            &json!({ "url": url, "chainId": CHAIN_ID, "devAccount": DEV_ADDRESS.to_string() }),
            format!("Listening on {url}\nChain {CHAIN_ID}, {kept}\nFunded dev account: {DEV_ADDRESS}"),
        )?;
        if !self.host.is_loopback() {
            output::note(
                "warning: the dev key is public, so whoever can reach this address controls the chain",
            );
        }
        Ok(tokio::signal::ctrl_c().await?)
    }
}

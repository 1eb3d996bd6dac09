//! The settings of a node.

use std::net::{IpAddr, Ipv4Addr};
use std::path::PathBuf;

/// How to start a [`Node`](crate::Node). The default is a free port on 127.0.0.1, and a chain in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// The address to listen on.
    pub host: IpAddr,
    /// The port to listen on; 0 takes any free one.
    pub port: u16,
    /// Where to keep the chain between runs.
    pub data_dir: Option<PathBuf>,
    /// Web origins, such as `https://app.example`, whose pages may call the node, besides loopback.
    pub allowed_origins: Vec<String>,
    /// Names by which the node may be reached, besides `localhost` and IP addresses.
    pub allowed_hosts: Vec<String>,
    /// The L1 fee, in wei for each unit: a transaction has 16 for each compressed byte. Nitro begins at 50 gwei.
    /// Without it a new chain has no L1 fee, and a stored one keeps its own.
    pub l1_price: Option<u128>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            host: Ipv4Addr::LOCALHOST.into(),
            port: 0,
            data_dir: None,
            allowed_origins: Vec::new(),
            allowed_hosts: Vec::new(),
            l1_price: None,
        }
    }
}

impl Config {
    /// Sets [`Self::host`].
    pub fn with_host(self, host: impl Into<IpAddr>) -> Self {
        Self { host: host.into(), ..self }
    }

    /// Sets [`Self::port`].
    pub fn with_port(self, port: u16) -> Self {
        Self { port, ..self }
    }

    /// Sets [`Self::data_dir`].
    pub fn with_data_dir(self, directory: impl Into<PathBuf>) -> Self {
        Self { data_dir: Some(directory.into()), ..self }
    }

    /// Sets [`Self::l1_price`].
    pub fn with_l1_price(self, wei: u128) -> Self {
        Self { l1_price: Some(wei), ..self }
    }

    /// Adds to [`Self::allowed_origins`].
    pub fn with_allowed_origin(mut self, origin: impl Into<String>) -> Self {
        self.allowed_origins.push(origin.into());
        self
    }

    /// Adds to [`Self::allowed_hosts`].
    pub fn with_allowed_host(mut self, name: impl Into<String>) -> Self {
        self.allowed_hosts.push(name.into());
        self
    }
}

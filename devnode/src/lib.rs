//! An embedded Arbitrum Stylus node for development and tests. It runs any EVM contract or Stylus
//! program, and charges the gas that Nitro does.
//!
//! [`Node`] serves a chain over Ethereum JSON-RPC:
//!
//! ```
//! # #[tokio::main] async fn main() -> Result<(), roster_devnode::StartError> {
//! use roster_devnode::{Config, Node};
//!
//! let node = Node::start(Config::default()).await?;
//! assert!(node.url().starts_with("http://127.0.0.1:"));
//! # Ok(()) }
//! ```
//!
//! [`Chain`] is the same machine in process, without HTTP, signatures or fees.
//!
//! From the outside in: `rpc` answers requests from the `ledger` of blocks, which has the `vm` run
//! transactions on the `state`. The `vm` hands WASM frames to `stylus` and Arbitrum's precompiles
//! to `arbos`.

mod arbos;
mod chain;
mod config;
mod ledger;
mod node;
mod params;
mod rpc;
mod state;
mod stylus;
mod vm;

pub use chain::{Chain, ChainError, Message};
pub use config::Config;
pub use ledger::DataDirError;
pub use node::{Node, StartError};
pub use params::{CHAIN_ID, DEFAULT_PORT, DEV_ADDRESS, DEV_KEY};
pub use vm::{Outcome, Rejection, Status};

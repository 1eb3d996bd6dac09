//! A connection to a node, and the one layer that deals with what providers do.
//!
//! - `transport`, `trouble` and `rpc` make a request, and repeat it when that can help.
//! - `read` keeps every read at or above our last receipt, and `present` asks at the present time.
//! - `send` rehearses and signs a transaction, and `deliver` sees it to its receipt, at most once.

mod account;
mod deliver;
mod displaced;
mod freshness;
mod gas;
mod node;
mod present;
mod read;
mod receipt;
mod revert;
mod rpc;
mod send;
mod sentences;
mod transport;
mod trouble;

use std::{fmt, sync::Arc, time::Duration};

use alloy::primitives::U64;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::{account::Account, freshness::Freshness, node::Node, rpc::Rpc, trouble::Trouble};
pub(crate) use self::{account::Message, node::lock, read::Header};
pub use self::{gas::Gas, present::Moment, receipt::Receipt, revert::Revert, send::Unsent};
use crate::{Error, Result};

/// How many requests are under way at once when there are many to make.
pub(crate) const CONCURRENT_REQUESTS: usize = 8;

const DEFAULT_PATIENCE: Duration = Duration::from_secs(120);
/// What takes a dev chain back to an earlier block.
const REWINDS: [&str; 3] = ["evm_revert", "anvil_reset", "hardhat_reset"];

/// A node, and the key that signs for it if there is one. Clones are cheap and share the connection.
///
/// ```no_run
/// # use roster_client::{Client, keys};
/// # use roster_contracts::interface::IGroupStore;
/// # async fn example(store: alloy::primitives::Address) -> roster_client::Result<()> {
/// let client = Client::connect("http://127.0.0.1:8547").await?.with_signer(keys::dev_key())?;
/// client.send(store, &IGroupStore::createGroupCall { name: "Lab".into(), groupType: 3 }).await?;
/// let count = client.call(store, &IGroupStore::groupCountCall {}).await?;
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Client {
    rpc: Arc<Rpc>,
    node: Arc<Node>,
    chain_id: u64,
    account: Option<Arc<Account>>,
    gas_cap: Option<u64>,
    freshness: Freshness,
    patience: Duration,
}

impl Client {
    /// Connects to the node at an `http` or `https` URL, and learns its chain.
    pub async fn connect(url: &str) -> Result<Self> {
        let rpc = Rpc::new(url)?;
        let chain_id = rpc.request::<U64>("eth_chainId", &json!([]), DEFAULT_PATIENCE).await?.to();
        Ok(Self {
            node: Node::at(rpc.url(), chain_id),
            rpc: Arc::new(rpc),
            chain_id,
            account: None,
            gas_cap: None,
            freshness: Freshness::of_chain(chain_id),
            patience: DEFAULT_PATIENCE,
        })
    }

    /// The same connection, refusing any transaction whose execution needs more than `gas`. For paying on others'
    /// behalf. The gas that pays for L1 data does not count.
    pub fn with_gas_cap(&self, gas: u64) -> Self {
        Self { gas_cap: Some(gas), ..self.clone() }
    }

    /// The same connection, failing when the node's last block is more than `seconds` old; with none, never.
    ///
    /// The default is 60 on Arbitrum One, Nova and Sepolia, and none elsewhere.
    pub fn with_max_head_age(&self, seconds: Option<u64>) -> Self {
        Self { freshness: Freshness { max_head_age: seconds }, ..self.clone() }
    }

    /// The same connection, waiting this long for a receipt, and no longer for anything else. The default is two minutes.
    pub fn with_patience(&self, patience: Duration) -> Self {
        Self { patience, ..self.clone() }
    }

    /// The node's chain.
    pub fn chain_id(&self) -> u64 {
        self.chain_id
    }

    /// Fails unless the node is on the chain `expected`.
    pub fn expect_chain(&self, expected: u64) -> Result<()> {
        if expected == self.chain_id {
            Ok(())
        } else {
            Err(Error::WrongChain { expected, actual: self.chain_id })
        }
    }

    /// Any JSON-RPC request. A read is repeated after a passing failure, and a revert becomes [`Error::Reverted`].
    pub async fn request<T: DeserializeOwned>(&self, method: &str, params: Value) -> Result<T> {
        let answer = self.rpc.request(method, &params, self.patience).await?;
        if REWINDS.contains(&method) {
            self.forget_floor();
        }
        Ok(answer)
    }

    /// [`request`](Self::request), never repeated: for passing on the requests of someone who retries by themselves.
    pub async fn request_once<T: DeserializeOwned>(&self, method: &str, params: Value) -> Result<T> {
        self.rpc.attempt(method, &params).await.map_err(|failure| failure.error)
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Client({}, chain {})", self.rpc.origin(), self.chain_id)
    }
}

impl Error {
    /// Whether the node or the way to it is at fault, so that the same request may work later.
    ///
    /// An [unconfirmed](Self::unconfirmed) transaction is such a case, but must not simply be repeated.
    pub fn is_transient(&self) -> bool {
        match self {
            Self::Rpc { code, message, .. } => Trouble::of_words(*code, message) != Trouble::Lasting,
            Self::Unreachable { .. }
            | Self::RateLimited { .. }
            | Self::StaleChain { .. }
            | Self::NodeBehind { .. }
            | Self::IncompleteHistory { .. } => true,
            other => other.unconfirmed().is_some(),
        }
    }

    /// Whether the node ran the code and it failed, by a revert or by burning its gas.
    pub(crate) fn is_failed_execution(&self) -> bool {
        match self {
            Self::Rpc { message, .. } => trouble::is_failed_execution(message),
            other => other.revert().is_some(),
        }
    }
}

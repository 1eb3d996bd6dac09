//! A connection to a node: typed calls, at the last block or at the present time, and transactions.

mod present;
mod revert;
mod rpc;
mod send;

use std::{fmt, sync::Arc};

use alloy::{
    primitives::{Address, B256, Bytes, U64, U128, U256},
    signers::local::PrivateKeySigner,
    sol_types::SolCall,
};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json};

pub use self::{present::Moment, revert::Revert, send::Receipt};
use self::{rpc::Rpc, send::Sender};
use crate::{Error, Result, keys};

/// How many requests are under way at once when there are many to make.
pub(crate) const CONCURRENT_REQUESTS: usize = 8;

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
    chain_id: u64,
    sender: Option<Arc<Sender>>,
    gas_cap: u64,
}

/// What the library needs of a block.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Header {
    #[serde(with = "alloy::serde::quantity")]
    pub(crate) number: u64,
    pub(crate) hash: B256,
    #[serde(with = "alloy::serde::quantity")]
    pub(crate) timestamp: u64,
    #[serde(default)]
    base_fee_per_gas: U128,
}

impl Client {
    /// Connects to the node at an `http` or `https` URL, and learns its chain.
    pub async fn connect(url: &str) -> Result<Self> {
        let rpc = Rpc::new(url)?;
        let chain_id = rpc.request::<U64>("eth_chainId", json!([])).await?.to();
        Ok(Self { rpc: Arc::new(rpc), chain_id, sender: None, gas_cap: u64::MAX })
    }

    /// The same connection, signing with `key`. The dev key is refused off the dev chain.
    pub fn with_signer(&self, key: PrivateKeySigner) -> Result<Self> {
        if key.address() == keys::DEV_ACCOUNT && self.chain_id != keys::DEV_CHAIN_ID {
            return Err(Error::DevKeyRefused { chain_id: self.chain_id });
        }
        Ok(Self { sender: Some(Sender::shared(self.rpc.origin(), key)), ..self.clone() })
    }

    /// The same connection, refusing any transaction that needs more than `gas`. For paying on others' behalf.
    pub fn with_gas_cap(&self, gas: u64) -> Self {
        Self { gas_cap: gas, ..self.clone() }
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

    /// The key that signs.
    pub fn signer(&self) -> Result<&PrivateKeySigner> {
        Ok(&self.sender()?.key)
    }

    /// The account that signs.
    pub fn address(&self) -> Result<Address> {
        Ok(self.signer()?.address())
    }

    /// Any JSON-RPC request. It backs off on rate limits, and a revert becomes [`Error::Reverted`].
    pub async fn request<T: DeserializeOwned>(&self, method: &str, params: Value) -> Result<T> {
        self.rpc.request(method, params).await
    }

    /// An account's ether, in wei.
    pub async fn balance(&self, account: Address) -> Result<U256> {
        self.request("eth_getBalance", json!([account, "latest"])).await
    }

    /// The code at an address; empty if there is none.
    pub async fn code(&self, address: Address) -> Result<Bytes> {
        self.request("eth_getCode", json!([address, "latest"])).await
    }

    /// Calls a method at the last block, and so at that block's time. For rights use [`Group::check`](crate::Group::check).
    pub async fn call<C: SolCall>(&self, to: Address, call: &C) -> Result<C::Return> {
        self.call_in(json!("latest"), to, call).await
    }

    pub(crate) async fn call_at<C: SolCall>(&self, block: u64, to: Address, call: &C) -> Result<C::Return> {
        self.call_in(json!(U64::from(block)), to, call).await
    }

    async fn call_in<C: SolCall>(&self, block: Value, to: Address, call: &C) -> Result<C::Return> {
        let request =
            json!({ "from": self.address().ok(), "to": to, "data": Bytes::from(call.abi_encode()) });
        decode_output::<C>(
            to,
            &self.request::<Bytes>("eth_call", json!([without_nulls(request), block])).await?,
        )
    }

    pub(crate) async fn head(&self) -> Result<Header> {
        self.request("eth_getBlockByNumber", json!(["latest", false])).await
    }

    /// The header of each block, or none for a block that the chain does not have.
    pub(crate) async fn headers(&self, numbers: &[u64]) -> Result<Vec<Option<Header>>> {
        let each = numbers.iter().map(|&number| json!([U64::from(number), false])).collect();
        self.rpc.batch("eth_getBlockByNumber", each).await
    }

    pub(crate) async fn header(&self, number: u64) -> Result<Option<Header>> {
        self.request("eth_getBlockByNumber", json!([U64::from(number), false])).await
    }

    fn sender(&self) -> Result<&Sender> {
        self.sender.as_deref().ok_or(Error::NoKey)
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Client({}, chain {})", self.rpc.origin(), self.chain_id)
    }
}

fn decode_output<C: SolCall>(to: Address, output: &[u8]) -> Result<C::Return> {
    C::abi_decode_returns_validate(output)
        .map_err(|_| Error::bad_answer("eth_call", format!("{to} did not answer as {} does", C::SIGNATURE)))
}

/// Some nodes refuse a null where they accept an absent field.
fn without_nulls(mut object: Value) -> Value {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    object
}

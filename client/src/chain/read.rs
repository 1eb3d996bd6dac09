//! Reads. A provider is many nodes, some a little behind, so a read names its block: a node that lacks it then says so.

use std::{
    sync::atomic::Ordering,
    time::{Duration, Instant},
};

use alloy::{
    eips::BlockNumberOrTag,
    primitives::{Address, B256, Bytes, U64, U128, U256},
    sol_types::SolCall,
};
use serde::Deserialize;
use serde_json::json;

use super::{Client, Unsent};
use crate::{Error, Result, keys, time};

/// How long a provider may take to show a block that we know of.
const LAG_PATIENCE: Duration = Duration::from_secs(10);
/// How many old heads in a row show that the provider is stalled, and not just one of its nodes.
const STALE_ANSWERS: u32 = 5;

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
    pub(super) base_fee_per_gas: U128,
}

impl Client {
    /// The block below which nothing is read: that of the last receipt, or 0.
    pub fn written_block(&self) -> u64 {
        self.node.floor.load(Ordering::SeqCst)
    }

    /// Reads nothing below `block` from now on: for a transaction that another program sent.
    ///
    /// It holds for every client of the same URL in the process, so never pass a stranger's number.
    pub fn read_from(&self, block: u64) {
        self.node.floor.fetch_max(block, Ordering::SeqCst);
    }

    pub(super) fn forget_floor(&self) {
        self.node.floor.store(0, Ordering::SeqCst);
    }

    /// Whether [`head`](Self::head) would accept this block.
    pub(crate) fn is_fresh(&self, number: u64, timestamp: u64) -> bool {
        number >= self.written_block() && !self.freshness.is_stale(timestamp, time::clock())
    }

    /// An account's ether, in wei.
    pub async fn balance(&self, account: Address) -> Result<U256> {
        self.request("eth_getBalance", json!([account, self.latest().await?])).await
    }

    /// The code at an address; empty if there is none.
    pub async fn code(&self, address: Address) -> Result<Bytes> {
        self.request("eth_getCode", json!([address, self.latest().await?])).await
    }

    /// Calls a method at the last block, and so at that block's time. For rights use [`Group::check`](crate::Group::check).
    pub async fn call<C: SolCall>(&self, to: Address, call: &C) -> Result<C::Return> {
        self.call_at(self.latest().await?, to, call).await
    }

    pub(crate) async fn call_at<C: SolCall>(
        &self,
        block: impl Into<BlockNumberOrTag>,
        to: Address,
        call: &C,
    ) -> Result<C::Return> {
        let request = Unsent::call(to, call).request(self.address().ok());
        decode_output::<C>(to, &self.request::<Bytes>("eth_call", json!([request, block.into()])).await?)
    }

    /// The last block: by its number, unless any node's last block will do.
    pub(crate) async fn latest(&self) -> Result<BlockNumberOrTag> {
        if self.is_fresh(0, 0) { Ok(BlockNumberOrTag::Latest) } else { Ok(self.head().await?.number.into()) }
    }

    /// The last block, once it is neither below our last receipt nor too old.
    pub(crate) async fn head(&self) -> Result<Header> {
        // A floor that rose while we asked is of no concern to this read, and a busy sender would starve it.
        let (needed, started) = (self.written_block(), Instant::now());
        let (mut pause, mut stale_answers) = (Duration::from_millis(25), 0);
        loop {
            let head: Header = self.request("eth_getBlockByNumber", json!(["latest", false])).await?;
            let clock = time::clock();
            if self.freshness.is_stale(head.timestamp, clock) {
                stale_answers += 1;
                if stale_answers == STALE_ANSWERS {
                    return Err(Error::StaleChain { node: self.rpc.origin(), age: clock - head.timestamp });
                }
            } else if head.number >= needed.min(self.written_block()) {
                return Ok(head);
            } else if started.elapsed() > self.patience.min(LAG_PATIENCE) {
                // Dev chains are reset and rewound, and would never get there.
                if self.chain_id == keys::DEV_CHAIN_ID {
                    self.forget_floor();
                }
                return Err(Error::NodeBehind { node: self.rpc.origin(), head: head.number, needed });
            }
            tokio::time::sleep(pause).await;
            pause = (pause * 2).min(Duration::from_millis(500));
        }
    }

    /// The header of each block, or none for a block that the node does not have.
    pub(crate) async fn headers(&self, numbers: &[u64]) -> Result<Vec<Option<Header>>> {
        let each: Vec<_> = numbers.iter().map(|&number| json!([U64::from(number), false])).collect();
        self.rpc.batch("eth_getBlockByNumber", &each, self.patience).await
    }

    pub(crate) async fn header(&self, number: u64) -> Result<Option<Header>> {
        self.request("eth_getBlockByNumber", json!([U64::from(number), false])).await
    }
}

pub(super) fn decode_output<C: SolCall>(to: Address, output: &[u8]) -> Result<C::Return> {
    C::abi_decode_returns_validate(output)
        .map_err(|_| Error::bad_answer("eth_call", format!("{to} did not answer as {} does", C::SIGNATURE)))
}

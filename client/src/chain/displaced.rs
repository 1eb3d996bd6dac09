//! Who took a nonce. A missing receipt does not tell, since the node that was asked may be behind; a block does.

use alloy::primitives::{Address, B256, U64};
use serde::Deserialize;
use serde_json::json;

use super::{Client, deliver::Signed};
use crate::Result;

/// A count that was too low came from a node that was behind, so the search begins a little before the signature.
pub(super) const BLOCKS_BEFORE: u64 = 7;
const BLOCKS_AT_ONCE: u64 = 64;

#[derive(Deserialize)]
struct Block {
    transactions: Vec<Transaction>,
}

#[derive(Deserialize)]
struct Transaction {
    hash: B256,
    from: Address,
    nonce: Option<U64>,
}

impl Client {
    /// Whether the chain shows that another transaction has the nonce. It searches on from the block `unsearched`.
    pub(super) async fn is_displaced(&self, signed: &Signed, unsearched: &mut u64) -> Result<bool> {
        for _ in 0..BLOCKS_AT_ONCE {
            let block = self.request("eth_getBlockByNumber", json!([U64::from(*unsearched), true])).await?;
            let Some(Block { transactions }) = block else { break };
            let nonce = Some(U64::from(signed.nonce));
            if let Some(taker) = transactions.iter().find(|it| it.from == signed.from && it.nonce == nonce) {
                return Ok(taker.hash != signed.hash);
            }
            *unsearched += 1;
        }
        // It may have been used long before we signed.
        Ok(self.count_at(signed.from, signed.after_block).await? > signed.nonce)
    }
}

//! `eth_getLogs` in ranges that the provider will take.

use std::collections::{BTreeSet, HashMap};

use alloy::{
    primitives::{Address, B256, Bytes, U64},
    sol_types::SolEvent,
};
use futures::{StreamExt, TryStreamExt, stream};
use roster_contracts::interface::IUserGroup::OwnershipTransferred;
use serde::Deserialize;
use serde_json::json;

use super::{database::Entry, event::Columns};
use crate::{Error, Group, Result, chain::CONCURRENT_REQUESTS};

/// A page grows while it holds fewer logs than this, and shrinks when it holds several times more.
const COMFORTABLE_LOGS: usize = 2_000;
/// How many pages go by after a refusal before the range may grow again.
const PAGES_OF_CAUTION: u32 = 16;
const HEADERS_PER_BATCH: usize = 50;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Log {
    address: Address,
    #[serde(with = "alloy::serde::quantity")]
    pub(super) block_number: u64,
    log_index: U64,
    block_timestamp: Option<U64>,
    transaction_hash: B256,
    topics: Vec<B256>,
    data: Bytes,
}

/// Learns how many blocks to ask for at once.
pub(super) struct Pager<'a> {
    group: &'a Group,
    span: u64,
    caution: u32,
}

impl<'a> Pager<'a> {
    pub(super) fn new(group: &'a Group) -> Self {
        Self { group, span: 2_000, caution: 0 }
    }

    /// The last block of a page that begins at `from`.
    pub(super) fn page_end(&self, from: u64, head: u64) -> u64 {
        from.saturating_add(self.span - 1).min(head)
    }

    /// The logs of a range, in order; or none if it was refused, in which case the next one is shorter.
    pub(super) async fn fetch(&mut self, from: u64, to: u64, topics: &[B256]) -> Result<Option<Vec<Log>>> {
        let (first, last) = (U64::from(from), U64::from(to));
        let filter =
            json!({ "address": self.group.address(), "fromBlock": first, "toBlock": last, "topics": topics });
        let client = self.group.client();
        let mut logs: Vec<Log> = match client.request("eth_getLogs", json!([filter])).await {
            // Providers word a refusal in many ways, and some just time out, so any failure is worth a shorter try.
            Err(Error::Rpc { .. } | Error::BadAnswer { .. } | Error::Unreachable { .. }) if from < to => {
                // Unless the node is gone altogether.
                client.head().await?;
                (self.span, self.caution) = ((to - from).div_ceil(2), PAGES_OF_CAUTION);
                return Ok(None);
            }
            outcome => outcome?,
        };
        if logs.iter().any(|log| !(from..=to).contains(&log.block_number)) {
            return Err(Error::bad_answer("eth_getLogs", "it has logs of other blocks than those asked for"));
        }
        logs.sort_by_key(|log| (log.block_number, log.log_index));

        self.caution = self.caution.saturating_sub(1);
        if logs.len() > 3 * COMFORTABLE_LOGS {
            self.span = self.span.div_ceil(2);
        } else if logs.len() < COMFORTABLE_LOGS && self.caution == 0 {
            self.span = self.span.saturating_mul(2);
        }
        Ok(Some(logs))
    }
}

/// The block that created the group. Searching back from the head needs no archive node and no configuration.
pub(super) async fn first_block(group: &Group, head: u64) -> Result<u64> {
    let mut pager = Pager { span: head + 1, ..Pager::new(group) };
    let from_nobody = [OwnershipTransferred::SIGNATURE_HASH, B256::ZERO];
    let mut to = head;
    loop {
        let from = to.saturating_sub(pager.span - 1);
        match pager.fetch(from, to, &from_nobody).await?.as_deref() {
            None => {}
            Some([creation, ..]) => return Ok(creation.block_number),
            Some([]) if from > 0 => to = from - 1,
            Some([]) => {
                return Err(Error::IncompleteHistory {
                    reason: "the group's creation is missing".to_owned(),
                });
            }
        }
    }
}

/// The group's logs in one block, taken from the receipts of its transactions.
pub(super) async fn from_receipts(group: &Group, block: u64) -> Result<Vec<Log>> {
    #[derive(Deserialize)]
    struct Block {
        transactions: Vec<B256>,
    }
    #[derive(Deserialize)]
    struct Receipt {
        logs: Vec<Log>,
    }

    let client = group.client();
    let block: Block = client.request("eth_getBlockByNumber", json!([U64::from(block), false])).await?;
    let mut logs = Vec::new();
    for hash in block.transactions {
        let receipt: Receipt = client.request("eth_getTransactionReceipt", json!([hash])).await?;
        logs.extend(receipt.logs.into_iter().filter(|log| log.address == group.address()));
    }
    Ok(logs)
}

/// Decodes logs and gives each its time. None if one's block has vanished.
pub(super) async fn entries(group: &Group, logs: Vec<Log>) -> Result<Option<Vec<Entry>>> {
    // Some nodes leave the time out of logs, and some send zero.
    let stated_time = |log: &Log| log.block_timestamp.map(|time| time.to::<u64>()).filter(|&time| time != 0);
    let undated: BTreeSet<_> =
        logs.iter().filter(|log| stated_time(log).is_none()).map(|log| log.block_number).collect();
    let batches: Vec<_> = Vec::from_iter(undated).chunks(HEADERS_PER_BATCH).map(<[u64]>::to_vec).collect();
    let headers: Vec<_> = stream::iter(batches)
        .map(|numbers| async move { group.client().headers(&numbers).await })
        .buffered(CONCURRENT_REQUESTS)
        .try_concat()
        .await?;
    let times: HashMap<_, _> =
        headers.into_iter().flatten().map(|header| (header.number, header.timestamp)).collect();

    let mut entries = Vec::with_capacity(logs.len());
    for log in logs {
        let Some(time) = stated_time(&log).or_else(|| times.get(&log.block_number).copied()) else {
            return Ok(None);
        };
        let columns = Columns::decode(&log.topics, &log.data)
            .map_err(|error| Error::bad_answer("eth_getLogs", error))?;
        let Some(columns) = columns else { continue };
        entries.push(Entry { time, block: log.block_number, transaction: log.transaction_hash, columns });
    }
    Ok(Some(entries))
}

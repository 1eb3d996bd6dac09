//! A contract's logs as a provider gives them, in order, without those that it repeats or has marked as gone.

use std::{
    collections::{BTreeSet, HashMap},
    ops::RangeInclusive,
    time::Duration,
};

use alloy::primitives::{Address, B256, Bytes, U64};
use futures::{StreamExt, TryStreamExt, stream};
use serde::Deserialize;
use serde_json::json;

use super::ranges::Ranges;
use crate::{Client, Error, Result, chain::CONCURRENT_REQUESTS};

/// A provider may cut an answer this long short without saying so.
pub(super) const POSSIBLY_CAPPED: usize = 100;
const HEADERS_PER_BATCH: usize = 50;
/// The milliseconds between tries of a single block, which cannot be asked for more modestly.
const PAUSES: [u64; 4] = [50, 200, 500, 1_000];

/// One log of a contract.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Log {
    /// The contract.
    pub address: Address,
    /// Its block.
    #[serde(with = "alloy::serde::quantity")]
    pub block_number: u64,
    /// Its transaction.
    pub transaction_hash: B256,
    /// The event's signature and indexed values.
    pub topics: Vec<B256>,
    /// Its other values.
    pub data: Bytes,
    pub(super) block_hash: B256,
    log_index: U64,
    block_timestamp: Option<U64>,
    removed: Option<bool>,
}

impl Log {
    /// Some nodes leave the time out of logs, and some send zero.
    pub(super) fn time(&self) -> Option<u64> {
        self.block_timestamp.map(|time| time.to()).filter(|&time| time != 0)
    }
}

/// What came of asking for a range.
pub(super) enum Answer {
    Logs(Vec<Log>),
    /// A shorter range may do better.
    Refused(Error),
}

/// Any contract's logs from one block to another, both included, in as few requests as the provider allows.
///
/// Only a version 2 group can prove that its logs are all there. For other contracts this believes the provider.
pub async fn logs_of(client: &Client, contract: Address, from: u64, to: u64) -> Result<Vec<Log>> {
    between(client, contract, from..=to, &mut Ranges::default()).await
}

pub(super) async fn between(
    client: &Client,
    contract: Address,
    blocks: RangeInclusive<u64>,
    ranges: &mut Ranges,
) -> Result<Vec<Log>> {
    let (mut all, (mut from, last)) = (Vec::new(), blocks.into_inner());
    let mut pauses = PAUSES.iter();
    while from <= last {
        let range = from..=from.saturating_add(ranges.width() - 1).min(last);
        let mut logs = match fetch(client, contract, range.clone()).await? {
            Answer::Logs(logs) => logs,
            Answer::Refused(error) if from == *range.end() => {
                tokio::time::sleep(Duration::from_millis(*pauses.next().ok_or(error)?)).await;
                continue;
            }
            Answer::Refused(_) => {
                ranges.refused(&range);
                continue;
            }
        };
        ranges.answered(&range, logs.len(), range.end() + 1 - from == ranges.width());
        from = match logs.last().filter(|_| logs.len() >= POSSIBLY_CAPPED).map(|log| log.block_number) {
            None => range.end() + 1,
            Some(doubtful) if doubtful > from => {
                logs.retain(|log| log.block_number < doubtful);
                doubtful
            }
            // No range is shorter than one block, so its logs must come by another road.
            Some(block) => {
                let reason = format!("it has logs of block {block}, and not its receipts");
                logs = from_receipts(client, contract, block)
                    .await?
                    .ok_or(Error::IncompleteHistory { reason })?;
                block + 1
            }
        };
        all.append(&mut logs);
        pauses = PAUSES.iter();
    }
    Ok(all)
}

pub(super) async fn fetch(client: &Client, contract: Address, range: RangeInclusive<u64>) -> Result<Answer> {
    let (first, last) = (U64::from(*range.start()), U64::from(*range.end()));
    let filter = json!({ "address": contract, "fromBlock": first, "toBlock": last, "topics": [] });
    let logs = match client.request("eth_getLogs", json!([filter])).await {
        // Providers word a refusal in many ways, and some just time out, so any failure is worth a shorter try.
        Err(error @ (Error::Rpc { .. } | Error::BadAnswer { .. })) => return Ok(Answer::Refused(error)),
        // Unless the node is gone altogether.
        Err(error @ Error::Unreachable { .. }) => return client.head().await.map(|_| Answer::Refused(error)),
        outcome => tidy(outcome?, contract),
    };
    if logs.iter().any(|log| !range.contains(&log.block_number)) {
        return Err(Error::bad_answer("eth_getLogs", "it has logs of other blocks than those asked for"));
    }
    Ok(Answer::Logs(logs))
}

fn tidy(mut logs: Vec<Log>, contract: Address) -> Vec<Log> {
    logs.retain(|log| log.removed != Some(true) && log.address == contract);
    logs.sort_by_key(|log| (log.block_number, log.log_index));
    logs.dedup_by_key(|log| (log.block_hash, log.log_index));
    logs
}

/// The logs in one block, taken from the receipts of its transactions. None if the node lacks any of those.
pub(super) async fn from_receipts(
    client: &Client,
    contract: Address,
    block: u64,
) -> Result<Option<Vec<Log>>> {
    #[derive(Deserialize)]
    struct Block {
        transactions: Vec<B256>,
    }
    #[derive(Deserialize)]
    struct Receipt {
        logs: Vec<Log>,
    }

    let found: Option<Block> =
        client.request("eth_getBlockByNumber", json!([U64::from(block), false])).await?;
    let Some(Block { transactions }) = found else { return Ok(None) };
    let mut logs = Vec::new();
    for hash in transactions {
        let receipt: Option<Receipt> = client.request("eth_getTransactionReceipt", json!([hash])).await?;
        let Some(receipt) = receipt else { return Ok(None) };
        logs.extend(receipt.logs.into_iter().filter(|log| log.block_number == block));
    }
    Ok(Some(tidy(logs, contract)))
}

/// Gives each log its time. False if the node lacks one's block, or has another in its place.
pub(super) async fn date(client: &Client, logs: &mut [Log]) -> Result<bool> {
    let undated: BTreeSet<_> =
        logs.iter().filter(|log| log.time().is_none()).map(|log| log.block_number).collect();
    let batches: Vec<_> = Vec::from_iter(undated).chunks(HEADERS_PER_BATCH).map(<[u64]>::to_vec).collect();
    let headers: Vec<_> = stream::iter(batches)
        .map(|numbers| async move { client.headers(&numbers).await })
        .buffered(CONCURRENT_REQUESTS)
        .try_concat()
        .await?;
    let times: HashMap<_, _> =
        headers.into_iter().flatten().map(|header| (header.hash, header.timestamp)).collect();
    for log in logs.iter_mut().filter(|log| log.time().is_none()) {
        let Some(&time) = times.get(&log.block_hash) else { return Ok(false) };
        log.block_timestamp = Some(U64::from(time));
    }
    Ok(true)
}

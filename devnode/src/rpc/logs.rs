//! Finding the logs that match a filter.

use alloy::primitives;
use alloy::rpc::types::{Filter, FilterBlockOption, Log};

use super::RpcError;
use super::params::block_number;
use crate::ledger::{Block, Ledger};

/// An answer that would be larger as JSON is refused, never cut short.
const MAX_ANSWER_BYTES: usize = 128 << 20;

pub(super) fn query(ledger: &Ledger, filter: &Filter) -> Result<Vec<Log>, RpcError> {
    let (first, last) = match filter.block_option {
        FilterBlockOption::AtBlockHash(hash) => {
            let block = ledger.blocks().by_hash(hash).ok_or_else(|| RpcError::refused("unknown block"))?;
            (block.number, block.number)
        }
        FilterBlockOption::Range { from_block, to_block } => {
            let [first, last] =
                [from_block, to_block].map(|tag| block_number(ledger, tag.unwrap_or_default()));
            // Pollers ask from the block after the latest, which is an empty range and no mistake.
            if first > last && to_block.is_some_and(|tag| tag.is_number()) {
                return Err(RpcError::InvalidParams("invalid block range params".into()));
            }
            (first, last)
        }
    };
    matching(ledger.blocks().kept(first, last), filter)
}

pub(super) fn matching(blocks: &[Block], filter: &Filter) -> Result<Vec<Log>, RpcError> {
    let (mut found, mut bytes) = (Vec::new(), 0);
    for block in blocks {
        let logs = block.transaction.iter().flat_map(|tx| &tx.logs);
        for (index, log) in (0..).zip(logs).filter(|(_, log)| filter.matches(log)) {
            bytes += json_bytes(log);
            if bytes > MAX_ANSWER_BYTES {
                let count = found.len();
                let advice =
                    format!("query returned more than {count} results; ask for a smaller block range");
                return Err(RpcError::LimitExceeded(advice));
            }
            found.push(locate(block, index, log.clone()));
        }
    }
    Ok(found)
}

pub(super) fn locate(block: &Block, index: u64, log: primitives::Log) -> Log {
    Log {
        inner: log,
        block_hash: Some(block.hash),
        block_number: Some(block.number),
        block_timestamp: Some(block.timestamp),
        transaction_hash: block.transaction.as_ref().map(|tx| tx.hash),
        transaction_index: Some(0),
        log_index: Some(index),
        removed: false,
    }
}

/// Slightly more than the log takes in an answer.
fn json_bytes(log: &primitives::Log) -> usize {
    400 + 70 * log.topics().len() + 2 * log.data.data.len()
}

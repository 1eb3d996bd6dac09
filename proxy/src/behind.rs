//! Answering as a node whose head is an earlier block.

use serde_json::{Value, json};

use crate::provider::Provider;
use crate::rpc::{Call, Failure, GET_LOGS, block_number, number, quantity};

/// Which argument names the block, in a method that fails without it.
fn state_argument(method: &str) -> Option<usize> {
    match method {
        "eth_call" | "eth_estimateGas" | "eth_feeHistory" => Some(1),
        "eth_getBalance" | "eth_getCode" | "eth_getTransactionCount" => Some(1),
        "eth_getStorageAt" => Some(2),
        _ => None,
    }
}

pub(crate) fn reads_state(method: &str) -> bool {
    state_argument(method).is_some()
}

/// Rewrites the call to ask about nothing after `head`, or gives the answer if there is then nothing to ask.
pub(crate) async fn confine(
    provider: &Provider,
    call: &mut Call,
    head: u64,
) -> Result<Option<Value>, Failure> {
    if let Some(index) = state_argument(&call.method) {
        let is_known = pin(provider, call.argument(index), head).await?;
        return if is_known { Ok(None) } else { Err(Failure::new(-32000, "header not found")) };
    }
    match call.method.as_str() {
        "eth_blockNumber" => Ok(Some(quantity(head))),
        GET_LOGS => confine_filter(provider, call.argument(0), head).await,
        method if method.starts_with("eth_getBlock") || method.starts_with("eth_getTransactionByBlock") => {
            Ok((!pin(provider, call.argument(0), head).await?).then_some(Value::Null))
        }
        _ => Ok(None),
    }
}

/// Whether this is a transaction or receipt of a block after `head`.
pub(crate) fn is_beyond(result: &Value, head: u64) -> bool {
    number(&result["blockNumber"]).is_some_and(|block| block > head)
}

/// Turns a tag into a number, and tells whether the node has that block.
async fn pin(provider: &Provider, block: &mut Value, head: u64) -> Result<bool, Failure> {
    let is_hash = block.as_str().is_some_and(|text| text.len() == 66);
    match block_number(block, head).filter(|_| !is_hash) {
        Some(number) => {
            *block = quantity(number);
            Ok(number <= head)
        }
        None => Ok(provider.header(block).await?.is_none_or(|header| header.number <= head)),
    }
}

async fn confine_filter(
    provider: &Provider,
    filter: &mut Value,
    head: u64,
) -> Result<Option<Value>, Failure> {
    if let Some(hash) = filter.get_mut("blockHash").filter(|hash| !hash.is_null()) {
        let is_known = pin(provider, hash, head).await?;
        return if is_known { Ok(None) } else { Err(Failure::new(-32000, "unknown block")) };
    }
    let ends = block_number(&filter["fromBlock"], head).zip(block_number(&filter["toBlock"], head));
    match ends.filter(|_| filter.is_object()) {
        Some((first, _)) if first > head => return Ok(Some(json!([]))),
        Some((first, last)) => {
            filter["fromBlock"] = quantity(first);
            filter["toBlock"] = quantity(last.min(head));
        }
        None => {}
    }
    Ok(None)
}

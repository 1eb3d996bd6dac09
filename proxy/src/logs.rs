//! The limits and faults of `eth_getLogs`.

use alloy::primitives::{Address, keccak256};
use serde_json::{Value, json};

use crate::dealer::Hand;
use crate::provider::Provider;
use crate::rpc::{Failure, block_number, number};
use crate::{Behaviour, Fault};

pub(crate) async fn check_range(
    provider: &Provider,
    behaviour: &Behaviour,
    filter: &Value,
) -> Result<(), Failure> {
    let Some(limit) = behaviour.max_range else { return Ok(()) };
    let ends = [&filter["fromBlock"], &filter["toBlock"]];
    let needs_head = ends.iter().any(|end| number(end).is_none());
    let head = if needs_head { provider.head().await?.number } else { 0 };
    let head = behaviour.stalled_at.map_or(head, |block| block.min(head));
    match ends.map(|end| block_number(end, head)) {
        [Some(first), Some(last)] if last >= first && last - first >= limit => {
            Err(behaviour.wording.range_too_wide(first, (last - first).saturating_add(1), limit))
        }
        _ => Ok(()),
    }
}

pub(crate) fn disturb(logs: &mut Vec<Value>, behaviour: &Behaviour, hand: &mut Hand) -> Result<(), Failure> {
    if let Some(limit) = behaviour.max_logs.filter(|limit| logs.len() > *limit) {
        return Err(behaviour.wording.too_many_logs(limit));
    }
    if behaviour.undated_logs {
        logs.iter_mut().filter_map(Value::as_object_mut).for_each(|log| drop(log.remove("blockTimestamp")));
    }
    let variety = hand.variety as usize;
    if !logs.is_empty() && hand.play(Fault::DropLog) {
        logs.remove(variety % logs.len());
    }
    let Some(chosen) = variety.checked_rem(logs.len()) else { return Ok(()) };
    if hand.play(Fault::RepeatLog) {
        logs.push(logs[chosen].clone());
    }
    if hand.play(Fault::RemovedLog) {
        logs.insert(chosen, orphan(&logs[chosen]));
    }
    Ok(())
}

/// The like of `log` in a block that was given up, about someone else.
fn orphan(log: &Value) -> Value {
    let mut orphan = log.clone();
    orphan["removed"] = true.into();
    for field in ["blockHash", "transactionHash"] {
        orphan[field] = json!(keccak256(log[field].to_string()));
    }
    if let Some([_, .., subject]) = orphan["topics"].as_array_mut().map(Vec::as_mut_slice) {
        *subject = json!(Address::repeat_byte(0xde).into_word());
    }
    orphan
}

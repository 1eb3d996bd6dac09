//! Holds logs against the trail's own count.
//!
//! Each call to a group ends with a `Changed`, which numbers itself among the group's logs and names the block of the
//! one before. So counting a call's logs gives the mark that the call before must bear, back to the group's creation.

use alloy::sol_types::SolEvent;
use roster_contracts::interface::IUserGroup::Changed;

use super::{checkpoints::Mark, logs::Log};

/// The newest blocks of some logs, as far back as their count is whole.
pub(super) struct Whole {
    /// Where they begin among the logs.
    pub(super) start: usize,
    /// The mark that the history before them must end with. Only that can show that the first call lacks no log.
    pub(super) below: Mark,
}

/// None unless the logs end at `top`, and at least that block is whole.
pub(super) fn whole(logs: &[Log], top: Mark) -> Option<Whole> {
    let (mut whole, mut rest, mut mark) = (None, logs, top);
    while end_of(rest) == Some(mark) {
        let (last, before) = rest.split_last()?;
        let start = before.iter().rposition(is_changed).map_or(0, |previous| previous + 1);
        let is_one_call = rest[start..]
            .iter()
            .all(|log| (log.transaction_hash, log.block_hash) == (last.transaction_hash, last.block_hash));
        let logs_before = mark.logs.checked_sub((rest.len() - start) as u64);
        let (Some(logs), true) = (logs_before, is_one_call) else { break };
        let below = Mark { block: changed(last)?.previousBlock, logs };
        rest = &rest[..start];
        if below.block > mark.block || (below.block == 0) != (below.logs == 0) {
            break;
        }
        if below.block < mark.block && (rest.is_empty() || end_of(rest) == Some(below)) {
            whole = Some(Whole { start, below });
        }
        mark = below;
    }
    whole
}

/// The mark that the last log bears, if it is a `Changed`.
pub(super) fn end_of(logs: &[Log]) -> Option<Mark> {
    let last = logs.last()?;
    Some(Mark { block: last.block_number, logs: changed(last)?.eventCount })
}

fn is_changed(log: &Log) -> bool {
    log.topics.first() == Some(&Changed::SIGNATURE_HASH)
}

fn changed(log: &Log) -> Option<Changed> {
    Changed::decode_raw_log(&log.topics, &log.data).ok()
}

#[cfg(test)]
mod tests {
    use alloy::primitives::{Address, B256, U64, U256};
    use proptest::{prelude::*, test_runner::RngSeed};
    use serde_json::json;

    use super::*;

    /// The logs of calls, each so many blocks after the last and with so many events, and the mark after each.
    fn trail(calls: &[(u64, usize)]) -> (Vec<Log>, Vec<Mark>) {
        let (mut logs, mut marks) = (Vec::new(), vec![Mark::START]);
        for (call, &(distance, events)) in calls.iter().enumerate() {
            let previous = marks[call];
            let mark =
                Mark { block: (previous.block + distance).max(1), logs: previous.logs + events as u64 + 1 };
            let changed =
                Changed { actor: Address::ZERO, previousBlock: previous.block, eventCount: mark.logs }
                    .encode_log_data();
            for place in 0..=events {
                let log = json!({
                    "address": Address::ZERO,
                    "blockNumber": U64::from(mark.block),
                    "blockHash": B256::from(U256::from(mark.block)),
                    // A contract can call the group several times in one transaction.
                    "transactionHash": B256::from(U256::from(mark.block * 100 + call as u64 / 2)),
                    "logIndex": U64::from(logs.len()),
                    "topics": if place == events { changed.topics() } else { &[] },
                    "data": changed.data,
                });
                logs.push(serde_json::from_value(log).unwrap());
            }
            marks.push(mark);
        }
        (logs, marks)
    }

    proptest! {
            #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

            #[test]
            fn what_is_accepted_is_all_there_or_cannot_fit_on_the_history_below(
                calls in prop::collection::vec((0..3u64, 1..4usize), 1..8),
                lost in prop::collection::vec(any::<prop::sample::Index>(), 0..4),
            ) {
                let (all, marks) = trail(&calls);
                let mut logs = all.clone();
                for index in &lost {
                    if !logs.is_empty() {
                        logs.remove(index.index(logs.len()));
                    }
                }
                let accepted = whole(&logs, marks[calls.len()]);
                if lost.is_empty() {
    prop_assert_eq!(accepted.as_ref().map(|whole| (whole.start, whole.below)), Some((0, Mark::START)));
                }
                if let Some(Whole { start, below }) = accepted {
                    let true_end = marks.iter().rfind(|mark| mark.block <= below.block);
                    let is_all_there = logs.len() - start == all.iter().filter(|log| log.block_number > below.block).count();
                    prop_assert_eq!(is_all_there, true_end == Some(&below));
                }
            }
        }
}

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

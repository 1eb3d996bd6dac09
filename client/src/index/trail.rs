//! Reads one page of a version 2 group: the blocks up to a change that is known to be there.
//!
//! A page that is not whole is asked for again: first its last block alone, then that block's receipts.

use std::{ops::RangeInclusive, time::Duration};

use tokio::task::JoinSet;

use super::{
    checkpoints::Mark,
    count::{self, Whole},
    entry::{Entry, entries},
    logs::{self, Answer, Log, POSSIBLY_CAPPED},
    pages::Page,
    ranges::Ranges,
    sync::Setback,
};
use crate::{Error, Group};

/// How one block is asked for, each time after so many milliseconds for a lagging node to get it.
const TRIES: [(u64, Road); 3] = [(100, Road::Logs), (0, Road::Receipts), (400, Road::Logs)];
/// After a page with this many logs, the next is asked for before it is known to be needed.
const DENSE: usize = 1_000;
/// Ranges grow while the next change lies within this many of them.
const NEAR: u64 = 16;

#[derive(Clone, Copy)]
enum Road {
    Logs,
    Receipts,
}

pub(super) struct Trail<'a> {
    group: &'a Group,
    /// A block whose logs proved not to be all, so that its receipts come first.
    pub(super) suspect: Option<u64>,
    ahead: Option<Request>,
    is_dense: bool,
}

/// A request under way, which ends when it is dropped.
struct Request {
    range: RangeInclusive<u64>,
    task: JoinSet<crate::Result<Answer>>,
}

impl<'a> Trail<'a> {
    pub(super) fn new(group: &'a Group) -> Self {
        Self { group, suspect: None, ahead: None, is_dense: false }
    }

    /// The page that ends at `top`, and begins at `lowest` or later; or the other mark with which that block ends.
    pub(super) async fn page(
        &mut self,
        ranges: &mut Ranges,
        lowest: u64,
        top: Mark,
    ) -> Result<Result<(Page, Vec<Entry>), Mark>, Setback> {
        let (client, address, block) = (self.group.client(), self.group.address(), top.block);
        let is_suspect = self.suspect == Some(block);
        let lowest =
            self.suspect.filter(|&suspect| suspect < block).map_or(lowest, |suspect| lowest.max(suspect + 1));
        if !is_suspect && let Some((logs, whole)) = self.widest(ranges, lowest, top).await? {
            return self.finish(logs, whole, top).await.map(Ok);
        }
        let (mut found_end, mut refusal) = (None, String::new());
        for (pause, road) in TRIES.into_iter().skip(usize::from(is_suspect)) {
            tokio::time::sleep(Duration::from_millis(pause)).await;
            let answer = match road {
                Road::Logs => logs::fetch(client, address, block..=block).await?,
                Road::Receipts => match logs::from_receipts(client, address, block).await {
                    Err(error @ Error::Rpc { .. }) => Answer::Refused(error),
                    outcome => Answer::Logs(outcome?.unwrap_or_default()),
                },
            };
            match answer {
                Answer::Logs(logs) => match (count::whole(&logs, top), count::end_of(&logs), road) {
                    (Some(whole), ..) => return self.finish(logs, whole, top).await.map(Ok),
                    (None, Some(end), Road::Receipts) if end != top => return Ok(Err(end)),
                    (None, end, _) => found_end = end.or(found_end),
                },
                Answer::Refused(error) => refusal = format!(" ({error})"),
            }
        }
        found_end.filter(|&end| end != top).map(Err).ok_or_else(|| {
            Setback::Again(format!(
                "the group's log number {} is in block {block}, and the node does not give all of that block's logs{refusal}",
                top.logs
            ))
        })
    }

    /// As many whole blocks as one request gives.
    async fn widest(
        &mut self,
        ranges: &mut Ranges,
        lowest: u64,
        top: Mark,
    ) -> crate::Result<Option<(Vec<Log>, Whole)>> {
        loop {
            let ahead = self
                .ahead
                .take()
                .filter(|ahead| ahead.range.contains(&top.block) && *ahead.range.start() >= lowest);
            let Request { range, mut task } =
                ahead.unwrap_or_else(|| self.ask(ranges.ending_at(lowest, top.block)));
            let first = *range.start();
            if std::mem::take(&mut self.is_dense) && first > lowest {
                self.ahead = Some(self.ask(ranges.ending_at(lowest, first - 1)));
            }
            let joined = task.join_next().await.expect("a request has one task");
            if let Answer::Logs(mut logs) =
                joined.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))?
            {
                logs.retain(|log| log.block_number <= top.block);
                if let Some(whole) = count::whole(&logs, top) {
                    let next_is_near = whole.below.block >= lowest
                        && first.saturating_sub(whole.below.block) < NEAR * ranges.width();
                    ranges.answered(&range, logs.len(), next_is_near);
                    self.is_dense = logs.len() - whole.start >= DENSE;
                    return Ok(Some((logs, whole)));
                } else if logs.len() < POSSIBLY_CAPPED {
                    return Ok(None);
                }
            }
            if first == top.block {
                return Ok(None);
            }
            ranges.refused(&range);
        }
    }

    fn ask(&self, range: RangeInclusive<u64>) -> Request {
        let (group, blocks, mut task) = (self.group.clone(), range.clone(), JoinSet::new());
        task.spawn(async move { logs::fetch(group.client(), group.address(), blocks).await });
        Request { range, task }
    }

    async fn finish(
        &self,
        mut logs: Vec<Log>,
        whole: Whole,
        top: Mark,
    ) -> Result<(Page, Vec<Entry>), Setback> {
        let logs = &mut logs[whole.start..];
        if !logs::date(self.group.client(), logs).await? {
            return Err(Setback::changed());
        }
        let (first_block, hash) = (logs[0].block_number, logs.last().map(|log| log.block_hash));
        Ok((Page { top, hash, first_block, below: whole.below }, entries(logs)?))
    }
}

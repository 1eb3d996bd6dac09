//! Brings the index up to the chain's head.
//!
//! A round drops whatever is no longer on the chain, asks where the group's history ends, reads back from there to the
//! stored events, and stores it all at once if both ends are still on the chain. A round that meets a gap or a reorg is
//! tried again after a pause, with the pages that were good.

use std::time::{Duration, Instant};

use alloy::primitives::B256;
use roster_contracts::interface::IUserGroup;

use super::{
    Index, Progress,
    append::append,
    checkpoints::{self, Checkpoint, Mark},
    idle::Watch,
    lock, pages,
    trail::Trail,
    walk::Walk,
};
use crate::{Error, Moment, Result, chain::Header, keys::DEV_CHAIN_ID};

/// The pauses, in milliseconds, between rounds that get no further. After the last the sync fails.
const PAUSES: [u64; 7] = [0, 50, 100, 200, 400, 800, 1_600];
const LONG: Duration = Duration::from_secs(3);

/// Why a round ended early.
pub(super) enum Setback {
    /// Another round may do better; if none does, this is what is wrong with the node's logs.
    Again(String),
    /// The same, but if none does better the stored events are wrong.
    Disproved(String),
    Failed(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Setback {
    pub(super) fn changed() -> Self {
        Self::Again("its blocks kept changing while they were read".to_owned())
    }

    pub(super) fn lacks(block: u64) -> Self {
        Self::Again(format!("it does not have block {block}"))
    }
}

/// Sees to it that however a sync ends, even by being dropped, no report answers from a history known to be short.
struct Underway<'a>(&'a Index);

impl Drop for Underway<'_> {
    fn drop(&mut self) {
        let mut status = self.0.status();
        status.is_short |= status.progress.take().is_some();
    }
}

impl Index {
    /// Reads the events that are new, and returns the present moment, up to whose block the index is now complete.
    ///
    /// With nothing new in a version 2 group it makes one request. It may be dropped at any time: the next goes on from
    /// where it was.
    pub async fn sync(&self) -> Result<Moment> {
        self.sync_with(drop).await
    }

    /// [`sync`](Self::sync), reporting its progress.
    pub async fn sync_with(&self, mut report: impl FnMut(Progress)) -> Result<Moment> {
        let started = Instant::now();
        let moment = self.sync_to_head(&mut report).await?;
        // The head that a long sync set out for is not the present any more.
        if started.elapsed() < LONG { Ok(moment) } else { self.sync_to_head(report).await }
    }

    async fn sync_to_head(&self, report: impl FnMut(Progress)) -> Result<Moment> {
        let mut watch = self.shared.watch.lock().await;
        let _underway = Underway(self);
        let mut head = match self.glance(&mut watch).await? {
            Ok(unchanged) => return Ok(unchanged),
            Err(head) => head,
        };
        let mut walk = Walk { index: self, trail: Trail::new(&self.group), report, furthest: None };
        let mut pauses = PAUSES.iter();
        loop {
            let furthest = walk.furthest;
            let setback = match self.round(&mut walk, &mut watch, &head, pauses.len() <= 1).await {
                Ok(stored) => {
                    watch.complete_at(&head, stored);
                    *self.status() = Default::default();
                    return Ok(Moment::of(&head));
                }
                Err(setback) => setback,
            };
            if walk.furthest != furthest {
                pauses = PAUSES.iter();
            }
            match (setback, pauses.next()) {
                (Setback::Failed(error), _) => return Err(error),
                (_, Some(&pause)) => tokio::time::sleep(Duration::from_millis(pause)).await,
                (Setback::Disproved(reason), None) => return Err(self.distrust(reason)),
                (Setback::Again(reason), None) => return Err(Error::IncompleteHistory { reason }),
            }
            head = self.group.client().head().await?;
        }
    }

    async fn round<R: FnMut(Progress)>(
        &self,
        walk: &mut Walk<'_, R>,
        watch: &mut Watch,
        head: &Header,
        has_waited: bool,
    ) -> Result<Checkpoint, Setback> {
        let stored = self.rewind_to_chain(head, has_waited).await?;
        let (top, end) = (self.last_change(head).await?, Mark::of(stored));
        let newest = match stored {
            Some(stored) if top == end => stored,
            _ if top.block <= end.block || top.block > head.number || top.logs < end.logs => {
                return Err(Setback::Again(format!(
                    "at block {} it puts the group's last change in block {}, and the index has one in block {}",
                    head.number, top.block, end.block
                )));
            }
            _ => {
                self.status().is_short |= stored.is_none();
                let newest = walk.back(&mut watch.ranges, head, top, end).await?;
                self.confirm(Some(newest)).await?;
                self.confirm(stored).await?;
                let shared = self.shared.clone();
                let storing =
                    tokio::task::spawn_blocking(move || append(&mut lock(&shared.db), stored, newest));
                if !storing.await.map_err(|error| Error::Index { reason: error.to_string() })?? {
                    return Err(Setback::changed());
                }
                newest
            }
        };
        if !self.has_trail() {
            self.read_recent_again(&mut watch.ranges, newest).await?;
            if !watch.is_complete_at(head) {
                self.count_members(head.number).await?;
            }
        }
        Ok(newest)
    }

    /// Where the group's history ends. Without a trail, it may end anywhere up to the head.
    async fn last_change(&self, head: &Header) -> Result<Mark> {
        if !self.has_trail() {
            return Ok(Mark { block: head.number, logs: 0 });
        }
        let last = self.group.call_at(head.number, IUserGroup::lastChangeCall {}).await?;
        Ok(Mark { block: last.blockNumber, logs: last.eventCount })
    }

    /// The newest checkpoint that is still on the chain, with everything after it forgotten.
    async fn rewind_to_chain(&self, head: &Header, has_waited: bool) -> Result<Option<Checkpoint>, Setback> {
        let all = checkpoints::all(&self.db())?;
        // A node that lags looks like a chain that was cut back. Only a dev chain is ever cut back and left so.
        let may_be_cut_back = has_waited && self.group.client().chain_id() == DEV_CHAIN_ID;
        let mut kept = None;
        for &checkpoint in all.iter().filter(|checkpoint| (checkpoint.mark.logs > 0) == self.has_trail()) {
            let hash = match checkpoint.mark.block {
                block if block == head.number => head.hash,
                block if block < head.number => self.hash_of(block).await?,
                _ if may_be_cut_back => continue,
                block => {
                    let reason = format!(
                        "it is at block {}, and the index has already read block {block}",
                        head.number
                    );
                    return Err(Setback::Again(reason));
                }
            };
            if hash == checkpoint.hash {
                kept = Some(checkpoint);
                break;
            }
        }
        if kept != all.first().copied() {
            self.rewind(all.first().copied(), kept)?;
        }
        Ok(kept)
    }

    /// Fails, and forgets the waiting pages, unless the checkpoint is on the chain.
    pub(super) async fn confirm(&self, checkpoint: Option<Checkpoint>) -> Result<(), Setback> {
        let Some(Checkpoint { mark, hash }) = checkpoint else { return Ok(()) };
        if self.hash_of(mark.block).await? == hash {
            return Ok(());
        }
        pages::forget_all(&self.db())?;
        Err(Setback::changed())
    }

    pub(super) async fn hash_of(&self, block: u64) -> Result<B256, Setback> {
        // Waiting here is surer than another round, whose head may be just as new.
        for &pause in &PAUSES[1..5] {
            if let Some(header) = self.group.client().header(block).await? {
                return Ok(header.hash);
            }
            tokio::time::sleep(Duration::from_millis(pause)).await;
        }
        Err(Setback::lacks(block))
    }

    pub(super) fn rewind(&self, seen: Option<Checkpoint>, keep: Option<Checkpoint>) -> Result<()> {
        self.status().is_short = true;
        checkpoints::rewind(&mut self.db(), seen, keep)
    }

    /// Empties an index that has proved wrong, so that the next sync starts over.
    pub(super) fn distrust(&self, reason: String) -> Error {
        let newest = checkpoints::newest(&self.db());
        newest
            .and_then(|newest| self.rewind(newest, None))
            .err()
            .unwrap_or(Error::IncompleteHistory { reason })
    }
}

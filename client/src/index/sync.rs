//! Brings the index up to the chain's head.
//!
//! It first drops whatever is no longer on the chain, then adds page after page. A page counts only if the chain did
//! not change while it was read. At the end the result is held against the contract's own count of members.

use alloy::primitives::B256;
use roster_contracts::interface::IUserGroup;

use super::{
    Index,
    database::{self, Checkpoint},
    logs::{self, Log, Pager},
};
use crate::{Error, Moment, Result, chain::Header};

/// How often to begin again without having got any further.
const MAX_FRUITLESS_ROUNDS: u32 = 10;
/// A provider may cut a page this long short without saying so.
const POSSIBLY_CAPPED: usize = 100;

/// How far a sync has got.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The blocks read so far.
    pub blocks_done: u64,
    /// The blocks to read.
    pub blocks_total: u64,
}

impl Index {
    /// Reads the events that are new, and returns the present moment, up to whose block the index is now complete.
    pub async fn sync(&self) -> Result<Moment> {
        self.sync_with(drop).await
    }

    /// [`sync`](Self::sync), reporting its progress.
    pub async fn sync_with(&self, mut report: impl FnMut(Progress)) -> Result<Moment> {
        let mut complete_at = self.shared.complete_at.lock().await;
        let (mut fruitless_rounds, mut furthest) = (0, None);
        while fruitless_rounds < MAX_FRUITLESS_ROUNDS {
            let head = self.group.client().head().await?;
            let cursor = self.rewind_to_chain(&head).await?;
            if self.catch_up(cursor, head.number, &mut report).await? {
                if *complete_at != head.hash {
                    *complete_at = B256::ZERO;
                    self.audit(head.number).await?;
                    *complete_at = head.hash;
                }
                return Ok(Moment::of(&head));
            }
            let reached = cursor.map(|cursor| cursor.block);
            fruitless_rounds = if reached > furthest { 0 } else { fruitless_rounds + 1 };
            furthest = furthest.max(reached);
        }
        Err(Error::IncompleteHistory { reason: "its blocks kept changing while they were read".to_owned() })
    }

    /// The newest checkpoint that is still on the chain, with everything after it forgotten.
    async fn rewind_to_chain(&self, head: &Header) -> Result<Option<Checkpoint>> {
        let checkpoints = database::checkpoints(&self.db())?;
        let mut kept = None;
        for &checkpoint in &checkpoints {
            if checkpoint.hash == head.hash || self.checkpoint(checkpoint.block).await? == Some(checkpoint) {
                kept = Some(checkpoint);
                break;
            }
        }
        if kept != checkpoints.first().copied() {
            database::rewind(&mut self.db(), kept)?;
        }
        Ok(kept)
    }

    /// False if a reorg or another process got in the way.
    async fn catch_up(
        &self,
        mut cursor: Option<Checkpoint>,
        head: u64,
        report: &mut impl FnMut(Progress),
    ) -> Result<bool> {
        let first = match cursor {
            Some(cursor) => cursor.block + 1,
            None => logs::first_block(&self.group, head).await?,
        };
        let (mut pager, mut from) = (Pager::new(&self.group), first);
        while from <= head {
            report(Progress { blocks_done: from - first, blocks_total: head + 1 - first });
            let to = pager.page_end(from, head);
            let anchor = self.checkpoint(to).await?;
            let Some(mut logs) = pager.fetch(from, to, &[]).await? else { continue };
            let last = self.keep_whole_blocks(&mut logs, from, to).await?;
            let Some(entries) = logs::entries(&self.group, logs).await? else { return Ok(false) };

            let cursor_now = async {
                let Some(cursor) = cursor else { return Ok(None) };
                self.checkpoint(cursor.block).await
            };
            let (end, cursor_now) = tokio::try_join!(self.checkpoint(last), cursor_now)?;
            let is_steady = anchor.is_some() && cursor_now == cursor && self.checkpoint(to).await? == anchor;
            match end {
                Some(end) if is_steady && database::append(&mut self.db(), cursor, &entries, end)? => {
                    cursor = Some(end)
                }
                _ => return Ok(false),
            }
            from = last + 1;
        }
        Ok(true)
    }

    /// Drops the logs that a silent cap may have left incomplete, and returns the last block that is known to be whole.
    async fn keep_whole_blocks(&self, page: &mut Vec<Log>, from: u64, to: u64) -> Result<u64> {
        let Some(last_log) = page.last().filter(|_| page.len() >= POSSIBLY_CAPPED) else { return Ok(to) };
        let doubtful = last_log.block_number;
        if doubtful == from {
            // No range is shorter than one block, so its logs must come by another road.
            *page = logs::from_receipts(&self.group, from).await?;
            return Ok(from);
        }
        page.retain(|log| log.block_number < doubtful);
        Ok(doubtful - 1)
    }

    async fn checkpoint(&self, block: u64) -> Result<Option<Checkpoint>> {
        Ok(self.group.client().header(block).await?.map(|header| Checkpoint { block, hash: header.hash }))
    }

    async fn audit(&self, block: u64) -> Result<()> {
        let on_chain: u64 = match self.group.call_at(block, IUserGroup::memberCountCall {}).await {
            // The history of a group whose program has expired is still good, and a long sync may outlast the state.
            Err(Error::Reverted(_) | Error::Rpc { .. }) => return Ok(()),
            outcome => outcome?.saturating_to(),
        };
        let indexed = database::member_count(&self.db(), block)?;
        if indexed == on_chain {
            return Ok(());
        }
        Err(self.distrust(format!("they give the group {indexed} members, and the contract has {on_chain}")))
    }

    /// Empties an index that has proved wrong, so that the next sync starts over.
    pub(super) fn distrust(&self, reason: String) -> Error {
        database::rewind(&mut self.db(), None).err().unwrap_or(Error::IncompleteHistory { reason })
    }
}

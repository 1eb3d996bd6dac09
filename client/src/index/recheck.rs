//! The checks on a version 1 group, whose logs nothing proves to be whole.
//!
//! What a lagging node leaves out is at the chain's end, so the blocks that were the newest when they were read are read
//! again. The rest is held only against the contract's count of members.

use std::{collections::BTreeMap, ops::RangeInclusive};

use alloy::primitives::{Bloom, BloomInput, U64};
use roster_contracts::interface::IUserGroup;
use rusqlite::{Connection, OptionalExtension, params};
use serde::Deserialize;
use serde_json::json;

use super::{
    Index,
    checkpoints::{self, Checkpoint, Mark},
    logs,
    ranges::Ranges,
    row::{bound, kind, unsigned},
    sync::Setback,
};
use crate::{Error, Result};

/// Eight seconds of Arbitrum.
const RECENT_BLOCKS: u64 = 32;

impl Index {
    /// Reads again the blocks before each checkpoint that has not been through this twice, and goes back to before the
    /// first that has more logs than are stored.
    pub(super) async fn read_recent_again(
        &self,
        ranges: &mut Ranges,
        newest: Checkpoint,
    ) -> Result<(), Setback> {
        let (client, address, head) = (self.group.client(), self.group.address(), newest.mark.block);
        let windows = unsettled_windows(&self.db())?;
        for window in windows {
            let mut found = BTreeMap::new();
            for log in logs::between(client, address, window.clone(), ranges).await? {
                *found.entry(log.block_number).or_insert(0) += 1;
            }
            let stored = events_by_block(&self.db(), *window.start())?;
            if *window.end() == head && !stored.contains_key(&head) && self.may_have_logged(head).await? {
                let logs = logs::from_receipts(client, address, head).await?.ok_or_else(Setback::changed)?;
                found.insert(head, logs.len() as u64);
            }
            if let Some((&block, _)) =
                found.iter().find(|&(block, count)| count > stored.get(block).unwrap_or(&0))
            {
                let before = Checkpoint {
                    mark: Mark { block: block - 1, logs: 0 },
                    hash: self.hash_of(block - 1).await?,
                };
                self.rewind(Some(newest), Some(before))?;
                return Err(Setback::Again(format!("it leaves out logs of block {block}")));
            }
        }
        let settle = "UPDATE checkpoints SET settled = 1 WHERE block < ? AND NOT settled";
        Ok(self.db().execute(settle, [bound(head)]).map(drop).map_err(Error::from)?)
    }

    async fn may_have_logged(&self, block: u64) -> Result<bool, Setback> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Header {
            #[serde(default)]
            logs_bloom: Bloom,
        }

        let params = json!([U64::from(block), false]);
        let header: Option<Header> = self.group.client().request("eth_getBlockByNumber", params).await?;
        let bloom = header.ok_or_else(|| Setback::lacks(block))?.logs_bloom;
        Ok(bloom.contains_input(BloomInput::Raw(self.group.address().as_slice())))
    }

    pub(super) async fn count_members(&self, block: u64) -> Result<(), Setback> {
        let on_chain: u64 = match self.group.call_at(block, IUserGroup::memberCountCall {}).await {
            // The history of a group whose program has expired is still good, and a long sync may outlast the state.
            Err(Error::Reverted(_) | Error::Rpc { .. } | Error::Inactive { .. }) => return Ok(()),
            outcome => outcome?.saturating_to(),
        };
        let count =
            "SELECT coalesce(sum((kind = ?) - (kind = ?)), 0) FROM events WHERE kind != 0 AND block <= ?";
        let values = params![kind::MEMBER_ADDED, kind::MEMBER_REMOVED, bound(block)];
        let indexed = self.db().query_row(count, values, |row| unsigned(row, 0)).map_err(Error::from)?;
        if indexed == on_chain {
            return Ok(());
        }
        Err(Setback::Disproved(format!(
            "they give the group {indexed} members, and the contract has {on_chain}"
        )))
    }
}

/// Oldest first, joined where they overlap.
fn unsettled_windows(db: &Connection) -> Result<Vec<RangeInclusive<u64>>> {
    let newest = Mark::of(checkpoints::newest(db)?).block;
    let mut query =
        db.prepare_cached("SELECT block FROM checkpoints WHERE NOT settled OR block = ? ORDER BY block")?;
    let creation =
        db.query_row("SELECT block FROM events ORDER BY id", [], |row| unsigned(row, 0)).optional()?;
    let mut windows: Vec<RangeInclusive<u64>> = Vec::new();
    for last in query.query_map([bound(newest)], |row| unsigned(row, 0))? {
        let last = last?;
        let first = last.saturating_sub(RECENT_BLOCKS - 1).max(creation.unwrap_or(1));
        let joined = windows.pop_if(|before| first <= before.end() + 1);
        windows.push(joined.map_or(first, |before| *before.start())..=last);
    }
    Ok(windows)
}

/// From a block on. Blocks have no index, so this goes back from the newest event.
fn events_by_block(db: &Connection, first: u64) -> Result<BTreeMap<u64, u64>> {
    let mut counts = BTreeMap::new();
    let mut query = db.prepare_cached("SELECT block FROM events ORDER BY id DESC")?;
    for block in query.query_map([], |row| unsigned(row, 0))? {
        match block? {
            block if block < first => break,
            block => *counts.entry(block).or_insert(0) += 1,
        }
    }
    Ok(counts)
}

//! The blocks up to which the stored events are known to be whole.
//!
//! Events and their checkpoints are written in one transaction, so the file is consistent after any crash, and several
//! processes may share it.

use alloy::primitives::B256;
use rusqlite::{Connection, TransactionBehavior::Immediate, params};

use super::row::{bound, unsigned};
use crate::Result;

/// A reorg deeper than all of these costs a rebuild, not a wrong answer.
const KEPT: u32 = 64;

/// A place in a group's history: the end of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mark {
    pub(super) block: u64,
    /// How many logs the group had made by then. Always 0 for a group without a trail.
    pub(super) logs: u64,
}

impl Mark {
    /// Before the group's creation.
    pub(super) const START: Self = Self { block: 0, logs: 0 };

    pub(super) fn of(checkpoint: Option<Checkpoint>) -> Self {
        checkpoint.map_or(Self::START, |checkpoint| checkpoint.mark)
    }
}

/// A mark, on the chain whose block there has this hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Checkpoint {
    pub(super) mark: Mark,
    pub(super) hash: B256,
}

/// Newest first.
pub(super) fn all(db: &Connection) -> Result<Vec<Checkpoint>> {
    let mut query = db.prepare_cached("SELECT block, logs, hash FROM checkpoints ORDER BY block DESC")?;
    let rows = query.query_map([], |row| {
        let mark = Mark { block: unsigned(row, 0)?, logs: unsigned(row, 1)? };
        Ok(Checkpoint { mark, hash: B256::new(row.get(2)?) })
    })?;
    Ok(rows.collect::<Result<_, _>>()?)
}

/// Where the stored events end.
pub(super) fn newest(db: &Connection) -> Result<Option<Checkpoint>> {
    Ok(all(db)?.first().copied())
}

pub(super) fn add(db: &Connection, Checkpoint { mark, hash }: Checkpoint) -> Result<()> {
    db.prepare_cached("INSERT OR REPLACE INTO checkpoints (block, logs, hash) VALUES (?, ?, ?)")?
        .execute(params![bound(mark.block), bound(mark.logs), hash.0])?;
    db.prepare_cached(
        "DELETE FROM checkpoints WHERE block NOT IN (SELECT block FROM checkpoints ORDER BY block DESC LIMIT ?)",
    )?
    .execute([KEPT])?;
    Ok(())
}

/// Forgets all that came after `keep`, or everything.
///
/// `seen` is where the caller saw the events end. If another process has moved that since, nothing is done.
pub(super) fn rewind(db: &mut Connection, seen: Option<Checkpoint>, keep: Option<Checkpoint>) -> Result<()> {
    let tx = db.transaction_with_behavior(Immediate)?;
    if newest(&tx)? != seen {
        return Ok(());
    }
    let last_kept = keep.map_or(-1, |keep| bound(keep.mark.block));
    tx.execute("DELETE FROM events WHERE block > ?", [last_kept])?;
    tx.execute("DELETE FROM checkpoints WHERE block > ?", [last_kept])?;
    tx.execute("DELETE FROM pages", [])?;
    keep.map_or(Ok(()), |keep| add(&tx, keep))?;
    Ok(tx.commit()?)
}

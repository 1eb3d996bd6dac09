//! What a sync has read and cannot use yet.
//!
//! A sync reads from the newest block back, so its pages wait here, out of every report's sight, until they reach the
//! stored events. They outlast an interruption, and processes that share the file share them.

use alloy::primitives::B256;
use rusqlite::{Connection, OptionalExtension, Row, params};

use super::{
    checkpoints::{Checkpoint, Mark},
    entry::Entry,
    row::{bound, unsigned},
};
use crate::{Error, Result};

/// The stretch of history after `below`, up to `top`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Page {
    pub(super) top: Mark,
    /// The hash of the top block, if it is known.
    pub(super) hash: Option<B256>,
    /// The block of its first event, or of its top if it has none.
    pub(super) first_block: u64,
    pub(super) below: Mark,
}

impl Page {
    pub(super) fn checkpoint(&self) -> Option<Checkpoint> {
        self.hash.map(|hash| Checkpoint { mark: self.top, hash })
    }

    fn from_row(row: &Row<'_>) -> rusqlite::Result<Self> {
        Ok(Self {
            top: Mark { block: unsigned(row, 0)?, logs: unsigned(row, 1)? },
            hash: row.get::<_, Option<_>>(2)?.map(B256::new),
            first_block: unsigned(row, 3)?,
            below: Mark { block: unsigned(row, 4)?, logs: unsigned(row, 5)? },
        })
    }
}

const COLUMNS: &str = "block, logs, hash, first_block, below_block, below_logs";

pub(super) fn keep(db: &Connection, page: &Page, entries: &Vec<Entry>) -> Result<()> {
    let Page { top, hash, first_block, below } = page;
    if entries.is_empty() && hash.is_none() {
        // Empty stretches only lengthen the page above, so that a year of blocks does not take a row for every five.
        let lengthen = "UPDATE pages SET below_block = ?1
                        WHERE block = (SELECT min(block) FROM pages WHERE block > ?2) AND below_block = ?2";
        if db.prepare_cached(lengthen)?.execute([bound(below.block), bound(top.block)])? > 0 {
            return Ok(());
        }
    }
    db.prepare_cached("INSERT OR REPLACE INTO pages VALUES (?, ?, ?, ?, ?, ?, ?)")?.execute(params![
        bound(top.block),
        bound(top.logs),
        hash.map(|hash| hash.0),
        bound(*first_block),
        bound(below.block),
        bound(below.logs),
        alloy_rlp::encode(entries),
    ])?;
    Ok(())
}

/// The page that ends at the mark.
pub(super) fn at(db: &Connection, top: Mark) -> Result<Option<Page>> {
    let mut query =
        db.prepare_cached(&format!("SELECT {COLUMNS} FROM pages WHERE block = ? AND logs = ?"))?;
    Ok(query.query_row([bound(top.block), bound(top.logs)], Page::from_row).optional()?)
}

/// The top of the newest page below a block at which reading could go on, or 0.
pub(super) fn next_top(db: &Connection, below: u64) -> Result<u64> {
    let sql = "SELECT block FROM pages WHERE block < ? AND hash IS NOT NULL ORDER BY block DESC";
    Ok(db.prepare_cached(sql)?.query_row([bound(below)], |row| unsigned(row, 0)).optional()?.unwrap_or(0))
}

pub(super) fn are_waiting(db: &Connection) -> Result<bool> {
    Ok(db.query_row("SELECT EXISTS (SELECT 1 FROM pages)", [], |row| row.get(0))?)
}

pub(super) fn forget(db: &Connection, page: &Page) -> Result<()> {
    Ok(db.execute("DELETE FROM pages WHERE block = ?", [bound(page.top.block)]).map(drop)?)
}

pub(super) fn forget_all(db: &Connection) -> Result<()> {
    Ok(db.execute("DELETE FROM pages", []).map(drop)?)
}

/// Removes a page, and returns its events.
pub(super) fn take(db: &Connection, page: &Page) -> Result<Vec<Entry>> {
    let mut query = db.prepare_cached("SELECT entries FROM pages WHERE block = ?")?;
    let bytes: Vec<u8> = query.query_row([bound(page.top.block)], |row| row.get(0))?;
    forget(db, page)?;
    alloy_rlp::decode_exact(bytes)
        .map_err(|error| Error::Index { reason: format!("a page is damaged: {error}") })
}

//! The SQLite file: a group's events in order, and the blocks up to which they are known to be complete.
//!
//! Events and their checkpoint are written in one transaction, so the file is consistent after any crash, and several
//! processes may share it.

use std::{path::Path, time::Duration};

use alloy::primitives::{Address, B256};
use rusqlite::{Connection, OptionalExtension, TransactionBehavior::Immediate, params};

use super::event::{Columns, bound, kind, unsigned};
use crate::{Error, Result, rights::WRITE};

const VERSION: u32 = 1;
/// A reorg deeper than all of these costs a rebuild, not a wrong answer.
const CHECKPOINTS_KEPT: u32 = 64;

// AUTOINCREMENT keeps an id from being used again after a reorg, so an id stands for all events up to it.
const SCHEMA: &str = "
    CREATE TABLE subject (name TEXT NOT NULL);
    CREATE TABLE checkpoints (block INTEGER PRIMARY KEY, hash BLOB NOT NULL);
    CREATE TABLE events (
        id INTEGER PRIMARY KEY AUTOINCREMENT, time INTEGER NOT NULL, block INTEGER NOT NULL, tx BLOB NOT NULL,
        kind INTEGER NOT NULL, account BLOB NOT NULL, other BLOB, path TEXT, rights INTEGER NOT NULL,
        expires_at INTEGER NOT NULL, hash BLOB, session BLOB, is_write INTEGER NOT NULL, changed INTEGER NOT NULL
    );
    CREATE INDEX writes ON events (path, id) WHERE is_write;
    CREATE INDEX administration ON events (id, block, kind) WHERE kind != 0;
";

/// A block up to which every event is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Checkpoint {
    pub(super) block: u64,
    pub(super) hash: B256,
}

/// An event on its way in.
pub(super) struct Entry {
    pub(super) time: u64,
    pub(super) block: u64,
    pub(super) transaction: B256,
    pub(super) columns: Columns,
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        Self::Index { reason: error.to_string() }
    }
}

pub(super) fn open(path: &Path, chain_id: u64, group: Address) -> Result<Connection> {
    if let Some(directory) = path.parent() {
        std::fs::create_dir_all(directory).map_err(|error| Error::file(directory, error))?;
    }
    let mut db = Connection::open(path)?;
    db.busy_timeout(Duration::from_secs(60))?;
    let version = |db: &Connection| db.pragma_query_value(None, "user_version", |row| row.get::<_, u32>(0));
    let subject = format!("{group} on chain {chain_id}");
    if version(&db)? == 0 {
        // This fails only when another process is creating the file too, and then that one sets it.
        let _ = db.pragma_update(None, "journal_mode", "WAL");
        let tx = db.transaction_with_behavior(Immediate)?;
        if version(&tx)? == 0 {
            tx.execute_batch(SCHEMA)?;
            tx.execute("INSERT INTO subject VALUES (?)", [&subject])?;
            tx.pragma_update(None, "user_version", VERSION)?;
        }
        tx.commit()?;
    }
    let found = version(&db)?;
    if found > VERSION {
        return Err(Error::NewerFormat { path: path.to_owned(), found, supported: VERSION });
    }
    let indexed: String = db.query_row("SELECT name FROM subject", [], |row| row.get(0))?;
    if indexed != subject {
        return Err(Error::file(path, format!("it is the index of {indexed}")));
    }
    db.pragma_update(None, "synchronous", "NORMAL")?;
    Ok(db)
}

/// Newest first.
pub(super) fn checkpoints(db: &Connection) -> Result<Vec<Checkpoint>> {
    let mut query = db.prepare_cached("SELECT block, hash FROM checkpoints ORDER BY block DESC")?;
    let rows = query
        .query_map([], |row| Ok(Checkpoint { block: unsigned(row, 0)?, hash: B256::new(row.get(1)?) }))?;
    Ok(rows.collect::<Result<_, _>>()?)
}

/// Forgets all that came after a checkpoint, or everything.
pub(super) fn rewind(db: &mut Connection, keep: Option<Checkpoint>) -> Result<()> {
    let tx = db.transaction_with_behavior(Immediate)?;
    // If another process has dropped that checkpoint meanwhile, nothing vouches for the events before it.
    let known = checkpoints(&tx)?;
    let last_kept = keep.filter(|keep| known.contains(keep)).map_or(-1, |keep| bound(keep.block));
    tx.execute("DELETE FROM events WHERE block > ?", [last_kept])?;
    tx.execute("DELETE FROM checkpoints WHERE block > ?", [last_kept])?;
    Ok(tx.commit()?)
}

/// Stores the events from `after` up to `end`. False if another process has moved the index on meanwhile.
pub(super) fn append(
    db: &mut Connection,
    after: Option<Checkpoint>,
    entries: &[Entry],
    end: Checkpoint,
) -> Result<bool> {
    let tx = db.transaction_with_behavior(Immediate)?;
    if checkpoints(&tx)?.first().copied() != after {
        return Ok(false);
    }
    for entry in entries {
        insert(&tx, entry)?;
    }
    tx.execute("INSERT INTO checkpoints VALUES (?, ?)", params![bound(end.block), end.hash.0])?;
    tx.execute(
        "DELETE FROM checkpoints WHERE block NOT IN (SELECT block FROM checkpoints ORDER BY block DESC LIMIT ?)",
        [CHECKPOINTS_KEPT],
    )?;
    tx.commit()?;
    Ok(true)
}

fn insert(db: &Connection, Entry { time, block, transaction, columns }: &Entry) -> Result<()> {
    let is_write = columns.kind == kind::WORK && columns.rights & WRITE != 0;
    let changed = is_write && {
        let mut last_write =
            db.prepare_cached("SELECT hash FROM events WHERE is_write AND path = ? ORDER BY id DESC")?;
        let content = last_write.query_row([&columns.path], |row| row.get(0).map(B256::new)).optional()?;
        content.unwrap_or_default() != columns.hash.unwrap_or_default()
    };
    db.prepare_cached("INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")?.execute(
        params![
            bound(*time),
            bound(*block),
            transaction.0,
            columns.kind,
            columns.account.into_array(),
            columns.other.map(Address::into_array),
            columns.path,
            columns.rights,
            columns.expires_at.cast_signed(),
            columns.hash.map(|hash| hash.0),
            columns.session.map(|id| id.0),
            is_write,
            changed,
        ],
    )?;
    Ok(())
}

/// How many members the events up to a block leave.
pub(super) fn member_count(db: &Connection, block: u64) -> Result<u64> {
    let count = "SELECT coalesce(sum((kind = ?) - (kind = ?)), 0) FROM events WHERE kind != 0 AND block <= ?";
    Ok(db.query_row(count, params![kind::MEMBER_ADDED, kind::MEMBER_REMOVED, bound(block)], |row| {
        unsigned(row, 0)
    })?)
}

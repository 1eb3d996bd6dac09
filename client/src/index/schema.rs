//! The SQLite file's tables, and the steps from one format to the next.

use std::{path::Path, time::Duration};

use alloy::primitives::Address;
use rusqlite::{Connection, TransactionBehavior::Immediate};

use crate::{Error, Result};

/// Step `n` turns format `n` into format `n + 1`. A new file takes them all.
const STEPS: [&str; 2] = [
    // AUTOINCREMENT keeps an id from being used again after a reorg, so an id stands for all events up to it.
    "CREATE TABLE subject (name TEXT NOT NULL);
    CREATE TABLE checkpoints (block INTEGER PRIMARY KEY, hash BLOB NOT NULL);
    CREATE TABLE events (
        id INTEGER PRIMARY KEY AUTOINCREMENT, time INTEGER NOT NULL, block INTEGER NOT NULL, tx BLOB NOT NULL,
        kind INTEGER NOT NULL, account BLOB NOT NULL, other BLOB, path TEXT, rights INTEGER NOT NULL,
        expires_at INTEGER NOT NULL, hash BLOB, session BLOB, is_write INTEGER NOT NULL, changed INTEGER NOT NULL
    );
    CREATE INDEX writes ON events (path, id) WHERE is_write;
    CREATE INDEX administration ON events (id, block, kind) WHERE kind != 0;",
    // Each of a move's three rows has the other path in `moved`. Its write has the content's last write in `source`.
    "ALTER TABLE events ADD COLUMN made_by BLOB;
    ALTER TABLE events ADD COLUMN signed_in INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE events ADD COLUMN team INTEGER;
    ALTER TABLE events ADD COLUMN team_name TEXT;
    ALTER TABLE events ADD COLUMN moved TEXT;
    ALTER TABLE events ADD COLUMN source INTEGER;
    ALTER TABLE checkpoints ADD COLUMN logs INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE checkpoints ADD COLUMN settled INTEGER NOT NULL DEFAULT 0;
    CREATE INDEX reads ON events (path, id) WHERE kind = 0 AND NOT is_write;
    CREATE INDEX moves ON events (path) WHERE source IS NOT NULL;
    CREATE INDEX loans ON events (account, id) WHERE kind IN (4, 14);
    CREATE TABLE pages (
        block INTEGER PRIMARY KEY, logs INTEGER NOT NULL, hash BLOB, first_block INTEGER NOT NULL,
        below_block INTEGER NOT NULL, below_logs INTEGER NOT NULL, entries BLOB NOT NULL
    );",
];
const VERSION: u32 = STEPS.len() as u32;
/// Enough for the indexes of a hundred thousand events to stay in memory while they are written.
const CACHE_KIB: i32 = 8 << 10;

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        Self::Index { reason: error.to_string() }
    }
}

/// Opens, creates or migrates a file. A migration is one transaction, so a crash leaves the old format whole.
pub(super) fn open(path: &Path, chain_id: u64, group: Address) -> Result<Connection> {
    if let Some(directory) = path.parent() {
        std::fs::create_dir_all(directory).map_err(|error| Error::file(directory, error))?;
    }
    let mut db = Connection::open(path)?;
    db.busy_timeout(Duration::from_secs(60))?;
    db.set_prepared_statement_cache_capacity(32);
    let subject = format!("{group} on chain {chain_id}");
    if version(&db, path, &subject)? < VERSION {
        // This fails only when another process is creating the file too, and then that one sets it.
        let _ = db.pragma_update(None, "journal_mode", "WAL");
        let tx = db.transaction_with_behavior(Immediate)?;
        let found = version(&tx, path, &subject)?;
        STEPS[found as usize..].iter().try_for_each(|step| tx.execute_batch(step))?;
        if found == 0 {
            tx.execute("INSERT INTO subject VALUES (?)", [&subject])?;
        }
        tx.pragma_update(None, "user_version", VERSION)?;
        tx.commit()?;
    }
    db.pragma_update(None, "synchronous", "NORMAL")?;
    db.pragma_update(None, "cache_size", -CACHE_KIB)?;
    Ok(db)
}

/// The file's format, or 0 if it is empty. It fails for a newer one, and for another group's file.
fn version(db: &Connection, path: &Path, subject: &str) -> Result<u32> {
    let found = db.pragma_query_value(None, "user_version", |row| row.get(0))?;
    if found > VERSION {
        return Err(Error::NewerFormat { path: path.to_owned(), found, supported: VERSION });
    }
    if found > 0 {
        let indexed: String = db.query_row("SELECT name FROM subject", [], |row| row.get(0))?;
        if indexed != subject {
            return Err(Error::file(path, format!("it is the index of {indexed}")));
        }
    }
    Ok(found)
}

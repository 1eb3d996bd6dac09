//! Approved sessions on disk, so that a restart finishes what was begun and uses no approval twice.
//!
//! Rows stay for good: they tell this workspace's records on chain from those made elsewhere. They hold no
//! browser's secret, only its hash.

use std::{
    error::Error,
    fs::{self, File, TryLockError},
    path::Path,
    sync::Mutex,
};

use alloy::primitives::{Address, B256};
use rusqlite::{Connection, ToSql, params};

use super::model::{Kind, Progress, State, Terms};
use crate::{lock, storage::Blob};

const VERSION: u32 = 1;
const SCHEMA: &str = "
    CREATE TABLE deployment (name TEXT NOT NULL);
    CREATE TABLE sessions (
        id BLOB PRIMARY KEY,
        ended_at INTEGER,
        leftover INTEGER NOT NULL, -- an upload that ended unrecorded, whose bytes may be in the store
        json TEXT NOT NULL
    );
    CREATE INDEX sessions_by_end ON sessions (ended_at);
    CREATE INDEX leftovers ON sessions (ended_at) WHERE leftover;
";

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

pub(crate) struct Journal {
    db: Mutex<Connection>,
    /// Keeps a second server out of the folder. The system releases it however the process ends.
    _lock: File,
}

impl Journal {
    pub(crate) fn open(folder: &Path, chain_id: u64, store: Address) -> Result<Self> {
        fs::create_dir_all(folder)?;
        let guard = File::create(folder.join("lock"))?;
        guard.try_lock().map_err(|failure| match failure {
            TryLockError::WouldBlock => "another `roster serve` is using it".to_owned(),
            TryLockError::Error(cause) => cause.to_string(),
        })?;
        let mut db = Connection::open(folder.join("sessions.sqlite"))?;
        let version: u32 = db.pragma_query_value(None, "user_version", |row| row.get(0))?;
        if version > VERSION {
            return Err(format!(
                "a newer Roster wrote it (format {version}; this one reads {VERSION}): upgrade"
            )
            .into());
        }
        db.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;")?;
        let deployment = format!("store {store} on chain {chain_id}");
        if version == 0 {
            let setup = db.transaction()?;
            setup.execute_batch(SCHEMA)?;
            setup.execute("INSERT INTO deployment VALUES (?)", [&deployment])?;
            setup.pragma_update(None, "user_version", VERSION)?;
            setup.commit()?;
        }
        let theirs: String = db.query_row("SELECT name FROM deployment", [], |row| row.get(0))?;
        if theirs != deployment {
            return Err(
                format!("it belongs to {theirs}, not {deployment}: choose another with --data-dir").into()
            );
        }
        Ok(Self { db: Mutex::new(db), _lock: guard })
    }

    pub(super) fn save(&self, terms: &Terms, progress: &Progress) -> Result<()> {
        let ended_at = progress.state.is_final().then_some(progress.since.saturating_sub(terms.lead) as i64);
        let leftover = terms.kind == Kind::Upload && ended_at.is_some() && progress.state != State::Done;
        let row = params![terms.id.0, ended_at, leftover, serde_json::to_string(&(terms, progress))?];
        lock(&self.db).prepare_cached("INSERT OR REPLACE INTO sessions VALUES (?, ?, ?, ?)")?.execute(row)?;
        Ok(())
    }

    /// The sessions that have not ended, or did so after `time`.
    pub(super) fn live_since(&self, time: u64) -> Result<Vec<(Terms, Progress)>> {
        self.select("SELECT json FROM sessions WHERE ended_at IS NULL OR ended_at > ?", time as i64)
    }

    pub(super) fn leftovers_before(&self, time: u64) -> Result<Vec<(Terms, Progress)>> {
        self.select("SELECT json FROM sessions WHERE leftover AND ended_at < ?", time as i64)
    }

    pub(super) fn clear_leftover(&self, id: B256) -> Result<()> {
        lock(&self.db).execute("UPDATE sessions SET leftover = 0 WHERE id = ?", [id.0])?;
        Ok(())
    }

    pub(super) fn has_recorded(&self, blob: Blob<'_>) -> Result<bool> {
        let same_content = "SELECT json FROM sessions WHERE json ->> '$[0].session.contentHash' = ?";
        let sessions = self.select(same_content, blob.hash.to_string())?;
        Ok(sessions.iter().any(|(terms, progress)| terms.blob() == blob && progress.state == State::Done))
    }

    /// Whether the session was approved at this workspace.
    pub(crate) fn knows(&self, id: B256) -> Result<bool> {
        Ok(lock(&self.db).prepare_cached("SELECT 1 FROM sessions WHERE id = ?")?.exists([id.0])?)
    }

    fn select(&self, query: &str, value: impl ToSql) -> Result<Vec<(Terms, Progress)>> {
        let db = lock(&self.db);
        let mut statement = db.prepare(query)?;
        let rows = statement.query_map([value], |row| row.get::<_, String>(0))?;
        rows.map(|json| Ok(serde_json::from_str(&json?)?)).collect()
    }
}

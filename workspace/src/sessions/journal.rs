//! Approved sessions on disk, so that a restart finishes what was begun and uses no approval twice.
//!
//! A batch costs a few writes, however many files it has. Its id stays for good, to tell this workspace's records on
//! chain from those made elsewhere. No row holds a browser's secret, only its hash.

use std::{
    fs::{self, File},
    path::Path,
    sync::Arc,
};

use alloy::primitives::{Address, B256};
use rusqlite::{Connection, Params, params};
use serde_json::{from_str, json};
use tokio::sync::Notify;

use super::{
    migrate,
    model::{Progress, State},
    terms::Terms,
};
use crate::{
    database::{Database, OpenError, now},
    error::{Problem, Result},
    storage::{Blob, lock_alone},
};

const VERSION: u32 = 2;
const SCHEMA: &str = "
    -- sweep_at: when to remove the bytes of uploads that ended unrecorded
    CREATE TABLE sessions (id BLOB PRIMARY KEY, ended_at INTEGER, sweep_at INTEGER, progress TEXT NOT NULL);
    CREATE INDEX sessions_by_end ON sessions (ended_at);
    CREATE INDEX leftovers ON sessions (sweep_at) WHERE sweep_at IS NOT NULL;
    CREATE TABLE terms (id BLOB PRIMARY KEY, json TEXT NOT NULL);
    -- Which sessions want which bytes: those under way, those recorded, and those still to be swept
    CREATE TABLE wanted (grp BLOB, blob TEXT, session BLOB, PRIMARY KEY (grp, blob, session)) WITHOUT ROWID;
";
/// How long a browser can still ask how a session ended.
const ANSWER_SECONDS: i64 = 3600;
/// How far the chain's clock may be behind ours, and so still take a transaction that is on its way.
pub(super) const CLOCK_SLACK_SECONDS: u64 = 60;

pub(crate) struct Journal {
    db: Database,
    /// Signals that there are bytes to sweep.
    pub(super) leftover: Notify,
    /// Keeps a second server out of the folder. The system releases it however the process ends.
    _lock: File,
}

impl Journal {
    pub(crate) fn open(folder: &Path, chain_id: u64, store: Address) -> Result<Self, OpenError> {
        fs::create_dir_all(folder)?;
        let guard = lock_alone(&folder.join("lock"))?;
        let deployment = format!("store {store} on chain {chain_id}");
        let check = |db: &Connection| -> Result<(), OpenError> {
            let theirs: String = db.query_row("SELECT name FROM deployment", [], |row| row.get(0))?;
            if theirs == deployment {
                return Ok(());
            }
            Err(format!("it belongs to {theirs}, not {deployment}: choose another with --data-dir").into())
        };
        let db = Database::open(&folder.join("sessions.sqlite"), VERSION, |db, found| {
            if found == 1 {
                return check(db).and_then(|()| migrate::from_version_1(db, SCHEMA));
            }
            db.execute_batch("CREATE TABLE deployment (name TEXT NOT NULL)")?;
            db.execute("INSERT INTO deployment VALUES (?)", [&deployment])?;
            Ok(db.execute_batch(SCHEMA)?)
        })?;
        db.read(check)?;
        Ok(Self { db, leftover: Notify::new(), _lock: guard })
    }

    pub(super) async fn save(&self, terms: Arc<Terms>, progress: Progress, is_new: bool) -> Result<()> {
        let is_leftover = self.db.run(move |db| write(db, &terms, &progress, is_new)).await?;
        if is_leftover {
            self.leftover.notify_one();
        }
        Ok(())
    }

    pub(super) async fn unfinished(&self) -> Result<Vec<(Terms, Progress)>> {
        self.db.run(|db| select(db, "ended_at IS NULL", [])).await
    }

    pub(super) async fn ended(&self, id: B256) -> Result<Option<(Terms, Progress)>> {
        self.db
            .run(move |db| {
                Ok(select(db, "id = ? AND ended_at > ?", params![id.0, now() - ANSWER_SECONDS])?.pop())
            })
            .await
    }

    /// The sessions whose bytes are due to be swept. Also forgets the terms that nobody can ask about any more.
    pub(super) async fn due(&self) -> Result<Vec<(Terms, Progress)>> {
        let forget = "DELETE FROM terms WHERE
            (SELECT ended_at <= ? AND sweep_at IS NULL FROM sessions WHERE sessions.id = terms.id)";
        self.db
            .run(move |db| {
                db.execute(forget, [now() - ANSWER_SECONDS])?;
                select(db, "sweep_at <= ? ORDER BY sweep_at LIMIT 100", [now()])
            })
            .await
    }

    /// With `None` it is done.
    pub(super) async fn sweep_at(&self, id: B256, time: Option<i64>) -> Result<()> {
        let update = "UPDATE sessions SET sweep_at = ? WHERE id = ?";
        self.db.run(move |db| Ok(db.execute(update, params![time, id.0])?)).await.map(drop)
    }

    /// Takes back each session's wish for its blob.
    pub(super) async fn release(&self, wishes: &[(Blob<'_>, Option<B256>)]) -> Result<()> {
        let row = |(blob, id): &(Blob, Option<B256>)| Some((blob.group.into_array(), blob.name(), (*id)?.0));
        let rows: Vec<_> = wishes.iter().filter_map(row).collect();
        self.db
            .run(move |db| {
                let mut delete =
                    db.prepare_cached("DELETE FROM wanted WHERE grp = ? AND blob = ? AND session = ?")?;
                Ok(rows.into_iter().try_for_each(|row| delete.execute(row).map(drop))?)
            })
            .await
    }

    pub(super) async fn wants(&self, blob: Blob<'_>) -> Result<bool> {
        let (query, row) =
            ("SELECT 1 FROM wanted WHERE grp = ? AND blob = ?", (blob.group.into_array(), blob.name()));
        self.db.run(move |db| Ok(db.prepare_cached(query)?.exists(row)?)).await
    }

    /// Whether the session was approved at this workspace. Blocks.
    pub(crate) fn knows(&self, id: B256) -> Result<bool> {
        self.db.read(|db| Ok(db.prepare_cached("SELECT 1 FROM sessions WHERE id = ?")?.exists([id.0])?))
    }
}

/// Says whether the session has left bytes that no record names.
pub(super) fn write(db: &Connection, terms: &Terms, progress: &Progress, is_new: bool) -> Result<bool> {
    let by_our_clock = |time: u64| time.saturating_sub(terms.lead) as i64;
    let ended_at = progress.state.is_final().then(|| by_our_clock(progress.since));
    let is_leftover =
        ended_at.is_some() && progress.state != State::Done && !terms.effects.uploads.is_empty();
    let safe_at =
        if progress.in_doubt { by_our_clock(terms.ask.expires_at() + CLOCK_SLACK_SECONDS) } else { 0 };
    let row = params![terms.id.0, ended_at, is_leftover.then_some(safe_at), json!(progress).to_string()];
    db.prepare_cached("INSERT OR REPLACE INTO sessions VALUES (?, ?, ?, ?)")?.execute(row)?;
    if is_new {
        db.prepare_cached("INSERT OR REPLACE INTO terms VALUES (?, ?)")?
            .execute(params![terms.id.0, json!(terms).to_string()])?;
        let mut want = db.prepare_cached("INSERT OR IGNORE INTO wanted VALUES (?, ?, ?)")?;
        for upload in &terms.effects.uploads {
            want.execute(params![terms.group().into_array(), upload.blob(terms.group()).name(), terms.id.0])?;
        }
    }
    Ok(is_leftover)
}

/// `condition` holds nothing but our own text.
fn select(db: &Connection, condition: &str, values: impl Params) -> Result<Vec<(Terms, Progress)>> {
    let mut query = db.prepare_cached(&format!(
        "SELECT json, progress FROM sessions JOIN terms USING (id) WHERE {condition}"
    ))?;
    let rows = query.query_map(values, |row| Ok((row.get::<_, String>(0)?, row.get::<_, String>(1)?)))?;
    rows.map(|row| {
        let (terms, progress) = row?;
        Ok((from_str(&terms).map_err(Problem::storage)?, from_str(&progress).map_err(Problem::storage)?))
    })
    .collect()
}

//! The data folder's SQLite files: how one is opened, and the register, which holds what the chain does not know.

use std::{
    error::Error,
    path::Path,
    sync::{Arc, Mutex},
};

use rusqlite::{Connection, Transaction};

use crate::{error::Result, lock};

pub(crate) type OpenError = Box<dyn Error + Send + Sync>;

pub(crate) const REGISTER: &str = "register.sqlite";
const REGISTER_VERSION: u32 = 1;
/// Secrets and tickets are kept as their SHA-256.
const REGISTER_SCHEMA: &str = "
    CREATE TABLE founded (grp BLOB PRIMARY KEY, name TEXT NOT NULL UNIQUE);
    CREATE TABLE revisions (grp BLOB PRIMARY KEY, revision INTEGER NOT NULL);
    CREATE TABLE names (grp BLOB, account BLOB, name TEXT NOT NULL, named_by BLOB NOT NULL, PRIMARY KEY (grp, account));
    CREATE TABLE replaced (grp BLOB, old BLOB, new BLOB NOT NULL, PRIMARY KEY (grp, old));
    CREATE TABLE erased (grp BLOB, tx BLOB, blob TEXT, erased_by BLOB NOT NULL, time INTEGER NOT NULL, PRIMARY KEY (grp, tx, blob));
    CREATE TABLE passes (secret BLOB PRIMARY KEY, grp BLOB NOT NULL, account BLOB NOT NULL, until INTEGER NOT NULL);
    -- maker: the admin whose link it is, or null for the claim of a first owner
    CREATE TABLE tickets (ticket BLOB PRIMARY KEY, grp BLOB NOT NULL, maker BLOB, until INTEGER NOT NULL);
    CREATE TABLE joins (grp BLOB, account BLOB, name TEXT NOT NULL, time INTEGER NOT NULL, ticket BLOB NOT NULL, PRIMARY KEY (grp, account));
    CREATE TABLE spending (grp BLOB, minute INTEGER, gwei INTEGER NOT NULL, PRIMARY KEY (grp, minute));
";

/// One SQLite file. Clones share it.
#[derive(Clone)]
pub(crate) struct Database(Arc<Mutex<Connection>>);

impl Database {
    /// `upgrade` brings the format that it is given, 0 for a new file, up to `version`: wholly, or not at all.
    pub(crate) fn open(
        file: &Path,
        version: u32,
        upgrade: impl FnOnce(&Transaction, u32) -> Result<(), OpenError>,
    ) -> Result<Self, OpenError> {
        let mut db = Connection::open(file)?;
        let found: u32 = db.pragma_query_value(None, "user_version", |row| row.get(0))?;
        if found > version {
            return Err(format!(
                "a newer Roster wrote it (format {found}; this one reads {version}): upgrade"
            )
            .into());
        }
        db.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;")?;
        if found < version {
            let change = db.transaction()?;
            upgrade(&change, found)?;
            change.pragma_update(None, "user_version", version)?;
            change.commit()?;
        }
        Ok(Self(Arc::new(Mutex::new(db))))
    }

    pub(crate) fn register(folder: &Path) -> Result<Self, OpenError> {
        Self::open(&folder.join(REGISTER), REGISTER_VERSION, |db, _| Ok(db.execute_batch(REGISTER_SCHEMA)?))
    }

    /// Blocks.
    pub(crate) fn read<T, E>(&self, query: impl FnOnce(&Connection) -> Result<T, E>) -> Result<T, E> {
        query(&lock(&self.0))
    }

    /// Runs one transaction, off the threads that serve requests. What it wrote survives a power cut.
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Connection) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let db = self.0.clone();
        crate::blocking(move || {
            let mut db = lock(&db);
            let transaction = db.transaction()?;
            let outcome = work(&transaction)?;
            transaction.commit()?;
            Ok(outcome)
        })
        .await
    }
}

/// This machine's time, as SQLite holds numbers.
pub(crate) fn now() -> i64 {
    roster_client::time::clock() as i64
}

//! A group's history, and all that follows from it, kept in SQLite and brought up to date from the chain's logs.
//!
//! ```no_run
//! use roster_client::index::{Filter, Index};
//!
//! # async fn example(group: roster_client::Group) -> roster_client::Result<()> {
//! let index = Index::open("lab.sqlite", &group).await?;
//! let now = index.sync().await?.time;
//!
//! let mut filter = Filter::default();
//! filter.folder = Some("/docs".parse()?);
//! for contribution in index.contributions(&filter)? {
//!     println!("{} made {:.0}% of the changes", contribution.member, contribution.share * 100.0);
//! }
//! let readers_and_writers = index.state()?.who_can(&"/docs".parse()?, now);
//! # Ok(()) }
//! ```

mod access;
mod contributions;
mod database;
mod event;
mod history;
mod logs;
mod state;
mod sync;

use std::{
    io::ErrorKind,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use alloy::primitives::{Address, B256};
use rusqlite::Connection;

use self::event::{bound, unsigned};
pub use self::{
    access::{Access, Explanation, Lapse, Reason, Standing},
    contributions::{Activity, Contribution, GuestContribution, Tally},
    event::{Change, Event},
    history::{File, Filter, HistoryPage, Version},
    state::{Cause, End, Grant, GroupState, Guest, Member},
    sync::Progress,
};
use crate::{Error, Group, GroupType, Resource, Result, rights};

/// The index of one group. Clones share it.
///
/// Its `async` methods ask the node. The others read the file as of the last [`sync`](Self::sync), and block.
#[derive(Clone, Debug)]
pub struct Index {
    group: Group,
    group_type: GroupType,
    shared: Arc<Shared>,
}

#[derive(Debug)]
struct Shared {
    db: Mutex<Connection>,
    /// The last state built, under the id of the last event in it.
    state: Mutex<Option<(u64, Arc<GroupState>)>>,
    /// The head at which the last sync ended. Holding it is the turn to sync.
    complete_at: tokio::sync::Mutex<B256>,
}

impl Index {
    /// Opens or creates the index in a file.
    pub async fn open(path: impl AsRef<Path>, group: &Group) -> Result<Self> {
        let group_type = group.group_type().await?;
        let db = Mutex::new(database::open(path.as_ref(), group.client().chain_id(), group.address())?);
        let shared = Shared { db, state: Mutex::default(), complete_at: Default::default() };
        Ok(Self { group: group.clone(), group_type, shared: Arc::new(shared) })
    }

    /// Where the `roster` command keeps a group's index under its home directory.
    pub fn path_in(home: impl AsRef<Path>, group: &Group) -> PathBuf {
        home.as_ref().join("index").join(format!(
            "{}-{:x}.sqlite",
            group.client().chain_id(),
            group.address()
        ))
    }

    /// Deletes an index, however damaged. Nothing is lost: the next sync reads the chain again.
    pub fn delete(path: impl AsRef<Path>) -> Result<()> {
        ["-wal", "-shm", ""].into_iter().try_for_each(|suffix| {
            let mut file = path.as_ref().as_os_str().to_owned();
            file.push(suffix);
            match std::fs::remove_file(&file) {
                Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::file(file, error)),
                _ => Ok(()),
            }
        })
    }

    /// The group.
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// The id of the last event, or 0. It changes whenever the history does, through a reorg too.
    pub fn revision(&self) -> Result<u64> {
        Ok(self.db().query_row("SELECT coalesce(max(id), 0) FROM events", [], |row| unsigned(row, 0))?)
    }

    /// How many events it holds.
    pub fn event_count(&self) -> Result<u64> {
        Ok(self.db().query_row("SELECT count(*) FROM events", [], |row| unsigned(row, 0))?)
    }

    /// The owner, members, grants and guests.
    pub fn state(&self) -> Result<Arc<GroupState>> {
        self.state_at(u64::MAX)
    }

    /// Syncs, explains the account's rights on the path now, and makes sure that the contract agrees.
    pub async fn explain(&self, account: Address, path: &Resource) -> Result<Explanation> {
        let now = self.sync().await?;
        let explanation = self.state_at(now.block)?.explain(account, path, now.time);
        let (indexed, on_chain) =
            (explanation.access.rights, self.group.rights_at(now, account, path).await?);
        if indexed == on_chain {
            return Ok(explanation);
        }
        let (indexed, on_chain) = (rights::format(indexed), rights::format(on_chain));
        Err(self
            .distrust(format!("they give {account} {indexed} on {path}, and the contract gives {on_chain}")))
    }

    fn state_at(&self, block: u64) -> Result<Arc<GroupState>> {
        let last = "SELECT id FROM events WHERE kind != 0 AND block <= ? ORDER BY id DESC";
        let last = format!("SELECT coalesce(({last}), 0)");
        let last = self.db().query_row(&last, [bound(block)], |row| unsigned(row, 0))?;
        let mut cached = lock(&self.shared.state);
        if let Some((_, state)) = cached.as_ref().filter(|(id, _)| *id == last) {
            return Ok(state.clone());
        }
        let (mut state, mut applied) = (GroupState::new(self.group_type), 0);
        self.scan::<Error>(
            &Filter::default(),
            &format!("AND kind != 0 AND block <= {} ORDER BY id", bound(block)),
            |event| {
                applied = event.id;
                state.apply(event);
                Ok(())
            },
        )?;
        Ok(cached.insert((applied, Arc::new(state))).1.clone())
    }

    fn db(&self) -> MutexGuard<'_, Connection> {
        lock(&self.shared.db)
    }
}

/// A panic elsewhere leaves both the file and the cache whole, so a poisoned lock is as good as any.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

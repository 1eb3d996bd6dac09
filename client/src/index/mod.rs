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
mod append;
mod checkpoints;
mod confirm;
mod contributions;
mod count;
mod entry;
mod event;
mod files;
mod history;
mod idle;
mod lineage;
mod logs;
mod pages;
mod parts;
mod ranges;
mod reasons;
mod recheck;
mod records;
mod replay;
mod row;
mod scan;
mod schema;
mod state;
mod sync;
mod trail;
mod walk;

use std::{
    io::ErrorKind,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use rusqlite::Connection;

use self::row::{bound, unsigned};
pub use self::{
    contributions::{Activity, Contribution, GuestContribution, Tally},
    event::{Change, Event},
    files::{DeletedFile, File, Version},
    history::{Filter, HistoryPage},
    logs::{Log, logs_of},
    parts::{Cause, End, Grant, Guest, Lent, Member, SignIn, Team},
    reasons::{Access, Explanation, Lapse, Reason, Standing},
    state::GroupState,
    walk::Progress,
};
use crate::{Error, Group, GroupType, Result};

/// The index of one group. Clones share it.
///
/// Its `async` methods ask the node. The others read the file as of the last [`sync`](Self::sync), and block. They fail
/// with [`Error::IncompleteHistory`] during a first sync, and after one that learnt of new events and did not get them.
#[derive(Clone, Debug)]
pub struct Index {
    group: Group,
    group_type: GroupType,
    version: u32,
    /// A block that is known to be no later than the group's creation.
    begin: u64,
    shared: Arc<Shared>,
}

#[derive(Debug)]
struct Shared {
    db: Mutex<Connection>,
    /// The last state built, under the id of the last event in it.
    state: Mutex<Option<(u64, Arc<GroupState>)>>,
    status: Mutex<Status>,
    /// Holding it is the turn to sync.
    watch: tokio::sync::Mutex<idle::Watch>,
}

#[derive(Debug, Default)]
struct Status {
    /// That of the sync under way, once it has found something to read.
    progress: Option<Progress>,
    /// The file is known to lack events.
    is_short: bool,
}

impl Index {
    /// Opens or creates the index in a file.
    pub async fn open(path: impl AsRef<Path>, group: &Group) -> Result<Self> {
        let (group_type, version) = tokio::try_join!(group.group_type(), group.version())?;
        let db = schema::open(path.as_ref(), group.client().chain_id(), group.address())?;
        let status = Mutex::new(Status { progress: None, is_short: pages::are_waiting(&db)? });
        let shared =
            Shared { db: Mutex::new(db), state: Mutex::default(), status, watch: Default::default() };
        Ok(Self { group: group.clone(), group_type, version, begin: 0, shared: Arc::new(shared) })
    }

    /// Reads nothing before this block, and fails if the group's creation is not there or later.
    ///
    /// It is for version 1 groups. The trail of a newer one says where it begins.
    #[must_use]
    pub fn begin_at(self, block: u64) -> Self {
        Self { begin: block, ..self }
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
        let count = format!("SELECT count(*) FROM events WHERE {}", Event::SHOWN);
        Ok(self.db().query_row(&count, [], |row| unsigned(row, 0))?)
    }

    /// The owner, admins, members, teams, grants, guests and sign-ins.
    pub fn state(&self) -> Result<Arc<GroupState>> {
        self.state_at(u64::MAX)
    }

    /// How far the sync under way has got; none unless it has found something to read. This never blocks.
    pub fn progress(&self) -> Option<Progress> {
        self.status().progress
    }

    fn state_at(&self, block: u64) -> Result<Arc<GroupState>> {
        let last = "SELECT id FROM events WHERE kind != 0 AND block <= ? ORDER BY id DESC";
        let last = format!("SELECT coalesce(({last}), 0)");
        let last = self.whole()?.query_row(&last, [bound(block)], |row| unsigned(row, 0))?;
        let mut cached = lock(&self.shared.state);
        if let Some((_, state)) = cached.as_ref().filter(|(id, _)| *id == last) {
            return Ok(state.clone());
        }
        let (mut state, mut applied) =
            (GroupState::new(self.group_type, self.version, self.group.client().chain_id()), 0);
        self.scan::<Error>(
            &Filter::default(),
            &format!("AND kind != 0 AND block <= {} ORDER BY id", bound(block)),
            |event| {
                applied = event.id;
                state.apply(event.change, event.time);
                Ok(())
            },
        )?;
        Ok(cached.insert((applied, Arc::new(state))).1.clone())
    }

    fn has_trail(&self) -> bool {
        self.version >= 2
    }

    fn status(&self) -> MutexGuard<'_, Status> {
        lock(&self.shared.status)
    }

    /// The file, for a report.
    fn whole(&self) -> Result<MutexGuard<'_, Connection>> {
        let db = self.db();
        if self.status().is_short {
            return Err(Error::IncompleteHistory {
                reason: "the index has not read them all yet".to_owned(),
            });
        }
        Ok(db)
    }

    fn db(&self) -> MutexGuard<'_, Connection> {
        lock(&self.shared.db)
    }
}

/// A panic elsewhere leaves both the file and the cache whole, so a poisoned lock is as good as any.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

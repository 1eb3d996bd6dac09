//! A hosted group's index, synced in the background and only while someone asks for it.
//!
//! A request says how fresh an answer it needs. All who are waiting share the next sync, and one that takes long goes
//! on when they have left.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use roster_client::{Error, Group, index::Index};
use serde::Serialize;
use tokio::{
    sync::{RwLock, watch},
    time::timeout,
};

use super::READERS_FOR_AN_ADDRESS;
use crate::{
    error::{Code, Problem, Result},
    lanes::Lanes,
    tasks::Tasks,
};

/// Over a slow line, reading a change or two takes a while as well, and is no long sync for that.
const CATCHING_UP: Duration = Duration::from_secs(10);

/// An index that held every event when a sync ended. Its reads block.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) index: Index,
    /// The chain's time then.
    pub(crate) now: u64,
    block: u64,
}

/// How far a sync has got.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct SyncProgress {
    done: u64,
    total: u64,
}

#[derive(Default)]
struct State {
    /// Someone waits for a sync that began at this instant or later.
    wanted: Option<Instant>,
    /// When the workspace last changed the group.
    changed: Option<Instant>,
    /// When the latest sync began, which may be under way.
    began: Option<Instant>,
    /// The last sync: when it began, and how it ended.
    last: Option<(Instant, Result<Snapshot>)>,
    /// Whether it found the chain at another block than the one before did.
    is_moving: bool,
    progress: Option<SyncProgress>,
}

impl State {
    fn synced_since(&self, instant: Option<Instant>) -> bool {
        self.last.as_ref().map(|(began, _)| *began) >= instant
    }

    fn is_long_sync(&self) -> bool {
        let is_catching_up = self.last.is_some() && self.began.is_some_and(|it| it.elapsed() < CATCHING_UP);
        self.progress.is_some() && !is_catching_up
    }

    /// When the last sync began and which block it reached, unless it failed.
    fn reached(&self) -> Option<(Instant, u64)> {
        let (began, outcome) = self.last.as_ref()?;
        Some((*began, outcome.as_ref().ok()?.block))
    }
}

pub(super) struct Indexer {
    state: watch::Sender<State>,
    /// A sync holds it alone, so that one request's reads all see the same events.
    pub(super) steady: Arc<RwLock<()>>,
    pub(super) lanes: Lanes,
}

impl Indexer {
    pub(super) fn start(group: Group, data_dir: &Path, tasks: &Tasks) -> Arc<Self> {
        let indexer = Arc::new(Self {
            state: Default::default(),
            steady: Arc::default(),
            lanes: Lanes::new(READERS_FOR_AN_ADDRESS),
        });
        tasks.spawn(indexer.clone().keep_up(Index::path_in(data_dir, &group), group));
        indexer
    }

    pub(super) fn note_change(&self) {
        self.state.send_modify(|state| state.changed = Some(Instant::now()));
    }

    pub(super) fn progress(&self) -> Option<SyncProgress> {
        self.state.borrow().progress
    }

    /// When the last sync began and which block it reached, if the chain was on the move.
    pub(super) fn reached_on_moving_chain(&self) -> Option<(Instant, u64)> {
        let state = self.state.borrow();
        state.reached().filter(|_| state.is_moving)
    }

    /// The index as of `since` or later. After `patience`, a sync that is still working through the past is an error.
    pub(super) async fn snapshot(&self, since: Instant, patience: Duration) -> Result<Snapshot> {
        let since = self.state.borrow().changed.max(Some(since));
        self.state.send_modify(|state| state.wanted = state.wanted.max(since));
        let mut states = self.state.subscribe();
        loop {
            if let Ok(Ok(state)) = timeout(patience, states.wait_for(|state| state.synced_since(since))).await
                && let Some((_, outcome)) = &state.last
            {
                return outcome.clone();
            }
            if self.state.borrow().is_long_sync() {
                let message = "The workspace is still reading the group's history from the chain.";
                return Err(Problem { retry_after: Some(3), ..Code::Syncing.because(message) });
            }
        }
    }

    async fn keep_up(self: Arc<Self>, file: PathBuf, group: Group) {
        let (mut states, mut index) = (self.state.subscribe(), None);
        while states.wait_for(|state| !state.synced_since(state.wanted)).await.is_ok() {
            let _alone = self.steady.write().await;
            let began = Instant::now();
            self.state.send_modify(|state| state.began = Some(began));
            let outcome = match self.sync(&mut index, &file, &group).await {
                Err(Error::Index { reason }) => {
                    eprintln!("warning: rebuilding {} ({reason})", file.display());
                    index = None;
                    self.state.send_modify(|state| state.last = None);
                    async {
                        Index::delete(&file)?;
                        self.sync(&mut index, &file, &group).await
                    }
                    .await
                }
                outcome => outcome,
            };
            let last = Some((began, outcome.map_err(Problem::from)));
            self.state.send_modify(|state| {
                let before = state.reached();
                (state.last, state.progress) = (last, None);
                state.is_moving = before.zip(state.reached()).is_some_and(|(before, now)| before.1 != now.1);
            });
        }
    }

    async fn sync(&self, opened: &mut Option<Index>, file: &Path, group: &Group) -> Result<Snapshot, Error> {
        let index = match opened {
            Some(index) => index.clone(),
            None => opened.insert(Index::open(file, group).await?).clone(),
        };
        let report = |progress: roster_client::index::Progress| {
            let (done, total) = (progress.done(), progress.total());
            self.state.send_modify(|state| state.progress = Some(SyncProgress { done, total }));
        };
        let reached = index.sync_with(report).await?;
        Ok(Snapshot { index, now: reached.time, block: reached.block })
    }
}

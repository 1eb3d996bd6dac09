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

use crate::{
    error::{Code, Problem, Result},
    tasks::Tasks,
};

/// An index that held every event when a sync ended. Its reads block.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) index: Index,
    /// The chain's time then.
    pub(crate) now: u64,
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
    /// The last sync: when it began, and how it ended.
    last: Option<(Instant, Result<Snapshot>)>,
    progress: Option<SyncProgress>,
}

impl State {
    fn synced_since(&self, instant: Option<Instant>) -> bool {
        self.last.as_ref().map(|(began, _)| *began) >= instant
    }
}

#[derive(Default)]
pub(super) struct Indexer {
    state: watch::Sender<State>,
    /// A sync holds it alone, so that one request's reads all see the same events.
    pub(super) steady: Arc<RwLock<()>>,
}

impl Indexer {
    pub(super) fn start(group: Group, data_dir: &Path, tasks: &Tasks) -> Arc<Self> {
        let indexer = Arc::new(Self::default());
        tasks.spawn(indexer.clone().keep_up(Index::path_in(data_dir, &group), group));
        indexer
    }

    pub(super) fn note_change(&self) {
        self.state.send_modify(|state| state.changed = Some(Instant::now()));
    }

    pub(super) fn progress(&self) -> Option<SyncProgress> {
        self.state.borrow().progress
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
            if self.progress().is_some() {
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
            self.state.send_modify(|state| (state.last, state.progress) = (last, None));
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
        Ok(Snapshot { now: index.sync_with(report).await?.time, index })
    }
}

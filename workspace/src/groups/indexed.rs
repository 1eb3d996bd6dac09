//! A hosted group's index, brought up to date for each request that reads it.

use std::{sync::Arc, time::Instant};

use alloy::primitives::Address;
use roster_client::{Error, Group, Resource, index::Index};
use tokio::sync::Mutex;

use crate::{
    App,
    error::{Problem, Result},
    lock,
    storage::Blob,
};

/// An index that holds every event up to the time of the request. Its reads block.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) index: Index,
    /// The chain's present time.
    pub(crate) now: u64,
    sync_began: Instant,
}

pub(super) type Slot = Mutex<Option<Snapshot>>;

impl App {
    /// Reads a hosted group's index, off the threads that serve requests.
    pub(crate) async fn read_index<T: Send + 'static>(
        self: &Arc<Self>,
        group: Address,
        read: impl FnOnce(&App, Snapshot) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let asked = Instant::now();
        let (app, snapshot) = (self.clone(), self.snapshot(&self.hosted(group).await?, asked).await?);
        let turn = self.groups.readers.clone().acquire_owned().await.map_err(Problem::internal)?;
        crate::blocking(move || {
            let _turn = turn;
            read(&app, snapshot)
        })
        .await
    }

    /// Whether the chain has a write of this content to this path.
    pub(crate) async fn is_version(self: &Arc<Self>, blob: Blob<'_>) -> Result<bool> {
        let (path, hash) = (Resource::exact(blob.path)?, blob.hash);
        let versions = self.read_index(blob.group, move |_, at| Ok(at.index.versions(&path)?)).await?;
        Ok(versions.iter().any(|version| version.hash == hash))
    }

    /// All who are waiting share the next sync, however many they are.
    async fn snapshot(&self, group: &Group, asked: Instant) -> Result<Snapshot, Error> {
        let slot = lock(&self.groups.indexes).entry(group.address()).or_default().clone();
        let mut slot = slot.lock().await;
        if let Some(fresh) = slot.as_ref().filter(|last| last.sync_began > asked) {
            return Ok(fresh.clone());
        }
        let path = Index::path_in(&self.settings.data_dir, group);
        let sync = async |opened: Option<Index>| {
            let sync_began = Instant::now();
            let index = match opened {
                Some(index) => index,
                None => Index::open(&path, group).await?,
            };
            Ok(Snapshot { now: index.sync().await?.time, index, sync_began })
        };
        let snapshot = match sync(slot.as_ref().map(|last| last.index.clone())).await {
            Err(Error::Index { reason }) => {
                eprintln!("warning: rebuilding {} ({reason})", path.display());
                *slot = None;
                Index::delete(&path)?;
                sync(None).await?
            }
            outcome => outcome?,
        };
        Ok(slot.insert(snapshot).clone())
    }
}

//! The groups of the store: which are hosted, and their indexes.

mod hosting;
mod indexer;
mod lookout;
mod summary;

use std::{
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, Mutex, OnceLock},
    time::{Duration, Instant},
};

use alloy::primitives::Address;
use roster_client::{Group, GroupInfo, Store};
use roster_contracts::interface::IUserGroup;
use tokio::sync::Semaphore;

use self::{hosting::Hosting, indexer::Indexer, lookout::Lookout};
pub(crate) use self::{indexer::Snapshot, summary::Summary};
use crate::{
    Settings,
    error::{Code, Problem, Result},
    lock,
    tasks::Tasks,
};

/// Anyone may ask for a listing, and listings must not take all the memory or the threads that uploads need.
const INDEX_READERS: usize = 4;
const READERS_FOR_AN_ADDRESS: usize = INDEX_READERS - 1;
/// How long a request waits for an index that is being built.
const BUILDING_PATIENCE: Duration = Duration::from_secs(15);

pub(crate) struct Groups {
    pub(crate) hosting: Hosting,
    store: Store,
    data_dir: PathBuf,
    tasks: Tasks,
    known: Mutex<HashMap<Address, Arc<Known>>>,
    readers: Arc<Semaphore>,
}

/// A group that the store made, hosted or not.
struct Known {
    group: Group,
    version: u32,
    /// What it last said about itself, and when it was asked.
    info: tokio::sync::Mutex<Option<(Instant, GroupInfo)>>,
    polls: governor::DefaultDirectRateLimiter,
    lookout: Lookout,
    indexer: OnceLock<Arc<Indexer>>,
}

/// A group that was hosted when the request began.
#[derive(Clone)]
pub(crate) struct Hosted {
    pub(crate) group: Group,
    pub(crate) version: u32,
    indexer: Arc<Indexer>,
    readers: Arc<Semaphore>,
}

impl Groups {
    pub(crate) fn new(store: Store, settings: &Settings, tasks: Tasks) -> Self {
        Self {
            hosting: Hosting::new(settings),
            store,
            data_dir: settings.data_dir.clone(),
            tasks,
            known: Mutex::default(),
            readers: Arc::new(Semaphore::new(INDEX_READERS)),
        }
    }

    /// The group, if the store made it and the operator wants it hosted.
    pub(crate) async fn hosted(&self, address: Address) -> Result<Hosted> {
        let known = self.known(address).await?;
        if self.hosting.hosts_whoever_owns(address)
            || self.hosting.hosts(address, owner_of(&known.group).await?)
        {
            return Ok(self.host(&known));
        }
        let advice =
            format!("This workspace does not host the group. Its operator can add --group {address}.");
        Err(Code::NotHosted.because(advice))
    }

    /// Makes the next answer about the group ask the chain, however fresh the last one was.
    pub(crate) fn note_change(&self, address: Address) {
        if let Some(indexer) = lock(&self.known).get(&address).and_then(|known| known.indexer.get()) {
            indexer.note_change();
        }
    }

    fn host(&self, known: &Known) -> Hosted {
        let group = known.group.clone();
        let indexer =
            known.indexer.get_or_init(|| Indexer::start(group.clone(), &self.data_dir, &self.tasks));
        Hosted { group, version: known.version, indexer: indexer.clone(), readers: self.readers.clone() }
    }

    async fn known(&self, address: Address) -> Result<Arc<Known>> {
        if let Some(known) = lock(&self.known).get(&address) {
            return Ok(known.clone());
        }
        let group = self.store.group(address).await?;
        let known = Known {
            version: group.version().await?,
            group,
            info: Default::default(),
            polls: summary::poll_allowance(),
            lookout: Lookout::default(),
            indexer: OnceLock::new(),
        };
        Ok(lock(&self.known).entry(address).or_insert(Arc::new(known)).clone())
    }
}

impl Hosted {
    pub(crate) fn address(&self) -> Address {
        self.group.address()
    }

    pub(crate) async fn owner(&self) -> Result<Address> {
        owner_of(&self.group).await
    }

    /// Whether the chain has the account as the owner or an admin. A version 1 group has only its owner.
    pub(crate) async fn is_admin(&self, account: Address) -> Result<bool> {
        Ok(if self.version == 1 {
            self.owner().await? == account
        } else {
            self.group.is_admin(account).await?
        })
    }

    /// Reads an index that holds every event up to now, off the threads that serve requests.
    pub(crate) async fn read<T: Send + 'static>(
        &self,
        read: impl FnOnce(Snapshot) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.read_as_of(Instant::now(), BUILDING_PATIENCE, read).await
    }

    async fn read_as_of<T: Send + 'static>(
        &self,
        since: Instant,
        patience: Duration,
        read: impl FnOnce(Snapshot) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let snapshot = self.indexer.snapshot(since, patience).await?;
        // Before the lock, so that a sync waits for a few of a flood's reads and not for all.
        let place = self.indexer.lanes.enter().await;
        let steady = self.indexer.steady.clone().read_owned().await;
        let turn = self.readers.clone().acquire_owned().await.map_err(Problem::internal)?;
        crate::blocking(move || {
            let _held = (place, steady, turn);
            read(snapshot)
        })
        .await
    }
}

async fn owner_of(group: &Group) -> Result<Address> {
    Ok(group.client().call(group.address(), &IUserGroup::ownerCall {}).await?)
}

//! Which groups are hosted. Only those get the workspace's gas and disk, an index included.

mod indexed;

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use alloy::primitives::{Address, U256};
use futures::future::try_join_all;
use roster_client::{Group, GroupInfo, Groups as Which};
use roster_contracts::interface::{IGroupStore, IUserGroup};
use tokio::sync::Semaphore;

pub(crate) use self::indexed::Snapshot;
use crate::{
    App,
    error::{Code, Result},
};

/// How long a group that was handed to a hosted owner may be missing from the list. It is hosted at once.
const SEARCH_LIFETIME: Duration = Duration::from_secs(60);
/// Anyone may ask for a listing, and listings must not take all the memory or the threads that uploads need.
const INDEX_READERS: usize = 4;

pub(crate) struct Groups {
    indexes: Mutex<HashMap<Address, Arc<indexed::Slot>>>,
    last_search: tokio::sync::Mutex<Option<Search>>,
    readers: Arc<Semaphore>,
}

impl Default for Groups {
    fn default() -> Self {
        Self {
            indexes: Mutex::default(),
            last_search: Default::default(),
            readers: Arc::new(Semaphore::new(INDEX_READERS)),
        }
    }
}

/// The groups of the hosted owners. Finding them takes a call for every group of the store, so it is not done often.
struct Search {
    among: U256,
    at: Instant,
    found: Vec<Address>,
}

impl App {
    pub(crate) fn hosts(&self, group: Address, owner: Address) -> bool {
        self.hosts_whoever_owns(group) || self.settings.groups_of.contains(&owner)
    }

    pub(crate) fn hosts_whoever_owns(&self, group: Address) -> bool {
        self.settings.sample || self.settings.groups.contains(&group)
    }

    /// The group, if the store made it and the operator wants it hosted.
    pub(crate) async fn hosted(&self, address: Address) -> Result<Group> {
        let group = self.store.group(address).await?;
        let owner = async { self.client().call(address, &IUserGroup::ownerCall {}).await };
        if self.hosts_whoever_owns(address) || self.hosts(address, owner.await?) {
            return Ok(group);
        }
        let advice =
            format!("This workspace does not host the group. Its operator can add --group {address}.");
        Err(Code::NotHosted.because(advice))
    }

    pub(crate) async fn hosted_groups(&self) -> Result<Vec<GroupInfo>> {
        let mut addresses = Vec::new();
        for address in self.sample.get().into_iter().chain(&self.settings.groups).chain(&self.search().await?)
        {
            if !addresses.contains(address) {
                addresses.push(*address);
            }
        }
        let mut groups = try_join_all(addresses.into_iter().map(|address| self.describe(address))).await?;
        groups.retain(|group| self.hosts(group.address, group.owner));
        Ok(groups)
    }

    pub(crate) async fn describe(&self, address: Address) -> Result<GroupInfo> {
        Ok(self.store.group(address).await?.info().await?)
    }

    async fn search(&self) -> Result<Vec<Address>> {
        let owners = self.settings.groups_of.iter().copied().map(Which::OwnedBy);
        let wanted = if self.settings.sample { vec![Which::All] } else { owners.collect() };
        let mut last = self.groups.last_search.lock().await;
        let among = self.client().call(self.store.address(), &IGroupStore::groupCountCall {}).await?;
        if let Some(search) =
            last.as_ref().filter(|last| last.among == among && last.at.elapsed() < SEARCH_LIFETIME)
        {
            return Ok(search.found.clone());
        }
        let lists = try_join_all(wanted.into_iter().map(|which| self.store.groups(which))).await?;
        let found = lists.into_iter().flatten().map(|group| group.address).collect();
        Ok(last.insert(Search { among, at: Instant::now(), found }).found.clone())
    }
}

//! Which groups the operator wants hosted. Only those get the workspace's gas and disk, an index included.

use std::{
    sync::Mutex,
    time::{Duration, Instant},
};

use alloy::primitives::{Address, U256};
use futures::future::try_join_all;
use roster_client::{Groups as Which, Store};
use roster_contracts::interface::IGroupStore;

use crate::{Settings, error::Result, lock};

/// How long a group that was handed to a hosted owner may be missing from the list. It is hosted at once.
const SEARCH_LIFETIME: Duration = Duration::from_secs(60);

pub(crate) struct Hosting {
    named: Mutex<Vec<Address>>,
    owners: Vec<Address>,
    everything: bool,
    last_search: tokio::sync::Mutex<Option<Search>>,
}

/// The groups of the hosted owners. Finding them takes a call for every group of the store, so it is not done often.
struct Search {
    among: U256,
    at: Instant,
    found: Vec<Address>,
}

impl Hosting {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            named: Mutex::new(settings.groups.clone()),
            owners: settings.groups_of.clone(),
            everything: settings.sample,
            last_search: Default::default(),
        }
    }

    /// Hosts a group of the workspace's own making, and lists it first.
    pub(crate) fn add(&self, group: Address) {
        lock(&self.named).insert(0, group);
    }

    pub(super) fn hosts(&self, group: Address, owner: Address) -> bool {
        self.hosts_whoever_owns(group) || self.owners.contains(&owner)
    }

    pub(super) fn hosts_whoever_owns(&self, group: Address) -> bool {
        self.everything || lock(&self.named).contains(&group)
    }

    /// Every hosted group, and perhaps some that have changed hands since the last search.
    pub(super) async fn candidates(&self, store: &Store) -> Result<Vec<Address>> {
        let found = self.search(store).await?;
        let mut addresses = Vec::new();
        for address in lock(&self.named).iter().chain(&found) {
            if !addresses.contains(address) {
                addresses.push(*address);
            }
        }
        Ok(addresses)
    }

    async fn search(&self, store: &Store) -> Result<Vec<Address>> {
        let owners = self.owners.iter().copied().map(Which::OwnedBy);
        let wanted = if self.everything { vec![Which::All] } else { owners.collect() };
        if wanted.is_empty() {
            return Ok(Vec::new());
        }
        let mut last = self.last_search.lock().await;
        let among = store.client().call(store.address(), &IGroupStore::groupCountCall {}).await?;
        if let Some(search) =
            last.as_ref().filter(|last| last.among == among && last.at.elapsed() < SEARCH_LIFETIME)
        {
            return Ok(search.found.clone());
        }
        let lists = try_join_all(wanted.into_iter().map(|which| store.groups(which))).await?;
        let found = lists.into_iter().flatten().map(|group| group.address).collect();
        Ok(last.insert(Search { among, at: Instant::now(), found }).found.clone())
    }
}

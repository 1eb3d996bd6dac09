//! The deployments that this machine made: one JSON file for each chain.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{ErrorKind, Write},
    path::PathBuf,
};

use alloy::primitives::Address;
use serde::{Deserialize, Serialize};

use super::{Contract, Deployment};
use crate::{Client, Error, Result, Store};

const VERSION: u32 = 1;

/// The saved deployments under a home directory.
#[derive(Clone, Debug)]
pub struct Deployments {
    directory: PathBuf,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Record {
    version: u32,
    pub(super) current: Option<Deployment>,
    /// The programs of a deploy that was cut short.
    pub(super) unfinished: BTreeMap<Contract, Address>,
    /// Those that `current` replaced: their groups live on, so their addresses must not be lost.
    pub(super) earlier: Vec<Deployment>,
}

impl Deployments {
    /// Those in `home/deployments`. Nothing is created until something is saved.
    pub fn new(home: impl Into<PathBuf>) -> Self {
        Self { directory: home.into().join("deployments") }
    }

    /// The deployment saved for a chain.
    pub fn get(&self, chain_id: u64) -> Result<Deployment> {
        self.read(chain_id)?
            .current
            .ok_or_else(|| Error::NoDeployment { chain_id, other_chains: self.chains(chain_id) })
    }

    /// The store saved for the client's chain.
    pub async fn store(&self, client: &Client) -> Result<Store> {
        Store::open(client, self.get(client.chain_id())?.store).await
    }

    /// Every deployment saved for a chain, the current one first and then from newer to older.
    pub fn all(&self, chain_id: u64) -> Result<Vec<Deployment>> {
        let record = self.read(chain_id)?;
        Ok(record.current.into_iter().chain(record.earlier.into_iter().rev()).collect())
    }

    /// The saved store that made a group: the current one, or one that it replaced.
    pub async fn store_of(&self, client: &Client, group: Address) -> Result<Store> {
        let current = self.get(client.chain_id())?;
        let mut first_refusal = None;
        for deployment in self.all(client.chain_id())? {
            let found = async { Store::open(client, deployment.store).await?.group(group).await };
            match found.await {
                // After a dev chain's reset, anyone's contract may be at an earlier store's address.
                Ok(found) if deployment == current || found.store().deployment() == deployment => {
                    return Ok(found.store().clone());
                }
                Ok(_) => {}
                Err(error) if error.is_transient() => return Err(error),
                Err(error) => first_refusal = first_refusal.or(Some(error)),
            }
        }
        Err(first_refusal.unwrap_or(Error::UnknownGroup { address: group, store: current.store }))
    }

    pub(super) fn read(&self, chain_id: u64) -> Result<Record> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }

        let path = self.path(chain_id);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Record::default()),
            outcome => outcome.map_err(|error| Error::file(&path, error))?,
        };
        let damaged = |error| Error::file(&path, format!("it is damaged ({error}); mend it or move it away"));
        match serde_json::from_slice::<Versioned>(&bytes).map_err(damaged)?.version {
            found if found > VERSION => Err(Error::NewerFormat { path, found, supported: VERSION }),
            _ => serde_json::from_slice(&bytes).map_err(damaged),
        }
    }

    /// Replaces the chain's file in one step, so that a crash leaves the old one or the new.
    pub(super) fn write(&self, chain_id: u64, record: &mut Record) -> Result<()> {
        record.version = VERSION;
        let path = self.path(chain_id);
        let replace = || -> std::io::Result<()> {
            let mut file = tempfile::NamedTempFile::new_in(&self.directory)?;
            writeln!(file, "{}", serde_json::to_string_pretty(record)?)?;
            file.as_file().sync_all()?;
            file.persist(&path)?;
            Ok(())
        };
        replace().map_err(|error| Error::file(&path, error))
    }

    /// Keeps other deploys to the chain out until the result is dropped, and shows that the home can be written.
    pub(super) fn lock(&self, chain_id: u64) -> Result<File> {
        let path = self.path(chain_id).with_extension("lock");
        let file = fs::create_dir_all(&self.directory).and_then(|()| File::create(&path));
        let file = file.map_err(|error| Error::file(&path, error))?;
        match file.try_lock() {
            Err(fs::TryLockError::WouldBlock) => {
                Err(Error::file(path, "another deploy to this chain is under way"))
            }
            // A file system without locks is no reason to refuse.
            Ok(()) | Err(fs::TryLockError::Error(_)) => Ok(file),
        }
    }

    fn path(&self, chain_id: u64) -> PathBuf {
        self.directory.join(format!("{chain_id}.json"))
    }

    fn chains(&self, except: u64) -> Vec<u64> {
        let names =
            fs::read_dir(&self.directory).into_iter().flatten().flatten().map(|entry| entry.file_name());
        let mut chains: Vec<u64> =
            names.filter_map(|name| name.to_str()?.strip_suffix(".json")?.parse().ok()).collect();
        chains.retain(|&chain_id| chain_id != except);
        chains.sort_unstable();
        chains
    }
}

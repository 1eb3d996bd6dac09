//! Keeps a second server out of a bucket's prefix, where it would remove files that only the first knows to be needed.
//!
//! A bucket has no lock that ends with a process. So the server keeps writing its name and a time into one object.
//! Another may take that over once the time has passed, and the first then writes and removes nothing more.

use std::{fs, io::ErrorKind, path::Path, sync::Arc, time::Duration};

use alloy::primitives::B256;
use object_store::{Error, ObjectStore, ObjectStoreExt, PutMode, UpdateVersion};
use roster_client::time;
use serde::{Deserialize, Serialize};

use super::format::NEWER;
use crate::{database::OpenError, sha256};

const OBJECT: &str = "roster-lock";
const VERSION: u32 = 1;
/// A file in the data folder, of random bytes.
const SERVER_ID: &str = "server-id";
const HOLD_SECONDS: u64 = 120;
const RENEWAL: Duration = Duration::from_secs(30);

#[derive(Clone)]
pub(super) struct Lease {
    store: Arc<dyn ObjectStore>,
    server: B256,
}

#[derive(Serialize, Deserialize)]
struct Holder {
    version: u32,
    server: B256,
    until: u64,
}

impl Lease {
    /// The caller has the data folder to itself. So a lease in that folder's name is its own last run's, and over.
    pub(super) async fn take(store: Arc<dyn ObjectStore>, data_dir: &Path) -> Result<Self, OpenError> {
        let lease = Self { store, server: name_of(data_dir)? };
        let (holder, mode) = lease.read().await?;
        let rival = holder.filter(|holder| holder.server != lease.server);
        if let Some(left @ 1..) = rival.map(|rival| rival.until.saturating_sub(time::clock())) {
            let advice = format!("if that has stopped, try again in {left} s or delete `{OBJECT}` there");
            return Err(format!("another `roster serve` is using it: {advice}").into());
        }
        lease.write(mode).await.map(|()| lease)
    }

    pub(super) async fn keep(self) {
        loop {
            tokio::time::sleep(RENEWAL).await;
            if let Err(cause) = self.renew().await {
                eprintln!("warning: cannot renew the lock on the bucket ({cause})");
            }
        }
    }

    async fn renew(&self) -> Result<(), OpenError> {
        self.write(self.confirm().await?).await
    }

    /// Fails if another server has taken over. Otherwise gives the way to replace exactly what it saw.
    pub(super) async fn confirm(&self) -> Result<PutMode, OpenError> {
        match self.read().await? {
            (Some(holder), _) if holder.server != self.server => {
                Err("another `roster serve` has taken the bucket over: stop one, and restart the other"
                    .into())
            }
            (_, mode) => Ok(mode),
        }
    }

    async fn read(&self) -> Result<(Option<Holder>, PutMode), OpenError> {
        let object = match self.store.get(&OBJECT.into()).await {
            Err(Error::NotFound { .. }) => return Ok((None, PutMode::Create)),
            outcome => outcome?,
        };
        let seen = UpdateVersion { e_tag: object.meta.e_tag.clone(), version: object.meta.version.clone() };
        let holder: Holder = serde_json::from_slice(&object.bytes().await?)
            .map_err(|cause| format!("`{OBJECT}` is unreadable ({cause}): delete it if no server runs"))?;
        if holder.version > VERSION {
            return Err(NEWER.into());
        }
        Ok((Some(holder), PutMode::Update(seen)))
    }

    async fn write(&self, mode: PutMode) -> Result<(), OpenError> {
        let holder = Holder { version: VERSION, server: self.server, until: time::clock() + HOLD_SECONDS };
        let (path, bytes) = (OBJECT.into(), serde_json::to_vec(&holder)?);
        if self.store.put_opts(&path, bytes.clone().into(), mode.clone().into()).await.is_ok() {
            return Ok(());
        }
        // Unless another server was quicker, an answer was lost or the service has no conditional writes.
        match self.read().await? {
            (Some(other), now) if other.server != self.server && now != mode => {
                Err("another `roster serve` is using it".into())
            }
            _ => Ok(self.store.put(&path, bytes.into()).await.map(drop)?),
        }
    }
}

/// The folder's place is part of it, since a copy of the folder makes another server.
fn name_of(data_dir: &Path) -> Result<B256, OpenError> {
    let file = data_dir.join(SERVER_ID);
    let id = match fs::read(&file) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => {
            let id = B256::random().to_vec();
            fs::write(&file, &id).map(|()| id)?
        }
        outcome => outcome?,
    };
    Ok(sha256([&id, data_dir.canonicalize()?.as_os_str().as_encoded_bytes()].concat()))
}

#[cfg(test)]
mod tests {
    use object_store::memory::InMemory;

    use super::*;

    async fn lapse(lease: &Lease) {
        let holder = Holder { version: VERSION, server: lease.server, until: 1 };
        lease.store.put(&OBJECT.into(), serde_json::to_vec(&holder).unwrap().into()).await.unwrap();
    }

    #[tokio::test]
    async fn a_renewal_keeps_a_rival_out_but_never_takes_the_lock_back() {
        let bucket = Arc::new(InMemory::new());
        let (ours, theirs) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let lease = Lease::take(bucket.clone(), ours.path()).await.unwrap();

        lapse(&lease).await;
        lease.renew().await.unwrap();
        let refusal = Lease::take(bucket.clone(), theirs.path()).await.err().unwrap();
        assert!(refusal.to_string().contains("is using it"), "{refusal}");

        lapse(&lease).await;
        let rival = Lease::take(bucket, theirs.path()).await.unwrap();
        let refusal = lease.renew().await.unwrap_err();
        assert!(refusal.to_string().contains("has taken the bucket over"), "{refusal}");
        rival.confirm().await.unwrap();
    }
}

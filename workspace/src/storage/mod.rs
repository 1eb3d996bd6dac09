//! The files' bytes, under `v1/<chain id>/<group>/<SHA-256 of the path>-<SHA-256 of the content>`.
//!
//! Hashes are public, and any member can record any hash. So bytes belong to the group and path that they were
//! uploaded to and are never shared between two: the same file under a second name is uploaded and kept again.
//! A move copies nothing. The [library](crate::library) follows it back to where the bytes lie.

mod catalog;
mod format;
mod lease;
mod location;
mod spool;
mod verified;
mod write;

use std::{collections::HashMap, io, sync::Arc, sync::Mutex};

use alloy::primitives::{Address, B256};
use bytes::Bytes;
use futures::{StreamExt, TryStreamExt, stream::BoxStream};
use object_store::{GetResultPayload, ObjectStoreExt, path::Path};
use serde::{Deserialize, Serialize};
use tokio::{
    fs::File,
    sync::{OnceCell, Semaphore},
};
use tokio_util::io::ReaderStream;

use self::location::Backend;
pub use self::location::Storage;
pub(crate) use self::{catalog::Catalog, format::lock_alone};
use crate::{
    Settings, StartError,
    error::{Problem, Result},
    lock, sha256,
    tasks::Tasks,
};

const CHUNK_BYTES: usize = 256 << 10;
const BUCKET_TRANSFERS: usize = 4;

/// Files as a browser sends them, one after another.
pub(crate) type Body<'a> = BoxStream<'a, io::Result<Bytes>>;

/// A file on its way to a browser.
pub(crate) type Chunks = BoxStream<'static, io::Result<Bytes>>;

/// One version of one file, by the path that it was uploaded to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Blob<'a> {
    pub(crate) group: Address,
    pub(crate) path: &'a str,
    pub(crate) hash: B256,
}

impl Blob<'_> {
    pub(crate) fn name(&self) -> String {
        format!("{:x}-{:x}", sha256(self.path), self.hash)
    }
}

/// A blob of some group, stored or still to come.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Upload {
    pub(crate) path: String,
    pub(crate) hash: B256,
    pub(crate) size: u64,
}

impl Upload {
    pub(crate) fn blob(&self, group: Address) -> Blob<'_> {
        Blob { group, path: &self.path, hash: self.hash }
    }

    pub(crate) fn total(uploads: &[Self]) -> u64 {
        uploads.iter().fold(0, |total, upload| total.saturating_add(upload.size))
    }
}

pub(crate) struct Files {
    backend: Backend,
    chain_id: u64,
    quota: u64,
    catalogs: Mutex<HashMap<Address, Arc<OnceCell<Arc<Catalog>>>>>,
    transfers: Semaphore,
}

impl Files {
    pub(crate) async fn open(settings: &Settings, chain_id: u64, tasks: &Tasks) -> Result<Self, StartError> {
        let opened = settings.storage.open(&settings.data_dir).await;
        let backend =
            opened.map_err(|cause| StartError::Storage(format!("{}: {cause}", settings.storage)))?;
        if let Some(lease) = backend.lease.clone() {
            tasks.spawn(lease.keep());
        }
        let (quota, transfers) = (settings.limits.group_bytes, Semaphore::new(BUCKET_TRANSFERS));
        Ok(Self { backend, chain_id, quota, catalogs: Mutex::default(), transfers })
    }

    pub(crate) async fn catalog(&self, group: Address) -> Result<Arc<Catalog>> {
        let cell = lock(&self.catalogs).entry(group).or_default().clone();
        let list = || async {
            let catalog = Catalog::default();
            let mut objects = self.backend.store.list(Some(&self.folder(group)));
            while let Some(object) = objects.try_next().await.map_err(Problem::storage)? {
                catalog.insert(object.location.filename().unwrap_or_default().into(), object.size);
            }
            Ok(Arc::new(catalog))
        };
        cell.get_or_try_init(list).await.cloned()
    }

    pub(crate) async fn check_room(&self, group: Address, size: u64) -> Result<()> {
        self.catalog(group).await?.reserve(size, self.quota).map(drop)
    }

    /// The blob's size and bytes. The stream fails short of its end if they are damaged.
    pub(crate) async fn read(&self, blob: Blob<'_>) -> Result<(u64, Chunks)> {
        let object = match self.backend.store.get(&self.key(blob)).await {
            Err(object_store::Error::NotFound { .. })
                if self.catalog(blob.group).await?.size_of(&blob).is_none() =>
            {
                return Err(Problem::not_stored(blob.path));
            }
            outcome => outcome.map_err(Problem::storage)?,
        };
        let size = object.meta.size;
        // An answer of no bytes is complete with its headers, so there would be no end to withhold.
        if size == 0 && blob.hash != sha256([]) {
            return Err(Problem::storage(verified::damaged(blob.hash)));
        }
        let chunks = match object.payload {
            // The library's own stream takes a trip to the thread pool for each 8 KiB.
            GetResultPayload::File(file, _) => {
                let buffer = size.clamp(1, CHUNK_BYTES as u64) as usize;
                ReaderStream::with_capacity(File::from_std(file), buffer).boxed()
            }
            GetResultPayload::Stream(chunks) => chunks.map_err(io::Error::other).boxed(),
        };
        Ok((size, verified::verified(chunks, blob.hash).boxed()))
    }

    /// Succeeds once the blob would stay gone through a power cut.
    pub(crate) async fn remove(&self, blob: Blob<'_>) -> Result<()> {
        let catalog = self.catalog(blob.group).await?;
        self.check_alone().await?;
        match self.backend.store.delete(&self.key(blob)).await {
            Ok(()) => self.sync_folder(blob.group).await?,
            Err(object_store::Error::NotFound { .. }) => {}
            Err(cause) => return Err(Problem::storage(cause)),
        }
        catalog.remove(&blob.name());
        Ok(())
    }

    /// A server that was stopped or cut off for long may have lost its bucket to another.
    async fn check_alone(&self) -> Result<()> {
        let Some(lease) = &self.backend.lease else { return Ok(()) };
        lease.confirm().await.map(drop).map_err(Problem::storage)
    }

    fn folder(&self, group: Address) -> Path {
        format!("v{}/{}/{group:#x}", format::VERSION, self.chain_id).into()
    }

    fn key(&self, blob: Blob<'_>) -> Path {
        self.folder(blob.group).join(blob.name())
    }
}

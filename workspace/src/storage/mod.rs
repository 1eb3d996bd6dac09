//! The files' bytes, under `v1/<chain id>/<group>/<SHA-256 of the path>-<SHA-256 of the content>`.
//!
//! Hashes are public, and any member can record any hash. So bytes belong to the group and path that they were
//! uploaded to and are never shared between two: the same file under a second name is uploaded and kept again.

mod catalog;
mod location;
mod spool;
mod verified;

use std::{collections::HashMap, io, sync::Arc, sync::Mutex};

use alloy::primitives::{Address, B256};
use bytes::Bytes;
use futures::{Stream, StreamExt, TryStreamExt, stream::BoxStream};
use object_store::{GetResultPayload, ObjectStoreExt, buffered::BufWriter, path::Path};
use tokio::{
    fs::File,
    io::AsyncWriteExt,
    sync::{OnceCell, Semaphore},
};
use tokio_util::io::ReaderStream;

pub(crate) use self::catalog::Catalog;
use self::location::Backend;
pub use self::location::Storage;
use crate::{
    Settings, StartError,
    error::{Problem, Result},
    lock, sha256,
};

const CHUNK_BYTES: usize = 256 << 10;
/// Each transfer to a bucket holds up to three parts in memory.
const PART_BYTES: usize = 8 << 20;
const BUCKET_TRANSFERS: usize = 4;
/// The object that names the layout, and what it holds.
const FORMAT: (&str, &str) = ("roster-format", "1");

/// One version of one file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Blob<'a> {
    pub(crate) group: Address,
    pub(crate) path: &'a str,
    pub(crate) hash: B256,
}

impl Blob<'_> {
    fn name(&self) -> String {
        format!("{:x}-{:x}", sha256(self.path), self.hash)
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
    /// Opens the storage, and proves that it can be written before anyone depends on that.
    pub(crate) async fn open(settings: &Settings, chain_id: u64) -> Result<Self, StartError> {
        let failed =
            |cause: &dyn std::fmt::Display| StartError::Storage(format!("{}: {cause}", settings.storage));
        let backend = settings.storage.open(&settings.data_dir).map_err(|cause| failed(&cause))?;
        let marker = Path::from(FORMAT.0);
        match async { backend.store.get(&marker).await?.bytes().await }.await {
            Ok(format) if format != FORMAT.1 => return Err(failed(&"a newer Roster wrote it: upgrade")),
            Ok(_) | Err(object_store::Error::NotFound { .. }) => {}
            Err(cause) => return Err(failed(&cause)),
        }
        backend.store.put(&marker, FORMAT.1.into()).await.map_err(|cause| failed(&cause))?;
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

    /// Succeeds once `body` has proved to be the blob and would survive a power cut.
    pub(crate) async fn store<E>(
        &self,
        blob: Blob<'_>,
        size: u64,
        body: impl Stream<Item = Result<Bytes, E>> + Unpin,
    ) -> Result<()> {
        let catalog = self.catalog(blob.group).await?;
        let _room = catalog.reserve(size, self.quota)?;
        let spooled = spool::receive(&self.backend.incoming, body, size, blob.hash).await?;
        self.publish(&spooled, &self.key(blob)).await.map_err(Problem::storage)?;
        catalog.insert(blob.name(), size);
        Ok(())
    }

    /// Either way the object appears whole or not at all.
    async fn publish(&self, spooled: &std::path::Path, key: &Path) -> io::Result<()> {
        let file = File::options().read(true).write(true).open(spooled).await?;
        if self.backend.is_folder {
            file.sync_all().await?;
            let name = spooled.file_name().unwrap_or_default().to_string_lossy();
            return Ok(self.backend.store.rename(&Path::from_iter([location::INCOMING, &name]), key).await?);
        }
        let _turn = self.transfers.acquire().await.map_err(io::Error::other)?;
        let mut writer = BufWriter::with_capacity(self.backend.store.clone(), key.clone(), PART_BYTES)
            .with_max_concurrency(2);
        let mut reader = tokio::io::BufReader::with_capacity(CHUNK_BYTES, file);
        if let Err(cause) = tokio::io::copy_buf(&mut reader, &mut writer).await {
            writer.abort().await.ok();
            return Err(cause);
        }
        writer.shutdown().await
    }

    /// The blob's size and bytes. The stream fails short of its end if they are damaged.
    pub(crate) async fn read(&self, blob: Blob<'_>) -> Result<(u64, BoxStream<'static, io::Result<Bytes>>)> {
        let object = self.backend.store.get(&self.key(blob)).await.map_err(Problem::storage)?;
        let size = object.meta.size;
        let chunks = match object.payload {
            // The library's own stream takes a trip to the thread pool for each 8 KiB.
            GetResultPayload::File(file, _) => {
                ReaderStream::with_capacity(File::from_std(file), CHUNK_BYTES).boxed()
            }
            GetResultPayload::Stream(chunks) => chunks.map_err(io::Error::other).boxed(),
        };
        Ok((size, verified::verified(chunks, blob.hash).boxed()))
    }

    pub(crate) async fn remove(&self, blob: Blob<'_>) -> Result<()> {
        match self.backend.store.delete(&self.key(blob)).await {
            Ok(()) | Err(object_store::Error::NotFound { .. }) => {}
            Err(cause) => return Err(Problem::storage(cause)),
        }
        self.catalog(blob.group).await?.remove(&blob.name());
        Ok(())
    }

    fn folder(&self, group: Address) -> Path {
        format!("v{}/{}/{group:#x}", FORMAT.1, self.chain_id).into()
    }

    fn key(&self, blob: Blob<'_>) -> Path {
        self.folder(blob.group).join(blob.name())
    }
}

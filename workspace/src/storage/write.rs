//! Making uploads durable. Several files are synced while the next arrives, and their folder once for all of them.

use std::{fs, io, path::PathBuf};

use alloy::primitives::Address;
use futures::{StreamExt, stream};
use object_store::{buffered::BufWriter, path::Path};
use tempfile::TempPath;
use tokio::io::AsyncWriteExt;

use super::{Body, CHUNK_BYTES, Files, Upload, spool::Spool};
use crate::{
    blocking,
    error::{Problem, Result},
};

const FILES_AT_ONCE: usize = 16;
/// Each transfer to a bucket holds up to three parts in memory.
const PART_BYTES: usize = 8 << 20;

impl Files {
    /// Takes `uploads` from `body`, in order. The count is of those that would now survive a power cut, after a
    /// failure too.
    pub(crate) async fn store(
        &self,
        group: Address,
        uploads: &[Upload],
        body: Body<'_>,
    ) -> (usize, Result<()>) {
        let mut count = 0;
        let outcome = self.publish_all(group, uploads, body, &mut count).await;
        match if count == 0 { Ok(()) } else { self.sync_folder(group).await } {
            Ok(()) => (count, outcome),
            Err(problem) => (0, Err(problem)),
        }
    }

    async fn publish_all(
        &self,
        group: Address,
        uploads: &[Upload],
        body: Body<'_>,
        count: &mut usize,
    ) -> Result<()> {
        let catalog = self.catalog(group).await?;
        drop(catalog.removing.lock().await);
        let mut room = catalog.reserve(Upload::total(uploads), self.quota)?;
        let spooled = stream::try_unfold((Spool::new(body), 0), |(mut spool, next)| async move {
            let Some(upload) = uploads.get(next) else { return Ok(None) };
            let file = spool.receive(&self.backend.incoming, upload, next + 1 == uploads.len()).await?;
            Ok(Some(((next, file), (spool, next + 1))))
        });
        let publish = |spooled: Result<(usize, TempPath)>| async {
            let (position, file) = spooled?;
            let (blob, size) = (uploads[position].blob(group), uploads[position].size);
            self.publish(file, self.key(blob)).await?;
            catalog.insert(blob.name(), size);
            Ok::<_, Problem>(size)
        };
        let mut published = spooled.map(publish).buffered(FILES_AT_ONCE).boxed();
        while let Some(size) = published.next().await {
            room.release(size?);
            *count += 1;
        }
        // Last, since a server that took over meanwhile would not know of these files.
        self.check_alone().await
    }

    /// Either way the object appears whole or not at all.
    async fn publish(&self, spooled: TempPath, key: Path) -> Result<()> {
        match self.backend.folder.as_ref().map(|root| root.join(key.as_ref())) {
            Some(target) => blocking(move || move_in(spooled, target).map_err(Problem::storage)).await,
            None => self.send_to_bucket(&spooled, key).await.map_err(Problem::storage),
        }
    }

    async fn send_to_bucket(&self, spooled: &TempPath, key: Path) -> io::Result<()> {
        let _turn = self.transfers.acquire().await.map_err(io::Error::other)?;
        let mut reader =
            tokio::io::BufReader::with_capacity(CHUNK_BYTES, tokio::fs::File::open(spooled).await?);
        let mut writer =
            BufWriter::with_capacity(self.backend.store.clone(), key, PART_BYTES).with_max_concurrency(2);
        if let Err(cause) = tokio::io::copy_buf(&mut reader, &mut writer).await {
            writer.abort().await.ok();
            return Err(cause);
        }
        writer.shutdown().await
    }

    /// Makes the names in a group's folder durable, and the folders above it, which may be new as well.
    pub(super) async fn sync_folder(&self, group: Address) -> Result<()> {
        // Only Unix can open a folder.
        let Some(root) = self.backend.folder.clone().filter(|_| cfg!(unix)) else { return Ok(()) };
        let folder = root.join(self.folder(group).as_ref());
        blocking(move || {
            let mut folders = folder.ancestors().take_while(|folder| folder.starts_with(&root));
            folders.try_for_each(|folder| fs::File::open(folder)?.sync_all()).map_err(Problem::storage)
        })
        .await
    }
}

fn move_in(spooled: TempPath, target: PathBuf) -> io::Result<()> {
    fs::File::options().write(true).open(&spooled)?.sync_all()?;
    target.parent().map_or(Ok(()), fs::create_dir_all)?;
    Ok(spooled.persist(target)?)
}

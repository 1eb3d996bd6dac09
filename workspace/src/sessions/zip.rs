//! A ZIP that is written as it is sent, so that a folder of any size takes the memory of a few chunks.

use std::{
    collections::HashSet,
    io::{self, Write},
    sync::{Arc, Mutex},
};

use bytes::Bytes;
use futures::{
    FutureExt, SinkExt, StreamExt, TryStreamExt,
    channel::mpsc,
    stream::{self, BoxStream},
};
use rawzip::{ZipArchiveWriter, time::UtcDateTime};
use roster_client::Resource;

use crate::{error::Result, lock, plan::Read, storage::Chunks};

/// What the ZIP writer has produced and the browser has not been sent.
#[derive(Clone, Default)]
struct Unsent(Arc<Mutex<Vec<u8>>>);

/// Files are stored as they are: most large ones are compressed already. If one is damaged, the stream fails before
/// the ZIP's directory, without which it does not open.
pub(super) fn stream(root: Resource, files: BoxStream<'static, Result<(Read, Chunks)>>) -> Chunks {
    let (mut out, chunks) = mpsc::channel(1);
    let writing = async move {
        if let Err(cause) = write(&root, files, &mut out).await {
            out.send(Err(cause)).await.ok();
        }
    };
    stream::select(chunks, writing.into_stream().filter_map(|()| async { None })).boxed()
}

async fn write(
    root: &str,
    mut files: BoxStream<'static, Result<(Read, Chunks)>>,
    out: &mut mpsc::Sender<io::Result<Bytes>>,
) -> io::Result<()> {
    let (unsent, mut taken) = (Unsent::default(), HashSet::new());
    let mut archive = ZipArchiveWriter::new(unsent.clone());
    while let Some((read, mut chunks)) = files.try_next().await.map_err(io::Error::other)? {
        let name = entry_name(read.path[root.len()..].trim_start_matches('/'), &mut taken);
        let header = archive.new_file(&name).last_modified(UtcDateTime::from_unix(read.time as i64));
        let (mut entry, config) = header.start().map_err(io::Error::other)?;
        let mut data = config.wrap(&mut entry);
        while let Some(chunk) = chunks.try_next().await? {
            data.write_all(&chunk)?;
            out.send(Ok(unsent.take())).await.map_err(io::Error::other)?;
        }
        let (_, checksum) = data.finish().map_err(io::Error::other)?;
        entry.finish(checksum).map_err(io::Error::other)?;
    }
    archive.finish().map_err(io::Error::other)?;
    out.send(Ok(unsent.take())).await.map_err(io::Error::other)
}

/// On Windows a colon would name a drive, and dots and spaces drop off a name's end, which can leave `..`. Of two names
/// that differ only in case, most disks would keep one.
fn entry_name(path: &str, taken: &mut HashSet<String>) -> String {
    let kept = |name: &str| name.replace(':', "_") + if name.ends_with(['.', ' ']) { "_" } else { "" };
    let path = path.split('/').map(kept).collect::<Vec<_>>().join("/");
    let name_start = path.rfind('/').map_or(0, |slash| slash + 1);
    let (stem, extension) =
        path.split_at(path.rfind('.').filter(|&dot| dot > name_start).unwrap_or(path.len()));
    let (mut name, mut number) = (path.clone(), 1);
    while !taken.insert(name.to_lowercase()) {
        number += 1;
        name = format!("{stem} ({number}){extension}");
    }
    name
}

impl Unsent {
    fn take(&self) -> Bytes {
        std::mem::take(&mut *lock(&self.0)).into()
    }
}

impl Write for Unsent {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

//! An upload on its way in. It reaches the store only whole and with the hash that was signed.

use std::{fs, io, path::Path, time::Duration};

use alloy::primitives::B256;
use bytes::Bytes;
use futures::{Stream, StreamExt};
use sha2::{Digest, Sha256};
use tempfile::TempPath;
use tokio::{
    io::{AsyncWriteExt, BufWriter},
    time::timeout,
};

use super::CHUNK_BYTES;
use crate::error::{Code, Problem, Result};

const PREFIX: &str = "roster-upload-";
/// How long a sender may be silent.
const PATIENCE: Duration = Duration::from_secs(30);

/// Writes `body` to a file in `folder`, which is removed when the result is dropped.
pub(super) async fn receive<E>(
    folder: &Path,
    mut body: impl Stream<Item = Result<Bytes, E>> + Unpin,
    size: u64,
    hash: B256,
) -> Result<TempPath> {
    let named = tempfile::Builder::new().prefix(PREFIX).tempfile_in(folder).map_err(Problem::storage)?;
    let (file, path) = named.into_parts();
    let mut file = BufWriter::with_capacity(CHUNK_BYTES, tokio::fs::File::from_std(file));
    let interrupted = || Code::Interrupted.because("The upload was cut short, and nothing was kept.");
    let (mut hasher, mut received) = (Sha256::new(), 0);
    while let Some(chunk) = timeout(PATIENCE, body.next()).await.map_err(|_| interrupted())? {
        let chunk = chunk.map_err(|_| interrupted())?;
        received += chunk.len() as u64;
        if received > size {
            return Err(mismatch());
        }
        hasher.update(&chunk);
        file.write_all(&chunk).await.map_err(Problem::storage)?;
    }
    if received != size || hasher.finalize()[..] != hash[..] {
        return Err(mismatch());
    }
    file.flush().await.map_err(Problem::storage)?;
    Ok(path)
}

fn mismatch() -> Problem {
    Code::HashMismatch.because("These are not the bytes that were approved, and they were not kept.")
}

/// Removes what a killed server left in `folder`, and nothing else.
pub(super) fn discard_all(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with(PREFIX) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

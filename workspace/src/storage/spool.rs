//! Uploads on their way in. Each reaches the store only whole and with the hash that was signed.

use std::{fs, io, path::Path, time::Duration};

use bytes::Bytes;
use futures::StreamExt;
use sha2::{Digest, Sha256};
use tempfile::TempPath;
use tokio::{
    io::{AsyncWriteExt, BufWriter},
    time::timeout,
};

use super::{Body, CHUNK_BYTES, Upload};
use crate::error::{Code, Problem, Result};

const PREFIX: &str = "roster-upload-";
/// How long a sender may be silent.
const PATIENCE: Duration = Duration::from_secs(30);

/// A request's body, which holds files one after another.
pub(super) struct Spool<'a> {
    body: Body<'a>,
    /// What has arrived of the next file.
    ahead: Bytes,
}

impl<'a> Spool<'a> {
    pub(super) fn new(body: Body<'a>) -> Self {
        Self { body, ahead: Bytes::new() }
    }

    /// Writes the next file into `folder`. It is removed when the result is dropped.
    pub(super) async fn receive(
        &mut self,
        folder: &Path,
        upload: &Upload,
        is_last: bool,
    ) -> Result<TempPath> {
        let named = tempfile::Builder::new().prefix(PREFIX).tempfile_in(folder).map_err(Problem::storage)?;
        let (file, path) = named.into_parts();
        let buffer = upload.size.min(CHUNK_BYTES as u64) as usize;
        let mut file = BufWriter::with_capacity(buffer, tokio::fs::File::from_std(file));
        let (mut hasher, mut left) = (Sha256::new(), upload.size);
        while left > 0 && self.has_more().await? {
            let chunk = self.ahead.split_to(left.min(self.ahead.len() as u64) as usize);
            left -= chunk.len() as u64;
            hasher.update(&chunk);
            file.write_all(&chunk).await.map_err(Problem::storage)?;
        }
        if left > 0 || hasher.finalize()[..] != upload.hash[..] || (is_last && self.has_more().await?) {
            let message =
                format!("These are not the bytes approved for {}, and they were not kept.", upload.path);
            return Err(Code::HashMismatch.because(message));
        }
        file.flush().await.map_err(Problem::storage)?;
        Ok(path)
    }

    async fn has_more(&mut self) -> Result<bool> {
        let interrupted = || Code::Interrupted.because("The upload was cut short, and nothing was recorded.");
        while self.ahead.is_empty() {
            match timeout(PATIENCE, self.body.next()).await.map_err(|_| interrupted())? {
                Some(chunk) => self.ahead = chunk.map_err(|_| interrupted())?,
                None => return Ok(false),
            }
        }
        Ok(true)
    }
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

//! A download that cannot complete unless the stored bytes still have their hash.

use std::io;

use alloy::primitives::B256;
use bytes::Bytes;
use futures::{Stream, TryStreamExt, stream};
use sha2::{Digest, Sha256};

/// Passes `chunks` on one behind, so that the last is withheld if the hash turns out wrong.
pub(super) fn verified(
    chunks: impl Stream<Item = io::Result<Bytes>> + Unpin,
    hash: B256,
) -> impl Stream<Item = io::Result<Bytes>> {
    stream::try_unfold(Some((chunks, Sha256::new(), Bytes::new())), move |state| async move {
        let Some((mut chunks, mut hasher, held)) = state else { return Ok(None) };
        while let Some(chunk) = chunks.try_next().await? {
            if !chunk.is_empty() {
                hasher.update(&chunk);
                return Ok(Some((held, Some((chunks, hasher, chunk)))));
            }
        }
        if hasher.finalize()[..] != hash[..] {
            return Err(damaged(hash));
        }
        Ok(Some((held, None)))
    })
}

pub(super) fn damaged(hash: B256) -> io::Error {
    io::Error::other(format!("the stored file {hash} is damaged"))
}

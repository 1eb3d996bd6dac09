//! The right to go on reading. A browser can draw a download out for as long as it likes, and someone who loses the
//! right meanwhile must get no more of it.

use std::{
    io,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use futures::{StreamExt, TryStreamExt, stream};
use roster_client::{Change, Resource, Work, rights::READ};

use super::{entry::Entry, model::State};
use crate::{
    error::{Code, Problem, Result},
    groups::Groups,
    lock,
    plan::Read,
    storage::{Chunks, Files},
};

/// For how long bytes are sent on the strength of one check.
const LIFETIME: Duration = Duration::from_secs(1);
/// A batch of more bytes than this is checked once more before its last, however fast they went.
const SHORT_BYTES: u64 = 1 << 20;

/// For the reads of one batch.
pub(super) struct Permit {
    pub(super) entry: Arc<Entry>,
    groups: Arc<Groups>,
    checked: Mutex<Instant>,
}

impl Permit {
    /// The reads were recorded up to a quarter of an hour ago, so the chain is asked again.
    pub(super) async fn new(entry: Arc<Entry>, groups: Arc<Groups>) -> Result<Arc<Self>> {
        let permit = Self { entry, groups, checked: Mutex::new(Instant::now()) };
        permit.renew().await.map(|()| permit.into())
    }

    /// The size and bytes of the batch's read of this number. The stream fails once the right is gone.
    pub(super) async fn open(self: Arc<Self>, files: &Files, number: usize) -> Result<(u64, Chunks)> {
        let (group, reads) = (self.entry.terms.group(), &self.entry.terms.effects.reads);
        let (size, chunks) = files.read(reads[number].source.blob(group)).await?;
        let ends_long_batch =
            number + 1 == reads.len() && reads.iter().map(|read| read.source.size).sum::<u64>() > SHORT_BYTES;
        let chunks = stream::try_unfold((self, chunks, size), move |(permit, mut chunks, left)| async move {
            let Some(chunk) = chunks.try_next().await? else { return Ok(None) };
            let left = left.saturating_sub(chunk.len() as u64);
            if (ends_long_batch && left == 0) || lock(&permit.checked).elapsed() >= LIFETIME {
                permit.renew().await.map_err(io::Error::other)?;
            }
            Ok(Some((chunk, (permit, chunks, left))))
        });
        Ok((size, chunks.boxed()))
    }

    async fn renew(&self) -> Result<()> {
        let outcome = self.check().await;
        match &outcome {
            Ok(()) => *lock(&self.checked) = Instant::now(),
            Err(problem) if problem.code == Code::PermissionDenied => {
                self.entry.report(&[State::Ready], |progress| progress.fail(problem.clone())).await;
            }
            Err(_) => {}
        }
        outcome
    }

    async fn check(&self) -> Result<()> {
        let (entry, terms) = (&self.entry, &self.entry.terms);
        let signer = entry.progress().signed.ok_or_else(|| entry.state().refusal())?.signer;
        let group = self.groups.hosted(terms.group()).await?.group;
        let work = |read: &Read| Ok(Work::read(Resource::exact(&read.path)?, read.source.hash));
        let reads = terms.effects.reads.iter().map(work).collect::<Result<Vec<_>>>()?;
        // A check proves its own time. The rehearsal covers the other files in one request.
        let path = &reads[0].resource;
        if !group.check(signer, path, READ).await? {
            return Err(Problem::denied(signer, format!("{signer} may no longer read {path}.")));
        }
        if reads.len() > 1 {
            group.rehearse(signer, &reads.into_iter().map(Change::Record).collect::<Vec<_>>()).await?;
        }
        Ok(())
    }
}

//! Sending what a session has recorded as read: one file, or the files of several batches as a ZIP.

use std::sync::{Arc, Weak};

use futures::{StreamExt, TryStreamExt, stream};
use roster_client::Resource;
use roster_contracts::path::ancestors;

use super::{entry::Entry, model::State, permit::Permit, zip};
use crate::{
    error::{Code, Problem, Result},
    groups::Groups,
    plan::Read,
    storage::{Chunks, Files},
    tasks::Tasks,
};

#[derive(Clone)]
pub(crate) struct Downloads {
    pub(crate) files: Arc<Files>,
    pub(crate) groups: Arc<Groups>,
    pub(crate) tasks: Tasks,
}

/// Batches that are to be sent as one ZIP.
#[derive(Clone)]
pub(crate) struct Bundle {
    name: String,
    root: Resource,
    /// The first batch holds the bundle, and is not among them.
    later: Vec<Weak<Entry>>,
}

impl Bundle {
    /// Leaves the bundle with the first of `parts`, whose secret then fetches it.
    pub(crate) fn tie(parts: &[Arc<Entry>], name: String, root: Resource) -> Result<()> {
        let mut ids = std::collections::HashSet::new();
        for part in parts {
            expect_ready(part)?;
            let is_within =
                |read: &Read| ancestors(&read.path).any(|it| it == root.as_str() && it != read.path);
            if !ids.insert(part.terms.id) || !part.terms.effects.reads.iter().all(is_within) {
                return Err(Code::BadRequest
                    .because(format!("A ZIP takes each batch once, with files below {root}.")));
            }
        }
        let (first, later) = parts.split_first().ok_or(Code::BadRequest.because("A ZIP needs a batch."))?;
        *crate::lock(&first.bundle) =
            Some(Self { name, root, later: later.iter().map(Arc::downgrade).collect() });
        Ok(())
    }
}

impl Downloads {
    /// Uses the approval up, and gives the file's size and bytes.
    pub(crate) async fn file(&self, entry: Arc<Entry>) -> Result<(u64, Chunks)> {
        expect_ready(&entry)?;
        if entry.terms.effects.reads.len() > 1 {
            return Err(
                Code::WrongState.because("This batch reads several files. Ask for them at /downloads.")
            );
        }
        let (mut sending, mut permits) = self.begin(vec![entry]).await?;
        let opened = permits.remove(0).open(&self.files, 0).await;
        let (size, chunks) = opened.inspect_err(|problem| sending.outcome = Some(Err(problem.clone())))?;
        Ok((size, sending.watch(chunks, size)))
    }

    /// Uses the approvals up, and gives the ZIP's name and bytes.
    pub(crate) async fn zip(&self, first: Arc<Entry>) -> Result<(String, Chunks)> {
        let bundle = crate::lock(&first.bundle).take();
        let bundle =
            bundle.ok_or(Code::WrongState.because("This download has been used, or was never asked for."))?;
        let parts = [Some(first)].into_iter().chain(bundle.later.iter().map(Weak::upgrade));
        let parts: Vec<_> = parts.collect::<Option<_>>().ok_or_else(Problem::expired)?;
        let (sending, permits) = self.begin(parts).await?;
        let mut reads = Vec::new();
        for permit in permits {
            reads.extend((0..permit.entry.terms.effects.reads.len()).map(|number| (permit.clone(), number)));
        }
        let files = self.files.clone();
        let files = stream::iter(reads).then(move |(permit, number)| {
            let (files, read) = (files.clone(), permit.entry.terms.effects.reads[number].clone());
            async move { Ok((read, permit.open(&files, number).await?.1)) }
        });
        Ok((bundle.name, sending.watch(zip::stream(bundle.root, files.boxed()), u64::MAX)))
    }

    async fn begin(&self, parts: Vec<Arc<Entry>>) -> Result<(Sending, Vec<Arc<Permit>>)> {
        let mut permits = Vec::new();
        for part in &parts {
            permits.push(Permit::new(part.clone(), self.groups.clone()).await?);
        }
        let mut sending = Sending { tasks: self.tasks.clone(), parts: Vec::new(), outcome: None };
        for part in parts {
            part.advance(&[State::Ready], |progress| progress.enter(State::Sending)).await?;
            sending.parts.push(part);
        }
        Ok((sending, permits))
    }
}

fn expect_ready(entry: &Entry) -> Result<()> {
    if entry.terms.effects.reads.is_empty() {
        return Err(Code::WrongState.because("This request is not a download."));
    }
    entry.expect(State::Ready)
}

/// Ends the sessions of a download when its stream is dropped, be that at the end or because the browser left.
struct Sending {
    tasks: Tasks,
    parts: Vec<Arc<Entry>>,
    outcome: Option<Result<()>>,
}

impl Sending {
    /// The HTTP server stops asking once it has the `size` that was announced, so it may never see the stream end.
    fn watch(mut self, chunks: Chunks, size: u64) -> Chunks {
        self.outcome = (size == 0).then_some(Ok(()));
        stream::unfold((self, chunks, size), |(mut sending, mut chunks, mut left)| async move {
            let chunk = chunks.try_next().await;
            match &chunk {
                Ok(Some(bytes)) => left = left.saturating_sub(bytes.len() as u64),
                Ok(None) => left = 0,
                Err(cause) => {
                    let known = cause.get_ref().and_then(|inner| inner.downcast_ref::<Problem>()).cloned();
                    sending.outcome = Some(Err(known.unwrap_or_else(|| Problem::storage(cause))));
                }
            }
            if left == 0 {
                sending.outcome.get_or_insert(Ok(()));
            }
            Some((chunk.transpose()?, (sending, chunks, left)))
        })
        .boxed()
    }
}

impl Drop for Sending {
    fn drop(&mut self) {
        let cut_short = || Err(Code::Interrupted.because("The download was cut short. Begin it again."));
        let (parts, outcome) =
            (std::mem::take(&mut self.parts), self.outcome.take().unwrap_or_else(cut_short));
        self.tasks.spawn(async move {
            for part in parts {
                part.report(&[State::Sending], |progress| match outcome.clone() {
                    Ok(()) => progress.enter(State::Done),
                    Err(problem) => progress.fail(problem),
                })
                .await;
            }
        });
    }
}

//! Moving a file's bytes under an approved session.

use std::{io, sync::Arc};

use bytes::Bytes;
use futures::{Stream, StreamExt};

use super::{
    entry::Entry,
    model::{Kind, State},
};
use crate::{
    App,
    error::{Code, Problem, Result},
};

impl App {
    /// Stores the bytes, and only then has the write recorded. After a failure they may be sent again.
    pub(crate) async fn upload<E>(
        self: &Arc<Self>,
        entry: &Arc<Entry>,
        body: impl Stream<Item = Result<Bytes, E>> + Unpin,
    ) -> Result<()> {
        if entry.terms.kind != Kind::Upload {
            return Err(Code::WrongState.because("This request is not an upload."));
        }
        entry.advance(&[State::Approved], |progress| progress.enter(State::Receiving)).await?;
        // A session that is cancelled or runs out ends the stream, which then fails its hash.
        let body = body.take_until(Box::pin(entry.until(|progress| progress.state != State::Receiving)));
        let stored = async {
            self.files.store(entry.terms.blob(), entry.terms.size, body).await?;
            entry.advance(&[State::Receiving], |progress| progress.enter(State::Recording)).await
        };
        match stored.await {
            Ok(()) => {
                self.start_recording(entry);
                Ok(())
            }
            Err(_) if entry.state().is_final() => Err(entry.state().refusal()),
            Err(problem) => {
                entry.await_bytes_again(problem.clone()).await;
                Err(problem)
            }
        }
    }

    /// Uses the approval up, and gives the file's size and bytes.
    pub(crate) async fn download(
        self: Arc<Self>,
        entry: Arc<Entry>,
    ) -> Result<(u64, impl Stream<Item = io::Result<Bytes>>)> {
        if entry.terms.kind != Kind::Download {
            return Err(Code::WrongState.because("This request is not a download."));
        }
        entry.advance(&[State::Ready], |progress| progress.enter(State::Sending)).await?;
        let mut sending = Sending { app: self.clone(), entry: entry.clone(), left: u64::MAX, fault: None };
        let opened = self.files.read(entry.terms.blob()).await;
        let (size, chunks) = opened.inspect_err(|problem| sending.fault = Some(problem.clone()))?;
        sending.left = size;
        Ok((size, chunks.inspect(move |chunk| sending.note(chunk))))
    }
}

impl Entry {
    pub(super) async fn await_bytes_again(&self, why: Problem) {
        self.report(&[State::Receiving], |progress| {
            progress.enter(State::Approved);
            progress.notice = Some(why);
        })
        .await;
    }
}

/// Ends a download's session when its stream is dropped, be that at the end or because the browser left.
struct Sending {
    app: Arc<App>,
    entry: Arc<Entry>,
    left: u64,
    fault: Option<Problem>,
}

impl Sending {
    fn note(&mut self, chunk: &io::Result<Bytes>) {
        match chunk {
            Ok(bytes) => self.left = self.left.saturating_sub(bytes.len() as u64),
            Err(cause) => self.fault = Some(Problem::storage(cause)),
        }
    }
}

impl Drop for Sending {
    fn drop(&mut self) {
        let cut_short = || Code::Interrupted.because("The download was cut short. Begin it again.");
        let (entry, fault) =
            (self.entry.clone(), self.fault.take().or_else(|| (self.left > 0).then(cut_short)));
        self.app.spawn(async move {
            entry
                .report(&[State::Sending], |progress| match fault {
                    Some(problem) => progress.fail(problem),
                    None => progress.enter(State::Done),
                })
                .await;
        });
    }
}

//! Receiving the files of an approved session.

use std::sync::Arc;

use futures::StreamExt;

use super::{entry::Entry, model::State, record::Recorder};
use crate::{
    error::{Code, Problem, Result},
    relayer::Relayer,
    storage::{Body, Files},
};

#[derive(Clone)]
pub(crate) struct Uploads {
    pub(crate) files: Arc<Files>,
    pub(crate) relayer: Arc<Relayer>,
    pub(crate) recorder: Recorder,
}

impl Uploads {
    /// Stores the files from number `from` on, and only then has them recorded. After a failure the rest may be sent
    /// again.
    pub(crate) async fn receive(&self, entry: &Arc<Entry>, from: usize, body: Body<'_>) -> Result<()> {
        let (uploads, progress) = (&entry.terms.effects.uploads, entry.progress());
        if uploads.is_empty() {
            return Err(Code::WrongState.because("This request is not an upload."));
        }
        let (State::Approved, Some(signed)) = (progress.state, &progress.signed) else {
            return Err(progress.state.refusal());
        };
        if from > progress.stored {
            return Err(
                Code::BadRequest.because(format!("Send the files from number {} on.", progress.stored))
            );
        }
        // The approval may be most of an hour old, and someone who has lost the right since gets no disk.
        match self.relayer.trial(&entry.terms.ask, signed).await {
            Err(problem) if problem.is_passing() => return Err(problem),
            Err(problem) => return Err(self.recorder.fail(entry, State::Approved, problem).await),
            Ok(()) => entry.advance(&[State::Approved], |progress| progress.enter(State::Receiving)).await?,
        }
        // A session that is cancelled or runs out ends the stream, which then fails its hash.
        let body =
            body.take_until(Box::pin(entry.until(|progress| progress.state != State::Receiving))).boxed();
        let (count, outcome) = {
            let _writing = entry.writing.lock().await;
            self.files.store(entry.terms.group(), &uploads[from..], body).await
        };
        let stored = progress.stored.max(from + count);
        let received = async {
            outcome?;
            entry
                .advance(&[State::Receiving], |progress| {
                    progress.enter(State::Recording);
                    progress.stored = stored;
                })
                .await
        };
        match received.await {
            Ok(()) => {
                self.recorder.start(entry);
                Ok(())
            }
            Err(_) if entry.state().is_final() => Err(entry.state().refusal()),
            Err(problem) => {
                entry.await_bytes_again(stored, problem.clone()).await;
                Err(problem)
            }
        }
    }
}

impl Entry {
    pub(super) async fn await_bytes_again(&self, stored: usize, why: Problem) {
        self.report(&[State::Receiving], |progress| {
            progress.enter(State::Approved);
            (progress.stored, progress.notice) = (stored, Some(why));
        })
        .await;
    }
}

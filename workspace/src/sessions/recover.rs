//! What a start does with the sessions that the last run left, however that ended.

use std::sync::Arc;

use super::{Journal, Recorder, Sessions, model::State};
use crate::error::{Code, Result};

pub(crate) async fn recover(journal: &Journal, sessions: &Arc<Sessions>, recorder: &Recorder) -> Result<()> {
    for (terms, progress) in journal.unfinished().await? {
        let restarted =
            |what| Code::Interrupted.because(format!("The workspace restarted during the {what}."));
        let (state, stored) = (progress.state, progress.stored);
        let entry = sessions.track(terms, progress, None);
        match state {
            State::Receiving => entry.await_bytes_again(stored, restarted("upload")).await,
            State::Recording => {
                entry.doubt().await;
                recorder.start(&entry);
            }
            State::Sending => {
                entry.report(&[State::Sending], |progress| progress.fail(restarted("download"))).await
            }
            _ => {}
        }
    }
    Ok(())
}

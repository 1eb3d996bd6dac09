//! What a start does with the sessions that the last run left, however that ended.

use std::sync::Arc;

use roster_client::time;

use super::{
    model::{State, Terms},
    table::SIGNED_LINGER_SECONDS,
};
use crate::{
    App,
    error::{Code, Problem, Result},
};

/// Long enough that no transaction can still record the upload.
const LEFTOVER_SECONDS: u64 = 24 * 3600;

impl App {
    pub(crate) async fn recover(self: &Arc<Self>) -> Result<()> {
        let (journal, now) = (&self.sessions.journal, time::clock());
        let live = journal.live_since(now - SIGNED_LINGER_SECONDS).map_err(Problem::storage)?;
        for (leftover, _) in journal.leftovers_before(now - LEFTOVER_SECONDS).map_err(Problem::storage)? {
            let is_wanted = live.iter().any(|(terms, _)| terms.blob() == leftover.blob());
            if !is_wanted && self.sweep(&leftover).await.is_ok() {
                journal.clear_leftover(leftover.id).map_err(Problem::storage)?;
            }
        }
        for (terms, progress) in live {
            let restarted =
                |what| Code::Interrupted.because(format!("The workspace restarted during the {what}."));
            let entry = self.track(terms, progress, None);
            match entry.state() {
                State::Receiving => entry.await_bytes_again(restarted("upload")).await,
                State::Recording => self.start_recording(&entry),
                State::Sending => {
                    entry.report(&[State::Sending], |progress| progress.fail(restarted("download"))).await
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Removes the bytes of an upload that was never recorded. Only a start may: while the server runs, another
    /// session could be about to record the same bytes.
    async fn sweep(self: &Arc<Self>, upload: &Terms) -> Result<()> {
        let blob = upload.blob();
        let is_held = self.files.catalog(blob.group).await?.size_of(&blob).is_some();
        // The journal is asked too, so that a node that is behind or loses logs cannot cost a file.
        let is_known_recorded = self.sessions.journal.has_recorded(blob).map_err(Problem::storage)?;
        if is_held && !is_known_recorded && !self.is_version(blob).await? {
            self.files.remove(blob).await?;
        }
        Ok(())
    }
}

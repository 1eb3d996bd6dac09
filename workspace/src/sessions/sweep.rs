//! Removing the bytes of uploads that were never recorded, as soon as no transaction can still record them.

use std::{sync::Arc, time::Duration};

use roster_client::Resource;
use tokio::time::timeout;

use super::{Journal, Sessions, model::Progress, terms::Terms};
use crate::{
    database::now,
    error::Result,
    groups::Groups,
    relayer::Relayer,
    storage::{Files, Upload},
};

const ROUND: Duration = Duration::from_secs(60);
/// After a failure that will not pass by itself, such as a group that is hosted no longer.
const LONG_PAUSE_SECONDS: i64 = 3600;

pub(crate) struct Sweeper {
    pub(crate) journal: Arc<Journal>,
    pub(crate) sessions: Arc<Sessions>,
    pub(crate) files: Arc<Files>,
    pub(crate) groups: Arc<Groups>,
    pub(crate) relayer: Arc<Relayer>,
}

impl Sweeper {
    pub(crate) async fn run(self) {
        loop {
            // Failures are logged where they arise, and the next round tries again.
            if !self.round().await.unwrap_or(false) {
                timeout(ROUND, self.journal.leftover.notified()).await.ok();
            }
        }
    }

    /// Says whether there was anything to do.
    async fn round(&self) -> Result<bool> {
        let due = self.journal.due().await?;
        for (terms, progress) in &due {
            let again = self.sweep(terms, progress).await.err();
            let pause = again.map(|problem| if problem.is_passing() { 1 } else { LONG_PAUSE_SECONDS });
            self.journal.sweep_at(terms.id, pause.map(|seconds| now() + seconds + 1)).await?;
        }
        Ok(!due.is_empty())
    }

    async fn sweep(&self, terms: &Terms, progress: &Progress) -> Result<()> {
        if progress.in_doubt && self.relayer.is_recorded(terms.id).await? {
            return Ok(());
        }
        if let Ok(entry) = self.sessions.get(terms.id).await {
            drop(entry.writing.lock().await);
        }
        let (group, catalog) = (terms.group(), self.files.catalog(terms.group()).await?);
        let is_held = |upload: &Upload| catalog.size_of(&upload.blob(group)).is_some();
        let uploads = &terms.effects.uploads;
        let recorded = if uploads.iter().any(is_held) { self.recorded(terms).await? } else { Vec::new() };
        for (position, upload) in uploads.iter().enumerate() {
            let _alone = catalog.removing.lock().await;
            // The journal is asked too, so that a node that is behind or loses logs cannot cost a file.
            let is_wanted = self.journal.release(upload.blob(group), terms.id).await?;
            if !is_wanted && is_held(upload) && recorded.get(position) == Some(&false) {
                self.files.remove(upload.blob(group)).await?;
            }
        }
        Ok(())
    }

    /// For each upload, whether the chain has a write of that content to that path, by any session.
    async fn recorded(&self, terms: &Terms) -> Result<Vec<bool>> {
        let (hosted, uploads) = (self.groups.hosted(terms.group()).await?, terms.effects.uploads.clone());
        hosted
            .read(move |at| {
                let is_recorded = |upload: &Upload| {
                    Ok(at
                        .index
                        .versions(&Resource::exact(&upload.path)?)?
                        .iter()
                        .any(|it| it.hash == upload.hash))
                };
                uploads.iter().map(is_recorded).collect()
            })
            .await
    }
}

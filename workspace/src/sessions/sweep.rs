//! Removing bytes: those of erased versions, and those of uploads as soon as no transaction can still record them.

use std::{sync::Arc, time::Duration};

use alloy::primitives::B256;
use roster_client::Resource;
use tokio::time::timeout;

use super::{Journal, Sessions, model::Progress, terms::Terms};
use crate::{
    database::now, error::Result, groups::Groups, library::Library, relayer::Relayer, storage::Blob,
};

const ROUND: Duration = Duration::from_secs(60);
/// After a failure that will not pass by itself, such as a group that is hosted no longer.
const LONG_PAUSE_SECONDS: i64 = 3600;

pub(crate) struct Sweeper {
    pub(crate) journal: Arc<Journal>,
    pub(crate) sessions: Arc<Sessions>,
    pub(crate) library: Library,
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
        let wishes = terms.effects.uploads.iter().map(|upload| (upload.blob(terms.group()), Some(terms.id)));
        let_go(&self.library, &self.groups, wishes.collect()).await
    }
}

/// Ends the wishes that these sessions had for blobs of one group, and removes the blobs that nothing else needs.
pub(super) async fn let_go(
    library: &Library,
    groups: &Groups,
    mut wishes: Vec<(Blob<'_>, Option<B256>)>,
) -> Result<()> {
    let Some(group) = wishes.first().map(|(blob, _)| blob.group) else { return Ok(()) };
    // First, so that of two who let go of one blob at once, the later finds it free.
    library.journal.release(&wishes).await?;
    let catalog = library.files.catalog(group).await?;
    wishes.retain(|(blob, _)| catalog.size_of(blob).is_some());
    if wishes.is_empty() {
        return Ok(());
    }
    let held: Vec<_> = wishes.iter().map(|(blob, _)| (blob.path.to_owned(), blob.hash)).collect();
    let hosted = groups.hosted(group).await?;
    let needed = library.read(&hosted, move |view| {
        held.iter().map(|(path, hash)| view.needs(&Resource::exact(path)?, *hash)).collect::<Result<Vec<_>>>()
    });
    for ((blob, _), is_needed) in wishes.into_iter().zip(needed.await?) {
        let _alone = catalog.removing.lock().await;
        // The journal knows the uploads under way, and keeps a node that is behind or loses logs from costing a file.
        if !is_needed && !library.journal.wants(blob).await? {
            library.files.remove(blob).await?;
        }
    }
    Ok(())
}

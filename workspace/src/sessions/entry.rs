//! One session in memory. Every change of state goes through here: checked, journaled, and only then seen.

use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
    time::Duration,
};

use alloy::primitives::{Address, B256};
use tokio::{
    sync::{Mutex, watch},
    time::timeout,
};

use super::{
    download::Bundle,
    journal::Journal,
    model::{Progress, State, Status},
    terms::Terms,
};
use crate::{
    error::{Code, Problem, Result},
    sha256,
};

pub(crate) struct Entry {
    pub(crate) terms: Arc<Terms>,
    /// The next part of a request that was too large for one transaction.
    pub(super) next: OnceLock<B256>,
    /// The names of the accounts that it mentions, for the phone to show.
    pub(crate) names: OnceLock<BTreeMap<Address, String>>,
    /// The ZIP that it is the first part of.
    pub(super) bundle: std::sync::Mutex<Option<Bundle>>,
    /// Held while its files are written. A cancelled upload is swept only once that has stopped.
    pub(super) writing: Mutex<()>,
    progress: watch::Sender<Progress>,
    changing: Mutex<()>,
    journal: Arc<Journal>,
}

/// What to do when the journal cannot be written.
#[derive(PartialEq)]
enum Unsaved {
    Refuse,
    GoOn,
}

impl Entry {
    pub(super) fn new(terms: Terms, progress: Progress, journal: Arc<Journal>) -> Self {
        Self {
            terms: Arc::new(terms),
            next: OnceLock::new(),
            names: OnceLock::new(),
            bundle: Default::default(),
            writing: Mutex::new(()),
            progress: watch::Sender::new(progress),
            changing: Mutex::new(()),
            journal,
        }
    }

    pub(crate) fn state(&self) -> State {
        self.progress.borrow().state
    }

    pub(super) fn is_signed(&self) -> bool {
        self.progress.borrow().signed.is_some()
    }

    pub(crate) fn progress(&self) -> Progress {
        self.progress.borrow().clone()
    }

    pub(crate) fn status(&self) -> Status {
        Status::of(&self.terms, self.progress())
    }

    /// Hashes are compared, and the hash is public, so the time that this takes gives nothing away.
    pub(crate) fn admit(&self, secret: Option<B256>) -> Result<()> {
        if secret.is_some_and(|secret| sha256(secret) == self.terms.secret_hash) {
            return Ok(());
        }
        Err(Code::WrongBrowser.because("Only the browser that began this request can use it."))
    }

    pub(crate) async fn until(&self, condition: impl FnMut(&Progress) -> bool) {
        // The sender is `self`'s, so the channel cannot close.
        self.progress.subscribe().wait_for(condition).await.ok();
    }

    pub(crate) async fn changed_from(&self, revision: u64, patience: Duration) {
        timeout(patience, self.until(|progress| progress.revision != revision)).await.ok();
    }

    /// Takes a step that must not be forgotten or repeated, if the session is in one of the states `from`.
    pub(super) async fn advance(&self, from: &[State], change: impl FnOnce(&mut Progress)) -> Result<()> {
        self.change(from, change, Unsaved::Refuse).await
    }

    /// Reports what has happened, unless the session has left the states `from`. A restart would find it out
    /// again, so the browser is told even if the disk is full.
    pub(super) async fn report(&self, from: &[State], change: impl FnOnce(&mut Progress)) {
        self.change(from, change, Unsaved::GoOn).await.ok();
    }

    /// Tells the browser of something that does not end the session.
    pub(super) async fn notify(&self, state: State, notice: Problem) {
        if self.progress.borrow().notice.as_ref() != Some(&notice) {
            self.report(&[state], |progress| progress.notice = Some(notice)).await;
        }
    }

    pub(crate) fn expect(&self, state: State) -> Result<()> {
        let actual = self.state();
        if actual == state { Ok(()) } else { Err(actual.refusal()) }
    }

    /// Ends it to make room, unless someone has signed it or is doing so.
    pub(super) fn evict(&self) -> bool {
        let Ok(_alone) = self.changing.try_lock() else { return false };
        if self.state() == State::Pending {
            self.progress.send_modify(|progress| {
                progress.enter(State::Expired);
                progress.revision += 1;
            });
        }
        !self.is_signed()
    }

    async fn change(
        &self,
        from: &[State],
        change: impl FnOnce(&mut Progress),
        unsaved: Unsaved,
    ) -> Result<()> {
        let _alone = self.changing.lock().await;
        let mut next = self.progress();
        let before = next.state;
        if !from.contains(&before) {
            return Err(before.refusal());
        }
        change(&mut next);
        next.revision += 1;
        if next.state != before {
            next.since = self.terms.now();
        }
        // Anyone may begin a session, so an unsigned one gets no disk.
        if next.signed.is_some() {
            let saved = self.journal.save(self.terms.clone(), next.clone(), before == State::Pending).await;
            if unsaved == Unsaved::Refuse {
                saved?;
            }
        }
        self.progress.send_replace(next);
        Ok(())
    }
}

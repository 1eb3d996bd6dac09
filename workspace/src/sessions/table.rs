//! The live sessions, and the clock that ends and forgets them.

use std::{
    collections::HashMap,
    net::IpAddr,
    sync::{Arc, Mutex},
    time::Duration,
};

use alloy::primitives::B256;

use super::{
    entry::Entry,
    journal::Journal,
    model::{Progress, State, Terms},
};
use crate::{
    App,
    error::{Code, Result},
    lock,
};

const MAX_SESSIONS: usize = 20_000;
const MAX_UNSIGNED_PER_CALLER: usize = 500;
/// How long a recorded download waits to be fetched.
const READY_SECONDS: u64 = 300;
/// How long a browser can still ask how a session ended.
pub(super) const SIGNED_LINGER_SECONDS: u64 = 3600;
const UNSIGNED_LINGER_SECONDS: u64 = 60;

pub(crate) struct Sessions {
    pub(crate) journal: Arc<Journal>,
    entries: Mutex<HashMap<B256, Arc<Entry>>>,
}

impl Sessions {
    pub(crate) fn new(journal: Journal) -> Self {
        Self { journal: Arc::new(journal), entries: Mutex::default() }
    }

    pub(crate) fn get(&self, id: B256) -> Result<Arc<Entry>> {
        lock(&self.entries).get(&id).cloned().ok_or_else(|| {
            Code::UnknownSession.because(
                "The workspace does not know this request: it ended a while ago, or the server restarted before it was approved.",
            )
        })
    }

    pub(super) fn check_room(&self, caller: Option<IpAddr>) -> Result<()> {
        let entries = lock(&self.entries);
        let unsigned = entries.values().filter(|entry| entry.caller == caller && !entry.is_signed());
        if entries.len() >= MAX_SESSIONS || unsigned.count() >= MAX_UNSIGNED_PER_CALLER {
            return Err(
                Code::Busy.because("Too many requests are waiting for approval. Try again in a few minutes.")
            );
        }
        Ok(())
    }
}

impl App {
    /// Adds a session, with a task that ends it on time and forgets it later.
    pub(super) fn track(
        self: &Arc<Self>,
        terms: Terms,
        progress: Progress,
        caller: Option<IpAddr>,
    ) -> Arc<Entry> {
        let entry = Arc::new(Entry::new(terms, progress, caller, self.sessions.journal.clone()));
        lock(&self.sessions.entries).insert(entry.terms.id, entry.clone());
        let (app, timed) = (self.clone(), entry.clone());
        self.spawn(async move {
            expire_on_time(&timed).await;
            let linger = if timed.is_signed() { SIGNED_LINGER_SECONDS } else { UNSIGNED_LINGER_SECONDS };
            tokio::time::sleep(Duration::from_secs(linger)).await;
            lock(&app.sessions.entries).remove(&timed.terms.id);
        });
        entry
    }
}

/// Returns when the session has ended, by time or otherwise.
async fn expire_on_time(entry: &Entry) {
    loop {
        let progress = entry.progress();
        let deadline = match progress.state {
            state if state.is_final() => return,
            state if State::UNSENT.contains(&state) => entry.terms.session.expiresAt,
            State::Ready => progress.since + READY_SECONDS,
            // Only the chain can say how a recording ended, and a download takes as long as it takes.
            _ => u64::MAX,
        };
        match deadline.saturating_sub(entry.terms.now()) {
            0 => entry.report(&[progress.state], |progress| progress.enter(State::Expired)).await,
            // The wall clock decides, and it moves on while a sleeping computer's timers do not.
            left => entry.changed_from(progress.revision, Duration::from_millis(250 * left.min(20))).await,
        }
    }
}

//! The sessions in memory, and the clock that ends and forgets them.

use std::{
    cmp::Reverse,
    collections::HashMap,
    net::IpAddr,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use alloy::primitives::B256;

use super::{
    entry::Entry,
    journal::Journal,
    model::{Progress, State},
    terms::Terms,
};
use crate::{
    error::{Code, Problem, Result},
    lock, sha256,
    tasks::Tasks,
};

/// The memory for sessions that nobody has signed. It holds more small ones than one address may begin in their life.
const UNSIGNED_BYTES: usize = 32 << 20;
/// How long a recorded download waits to be fetched.
const READY_SECONDS: u64 = 900;
/// How long an ended session stays in memory, unless it is done. The journal answers for a signed one after that.
const LINGER: Duration = Duration::from_secs(60);
/// How many later parts a phone is shown with the first.
const MAX_LATER_PARTS: usize = 20;

pub(crate) struct Sessions {
    journal: Arc<Journal>,
    tasks: Tasks,
    slots: Mutex<HashMap<B256, Slot>>,
}

struct Slot {
    entry: Arc<Entry>,
    caller: Option<IpAddr>,
    weight: usize,
    opened: Instant,
}

impl Sessions {
    pub(crate) fn new(journal: Arc<Journal>, tasks: Tasks) -> Self {
        Self { journal, tasks, slots: Mutex::default() }
    }

    pub(crate) async fn get(&self, id: B256) -> Result<Arc<Entry>> {
        if let Some(slot) = lock(&self.slots).get(&id) {
            return Ok(slot.entry.clone());
        }
        let (terms, progress) = self.journal.ended(id).await?.ok_or_else(unknown)?;
        Ok(Arc::new(Entry::new(terms, progress, self.journal.clone())))
    }

    pub(crate) fn by_secret(&self, secret: B256) -> Result<Arc<Entry>> {
        let hash = sha256(secret);
        let slots = lock(&self.slots);
        slots
            .values()
            .map(|slot| &slot.entry)
            .find(|entry| entry.terms.secret_hash == hash)
            .cloned()
            .ok_or_else(unknown)
    }

    /// The parts that follow `first` and still wait for their approval.
    pub(crate) fn later_parts(&self, first: &Arc<Entry>) -> Vec<Arc<Entry>> {
        let slots = lock(&self.slots);
        let parts = std::iter::successors(Some(first), |part| Some(&slots.get(part.next.get()?)?.entry));
        parts.skip(1).take(MAX_LATER_PARTS).filter(|part| part.state() == State::Pending).cloned().collect()
    }

    /// Never refuses, so that nobody can lock others out: room is made at the cost of whoever takes the most.
    pub(super) fn open(self: &Arc<Self>, terms: Terms, caller: Option<IpAddr>) -> Arc<Entry> {
        make_room(&mut lock(&self.slots), terms.weight());
        self.track(terms, Progress::default(), caller)
    }

    /// Adds a session, with a task that ends it on time and forgets it later.
    pub(super) fn track(
        self: &Arc<Self>,
        terms: Terms,
        progress: Progress,
        caller: Option<IpAddr>,
    ) -> Arc<Entry> {
        let (id, weight) = (terms.id, terms.weight());
        let entry = Arc::new(Entry::new(terms, progress, self.journal.clone()));
        lock(&self.slots).insert(id, Slot { entry: entry.clone(), caller, weight, opened: Instant::now() });
        let (sessions, journal, timed) = (Arc::downgrade(self), self.journal.clone(), entry.clone());
        self.tasks.spawn(async move {
            // A busy minute finishes thousands, and their memory would be most of the server's.
            let is_done = expire_on_time(timed).await == State::Done;
            if !(is_done && journal.ended(id).await.is_ok_and(|saved| saved.is_some())) {
                tokio::time::sleep(LINGER).await;
            }
            sessions.upgrade().map(|sessions| lock(&sessions.slots).remove(&id));
        });
        entry
    }
}

fn unknown() -> Problem {
    Code::UnknownSession.because(
        "The workspace does not know this request: it ended a while ago, or the server restarted before it was approved.",
    )
}

/// Drops unsigned sessions of the address that has the most: the ended ones first, then the largest, then the oldest.
fn make_room(slots: &mut HashMap<B256, Slot>, needed: usize) {
    loop {
        let unsigned = || slots.values().filter(|slot| !slot.entry.is_signed());
        if unsigned().map(|slot| slot.weight).sum::<usize>() + needed <= UNSIGNED_BYTES {
            return;
        }
        let mut taken = HashMap::<_, usize>::new();
        unsigned().for_each(|slot| *taken.entry(slot.caller).or_default() += slot.weight);
        let rank = |slot: &&Slot| {
            (taken[&slot.caller], slot.entry.state().is_final(), slot.weight >> 12, Reverse(slot.opened))
        };
        let victim =
            unsigned().max_by_key(rank).filter(|slot| slot.entry.evict()).map(|slot| slot.entry.terms.id);
        if victim.and_then(|id| slots.remove(&id)).is_none() {
            return;
        }
    }
}

/// Returns how the session has ended, by time or otherwise.
async fn expire_on_time(entry: Arc<Entry>) -> State {
    loop {
        let progress = entry.progress();
        let deadline = match progress.state {
            state if state.is_final() => return state,
            State::Pending => entry.terms.approve_by,
            State::Approved | State::Receiving => entry.terms.ask.expires_at(),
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

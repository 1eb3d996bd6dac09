//! Submitting an approval until the chain has taken or refused it, and then doing what its notes say.
//!
//! A lost answer leaves it open whether the transaction went through, so after every failure the chain is asked how
//! the session stands. Trying again is safe, because the contract approves a session once.

use std::{sync::Arc, time::Duration};

use alloy::primitives::B256;

use super::{
    authority,
    entry::Entry,
    journal::CLOCK_SLACK_SECONDS,
    model::State,
    naming::{Claim, NewNames},
    sweep::let_go,
    terms::Terms,
};
use crate::{
    error::{Code, Problem, Result},
    groups::Groups,
    people::{Approved, People},
    plan::Planner,
    relayer::{Priority, Relayer, Signed},
    tasks::Tasks,
};

const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

#[derive(Clone)]
pub(crate) struct Recorder {
    pub(crate) relayer: Arc<Relayer>,
    pub(crate) groups: Arc<Groups>,
    pub(crate) planner: Planner,
    pub(crate) people: People,
    pub(crate) new_names: Arc<NewNames>,
    pub(crate) tasks: Tasks,
}

enum Attempt {
    /// With the transaction, unless its receipt was lost.
    Recorded(Option<B256>),
    Refused(Problem),
    Undecided(Problem),
}

impl Recorder {
    pub(super) fn start(&self, entry: &Arc<Entry>) {
        let (recorder, entry) = (self.clone(), entry.clone());
        self.tasks.spawn(async move { recorder.record(&entry).await });
    }

    /// Ends a session that the chain refuses.
    pub(super) async fn fail(&self, entry: &Entry, from: State, mut problem: Problem) -> Problem {
        if let Ok(hosted) = self.groups.hosted(entry.terms.group()).await {
            problem = self.planner.explain(&hosted, &entry.terms.ops, problem).await;
        }
        entry.report(&[from], |progress| progress.fail(problem.clone())).await;
        problem
    }

    async fn record(&self, entry: &Entry) {
        let (terms, mut pause) = (&entry.terms, FIRST_PAUSE);
        let signed = entry.progress().signed.expect("only an approved session is recorded");
        let mut claim = None;
        let transaction = loop {
            match self.attempt(terms, &signed, &mut claim).await {
                Attempt::Recorded(transaction) => break transaction,
                Attempt::Refused(problem) => return drop(self.fail(entry, State::Recording, problem).await),
                Attempt::Undecided(notice) => wait(entry, notice, &mut pause).await,
            }
        };
        drop(claim);
        // The calls have taken effect, so the rest must follow.
        while let Err(notice) = self.carry_out_notes(terms, &signed).await {
            wait(entry, notice, &mut pause).await;
        }
        self.groups.note_change(terms.group());
        let next = if terms.effects.reads.is_empty() { State::Done } else { State::Ready };
        entry
            .report(&[State::Recording], |progress| {
                progress.enter(next);
                progress.transaction = transaction;
            })
            .await;
    }

    async fn attempt(&self, terms: &Terms, signed: &Signed, claim: &mut Option<Claim>) -> Attempt {
        if terms.ask.is_off_chain() {
            return Attempt::Recorded(None);
        }
        let submitted = async {
            if claim.is_none() {
                *claim = self.new_names.claim(&self.groups, &terms.ask).await?;
            }
            self.submit(terms, signed).await
        };
        if let Some(problem) = match submitted.await {
            Ok(Some(transaction)) => return Attempt::Recorded(Some(transaction)),
            outcome => outcome.err(),
        } {
            let is_over = terms.now() >= terms.ask.expires_at() + CLOCK_SLACK_SECONDS;
            match self.relayer.is_recorded(terms.id).await {
                Ok(true) => {}
                Err(unknown) if unknown.is_passing() => return Attempt::Undecided(unknown),
                _ if !problem.is_passing() => return Attempt::Refused(problem),
                _ if is_over => return Attempt::Refused(Problem::expired()),
                _ => return Attempt::Undecided(problem),
            }
        }
        self.relayer.settle_unseen(&terms.ask).await;
        Attempt::Recorded(None)
    }

    /// The contract lets an ended access be ended again. So beyond the budget, revocations go one at a time, and only
    /// while there is something to end.
    async fn submit(&self, terms: &Terms, signed: &Signed) -> Result<Option<B256>> {
        if signed.priority != Priority::Revocation {
            return self.relayer.submit(&terms.ask, signed).await;
        }
        let as_work = Signed { priority: Priority::Work, ..signed.clone() };
        let refusal = match self.relayer.submit(&terms.ask, &as_work).await {
            Err(problem) if problem.code == Code::OverBudget => problem,
            outcome => return outcome,
        };
        let _alone = self.relayer.budget.turn_beyond(terms.group()).await;
        if !authority::still_ends_access(&self.groups.hosted(terms.group()).await?, terms).await? {
            return Err(refusal);
        }
        self.relayer.submit(&terms.ask, signed).await
    }

    async fn carry_out_notes(&self, terms: &Terms, signed: &Signed) -> Result<()> {
        let (group, notes) = (terms.group(), terms.effects.notes.clone());
        if notes.is_empty() {
            return Ok(());
        }
        let erased = terms.effects.erasures.clone();
        self.people
            .apply(Approved { group, signer: signed.signer, notes, secret: terms.secret_hash, erased })
            .await?;
        let wishes = terms.effects.erasures.iter().map(|write| (write.blob(group), write.session));
        let_go(&self.planner.library, &self.groups, wishes.collect()).await
    }
}

async fn wait(entry: &Entry, mut notice: Problem, pause: &mut Duration) {
    notice.message.push_str(" It keeps trying.");
    entry.doubt().await;
    entry.notify(State::Recording, notice).await;
    tokio::time::sleep(*pause).await;
    *pause = (*pause * 2).min(LONGEST_PAUSE);
}

impl Entry {
    /// Notes that a transaction may land whatever the node says now, so that its bytes are kept until none can.
    pub(super) async fn doubt(&self) {
        if !self.progress().in_doubt {
            self.report(&[State::Recording], |progress| progress.in_doubt = true).await;
        }
    }
}

//! The ways in which a pending session is answered: approved, declined or cancelled.

use std::sync::Arc;

use alloy::primitives::{Address, Bytes};
use roster_client::{ANY_CONTENT, Change};

use super::{
    authority,
    entry::Entry,
    model::State,
    record::Recorder,
    terms::{Kind, Terms},
};
use crate::{
    error::{Code, Problem, Result},
    groups::{Groups, Hosted},
    limits::Rates,
    plan::Planner,
    relayer::{Ask, Priority, Relayer, Signed},
};

#[derive(Clone)]
pub(crate) struct Approver {
    pub(crate) groups: Arc<Groups>,
    pub(crate) planner: Planner,
    pub(crate) relayer: Arc<Relayer>,
    pub(crate) rates: Arc<Rates>,
    pub(crate) recorder: Recorder,
}

impl Approver {
    /// Takes an approval if the chain would. Anyone may send one, so a bad one must cost nothing and spoil nothing.
    pub(crate) async fn approve(&self, entry: &Arc<Entry>, signer: Address, signature: Bytes) -> Result<()> {
        entry.expect(State::Pending)?;
        let mut signed = Signed { signer, signature, priority: Priority::Work };
        signed.priority = match self.vet(&entry.terms, &signed).await {
            Ok(priority) => priority,
            // Each of these comes only after the signature was found good.
            Err(problem) if problem.is_outdated() => {
                let problem = Problem { signer: Some(signer), ..problem };
                entry.report(&[State::Pending], |progress| progress.fail(problem.clone())).await;
                return Err(problem);
            }
            Err(problem) => {
                if matches!(problem.code, Code::PermissionDenied | Code::ChainRefused | Code::OverBudget) {
                    entry.notify(State::Pending, problem.clone()).await;
                }
                return Err(problem);
            }
        };
        self.rates.count_approval(signer)?;

        let next = if entry.terms.effects.uploads.is_empty() { State::Recording } else { State::Approved };
        entry
            .advance(&[State::Pending], |progress| {
                progress.enter(next);
                progress.signed = Some(signed);
            })
            .await?;
        if next == State::Recording {
            self.recorder.start(entry);
        }
        Ok(())
    }

    async fn vet(&self, terms: &Terms, signed: &Signed) -> Result<Priority> {
        // A group that is hosted for its owner may have changed hands since the session began.
        let hosted = self.groups.hosted(terms.group()).await?;
        if let Err(problem) = self.relayer.trial(&terms.ask, signed).await {
            return Err(self.planner.explain(&hosted, &terms.ops, problem).await);
        }
        let priority = authority::judge(&self.planner.library, &hosted, terms, signed.signer).await?;
        self.plan_again(&hosted, terms, signed.signer).await?;
        if !terms.ask.is_off_chain() {
            self.relayer.budget.check(terms.group(), priority).await?;
        }
        Ok(priority)
    }

    /// Only now is it known whose last read counts, and the group may have changed in ways that the contract allows.
    async fn plan_again(&self, hosted: &Hosted, terms: &Terms, signer: Address) -> Result<()> {
        let skips_test = matches!(&terms.ask, Ask::Session(session) if session.previousHash == ANY_CONTENT);
        if matches!(terms.kind, Kind::Upload | Kind::Delete) && !skips_test {
            return Ok(());
        }
        let plan = self.planner.plan(hosted, terms.ops.clone(), Some(signer)).await?;
        if plan.effects.erasures != terms.effects.erasures {
            return Err(
                Code::Conflict.because("That content was written again since this was asked. Begin again.")
            );
        }
        if matches!(terms.ask, Ask::Session(_))
            || plan.changes.iter().map(Change::calldata).eq(terms.ask.calls().iter().cloned())
        {
            return Ok(());
        }
        Err(Code::Conflict
            .because("The member's teams or grants have changed since this was asked. Begin again."))
    }
}

impl Entry {
    /// A decline is unsigned and anyone who saw the code can send one, so it only tells the browser.
    pub(crate) async fn decline(&self) -> Result<()> {
        let notice = Code::Declined.because("The request was declined.");
        self.advance(&[State::Pending], |progress| progress.notice = Some(notice)).await
    }

    /// Nothing need be sent: only this workspace could have submitted the approval of a session never opened.
    pub(crate) async fn cancel(&self) -> Result<()> {
        if self.state() == State::Cancelled {
            return Ok(());
        }
        self.advance(State::UNSENT, |progress| progress.enter(State::Cancelled)).await
    }
}

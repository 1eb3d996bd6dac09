//! The ways in which a pending session is answered: approved, declined or cancelled.

use std::sync::Arc;

use super::{
    entry::Entry,
    model::{Kind, Signed, State},
};
use crate::{
    App,
    error::{Code, Problem, Result},
};

impl App {
    /// Takes an approval if the chain would. Anyone may send one, so a bad one must cost nothing and spoil nothing.
    pub(crate) async fn approve(self: &Arc<Self>, entry: &Arc<Entry>, signed: Signed) -> Result<()> {
        if entry.state() != State::Pending {
            return Err(entry.state().refusal());
        }
        // A group that is hosted for its owner may have changed hands since the session began.
        if !self.hosts_whoever_owns(entry.terms.session.group) {
            self.hosted(entry.terms.session.group).await?;
        }
        let request = self.request_of(&entry.terms);
        if let Err(error) =
            self.store.simulate_approval(&request, signed.signer, signed.signature.clone()).await
        {
            let problem = Problem::from(error);
            // The contract gives these two only after it has found the signature good.
            match problem.code {
                Code::PermissionDenied => entry.notify(State::Pending, problem.clone()).await,
                Code::Conflict => {
                    entry.report(&[State::Pending], |progress| progress.fail(problem.clone())).await
                }
                _ => {}
            }
            return Err(problem);
        }
        self.rates.count_approval(signed.signer)?;

        let next = if entry.terms.kind == Kind::Upload { State::Approved } else { State::Recording };
        entry
            .advance(&[State::Pending], |progress| {
                progress.enter(next);
                progress.signed = Some(signed);
            })
            .await?;
        if next == State::Recording {
            self.start_recording(entry);
        }
        Ok(())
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

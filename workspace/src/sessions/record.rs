//! Submitting an approval until the chain has taken or refused it.
//!
//! A lost answer leaves it open whether the transaction went through, so after every failure the chain is asked how
//! the session stands. Trying again is safe, because the contract approves a session once.

use std::{sync::Arc, time::Duration};

use alloy::primitives::B256;
use roster_client::SessionStatus;

use super::{
    entry::Entry,
    model::{Kind, Signed, State},
};
use crate::{
    App,
    error::{Code, Problem},
};

const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);
/// How far the chain's clock may be behind ours, and so still take a transaction that is on its way.
const CLOCK_SLACK_SECONDS: u64 = 60;

enum Attempt {
    /// With the transaction, unless its receipt was lost.
    Recorded(Option<B256>),
    Refused(Problem),
    Undecided(Problem),
}

impl App {
    pub(super) fn start_recording(self: &Arc<Self>, entry: &Arc<Entry>) {
        let (app, entry) = (self.clone(), entry.clone());
        self.spawn(async move { app.record(&entry).await });
    }

    async fn record(&self, entry: &Entry) {
        let signed = entry.progress().signed.expect("only an approved session is recorded");
        let mut pause = FIRST_PAUSE;
        let outcome = loop {
            match self.attempt(entry, &signed).await {
                Attempt::Recorded(transaction) => break Ok(transaction),
                Attempt::Refused(problem) => break Err(problem),
                Attempt::Undecided(mut notice) => {
                    notice.message.push_str(" It keeps trying.");
                    entry.notify(State::Recording, notice).await;
                }
            }
            tokio::time::sleep(pause).await;
            pause = (pause * 2).min(LONGEST_PAUSE);
        };
        entry
            .report(&[State::Recording], |progress| match outcome {
                Ok(transaction) => {
                    progress.enter(if entry.terms.kind == Kind::Download {
                        State::Ready
                    } else {
                        State::Done
                    });
                    progress.transaction = transaction;
                }
                Err(problem) => progress.fail(problem),
            })
            .await;
    }

    async fn attempt(&self, entry: &Entry, signed: &Signed) -> Attempt {
        let request = self.request_of(&entry.terms);
        let relayer = self.client().with_gas_cap(self.settings.limits.approval_gas);
        let error = match self
            .store
            .with_client(&relayer)
            .approve(&request, signed.signer, signed.signature.clone())
            .await
        {
            Ok(receipt) => return Attempt::Recorded(Some(receipt.hash)),
            Err(error) => error,
        };
        let is_over = entry.terms.now() >= entry.terms.session.expiresAt + CLOCK_SLACK_SECONDS;
        let status = match self.store.session_status(entry.terms.id).await {
            Ok((SessionStatus::Approved, _)) => return Attempt::Recorded(None),
            status => status.map_err(Problem::from),
        };
        let is_passing =
            |problem: &Problem| matches!(problem.code, Code::NodeUnreachable | Code::RelayerUnfunded);
        match (status, Problem::from(error)) {
            (Err(unknown), _) if is_passing(&unknown) => Attempt::Undecided(unknown),
            (_, problem) if !is_passing(&problem) => Attempt::Refused(problem),
            _ if is_over => Attempt::Refused(Problem::expired()),
            (_, problem) => Attempt::Undecided(problem),
        }
    }
}

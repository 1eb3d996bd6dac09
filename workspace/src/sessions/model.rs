//! A session's progress through its states, and what its browser is told of it.

use alloy::primitives::{Address, B256};
use serde::{Deserialize, Serialize};

use super::terms::{Kind, Terms};
use crate::{
    error::{Code, Problem},
    relayer::Signed,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum State {
    #[default]
    Pending,
    Approved,
    Receiving,
    Recording,
    Ready,
    Sending,
    Done,
    Failed,
    Expired,
    Cancelled,
}

impl State {
    /// The states in which nothing has gone to the chain.
    pub(crate) const UNSENT: &[Self] = &[Self::Pending, Self::Approved, Self::Receiving];

    pub(crate) fn is_final(self) -> bool {
        matches!(self, Self::Done | Self::Failed | Self::Expired | Self::Cancelled)
    }

    /// The answer to a step that does not fit this state.
    pub(crate) fn refusal(self) -> Problem {
        Code::WrongState.because(match self {
            Self::Expired => return Problem::expired(),
            Self::Pending => "This request has not been approved yet.",
            Self::Approved | Self::Recording | Self::Ready => "This request has been approved already.",
            Self::Receiving => "This request's file is being uploaded already.",
            Self::Sending | Self::Done => "This request has been used already.",
            Self::Failed => "This request has failed. Begin a new one.",
            Self::Cancelled => "This request was cancelled.",
        })
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub(crate) state: State,
    pub(crate) revision: u64,
    /// When the state was entered, by [`Terms::now`].
    pub(crate) since: u64,
    /// Set once the chain has said that it would accept this approval.
    pub(crate) signed: Option<Signed>,
    pub(crate) transaction: Option<B256>,
    /// How many of the uploads are durable.
    #[serde(default)]
    pub(crate) stored: usize,
    /// Whether a transaction may be on its way without our knowing.
    #[serde(default)]
    pub(crate) in_doubt: bool,
    pub(crate) notice: Option<Problem>,
    pub(crate) error: Option<Problem>,
}

impl Progress {
    pub(crate) fn enter(&mut self, state: State) {
        self.state = state;
        self.notice = None;
    }

    pub(crate) fn fail(&mut self, problem: Problem) {
        if problem.code == Code::Expired {
            return self.enter(State::Expired);
        }
        self.enter(State::Failed);
        self.error = Some(problem);
    }
}

/// What the session's browser is told.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Status {
    id: B256,
    kind: Kind,
    state: State,
    revision: u64,
    expires_at: u64,
    approve_by: u64,
    now: u64,
    stored: usize,
    signer: Option<Address>,
    transaction: Option<B256>,
    notice: Option<Problem>,
    error: Option<Problem>,
}

impl Status {
    pub(crate) fn of(terms: &Terms, progress: Progress) -> Self {
        Self {
            id: terms.id,
            kind: terms.kind,
            state: progress.state,
            revision: progress.revision,
            expires_at: terms.ask.expires_at(),
            approve_by: terms.approve_by,
            stored: progress.stored,
            now: terms.now(),
            signer: progress
                .signed
                .map(|signed| signed.signer)
                .or(progress.error.as_ref().and_then(|error| error.signer)),
            transaction: progress.transaction,
            notice: progress.notice,
            error: progress.error,
        }
    }
}

//! What a session is: terms that never change, and progress through its states.

use alloy::primitives::{Address, B256, Bytes};
use roster_contracts::interface::Session;
use serde::{Deserialize, Serialize};

use crate::{
    error::{Code, Problem},
    storage::Blob,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Upload,
    Download,
    Delete,
}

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

/// The contract's `Session`, for JSON.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Session")]
#[allow(non_snake_case)]
pub(crate) struct SessionJson {
    group: Address,
    resource: String,
    operation: u32,
    contentHash: B256,
    previousHash: B256,
    account: Address,
    requester: Address,
    origin: String,
    nonce: B256,
    expiresAt: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Terms {
    pub(crate) id: B256,
    pub(crate) kind: Kind,
    #[serde(with = "SessionJson")]
    pub(crate) session: Session,
    /// Of an upload.
    pub(crate) size: u64,
    /// How many seconds the chain's clock is ahead of ours, as a dev chain's can be.
    pub(crate) lead: u64,
}

impl Terms {
    /// The present, by the clock that `expiresAt` refers to.
    pub(crate) fn now(&self) -> u64 {
        roster_client::time::clock() + self.lead
    }

    pub(crate) fn blob(&self) -> Blob<'_> {
        Blob { group: self.session.group, path: &self.session.resource, hash: self.session.contentHash }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Signed {
    pub(crate) signer: Address,
    pub(crate) signature: Bytes,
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
    now: u64,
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
            expires_at: terms.session.expiresAt,
            now: terms.now(),
            signer: progress.signed.map(|signed| signed.signer),
            transaction: progress.transaction,
            notice: progress.notice,
            error: progress.error,
        }
    }
}

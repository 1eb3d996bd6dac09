//! What a signer is asked to approve: one piece of work, as in version 1, or a batch of calls.

use alloy::primitives::{Address, B256, Bytes};
use roster_client::{BatchJson, Change, Resource, Work, rights::WRITE};
use roster_contracts::interface::{Batch, Session};
use serde::{Deserialize, Serialize};

use crate::error::Result;

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ask {
    Session(#[serde(with = "SessionJson")] Session),
    Batch(#[serde(with = "BatchJson")] Batch),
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

impl Ask {
    pub(crate) fn group(&self) -> Address {
        let (Self::Session(Session { group, .. }) | Self::Batch(Batch { group, .. })) = self;
        *group
    }

    pub(crate) fn origin(&self) -> &str {
        let (Self::Session(Session { origin, .. }) | Self::Batch(Batch { origin, .. })) = self;
        origin
    }

    pub(crate) fn expires_at(&self) -> u64 {
        let (Self::Session(Session { expiresAt: time, .. }) | Self::Batch(Batch { expiresAt: time, .. })) =
            self;
        *time
    }

    /// A batch's calls.
    pub(crate) fn calls(&self) -> &[Bytes] {
        match self {
            Self::Session(_) => &[],
            Self::Batch(batch) => &batch.calls,
        }
    }

    /// What a batch's calls do.
    pub(crate) fn changes(&self) -> Result<Vec<Change>> {
        self.calls().iter().map(|call| Ok(Change::decode(call)?)).collect()
    }

    /// The writes that it records, in order.
    pub(crate) fn writes(&self) -> Result<Vec<Work>> {
        let Self::Session(session) = self else {
            let work = |change| match change {
                Change::Record(work) if work.operation & WRITE != 0 => Some(work),
                _ => None,
            };
            return Ok(self.changes()?.into_iter().filter_map(work).collect());
        };
        let write =
            Work::write(Resource::exact(&session.resource)?, session.contentHash, session.previousHash);
        Ok(Vec::from_iter((session.operation & WRITE != 0).then_some(write)))
    }

    /// The contract refuses a batch with no calls, so its signature is of use to this workspace alone.
    pub(crate) fn is_off_chain(&self) -> bool {
        matches!(self, Self::Batch(batch) if batch.calls.is_empty())
    }
}

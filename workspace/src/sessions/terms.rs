//! The part of a session that never changes.

use alloy::primitives::{Address, B256};
use serde::{Deserialize, Serialize};

use crate::{
    plan::{Effects, Op},
    relayer::Ask,
};

/// How it was begun: as one of the three kinds of `/sessions`, or at `/batches`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Upload,
    Download,
    Delete,
    Batch,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Terms {
    pub(crate) id: B256,
    pub(crate) kind: Kind,
    pub(crate) ask: Ask,
    pub(crate) effects: Effects,
    /// Kept to be checked again at the approval, and to explain a conflict.
    pub(crate) ops: Vec<Op>,
    /// The SHA-256 of the browser's secret. It is the nonce, or with notes their salt.
    pub(crate) secret_hash: B256,
    /// A large upload has longer for its bytes than for its approval.
    pub(crate) approve_by: u64,
    /// How many seconds the chain's clock is ahead of ours, as a dev chain's can be.
    pub(crate) lead: u64,
}

impl Terms {
    /// The present, by the clock that `expiresAt` refers to.
    pub(crate) fn now(&self) -> u64 {
        roster_client::time::clock() + self.lead
    }

    pub(crate) fn group(&self) -> Address {
        self.ask.group()
    }

    /// About how many bytes of memory it takes.
    pub(super) fn weight(&self) -> usize {
        let notes = self.effects.notes_text().map_or(0, |text| text.len());
        let paths = self.ops.iter().filter_map(Op::path).map(str::len);
        let calls = self.ask.calls().iter().map(|call| call.len());
        let erasures = self.effects.erasures.iter().map(|write| 128 + write.path.len());
        1536 + 256 * self.ops.len()
            + 3 * (notes + paths.sum::<usize>())
            + 2 * calls.sum::<usize>()
            + erasures.sum::<usize>()
    }
}

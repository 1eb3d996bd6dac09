//! What a browser can ask for, and the part of it that never goes on chain.

use alloy::primitives::{Address, B256, Bytes};
use serde::{Deserialize, Serialize};

/// One operation of a batch, as docs/workspace-api.md describes it.
#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "op", rename_all = "camelCase", rename_all_fields = "camelCase", deny_unknown_fields)]
pub(crate) enum Op {
    Upload {
        path: String,
        hash: B256,
        size: u64,
        previous_hash: Option<B256>,
        /// Even a version by someone else that the member has not read.
        #[serde(default)]
        replace: bool,
    },
    Restore {
        path: String,
        hash: B256,
        previous_hash: Option<B256>,
    },
    Read {
        path: String,
        hash: B256,
    },
    Delete {
        path: String,
        hash: B256,
    },
    Move {
        from: String,
        to: String,
        hash: B256,
    },
    Call {
        data: Bytes,
    },
    ReplaceKey {
        old: Address,
        new: Address,
    },
    Identify {},
    Name {
        account: Address,
        name: String,
    },
    Erase {
        path: String,
        hash: B256,
    },
}

impl Op {
    /// The file that it is about.
    pub(crate) fn path(&self) -> Option<&str> {
        match self {
            Self::Upload { path, .. }
            | Self::Restore { path, .. }
            | Self::Read { path, .. }
            | Self::Delete { path, .. }
            | Self::Move { from: path, .. }
            | Self::Erase { path, .. } => Some(path),
            Self::Call { .. } | Self::ReplaceKey { .. } | Self::Identify {} | Self::Name { .. } => None,
        }
    }

    /// What a version 1 group lacks for it.
    pub(super) fn novelty(&self) -> Option<&'static str> {
        match self {
            Self::Move { .. } => Some("moving files"),
            Self::Call { .. } => Some("signing in and administering without a wallet"),
            Self::ReplaceKey { .. } => Some("replacing a key"),
            _ => None,
        }
    }
}

/// Something that the workspace does itself. The signer reads it, and signs it through the batch's nonce.
#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "op", rename_all = "camelCase")]
pub(crate) enum Note {
    Identify { until: u64 },
    Name { account: Address, name: String },
    ReplaceKey { old: Address, new: Address },
    Erase { path: String, hash: B256 },
}

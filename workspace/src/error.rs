//! The two kinds of failure: a workspace that cannot start, and a request that it refuses.

use std::{fmt::Display, io, net::SocketAddr, path::PathBuf};

use alloy::primitives::{Address, B256};
use serde::{Deserialize, Serialize};

/// Why a workspace did not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    /// The settings contradict each other or the chain.
    #[error("{0}")]
    Settings(String),
    /// Another program listens on the port.
    #[error("port {} is taken: stop what is using it, or choose another with --port", .0.port())]
    PortTaken(SocketAddr),
    /// The address cannot be listened on.
    #[error("cannot listen on {0}: {1}")]
    Listen(SocketAddr, io::Error),
    /// The data folder is unreadable, in use, too new or of another deployment.
    #[error("cannot use the data folder {}: {reason}", folder.display())]
    Data {
        /// The data folder.
        folder: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// The place for files cannot be read or written.
    #[error("cannot use the file storage: {0}")]
    Storage(String),
    /// The sample's files could not be uploaded.
    #[error("cannot fill the sample group: {0}")]
    Sample(String),
    /// The node or the contracts failed.
    #[error(transparent)]
    Chain(#[from] roster_client::Error),
}

/// What programs tell refusals apart by. docs/workspace-api.md lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Code {
    BadRequest,
    BadPath,
    HashMismatch,
    Interrupted,
    InvalidSignature,
    WrongBrowser,
    PermissionDenied,
    WrongSigner,
    NotHosted,
    WrongOrigin,
    NotFound,
    UnknownGroup,
    UnknownSession,
    NotStored,
    Conflict,
    Declined,
    WrongState,
    ChainRefused,
    Expired,
    TooLarge,
    WrongHost,
    RateLimited,
    StorageFailed,
    Internal,
    NodeUnreachable,
    RelayerUnfunded,
    Busy,
    QuotaExceeded,
    NameTaken,
    OldGroup,
    OverBudget,
    Syncing,
    NoPass,
    BadTicket,
}

/// A refusal as the user gets it: in an answer, or as a session's notice or error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "camelCase")]
#[error("{message}")]
pub(crate) struct Problem {
    pub(crate) code: Code,
    pub(crate) message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) signer: Option<Address>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) current_hash: Option<B256>,
    /// In seconds.
    #[serde(skip)]
    pub(crate) retry_after: Option<u32>,
    /// Every operation at fault. The other fields are then the first one's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) problems: Vec<Fault>,
}

/// What is wrong with one operation of a batch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fault {
    /// Its position in the request.
    pub(crate) op: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) path: Option<String>,
    #[serde(flatten)]
    pub(crate) problem: Problem,
    /// For a conflict: whose version is in the way.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) by: Option<Author>,
}

/// Who wrote a version, and when.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Author {
    pub(crate) member: Address,
    pub(crate) actor: Address,
    pub(crate) time: u64,
}

pub(crate) type Result<T, E = Problem> = std::result::Result<T, E>;

impl Code {
    pub(crate) fn because(self, message: impl Into<String>) -> Problem {
        Problem {
            code: self,
            message: message.into(),
            signer: None,
            current_hash: None,
            retry_after: None,
            problems: Vec::new(),
        }
    }

    /// For faults on our side. The cause may name paths and hosts, so only the operator sees it.
    pub(crate) fn logging(self, message: &str, cause: impl Display) -> Problem {
        eprintln!("warning: {message} ({cause})");
        self.because(message)
    }
}

impl Problem {
    /// Succeeds if there are none.
    pub(crate) fn from_faults(problems: Vec<Fault>) -> Result<()> {
        let Some(first) = problems.first().map(|fault| fault.problem.clone()) else { return Ok(()) };
        Err(Self { problems, ..first })
    }

    pub(crate) fn denied(signer: Address, message: impl Into<String>) -> Self {
        Self { signer: Some(signer), ..Code::PermissionDenied.because(message) }
    }

    /// Whether the same request may well succeed later, with nothing changed in the group.
    pub(crate) fn is_passing(&self) -> bool {
        matches!(self.code, Code::NodeUnreachable | Code::RelayerUnfunded | Code::Syncing)
    }

    /// Whether the files are no longer as a batch expects them, so that nobody's approval can save it.
    pub(crate) fn is_outdated(&self) -> bool {
        matches!(self.code, Code::Conflict | Code::NameTaken | Code::NotStored)
    }

    pub(crate) fn conflict(path: &str, current: B256) -> Self {
        let what = if current.is_zero() { "was deleted" } else { "was changed" };
        let message = format!("{path} {what} since you last saw it. Nothing was overwritten.");
        Self { current_hash: Some(current), ..Code::Conflict.because(message) }
    }

    pub(crate) fn expired() -> Self {
        Code::Expired.because("The request ran out of time. Nothing was changed.")
    }

    pub(crate) fn not_stored(path: &str) -> Self {
        Code::NotStored.because(format!("This workspace does not hold that version of {path}."))
    }

    pub(crate) fn storage(cause: impl Display) -> Self {
        Code::StorageFailed.logging("The workspace's storage failed.", cause)
    }

    pub(crate) fn internal(cause: impl Display) -> Self {
        Code::Internal.logging("The workspace ran into a fault of its own.", cause)
    }
}

impl From<rusqlite::Error> for Problem {
    fn from(cause: rusqlite::Error) -> Self {
        Self::storage(cause)
    }
}

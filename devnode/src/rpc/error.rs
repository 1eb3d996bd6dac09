//! Failures as JSON-RPC errors, with the codes and words that geth uses.

use alloy::primitives::Bytes;
use alloy::sol_types::{Revert, SolError};
use jsonrpsee::types::ErrorObjectOwned;

use crate::ledger::LedgerError;
use crate::vm::{Outcome, Rejection, Status};

#[derive(Debug)]
pub(super) enum RpcError {
    InvalidParams(String),
    /// The request is well formed, and cannot be carried out.
    Refused(String),
    LimitExceeded(String),
    Reverted {
        reason: Option<String>,
        data: Bytes,
    },
    Internal(String),
}

impl RpcError {
    pub(super) fn refused(message: impl Into<String>) -> Self {
        Self::Refused(message.into())
    }

    pub(super) fn failed(outcome: Outcome) -> Self {
        if outcome.status == Status::Halt {
            return Self::Refused(outcome.fault.unwrap_or_default());
        }
        let reason = Revert::abi_decode(&outcome.output).ok().map(|revert| revert.reason);
        Self::Reverted { reason: reason.or(outcome.fault), data: outcome.output }
    }
}

impl From<Rejection> for RpcError {
    fn from(rejection: Rejection) -> Self {
        Self::Refused(rejection.to_string())
    }
}

impl From<LedgerError> for RpcError {
    fn from(error: LedgerError) -> Self {
        match error {
            LedgerError::Rejected(rejection) => rejection.into(),
            LedgerError::Storage(_) => Self::Internal(error.to_string()),
            LedgerError::TooManyBlocks | LedgerError::TimeTooLate | LedgerError::TimeTooEarly { .. } => {
                Self::InvalidParams(error.to_string())
            }
        }
    }
}

impl From<RpcError> for ErrorObjectOwned {
    fn from(error: RpcError) -> Self {
        let (code, message, data) = match error {
            RpcError::InvalidParams(message) => (-32602, message, None),
            RpcError::Refused(message) => (-32000, message, None),
            RpcError::LimitExceeded(message) => (-32005, message, None),
            RpcError::Internal(message) => (-32603, message, None),
            RpcError::Reverted { reason: None, data } => (3, "execution reverted".into(), Some(data)),
            RpcError::Reverted { reason: Some(reason), data } => {
                (3, format!("execution reverted: {reason}"), Some(data))
            }
        };
        Self::owned(code, message, data)
    }
}

//! What can go wrong with one call.

use serde::{Deserialize, Serialize};

use crate::rpc::{GET_LOGS, SEND};

/// A passing fault of a provider. In JSON its name begins in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Fault {
    /// A node that lacks the newest blocks answers. It cuts a range of logs at its own head without a word.
    Lag,
    /// A nonce is one too low.
    StaleNonce,
    /// One log comes twice.
    RepeatLog,
    /// A log that never was, marked `removed`, comes before the true one at its position.
    RemovedLog,
    /// One log is left out.
    DropLog,
    /// A call runs without its state and block overrides.
    IgnoreOverrides,
    /// A call with overrides is refused.
    RefuseOverrides,
    /// HTTP 502. The request is not passed on.
    BadGateway,
    /// HTTP 429, or a JSON-RPC error that says the same. The request is not passed on.
    RateLimit,
    /// A read fails with an error that the next try does not meet.
    PassingError,
    /// The request is passed on, and the connection ends in the middle of the answer.
    CutAnswer,
    /// A transaction is passed on, and the answer is a timeout.
    SendThenTimeOut,
    /// A transaction is lost, with HTTP 502.
    DropTransaction,
    /// A transaction is lost, and answered with its hash.
    SwallowTransaction,
    /// Looking up a transaction fails with "transaction indexing is in progress".
    Indexing,
    /// A batch's answers come in another order.
    ShuffleBatch,
}

impl Fault {
    pub(crate) fn can_befall(self, method: &str) -> bool {
        match self {
            Self::BadGateway | Self::RateLimit | Self::CutAnswer | Self::ShuffleBatch => true,
            Self::Lag => !matches!(method, SEND | "eth_chainId" | "net_version"),
            Self::PassingError => method != SEND,
            Self::StaleNonce => method == "eth_getTransactionCount",
            Self::RepeatLog | Self::RemovedLog | Self::DropLog => method == GET_LOGS,
            Self::IgnoreOverrides | Self::RefuseOverrides => matches!(method, "eth_call" | "eth_estimateGas"),
            Self::SendThenTimeOut | Self::DropTransaction | Self::SwallowTransaction => method == SEND,
            Self::Indexing => matches!(method, "eth_getTransactionReceipt" | "eth_getTransactionByHash"),
        }
    }

    /// Such a fault has one chance for each HTTP request, however many calls that holds.
    pub(crate) fn befalls_whole_request(self) -> bool {
        matches!(self, Self::BadGateway | Self::RateLimit | Self::CutAnswer | Self::ShuffleBatch)
    }
}

/// No provider has these methods, so they pass undisturbed.
pub(crate) fn is_for_tests(method: &str) -> bool {
    method.starts_with("evm_") || method.starts_with("anvil_")
}

//! What a failed request means: whether asking again can help, and whether the node may have acted on it.
//!
//! Providers agree on no codes, so this goes by their words too.

use std::time::Duration;

use alloy::rpc::json_rpc::ErrorPayload;

use super::transport::Breakdown;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trouble {
    /// The request was turned away for its pace, perhaps with the pause to make.
    Limited(Option<Duration>),
    /// It never left this machine.
    NotSent,
    /// A node lacks the block, or the way to it is broken for the moment.
    Passing,
    /// It took too long, perhaps because it asks for too much.
    Slow,
    /// Words that we do not know.
    Unclear,
    /// The node has judged the request, and would do so again.
    Lasting,
}

const PACE: &[&str] = &["rate limit", "rate exceeded", "too many requests", "per second", "request count"];
const SLOW: &[&str] = &["timed out", "timeout", "deadline exceeded"];
const PASSING: &[&str] = &[
    "header not found",
    "header for hash not found",
    "block not found",
    "unknown block",
    "invalid block range",
    "beyond current head",
    "beyond the current head",
    "after last accepted block",
    "future block",
    "indexing",
    "internal error",
    "internal server error",
    "bad gateway",
    "unavailable",
    "overloaded",
    "temporar",
    "connection re",
];
const EXECUTION: &[&str] = &[
    "revert",
    "out of gas",
    "gas required exceeds",
    "invalid opcode",
    "invalid jump",
    "program not",
    "programnot",
];
const REFUSED: &[&str] = &[
    "insufficient funds",
    "intrinsic gas",
    "gas limit",
    "less than block base fee",
    "exceeds the configured cap",
    "oversized",
    "too large",
    "invalid sender",
    "invalid signature",
    "chain id",
    "not supported",
    "credit",
    "quota",
    "api key",
    "unauthorized",
    "forbidden",
    "not allowed",
];

impl Trouble {
    pub(super) fn of_breakdown(breakdown: &Breakdown) -> Self {
        match breakdown {
            Breakdown::Limited(pause) => Self::Limited(*pause),
            Breakdown::NotConnected(_) => Self::NotSent,
            Breakdown::Broken(_) => Self::Passing,
            Breakdown::TimedOut => Self::Slow,
            Breakdown::Status(status) if matches!(status.as_u16(), 408 | 504 | 524) => Self::Slow,
            Breakdown::Status(status) if status.is_server_error() => Self::Passing,
            Breakdown::Status(_) => Self::Lasting,
            Breakdown::TooLong | Breakdown::NotJsonRpc => Self::Unclear,
        }
    }

    pub(super) fn of_answer(error: &ErrorPayload) -> Self {
        let trouble = Self::of_words(error.code, &error.message);
        // Providers use -32005 both for "slow down" and for "ask for less", and waiting cures only the first.
        let is_limit = error.is_retry_err() && error.code != -32005;
        match trouble {
            Self::Unclear | Self::Lasting if is_limit && !is_failed_execution(&error.message) => {
                Self::Limited(None)
            }
            other => other,
        }
    }

    pub(super) fn of_words(code: i64, message: &str) -> Self {
        if code == 3 || is_failed_execution(message) {
            Self::Lasting
        } else if code == 429 || mentions(message, PACE) {
            Self::Limited(None)
        } else if mentions(message, SLOW) {
            Self::Slow
        } else if mentions(message, PASSING) {
            Self::Passing
        } else if matches!(code, -32700 | -32602..=-32600 | 300..500) || mentions(message, REFUSED) {
            Self::Lasting
        } else {
            Self::Unclear
        }
    }

    /// How often to ask again, and the first pause, which doubles.
    pub(super) fn retries(self, method: &str) -> (u32, Duration) {
        const SHORT: Duration = Duration::from_millis(50);
        let changes_something =
            ["eth_send", "evm_", "anvil_", "hardhat_"].iter().any(|prefix| method.starts_with(prefix));
        match self {
            Self::Limited(_) => (8, Duration::from_millis(200)),
            Self::NotSent => (2, SHORT),
            _ if changes_something => (0, SHORT),
            // Whoever asks for logs does better to ask for fewer.
            Self::Slow | Self::Unclear if method == "eth_getLogs" => (0, SHORT),
            Self::Passing | Self::Slow => (7, SHORT),
            Self::Unclear => (3, SHORT),
            Self::Lasting => (0, SHORT),
        }
    }
}

/// Whether the node ran the code, and the code failed.
pub(super) fn is_failed_execution(message: &str) -> bool {
    mentions(message, EXECUTION)
}

pub(super) fn mentions(message: &str, phrases: &[&str]) -> bool {
    let message = message.to_lowercase();
    phrases.iter().any(|phrase| message.contains(phrase))
}

//! How providers refuse a request for too many logs. No two agree on the code, the words or the HTTP status.

use axum::http::StatusCode;
use serde::{Deserialize, Serialize};

use crate::rpc::Failure;

/// The provider whose refusals are imitated. In JSON its name is in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs, reason = "each is a name")]
pub enum Wording {
    Alchemy,
    QuickNode,
    Infura,
    Drpc,
    Ankr,
    Chainstack,
    Geth,
}

impl Wording {
    /// Every one of them.
    pub const ALL: [Self; 7] =
        [Self::Alchemy, Self::QuickNode, Self::Infura, Self::Drpc, Self::Ankr, Self::Chainstack, Self::Geth];

    pub(crate) fn range_too_wide(self, first: u64, asked: u64, limit: u64) -> Failure {
        match self {
            Self::Alchemy => {
                let message = format!(
                    "You can make eth_getLogs requests with up to a {limit} block range. \
                     Based on your parameters, this block range should work: [{first:#x}, {:#x}]",
                    first.saturating_add(limit.saturating_sub(1))
                );
                Failure::new(-32600, message).with_status(StatusCode::BAD_REQUEST)
            }
            Self::QuickNode => {
                Failure::new(-32614, format!("eth_getLogs is limited to a {} range", grouped(limit)))
                    .with_status(StatusCode::PAYLOAD_TOO_LARGE)
            }
            Self::Infura => Failure::new(-32602, format!("range {asked} exceeds limit of {limit}")),
            Self::Drpc => {
                Failure::new(35, format!("ranges over {limit} blocks are not supported on freetier"))
                    .with_status(StatusCode::BAD_REQUEST)
            }
            Self::Ankr => Failure::new(-32062, "Block range is too large"),
            Self::Chainstack => Failure::new(-32602, "Block range limit exceeded."),
            Self::Geth => Failure::new(-32000, format!("exceed maximum block range: {limit}")),
        }
    }

    pub(crate) fn too_many_logs(self, limit: usize) -> Failure {
        match self {
            Self::Alchemy => {
                Failure::new(-32602, "Log response size exceeded.").with_status(StatusCode::BAD_REQUEST)
            }
            Self::Geth => Failure::new(-32000, format!("logs matched by query exceeds limit of {limit}")),
            _ => Failure::new(-32005, format!("query returned more than {limit} results")),
        }
    }
}

fn grouped(number: u64) -> String {
    if number < 1_000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1_000), number % 1_000)
    }
}

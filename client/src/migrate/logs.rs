//! A manager's events. It can list neither its roles nor their members, so they are the only way to find them.

use std::time::{Duration, Instant};

use alloy::{
    primitives::{Address, Bytes, U64},
    sol_types::SolEventInterface,
};
use serde_json::json;

use super::interface::IAccessManager::IAccessManagerEvents as Event;
use crate::{Client, Error, InputError, Result, index::logs_of};

/// So many blocks can simply be read.
const FEW_BLOCKS: u64 = 100_000;
const FIRST_STRETCH: u64 = 1_000;
/// A stretch that took this long shows the provider's pace, and not a passing delay.
const TELLING: Duration = Duration::from_secs(30);
const LONGEST_READ: Duration = Duration::from_secs(3 * 3_600);
/// A provider's node that lags leaves out the newest logs without a word, so it is given time to catch up.
const LAG: Duration = Duration::from_secs(1);

/// A block at or shortly before the contract's deployment. On a long chain, finding it takes a node that keeps old state.
pub(super) async fn first_block(client: &Client, contract: Address, head: u64) -> Result<u64> {
    let (mut low, mut high) = (0, head);
    while low < high {
        let middle = low + (high - low) / 2;
        match client.request::<Bytes>("eth_getCode", json!([contract, U64::from(middle)])).await {
            Ok(code) if code.is_empty() => low = middle + 1,
            Ok(_) => high = middle,
            Err(Error::Rpc { .. }) if high - low <= FEW_BLOCKS => break,
            Err(Error::Rpc { message, .. }) => {
                return Err(InputError(format!(
                    "the node cannot tell when {contract} was deployed ({message}). Give that block, which an \
                     explorer shows, with --from-block"
                ))
                .into());
            }
            Err(error) => return Err(error),
        }
    }
    Ok(low)
}

/// The events of those blocks, in order.
pub(super) async fn events(
    client: &Client,
    manager: Address,
    mut from: u64,
    last: u64,
) -> Result<Vec<Event>> {
    tokio::time::sleep(LAG).await;
    let (mut events, mut stretch) = (Vec::new(), FIRST_STRETCH);
    while from <= last {
        let (began, to) = (Instant::now(), from.saturating_add(stretch - 1).min(last));
        let logs = logs_of(client, manager, from, to).await?;
        events.extend(logs.iter().filter_map(|log| Event::decode_raw_log(&log.topics, &log.data).ok()));
        let (took, left) = (began.elapsed(), last - to);
        if took > TELLING && took.as_secs().saturating_mul(left / stretch) > LONGEST_READ.as_secs() {
            return Err(InputError(format!(
                "this provider would take many hours for the {left} blocks that are left to read; use one that \
                 serves wider ranges of logs"
            ))
            .into());
        }
        (from, stretch) = (to + 1, stretch.saturating_mul(2));
    }
    Ok(events)
}

//! Polling a version 1 group on a chain that never rests, where a sync takes about eight requests.
//!
//! One request for its latest logs tells whether a sync is worth while. Only polls rely on that: every listing and every
//! decision has a whole sync of its own.

use std::time::{Duration, Instant};

use alloy::primitives::U64;
use roster_client::Group;
use serde::de::IgnoredAny;
use serde_json::json;
use tokio::sync::Mutex;

/// A sync also notices a reorg or a stalled provider, so one is made this often whatever the logs say.
const LONGEST_REST: Duration = Duration::from_secs(60);
/// A lagging node may have kept the logs of these from the last sync.
const RECENT_BLOCKS: u64 = 32;

/// When it last looked, and whether all was quiet.
#[derive(Default)]
pub(super) struct Lookout(Mutex<Option<(Instant, bool)>>);

impl Lookout {
    /// Whether the sync that began at `synced` and reached `block` will do for a poll that asks about `since`.
    pub(super) async fn is_quiet(
        &self,
        group: &Group,
        (synced, block): (Instant, u64),
        since: Instant,
    ) -> bool {
        if synced >= since || synced.elapsed() > LONGEST_REST {
            return false;
        }
        let mut last = self.0.lock().await;
        if let Some((_, is_quiet)) = last.filter(|(looked, _)| *looked >= since) {
            return is_quiet;
        }
        let (looked, first) = (Instant::now(), U64::from(block.saturating_sub(RECENT_BLOCKS)));
        let filter =
            json!({ "address": group.address(), "fromBlock": first, "toBlock": "latest", "topics": [] });
        let logs = group.client().request_once::<Vec<IgnoredAny>>("eth_getLogs", json!([filter])).await;
        last.insert((looked, logs.is_ok_and(|logs| logs.is_empty()))).1
    }
}

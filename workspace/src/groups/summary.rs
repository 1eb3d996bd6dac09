//! What pages poll. However many of them watch a group, the node is asked about once a poll.

use std::{
    num::NonZeroU32,
    time::{Duration, Instant},
};

use alloy::primitives::Address;
use futures::future::try_join_all;
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use roster_client::GroupInfo;
use serde::Serialize;

use super::{Groups, Known, indexer::SyncProgress};
use crate::error::{Code, Result};

/// How often the page asks, and how old the answer may be when many do.
const POLL: Duration = Duration::from_secs(3);
/// So that a script which makes a change and looks at once is not given the answer of a moment ago.
const SPARE_POLLS: NonZeroU32 = NonZeroU32::new(3).unwrap();
/// A first sync that takes longer than this is shown as progress.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Summary {
    #[serde(flatten)]
    pub(crate) info: GroupInfo,
    pub(crate) hosted: bool,
    version: u32,
    sign_in_limit: u32,
    sync: Option<SyncProgress>,
    /// The index's.
    #[serde(skip)]
    pub(crate) revision: u64,
}

impl Groups {
    /// The hosted groups, as they describe themselves now.
    pub(crate) async fn list(&self) -> Result<Vec<GroupInfo>> {
        let (asked, addresses) = (Instant::now(), self.hosting.candidates(&self.store).await?);
        let describe = async |address| self.known(address).await?.info(Some(asked)).await;
        let mut groups = try_join_all(addresses.into_iter().map(describe)).await?;
        groups.retain(|group| self.hosting.hosts(group.address, group.owner));
        Ok(groups)
    }

    pub(crate) async fn summary(&self, address: Address) -> Result<Summary> {
        let known = self.known(address).await?;
        let now = Instant::now();
        let since = now.checked_sub(POLL).filter(|_| known.polls.check().is_err()).unwrap_or(now);
        // What can change about a group that has an index is taken from that.
        let is_indexed = known.indexer.get().is_some();
        let info = known.info((!is_indexed).then_some(since)).await?;
        let hosted = self.hosting.hosts(address, info.owner);
        let mut summary =
            Summary { info, hosted, version: known.version, sign_in_limit: 0, sync: None, revision: 0 };
        if !hosted && !is_indexed {
            return Ok(summary);
        }
        let group = self.host(&known);
        let since = match group.indexer.reached_on_moving_chain().filter(|_| known.version == 1) {
            Some(reached) if known.lookout.is_quiet(&known.group, reached, since).await => reached.0,
            _ => since,
        };
        match group
            .read_as_of(since, PATIENCE, |at| Ok((at.index.revision()?, at.index.state()?, at.now)))
            .await
        {
            Ok((revision, state, now)) => {
                (summary.info.owner, summary.info.pending_owner) = (state.owner(), state.pending_owner());
                summary.info.member_count = state.members(now).len() as u64;
                summary.hosted = self.hosting.hosts(address, state.owner());
                (summary.revision, summary.sign_in_limit) = (revision, state.sign_in_limit());
            }
            Err(problem) if problem.code == Code::Syncing => {
                summary.sync = group.indexer.progress();
                summary.info = known.info(Some(since)).await?;
                summary.hosted = self.hosting.hosts(address, summary.info.owner);
            }
            Err(problem) => return Err(problem),
        }
        Ok(summary)
    }
}

/// The polls of one group that are passed on to the node.
pub(super) fn poll_allowance() -> DefaultDirectRateLimiter {
    RateLimiter::direct(Quota::with_period(POLL).expect("a poll takes time").allow_burst(SPARE_POLLS))
}

impl Known {
    async fn info(&self, since: Option<Instant>) -> Result<GroupInfo> {
        let mut last = self.info.lock().await;
        if let Some((_, info)) = last.as_ref().filter(|(asked, _)| Some(*asked) >= since) {
            return Ok(info.clone());
        }
        let asked = Instant::now();
        Ok(last.insert((asked, self.group.info().await?)).1.clone())
    }
}

//! What pages poll. However many of them watch a group, the node is asked about once a poll.

use std::time::{Duration, Instant};

use alloy::primitives::Address;
use futures::future::try_join_all;
use roster_client::GroupInfo;
use serde::Serialize;

use super::{Groups, Known, indexer::SyncProgress};
use crate::error::{Code, Result};

/// How old a polled answer may be. The page asks every three seconds.
const FRESH_FOR: Duration = Duration::from_millis(2500);
/// A sync that takes longer than this is shown as progress.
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
        let since = Instant::now().checked_sub(FRESH_FOR).unwrap_or_else(Instant::now);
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
            Err(problem) if problem.code == Code::Syncing => summary.sync = group.indexer.progress(),
            Err(problem) => return Err(problem),
        }
        Ok(summary)
    }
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

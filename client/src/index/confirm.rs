//! Answers about rights that the contract has confirmed. The index only adds the reasons.

use std::collections::HashSet;

use alloy::primitives::Address;
use futures::{StreamExt, TryStreamExt, stream};

use super::{Access, Explanation, Index, Reason};
use crate::{Error, Moment, Resource, Result, chain::CONCURRENT_REQUESTS, rights};

/// Bounds the requests of one `who_can`, however large the group.
const MOST_CONFIRMED: usize = 32;

impl Index {
    /// Syncs, explains the account's rights on the path now, and makes sure that the contract agrees.
    pub async fn explain(&self, account: Address, path: &Resource) -> Result<Explanation> {
        let ask = async || {
            let now = self.sync().await?;
            let explanation = self.state_at(now.block)?.explain(account, path, now.time);
            self.confirm_rights(now, account, explanation.access.rights, path).await?;
            Ok(explanation)
        };
        self.ask_again_if_disproved(ask().await, ask()).await
    }

    /// Syncs, and lists everyone who holds any right on the path now.
    ///
    /// The contract confirms up to 32 of them, beginning with one for each way in which rights are held.
    pub async fn who_can(&self, path: &Resource) -> Result<Vec<Access>> {
        let ask = async || {
            let now = self.sync().await?;
            let holders = self.state_at(now.block)?.who_can(path, now.time);
            let mut ways = HashSet::new();
            let (firsts, others): (Vec<_>, Vec<_>) =
                holders.iter().partition(|access| ways.insert(way_of(access)));
            let sample: Vec<_> = firsts
                .iter()
                .chain(&others)
                .take(MOST_CONFIRMED)
                .map(|access| (access.account, access.rights))
                .collect();
            stream::iter(sample)
                .map(|(account, held)| self.confirm_rights(now, account, held, path))
                .buffered(CONCURRENT_REQUESTS)
                .try_collect::<()>()
                .await?;
            Ok(holders)
        };
        self.ask_again_if_disproved(ask().await, ask()).await
    }

    /// A disproved index has been emptied, so asking again reads the whole history anew.
    async fn ask_again_if_disproved<T>(
        &self,
        first: Result<T, Doubt>,
        again: impl Future<Output = Result<T, Doubt>>,
    ) -> Result<T> {
        let outcome = match first {
            Err(Doubt::Disproved(_)) => again.await,
            other => other,
        };
        outcome.map_err(|(Doubt::Disproved(error) | Doubt::Failed(error))| error)
    }

    async fn confirm_rights(
        &self,
        now: Moment,
        account: Address,
        indexed: u32,
        path: &Resource,
    ) -> Result<(), Doubt> {
        let on_chain = self.group.rights_at(now, account, path).await?;
        if indexed == on_chain {
            return Ok(());
        }
        let (indexed, on_chain) = (rights::format(indexed), rights::format(on_chain));
        let reason = format!("they give {account} {indexed} on {path}, and the contract gives {on_chain}");
        Err(Doubt::Disproved(self.distrust(reason)))
    }
}

enum Doubt {
    Disproved(Error),
    Failed(Error),
}

impl From<Error> for Doubt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

fn way_of(access: &Access) -> impl Eq + std::hash::Hash + use<> {
    let team = |reason: &Reason| if let Reason::Team { team, .. } = reason { Some(*team) } else { None };
    let kinds = access.reasons.iter().map(|reason| (std::mem::discriminant(reason), team(reason)));
    (access.rights, kinds.collect::<Vec<_>>())
}

//! Checks, at the present time.
//!
//! The contract answers for that time where the provider allows it. Otherwise it answers for the last block's, and
//! what has lapsed since is taken away: time alone never adds a right, so this cannot turn a no into a yes.

use alloy::primitives::{Address, Selector};
use futures::{StreamExt, TryStreamExt, stream};
use roster_contracts::{MAX_TEAMS, holds_at, interface::IUserGroup, path::ancestors};
use serde::Serialize;

use super::Group;
use crate::{Moment, Resource, Result, chain::CONCURRENT_REQUESTS, rights};

/// What a guest or a signed-in key was lent. It never holds more than its sponsor does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Delegation {
    /// The member whose rights they are.
    pub sponsor: Address,
    /// The rights.
    pub rights: u32,
    /// When it ends; 0 for never.
    pub expires_at: u64,
}

#[derive(Clone, Copy)]
enum Holder {
    /// Zero for the shared grants.
    Account(Address),
    Team(u8),
}

impl Group {
    /// Whether the account holds every one of `asked` on the path now. Asking for none is false.
    pub async fn check(&self, account: Address, path: &Resource, asked: u32) -> Result<bool> {
        Ok(rights::allows(self.rights_of(account, path).await?, asked))
    }

    /// Whether a contract that has this group as its authority lets `caller` call a function now.
    pub async fn can_call(&self, caller: Address, target: Address, selector: Selector) -> Result<bool> {
        self.require_version_2("guarding other contracts").await?;
        let (at, view) =
            (self.client().present().await?, IUserGroup::canCallCall { caller, target, selector });
        if let Some(answer) = self.client().view_at(at, self.address, &view).await? {
            return Ok(answer);
        }
        let held = self.rights_less_lapsed(at, caller, &Resource::calls(target, Some(selector))).await?;
        Ok(rights::allows(held, roster_contracts::rights::CALL))
    }

    /// All that the account holds on the path now.
    pub async fn rights_of(&self, account: Address, path: &Resource) -> Result<u32> {
        self.rights_at(self.client().present().await?, account, path).await
    }

    /// All that the account holds on the path at a moment.
    pub async fn rights_at(&self, at: Moment, account: Address, path: &Resource) -> Result<u32> {
        let view = IUserGroup::rightsOfCall { account, resource: path.to_string() };
        match self.client().view_at(at, self.address, &view).await? {
            Some(held) => Ok(held),
            None => self.rights_less_lapsed(at, account, path).await,
        }
    }

    /// Whether the account is a member, or a guest or signed-in key that is live now.
    pub async fn belongs(&self, account: Address) -> Result<bool> {
        let now = self.client().present().await?;
        let (is_member, delegation) = tokio::try_join!(
            self.call_at(now.block, IUserGroup::isMemberCall { account }),
            self.delegation_at(now, account),
        )?;
        Ok(is_member || delegation.is_some())
    }

    /// What a guest or a signed-in key was lent, if that is live now.
    pub async fn delegation_of(&self, account: Address) -> Result<Option<Delegation>> {
        self.delegation_at(self.client().present().await?, account).await
    }

    async fn delegation_at(&self, at: Moment, temporary: Address) -> Result<Option<Delegation>> {
        let (sponsor, rights, expires_at) =
            self.call_at(at.block, IUserGroup::delegationOfCall { temporary }).await?.into();
        let is_live = !sponsor.is_zero() && holds_at(expires_at, at.time);
        Ok(is_live.then_some(Delegation { sponsor, rights, expires_at }))
    }

    /// The contract's answer for the block's time, less each right whose last grant has run out since.
    async fn rights_less_lapsed(&self, at: Moment, account: Address, path: &Resource) -> Result<u32> {
        let held =
            self.call_at(at.block, IUserGroup::rightsOfCall { account, resource: path.to_string() }).await?;
        if held == 0 {
            return Ok(0);
        }
        let (owner, delegation) = tokio::try_join!(
            self.call_at(at.block, IUserGroup::ownerCall {}),
            self.call_at(at.block, IUserGroup::delegationOfCall { temporary: account }),
        )?;
        let member = if delegation.sponsor.is_zero() { account } else { delegation.sponsor };
        if !holds_at(delegation.expiresAt, at.time) {
            return Ok(0);
        } else if member == owner {
            return Ok(held);
        }
        let grants = self.grants_along(at.block, member, path).await?;
        let granted_at = |time| {
            grants
                .iter()
                .filter(|(_, expires_at)| holds_at(*expires_at, time))
                .fold(0, |all, (rights, _)| all | rights)
        };
        Ok(held & !(granted_at(at.block_time) & !granted_at(at.time)))
    }

    /// The rights and expiry of each grant that bears on a member, on the path and above it.
    async fn grants_along(&self, block: u64, member: Address, path: &Resource) -> Result<Vec<(u32, u64)>> {
        let mut holders = vec![Holder::Account(member), Holder::Account(Address::ZERO)];
        if self.version().await? >= 2 {
            let teams = self.call_at(block, IUserGroup::teamsOfCall { account: member }).await?;
            holders.extend((0..=MAX_TEAMS).filter(|&team| teams.bit(team.into())).map(Holder::Team));
        }
        let places: Vec<_> = ancestors(path)
            .flat_map(|folder| holders.iter().map(move |&holder| (holder, folder.to_owned())))
            .collect();
        let read = |(holder, resource)| async move {
            Ok::<(u32, u64), crate::Error>(match holder {
                Holder::Account(account) => {
                    self.call_at(block, IUserGroup::grantOfCall { account, resource }).await?.into()
                }
                Holder::Team(team) => {
                    self.call_at(block, IUserGroup::teamGrantOfCall { team, resource }).await?.into()
                }
            })
        };
        stream::iter(places).map(read).buffered(CONCURRENT_REQUESTS).try_collect().await
    }
}

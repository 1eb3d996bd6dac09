//! Checks, at the present time.
//!
//! The contract answers for that time where the provider allows it. Otherwise it answers for the last block's, and
//! what has expired since is taken away: time alone never adds a right, so this cannot turn a no into a yes.

use alloy::primitives::Address;
use futures::{StreamExt, TryStreamExt, stream};
use roster_contracts::{GroupType, holds_at, interface::IUserGroup, path::ancestors};

use super::Group;
use crate::{Moment, Resource, Result, chain::CONCURRENT_REQUESTS, rights};

impl Group {
    /// Whether the account holds every one of `asked` on the path now. Asking for none is false.
    pub async fn check(&self, account: Address, path: &Resource, asked: u32) -> Result<bool> {
        Ok(rights::allows(self.rights_of(account, path).await?, asked))
    }

    /// All that the account holds on the path now.
    pub async fn rights_of(&self, account: Address, path: &Resource) -> Result<u32> {
        self.rights_at(self.client().present().await?, account, path).await
    }

    /// All that the account holds on the path at a moment.
    pub async fn rights_at(&self, at: Moment, account: Address, path: &Resource) -> Result<u32> {
        let call = IUserGroup::rightsOfCall { account, resource: path.to_string() };
        if let Some(held) = self.client().view_at(at, self.address, &call).await? {
            return Ok(held);
        }
        match self.call_at(at.block, call).await? {
            0 => Ok(0),
            held_then => Ok(held_then & self.unexpired(at, account, path).await?),
        }
    }

    /// Whether the account is a member, or a guest whose delegation is live now.
    pub async fn belongs(&self, account: Address) -> Result<bool> {
        let now = self.client().present().await?;
        let (is_member, delegation) = tokio::try_join!(
            self.call_at(now.block, IUserGroup::isMemberCall { account }),
            self.call_at(now.block, IUserGroup::delegationOfCall { temporary: account }),
        )?;
        Ok(is_member || (!delegation.sponsor.is_zero() && holds_at(delegation.expiresAt, now.time)))
    }

    /// The rights that expiry has left to an account that held some in the moment's block.
    async fn unexpired(&self, at: Moment, account: Address, path: &Resource) -> Result<u32> {
        let (group_type, owner, delegation) = tokio::try_join!(
            self.group_type(),
            self.call_at(at.block, IUserGroup::ownerCall {}),
            self.call_at(at.block, IUserGroup::delegationOfCall { temporary: account }),
        )?;
        if !holds_at(delegation.expiresAt, at.time) {
            return Ok(0);
        }
        let member = if delegation.sponsor.is_zero() { account } else { delegation.sponsor };
        if member == owner || group_type == GroupType::Public {
            return Ok(rights::ALL);
        }
        let holder = if group_type == GroupType::Anonymous { Address::ZERO } else { member };
        let folders: Vec<_> = ancestors(path).map(str::to_owned).collect();
        stream::iter(folders)
            .map(|resource| self.call_at(at.block, IUserGroup::grantOfCall { account: holder, resource }))
            .buffered(CONCURRENT_REQUESTS)
            .try_fold(0, |held, grant| async move {
                Ok(if holds_at(grant.expiresAt, at.time) { held | grant.rights } else { held })
            })
            .await
    }
}

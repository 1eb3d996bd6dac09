//! Giving rights: to members for good, and to guests and signed-in keys for a while.

use alloy::{primitives::Address, signers::local::PrivateKeySigner};
use roster_contracts::interface::IUserGroup;

use super::Group;
use crate::{Change, Error, Invitation, Receipt, Resource, Result};

impl Group {
    /// Replaces each member's grant on the path. No rights clears it.
    pub async fn grant(
        &self,
        members: &[Address],
        path: &Resource,
        rights: u32,
        expires_at: u64,
    ) -> Result<Receipt> {
        self.apply(&[Change::Grant { members: members.to_vec(), path: path.clone(), rights, expires_at }])
            .await
    }

    /// Replaces an anonymous group's shared grant on the path. No rights clears it.
    pub async fn grant_shared(&self, path: &Resource, rights: u32, expires_at: u64) -> Result<Receipt> {
        self.apply(&[Change::GrantShared { path: path.clone(), rights, expires_at }]).await
    }

    /// The rights and expiry of the grant on that very path, even an expired one; without a member, the shared grant.
    pub async fn grant_of(&self, member: Option<Address>, path: &Resource) -> Result<(u32, u64)> {
        let account = member.unwrap_or_default();
        Ok(self.call(IUserGroup::grantOfCall { account, resource: path.to_string() }).await?.into())
    }

    /// Lends some of the client's own rights to a guest.
    pub async fn delegate(
        &self,
        guest: Address,
        path: &Resource,
        rights: u32,
        expires_at: u64,
    ) -> Result<Receipt> {
        self.apply(&[Change::Delegate { guest, path: path.clone(), rights, expires_at }]).await
    }

    /// Makes a fresh temporary account and delegates to it. The invitation holds the only copy of its key, so when
    /// the outcome is unknown the [error](Error::invitation) holds the invitation.
    pub async fn invite(
        &self,
        path: &Resource,
        rights: u32,
        expires_at: u64,
    ) -> Result<(Invitation, Receipt)> {
        let invitation = Invitation::new(self.client().chain_id(), self.address, PrivateKeySigner::random());
        match self.delegate(invitation.key.address(), path, rights, expires_at).await {
            Ok(receipt) => Ok((invitation, receipt)),
            Err(Error::Unconfirmed { hash }) => {
                Err(Error::UnconfirmedInvitation { hash, invitation: invitation.into() })
            }
            Err(error) => Err(error),
        }
    }

    /// Ends a guest's delegation or a sign-in, if it is live.
    pub async fn revoke_guest(&self, guest: Address) -> Result<Receipt> {
        self.apply(&[Change::Revoke(guest)]).await
    }

    /// How many seconds a sign-in may last; 0 when there can be none.
    pub async fn sign_in_limit(&self) -> Result<u32> {
        self.require_version_2("sign-ins").await?;
        self.call(IUserGroup::signInLimitCall {}).await
    }

    /// Sets that, as the owner. It ends no sign-in.
    pub async fn set_sign_in_limit(&self, seconds: u32) -> Result<Receipt> {
        self.apply(&[Change::SetSignInLimit(seconds)]).await
    }

    /// Lets a key work as the client's account until `expires_at`, with no more than these rights on this path.
    pub async fn sign_in(
        &self,
        key: Address,
        path: &Resource,
        rights: u32,
        expires_at: u64,
    ) -> Result<Receipt> {
        self.apply(&[Change::SignIn { key, path: path.clone(), rights, expires_at }]).await
    }

    /// Hands a contract that the group guards to another authority, as the owner.
    pub async fn update_authority(&self, target: Address, new_authority: Address) -> Result<Receipt> {
        self.apply(&[Change::UpdateAuthority { target, new_authority }]).await
    }
}

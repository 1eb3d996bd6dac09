//! One group: its owner, members, grants and guests. Checks and work have modules of their own.

mod check;
mod work;

use alloy::{primitives::Address, signers::local::PrivateKeySigner, sol_types::SolCall};
use roster_contracts::{GroupType, interface::IUserGroup};
use serde::{Serialize, Serializer};

pub use self::work::{Verdict, Work, hash_file};
use crate::{Client, Error, Invitation, Receipt, Resource, Result, Store};

/// A group that a trusted [`Store`] made. Each change is one transaction from the client's account.
///
/// ```no_run
/// # use roster_client::{Group, NEVER, rights::{READ, WRITE}};
/// # async fn example(group: Group, alice: alloy::primitives::Address) -> roster_client::Result<()> {
/// group.add_members(&[alice]).await?;
/// group.grant(&[alice], &"/docs".parse()?, READ | WRITE, NEVER).await?;
/// assert!(group.check(alice, &"/docs/plan.md".parse()?, WRITE).await?);
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct Group {
    store: Store,
    address: Address,
}

/// What a group says about itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct GroupInfo {
    /// Where it is.
    pub address: Address,
    /// Its name, which need not be unique and may hold anything printable or not.
    pub name: String,
    /// Its type; in JSON, the type's number.
    #[serde(serialize_with = "as_number")]
    pub group_type: GroupType,
    /// Its owner.
    pub owner: Address,
    /// Who may accept its ownership.
    pub pending_owner: Option<Address>,
    /// How many members it has, the owner included.
    pub member_count: u64,
}

fn as_number<S: Serializer>(group_type: &GroupType, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_u8(*group_type as u8)
}

impl Group {
    pub(crate) fn new(store: Store, address: Address) -> Self {
        Self { store, address }
    }

    /// The same group, through a client with another key.
    pub fn with_client(&self, client: &Client) -> Self {
        Self::new(self.store.with_client(client), self.address)
    }

    /// Where it is.
    pub fn address(&self) -> Address {
        self.address
    }

    /// The store that made it.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The connection.
    pub fn client(&self) -> &Client {
        self.store.client()
    }

    /// Its name, type, owner and size.
    pub async fn info(&self) -> Result<GroupInfo> {
        let (name, group_type, owner, pending_owner, member_count) = tokio::try_join!(
            self.call(IUserGroup::nameCall {}),
            self.group_type(),
            self.call(IUserGroup::ownerCall {}),
            self.call(IUserGroup::pendingOwnerCall {}),
            self.call(IUserGroup::memberCountCall {}),
        )?;
        let pending_owner = Some(pending_owner).filter(|nominee| !nominee.is_zero());
        let member_count = member_count.saturating_to();
        Ok(GroupInfo { address: self.address, name, group_type, owner, pending_owner, member_count })
    }

    /// Its type.
    pub async fn group_type(&self) -> Result<GroupType> {
        let number = self.call(IUserGroup::groupTypeCall {}).await?;
        GroupType::from_u8(number)
            .ok_or_else(|| Error::bad_answer("eth_call", format!("there is no group type {number}")))
    }

    /// Every member. Guests are not members.
    pub async fn members(&self) -> Result<Vec<Address>> {
        self.client().all_pages(self.address, |offset, limit| IUserGroup::membersCall { offset, limit }).await
    }

    /// Nominates the next owner; none withdraws the nomination.
    pub async fn transfer_ownership(&self, nominee: Option<Address>) -> Result<Receipt> {
        self.send(IUserGroup::transferOwnershipCall { newOwner: nominee.unwrap_or_default() }).await
    }

    /// Takes the group over, as its nominee.
    pub async fn accept_ownership(&self) -> Result<Receipt> {
        self.send(IUserGroup::acceptOwnershipCall {}).await
    }

    /// Adds those who are not members yet. For more than a few hundred, see [`sheet`](crate::sheet).
    pub async fn add_members(&self, accounts: &[Address]) -> Result<Receipt> {
        self.send(IUserGroup::addMembersCall { accounts: accounts.to_vec() }).await
    }

    /// Removes members, which ends their grants and their guests' rights for good.
    pub async fn remove_members(&self, accounts: &[Address]) -> Result<Receipt> {
        self.send(IUserGroup::removeMembersCall { accounts: accounts.to_vec() }).await
    }

    /// Ends the client's own membership.
    pub async fn leave(&self) -> Result<Receipt> {
        self.send(IUserGroup::leaveCall {}).await
    }

    /// Replaces each member's grant on the path. No rights clears it.
    pub async fn grant(
        &self,
        members: &[Address],
        path: &Resource,
        rights: u32,
        expires_at: u64,
    ) -> Result<Receipt> {
        let accounts = members.to_vec();
        self.send(IUserGroup::setRightsCall {
            accounts,
            resource: path.to_string(),
            rights,
            expiresAt: expires_at,
        })
        .await
    }

    /// Replaces an anonymous group's shared grant on the path. No rights clears it.
    pub async fn grant_shared(&self, path: &Resource, rights: u32, expires_at: u64) -> Result<Receipt> {
        self.send(IUserGroup::setSharedRightsCall {
            resource: path.to_string(),
            rights,
            expiresAt: expires_at,
        })
        .await
    }

    /// The rights and expiry of the grant on that very path, even an expired one; without a member, the shared grant.
    pub async fn grant_of(&self, member: Option<Address>, path: &Resource) -> Result<(u32, u64)> {
        let account = member.unwrap_or_default();
        let grant = self.call(IUserGroup::grantOfCall { account, resource: path.to_string() }).await?;
        Ok((grant.rights, grant.expiresAt))
    }

    /// Lends some of the client's own rights to a guest.
    pub async fn delegate(
        &self,
        guest: Address,
        path: &Resource,
        rights: u32,
        expires_at: u64,
    ) -> Result<Receipt> {
        let resource = path.to_string();
        self.send(IUserGroup::delegateCall { temporary: guest, resource, rights, expiresAt: expires_at })
            .await
    }

    /// Makes a fresh temporary account and delegates to it. The invitation holds the only copy of its key.
    pub async fn invite(
        &self,
        path: &Resource,
        rights: u32,
        expires_at: u64,
    ) -> Result<(Invitation, Receipt)> {
        let key = PrivateKeySigner::random();
        let receipt = self.delegate(key.address(), path, rights, expires_at).await?;
        Ok((Invitation::new(self.client().chain_id(), self.address, key), receipt))
    }

    /// Ends a guest's delegation, if it is live.
    pub async fn revoke_guest(&self, guest: Address) -> Result<Receipt> {
        self.send(IUserGroup::revokeDelegationCall { temporary: guest }).await
    }

    async fn call<C: SolCall>(&self, call: C) -> Result<C::Return> {
        self.client().call(self.address, &call).await
    }

    pub(crate) async fn call_at<C: SolCall>(&self, block: u64, call: C) -> Result<C::Return> {
        self.client().call_at(block, self.address, &call).await
    }

    async fn send<C: SolCall>(&self, call: C) -> Result<Receipt> {
        self.client().send(self.address, &call).await
    }
}

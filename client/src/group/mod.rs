//! One group, and what it says about itself. Each thing that can be done with it has a module of its own.

mod apply;
mod check;
mod grants;
mod members;
mod teams;
mod timely;
mod work;

use alloy::{eips::BlockNumberOrTag, primitives::Address, sol_types::SolCall};
use roster_contracts::{GroupType, interface::IUserGroup};
use serde::{Serialize, Serializer};

pub(crate) use self::apply::calldata_of;
pub use self::{
    check::Delegation,
    teams::Team,
    work::{Verdict, Work, hash_file},
};
use crate::{Client, Error, Result, Store};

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

/// The newest mark on a group's trail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct LastChange {
    /// The block of the group's last event.
    pub block: u64,
    /// How many events it has logged.
    pub event_count: u64,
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
        self.info_at(self.client().latest().await?).await
    }

    pub(crate) async fn info_at(&self, block: BlockNumberOrTag) -> Result<GroupInfo> {
        let (name, group_type, owner, pending_owner, member_count) = tokio::try_join!(
            self.call_at(block, IUserGroup::nameCall {}),
            self.call_at(block, IUserGroup::groupTypeCall {}),
            self.call_at(block, IUserGroup::ownerCall {}),
            self.call_at(block, IUserGroup::pendingOwnerCall {}),
            self.call_at(block, IUserGroup::memberCountCall {}),
        )?;
        let pending_owner = Some(pending_owner).filter(|nominee| !nominee.is_zero());
        let (group_type, member_count) = (type_numbered(group_type)?, member_count.saturating_to());
        Ok(GroupInfo { address: self.address, name, group_type, owner, pending_owner, member_count })
    }

    /// Its type.
    pub async fn group_type(&self) -> Result<GroupType> {
        type_numbered(self.call(IUserGroup::groupTypeCall {}).await?)
    }

    /// The version of its contract, which never changes.
    pub async fn version(&self) -> Result<u32> {
        self.store.version_of(self.store.deployment().group_implementation).await
    }

    /// Fails with [`Error::NeedsVersion2`] on a version 1 group. `what` names what that lacks, such as "teams".
    pub async fn require_version_2(&self, what: &str) -> Result<()> {
        if self.version().await? >= 2 {
            return Ok(());
        }
        Err(Error::NeedsVersion2 { group: self.address, what: what.to_owned() })
    }

    /// The newest mark on its trail.
    pub async fn last_change(&self) -> Result<LastChange> {
        self.last_change_in(self.client().latest().await?).await
    }

    /// The newest mark on its trail by the end of a block.
    pub async fn last_change_at(&self, block: u64) -> Result<LastChange> {
        self.last_change_in(block.into()).await
    }

    /// [`last_change`](Self::last_change) in one request, which a node that is behind may answer.
    pub async fn poll_last_change(&self) -> Result<LastChange> {
        self.last_change_in(BlockNumberOrTag::Latest).await
    }

    async fn last_change_in(&self, block: BlockNumberOrTag) -> Result<LastChange> {
        self.require_version_2("the trail of events").await?;
        let (block, event_count) = self.call_at(block, IUserGroup::lastChangeCall {}).await?.into();
        Ok(LastChange { block, event_count })
    }

    async fn call<C: SolCall>(&self, call: C) -> Result<C::Return> {
        self.client().call(self.address, &call).await
    }

    pub(crate) async fn call_at<C: SolCall>(
        &self,
        block: impl Into<BlockNumberOrTag>,
        call: C,
    ) -> Result<C::Return> {
        self.client().call_at(block, self.address, &call).await
    }
}

fn type_numbered(number: u8) -> Result<GroupType> {
    GroupType::from_u8(number)
        .ok_or_else(|| Error::bad_answer("eth_call", format!("there is no group type {number}")))
}

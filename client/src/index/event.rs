//! A group's events, as the reports give them.

use std::ops::Not;

use alloy::primitives::{Address, B256};
use serde::Serialize;

/// Something that happened in a group.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Event {
    /// Its place in this index: later events have larger ids.
    pub id: u64,
    /// Its block's time.
    pub time: u64,
    /// Its block.
    pub block: u64,
    /// Its transaction.
    pub transaction: B256,
    /// What happened.
    #[serde(flatten)]
    pub change: Change,
    /// Who made the change. A version 1 group does not say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub by: Option<Address>,
    /// The actor of this work or move was a signed-in key, so it is the member's own and not a guest's.
    #[serde(skip_serializing_if = "Not::not")]
    pub signed_in: bool,
    /// What the event's team was called at the time. Team 0 has no name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub team_name: Option<String>,
}

/// What an event says. Paths are spelled as the chain has them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment describes its fields")]
pub enum Change {
    /// `actor` did `operation` on `path`, to the credit of `member`: itself or its sponsor. `session` is none for
    /// direct work, and `changed` marks a write that left other content than it found.
    Work {
        actor: Address,
        member: Address,
        path: String,
        operation: u32,
        hash: B256,
        session: Option<B256>,
        changed: bool,
    },
    /// `account` became a member.
    MemberAdded { account: Address },
    /// `account` left or was removed.
    MemberRemoved { account: Address },
    /// The grant of `account` on `path` was replaced. Account zero is the shared ACL.
    RightsSet { account: Address, path: String, rights: u32, expires_at: u64 },
    /// `sponsor` lent rights to the guest `account`.
    Delegated { account: Address, sponsor: Address, path: String, rights: u32, expires_at: u64 },
    /// The delegation to the guest or signed-in key `account` was revoked.
    DelegationRevoked { account: Address },
    /// `account` was nominated as the next owner; zero withdraws the nomination.
    OwnerNominated { account: Address, previous_owner: Address },
    /// `account` became the owner; `previous_owner` is zero when the group is created.
    OwnerChanged { account: Address, previous_owner: Address },
    /// `actor` moved the file `from` there to `path`. On chain that is three records in a row of one transaction: a
    /// read of the content at the old path, its write at the new one, and the deletion of the old.
    Moved { actor: Address, member: Address, from: String, path: String, hash: B256, session: Option<B256> },
    /// `account` became an admin, or ceased to be one.
    AdminSet { account: Address, admin: bool },
    /// `team` was created or updated. The members of team `leads` lead it; 0 is nobody.
    TeamSet { team: u8, name: String, leads: u8 },
    /// `account` was put in `team`.
    TeamMemberAdded { team: u8, account: Address },
    /// `account` was taken off `team`.
    TeamMemberRemoved { team: u8, account: Address },
    /// The grant of `team` on `path` was replaced. Team 0 is every member.
    TeamRightsSet { team: u8, path: String, rights: u32, expires_at: u64 },
    /// A sign-in may now last `limit` seconds.
    SignInLimitSet { limit: u32 },
    /// `member` signed `key` in.
    SignedIn { key: Address, member: Address, path: String, rights: u32, expires_at: u64 },
    /// The contract `target`, which the group guarded, was handed to `new_authority`.
    AuthorityUpdated { target: Address, new_authority: Address },
}

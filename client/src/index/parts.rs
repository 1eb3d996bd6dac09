//! The parts of a group, as its state lists them.

use alloy::primitives::Address;
use serde::Serialize;

/// Rights on a path and all below it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Grant {
    /// The path, as the chain spells it.
    pub path: String,
    /// The rights.
    pub rights: u32,
    /// When it ends; 0 for never.
    pub expires_at: u64,
    /// When it was made.
    pub granted_at: u64,
}

/// A temporary account, and what was lent to it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Guest {
    /// The temporary account.
    pub account: Address,
    /// The member who answers for it.
    pub sponsor: Address,
    /// What was lent. The guest holds only as much of it as the sponsor still does.
    #[serde(flatten)]
    pub lent: Grant,
}

/// A key that works for a member for a while.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SignIn {
    /// The key's address.
    pub key: Address,
    /// Whose it is.
    pub member: Address,
    /// What it may do, as far as the member still may.
    #[serde(flatten)]
    pub lent: Grant,
}

/// A live delegation of either kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Lent {
    /// The member who answers for it.
    pub sponsor: Address,
    /// Whether it is a sign-in, and not a guest's.
    pub signed_in: bool,
    /// What was lent.
    #[serde(flatten)]
    pub lent: Grant,
}

/// A team, with what is live.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Team {
    /// Its number, from 1.
    pub number: u8,
    /// Its name, which need not be unique.
    pub name: String,
    /// The team whose members may add to it and remove from it; 0 for none.
    pub leads: u8,
    /// Its members, by address.
    pub members: Vec<Address>,
    /// Its grants.
    pub grants: Vec<Grant>,
}

/// A member, with what is live.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Member {
    /// The member.
    pub account: Address,
    /// When this membership began.
    pub since: u64,
    /// The member's own grants.
    pub grants: Vec<Grant>,
    /// The member's guests.
    pub guests: Vec<Guest>,
    /// Whether the owner has made them an admin.
    pub admin: bool,
    /// The numbers of their teams.
    pub teams: Vec<u8>,
    /// Their signed-in keys.
    pub sign_ins: Vec<SignIn>,
}

/// How and when something ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct End {
    /// How.
    pub cause: Cause,
    /// When.
    pub ended_at: u64,
}

/// What ends a grant, a delegation or an ownership.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Cause {
    /// Its time ran out.
    Expired,
    /// It was cleared or revoked.
    Revoked,
    /// Another took its place.
    Replaced,
    /// The membership of its holder, or of the guest's sponsor, ended.
    MembershipEnded,
    /// The guest became a member.
    BecameMember,
    /// The member was taken off the team that has it.
    LeftTeam,
}

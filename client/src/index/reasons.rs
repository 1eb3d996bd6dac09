//! The words in which rights are explained.

use std::ops::Not;

use alloy::primitives::Address;
use serde::Serialize;

use super::{End, Grant};
use crate::rights;

/// A source of rights.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
#[non_exhaustive]
pub enum Reason {
    /// Owning the group.
    Owner,
    /// Being a member of a public group.
    Public,
    /// A member's own grant.
    Grant(Grant),
    /// An anonymous group's grant to all members.
    Shared(Grant),
    /// What a sponsor lent. The reasons after it are the sponsor's.
    Delegation(Grant),
    /// A grant to a team that the member is in.
    Team {
        /// Its number; 0 is every member.
        team: u8,
        /// Its name now; `everyone` for team 0.
        name: String,
        /// The grant.
        #[serde(flatten)]
        grant: Grant,
    },
    /// What a member signed a key in for. The reasons after it are the member's.
    SignIn(Grant),
}

/// What an account is to the group.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment describes its fields")]
pub enum Standing {
    /// A member, or the owner, `since` that time.
    Member { since: u64 },
    /// A guest to whom `sponsor` has `lent` rights, on the path in question or elsewhere.
    Guest { sponsor: Address, lent: Grant },
    /// A member who left or was removed at `ended_at`.
    FormerMember { ended_at: u64 },
    /// A guest whose delegation came to this `end`.
    FormerGuest { sponsor: Address, lent: Grant, end: End },
    /// It has never been anything.
    Stranger,
    /// A key that `member` signed in, for what is `lent`.
    SignedIn { member: Address, lent: Grant },
    /// A key whose sign-in came to this `end`.
    FormerSignIn { member: Address, lent: Grant, end: End },
}

/// An account's rights on a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Access {
    /// The account.
    pub account: Address,
    /// All that it holds there.
    pub rights: u32,
    /// Its sponsor if it is a guest, and its member if it is a signed-in key.
    pub sponsor: Option<Address>,
    /// Whether it is a signed-in key.
    #[serde(skip_serializing_if = "Not::not")]
    pub signed_in: bool,
    /// Where the rights come from.
    pub reasons: Vec<Reason>,
}

/// A source of rights that is no more.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Lapse {
    /// What it was.
    #[serde(flatten)]
    pub reason: Reason,
    /// How and when it ended.
    #[serde(flatten)]
    pub end: End,
}

/// An account's rights on a path, and the story of those that it lacks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// What it holds, and why.
    #[serde(flatten)]
    pub access: Access,
    /// What it is to the group.
    pub standing: Standing,
    /// What once gave it, or a guest's sponsor, rights there that are now lacking; the latest first.
    pub lapses: Vec<Lapse>,
}

impl Reason {
    /// The rights that it gives.
    pub fn rights(&self) -> u32 {
        match self {
            Self::Owner | Self::Public => rights::ALL,
            Self::Grant(grant)
            | Self::Shared(grant)
            | Self::Delegation(grant)
            | Self::Team { grant, .. }
            | Self::SignIn(grant) => grant.rights,
        }
    }
}

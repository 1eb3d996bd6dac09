//! Changes to a group as plain values: to send alone or together, to put in a signed batch, or to leave unsent.

mod calldata;
mod describe;
mod split;

use alloy::primitives::Address;

pub(crate) use self::split::{MAX_CALLDATA_BYTES, TRANSACTION_GAS, split_each};
pub use self::split::{split, split_within};
use crate::{Resource, Work};

/// One call of a group's changing methods. It displays as a sentence that is safe to print.
///
/// No rights clear a grant, and an `expires_at` of [`NEVER`](crate::NEVER) makes it last.
///
/// ```no_run
/// # use roster_client::{Change, Group, NEVER, rights::READ};
/// # async fn example(group: Group, alice: alloy::primitives::Address) -> roster_client::Result<()> {
/// let changes = [
///     Change::AddMembers(vec![alice]),
///     Change::Grant { members: vec![alice], path: "/docs".parse()?, rights: READ, expires_at: NEVER },
/// ];
/// group.apply(&changes).await?; // both or neither
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the arguments of the contract's methods")]
pub enum Change {
    /// Adds those who are not members yet.
    AddMembers(Vec<Address>),
    /// Ends memberships, with their grants, teams and guests.
    RemoveMembers(Vec<Address>),
    /// Ends the actor's own membership.
    Leave,
    /// Nominates the next owner; none withdraws the nomination.
    TransferOwnership(Option<Address>),
    /// Takes the group over, as its nominee.
    AcceptOwnership,
    /// Replaces each member's grant on the path.
    Grant { members: Vec<Address>, path: Resource, rights: u32, expires_at: u64 },
    /// Replaces an anonymous group's shared grant on the path.
    GrantShared { path: Resource, rights: u32, expires_at: u64 },
    /// Replaces a team's grant on the path. Team 0 is every member.
    GrantTeam { team: u8, path: Resource, rights: u32, expires_at: u64 },
    /// Lends some of the actor's rights to a guest.
    Delegate { guest: Address, path: Resource, rights: u32, expires_at: u64 },
    /// Lets a key work as the actor for a while.
    SignIn { key: Address, path: Resource, rights: u32, expires_at: u64 },
    /// Ends a guest's delegation or a sign-in.
    Revoke(Address),
    /// Makes a member an admin, or ends that.
    SetAdmin { account: Address, admin: bool },
    /// Creates the team with the next number.
    CreateTeam { team: u8, name: String },
    /// Sets a team's name, and the team that leads it: 0 for none.
    UpdateTeam { team: u8, name: String, leads: u8 },
    /// Puts members in a team.
    AddToTeam { team: u8, accounts: Vec<Address> },
    /// Takes members out of a team.
    RemoveFromTeam { team: u8, accounts: Vec<Address> },
    /// Sets how many seconds a sign-in may last; 0 allows none.
    SetSignInLimit(u32),
    /// Hands a contract that the group guards to another authority.
    UpdateAuthority { target: Address, new_authority: Address },
    /// Records the actor's work.
    Record(Work),
}

impl Change {
    /// Whether a version 1 group lacks the method.
    pub fn needs_version_2(&self) -> bool {
        self.novelty().is_some()
    }

    /// What a version 1 group lacks for this.
    pub(crate) fn novelty(&self) -> Option<&'static str> {
        match self {
            Self::GrantTeam { .. }
            | Self::CreateTeam { .. }
            | Self::UpdateTeam { .. }
            | Self::AddToTeam { .. }
            | Self::RemoveFromTeam { .. } => Some("teams"),
            Self::SetAdmin { .. } => Some("admins"),
            Self::SignIn { .. } | Self::SetSignInLimit(_) => Some("sign-ins"),
            Self::UpdateAuthority { .. } => Some("guarding other contracts"),
            _ => None,
        }
    }

    /// Whether it changes who may do what in the group, beyond the actor's own work, guests and sign-ins.
    pub fn is_administration(&self) -> bool {
        !matches!(
            self,
            Self::Record(_) | Self::Delegate { .. } | Self::SignIn { .. } | Self::Revoke(_) | Self::Leave
        )
    }
}

//! Who administers: the owner, and the members whom the owner has made admins.

use alloy_primitives::Address;
use roster_contracts::abi::{Result, ensure};
use roster_contracts::interface::IRosterErrors::{NotOwner, OwnerIsAdmin};
use roster_contracts::interface::IUserGroup::AdminSet;

use crate::act::Act;
use crate::members::require_member;
use crate::state::{self, Group, role};

pub(crate) fn set_admin(act: &mut Act, account: Address, admin: bool) -> Result {
    let owner = act.as_owner()?.owner;
    ensure::<OwnerIsAdmin>(account != owner, owner)?;
    require_member(account)?;

    set_role(account, if admin { role::ADMIN } else { role::MEMBER });
    act.log::<AdminSet>(account, admin);
    Ok(())
}

pub(crate) fn is_admin(account: Address) -> Result<bool> {
    Ok(administers(account))
}

pub(crate) fn administers(account: Address) -> bool {
    state::member(account).is_some_and(|member| member.role() >= role::ADMIN)
}

pub(crate) fn set_role(account: Address, role: u8) {
    let mut member = state::member_slot(account).get();
    member.kind = state::kind(role, member.group_type());
    state::member_slot(account).set(member);
}

/// Each gives the group's word, to those who may change it.
impl Act {
    pub(crate) fn as_owner(&self) -> Result<Group> {
        self.as_owner_or(|| false)
    }

    pub(crate) fn as_admin(&self) -> Result<Group> {
        self.as_owner_or(|| administers(self.actor))
    }

    /// The owner is tried first, and so pays for no other read.
    pub(crate) fn as_owner_or(&self, is_allowed: impl FnOnce() -> bool) -> Result<Group> {
        let group = state::group_slot().get();
        ensure::<NotOwner>(self.actor == group.owner || is_allowed(), (self.actor, group.owner))?;
        Ok(group)
    }
}

//! Ownership moves in two steps, so that it cannot be sent to an address that nobody holds.

use alloy_primitives::Address;
use roster_contracts::abi::{Result, ensure};
use roster_contracts::interface::IGroupStore::syncOwnerCall;
use roster_contracts::interface::IRosterErrors::{NotOwner, NotPendingOwner};
use roster_contracts::interface::IUserGroup::{OwnershipTransferStarted, OwnershipTransferred};
use roster_contracts::runtime::host;

use crate::state::{self, Group, Member, role};

pub(crate) fn owner() -> Result<Address> {
    Ok(state::group_slot().get().owner)
}

pub(crate) fn pending_owner() -> Result<Address> {
    Ok(state::pending_owner_slot().get())
}

pub(crate) fn transfer_ownership(nominee: Address) -> Result {
    let owner = group_of_owner()?.owner;
    state::pending_owner_slot().set(nominee);
    host::emit::<OwnershipTransferStarted>((owner, nominee), ());
    Ok(())
}

pub(crate) fn accept_ownership() -> Result {
    let (caller, nominee) = (host::sender(), state::pending_owner_slot().get());
    ensure::<NotPendingOwner>(caller == nominee && !nominee.is_zero(), (caller, nominee))?;

    let group = state::group_slot().get();
    state::pending_owner_slot().clear();
    set_role(group.owner, role::MEMBER);
    install_owner(group, nominee);
    host::call::<syncOwnerCall>(state::store_slot().get(), nominee)?;
    Ok(())
}

/// Makes the account the owner and a member, and stores the group's word.
pub(crate) fn install_owner(mut group: Group, owner: Address) {
    host::emit::<OwnershipTransferred>((group.owner, owner), ());
    group.owner = owner;
    match state::member(owner) {
        Some(_) => set_role(owner, role::OWNER),
        None => group.admit(owner, role::OWNER),
    }
    state::group_slot().set(group);
}

/// The group's word, for its owner alone.
pub(crate) fn group_of_owner() -> Result<Group> {
    let (caller, group) = (host::sender(), state::group_slot().get());
    ensure::<NotOwner>(caller == group.owner, (caller, group.owner))?;
    Ok(group)
}

fn set_role(member: Address, role: u8) {
    let slot = state::member_slot(member);
    slot.set(Member { role, ..slot.get() });
}

//! Ownership moves in two steps, so that it cannot be sent to an address that nobody holds.

use alloy_primitives::Address;
use roster_contracts::abi::{Result, ensure};
use roster_contracts::interface::IGroupStore::syncOwnerCall;
use roster_contracts::interface::IRosterErrors::NotPendingOwner;
use roster_contracts::interface::IUserGroup::{OwnershipTransferStarted, OwnershipTransferred};
use roster_contracts::runtime::host;

use crate::act::Act;
use crate::admins::set_role;
use crate::state::{self, Group, role};

pub(crate) fn owner() -> Result<Address> {
    Ok(state::group_slot().get().owner)
}

pub(crate) fn pending_owner() -> Result<Address> {
    Ok(state::pending_owner_slot().get())
}

pub(crate) fn transfer_ownership(act: &mut Act, nominee: Address) -> Result {
    let owner = act.as_owner()?.owner;
    state::pending_owner_slot().set(nominee);
    act.log::<OwnershipTransferStarted>((owner, nominee), ());
    Ok(())
}

pub(crate) fn accept_ownership(act: &mut Act) -> Result {
    let (caller, nominee) = (act.actor, state::pending_owner_slot().get());
    ensure::<NotPendingOwner>(caller == nominee && !nominee.is_zero(), (caller, nominee))?;

    let group = state::group_slot().get();
    state::pending_owner_slot().clear();
    set_role(group.owner, role::MEMBER);
    install_owner(act, group, nominee);
    host::call::<syncOwnerCall>(state::store_slot().get(), nominee)?;
    Ok(())
}

/// Makes the account the owner and a member, and stores the group's word.
pub(crate) fn install_owner(act: &mut Act, mut group: Group, owner: Address) {
    act.log::<OwnershipTransferred>((group.owner, owner), ());
    group.owner = owner;
    match state::member(owner) {
        Some(_) => set_role(owner, role::OWNER),
        None => group.admit(act, owner, role::OWNER),
    }
    state::group_slot().set(group);
}

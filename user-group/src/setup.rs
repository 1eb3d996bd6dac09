//! What is fixed when a group is made.

use alloy_primitives::{Address, B256};
use roster_contracts::GroupType;
use roster_contracts::abi::{EncodedString, Result, Str, ensure};
use roster_contracts::interface::IRosterErrors::{AlreadyInitialized, InvalidGroupType, ZeroAddress};
use roster_contracts::runtime::host;

use crate::act::Act;
use crate::names;
use crate::ownership::install_owner;
use crate::state::{self, Group, Trail};

pub(crate) fn initialize(owner: Address, group_type: u8, session_auth: Address, name: Str) -> Result {
    ensure::<AlreadyInitialized>(state::group_slot().get().owner.is_zero(), ())?;
    ensure::<ZeroAddress>(!owner.is_zero(), ())?;
    ensure::<InvalidGroupType>(GroupType::from_u8(group_type).is_some(), group_type)?;

    names::set(names::GROUP, name)?;
    state::store_slot().set(host::sender());
    state::trail_slot().set(Trail { session_auth, ..Trail::default() });
    Act::by(owner, B256::default(), |act| {
        install_owner(act, Group { group_type, ..Group::default() }, owner);
        Ok(())
    })
}

pub(crate) fn name() -> Result<EncodedString> {
    Ok(names::get(names::GROUP))
}

pub(crate) fn group_type() -> Result<u8> {
    Ok(state::group_slot().get().group_type)
}

pub(crate) fn store() -> Result<Address> {
    Ok(state::store_slot().get())
}

pub(crate) fn session_auth() -> Result<Address> {
    Ok(state::trail_slot().get().session_auth)
}

//! What is fixed when a group is made.

use alloy_primitives::{Address, B256};
use roster_contracts::abi::{Count, EncodedString, Result, Str, ensure};
use roster_contracts::interface::IRosterErrors::{
    AlreadyInitialized, InvalidGroupType, InvalidName, ZeroAddress,
};
use roster_contracts::runtime::host;
use roster_contracts::{GroupType, text};

use crate::ownership::install_owner;
use crate::state::{self, Group};

pub(crate) fn initialize(owner: Address, group_type: u8, session_auth: Address, Str(name): Str) -> Result {
    ensure::<AlreadyInitialized>(state::group_slot().get().owner.is_zero(), ())?;
    ensure::<ZeroAddress>(!owner.is_zero(), ())?;
    ensure::<InvalidGroupType>(GroupType::from_u8(group_type).is_some(), group_type)?;
    ensure::<InvalidName>(text::is_name(name), Count::of(name))?;

    state::store_slot().set(host::sender());
    state::session_auth_slot().set(session_auth);
    for (half, bytes) in (0..).zip(name.chunks(32)) {
        state::name_slot(half).set(B256::right_padding_from(bytes));
    }
    install_owner(Group { group_type, ..Group::default() }, owner);
    Ok(())
}

pub(crate) fn name() -> Result<EncodedString> {
    let words = [state::name_slot(0).get().0, state::name_slot(1).get().0];
    let padded = words.as_flattened();
    let length = padded.iter().position(|&byte| byte == 0).unwrap_or(padded.len());
    Ok(Str(&padded[..length]).into())
}

pub(crate) fn group_type() -> Result<u8> {
    Ok(state::group_slot().get().group_type)
}

pub(crate) fn store() -> Result<Address> {
    Ok(state::store_slot().get())
}

pub(crate) fn session_auth() -> Result<Address> {
    Ok(state::session_auth_slot().get())
}

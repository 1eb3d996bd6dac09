//! GroupStore: creates groups, lists them and follows their owners.
//!
//! Each method is documented at `roster_contracts::interface::IGroupStore`.

mod clone;

use alloy_primitives::Address;
use roster_contracts::abi::{AddressPage, Count, Result, Str, ensure, refuse};
use roster_contracts::interface::{IGroupStore::*, IRosterErrors::*, IUserGroup};
use roster_contracts::runtime::storage::Slot;
use roster_contracts::runtime::{self, host};
use roster_contracts::{packed, program};

use crate::clone::Clones;

program! {
    ownerOfCall => owner_of,
    createGroupCall => create_group,
    syncOwnerCall => sync_owner,
    groupCountCall => group_count,
    groupsCall => groups,
    groupImplementationCall => group_implementation,
    sessionAuthCall => session_auth,
    versionCall => runtime::version,
    initializeCall => initialize,
}

fn initialize(implementation: Address, session_auth: Address) -> Result {
    ensure::<AlreadyInitialized>(factory_slot().get().implementation.is_zero(), ())?;
    ensure::<ZeroAddress>(!implementation.is_zero() && !session_auth.is_zero(), ())?;

    factory_slot().set(Factory { implementation, group_count: 0 });
    session_auth_slot().set(session_auth);
    Ok(())
}

/// The group checks the name and the type, and its refusal undoes all of this.
fn create_group(name: Str, group_type: u8) -> Result<Address> {
    let Factory { implementation, group_count } = factory_slot().get();
    ensure::<NotInitialized>(!implementation.is_zero(), ())?;
    ensure::<NoCode>(host::has_code(implementation), implementation)?;

    let owner = host::sender();
    let group = Clones::of(implementation).deploy(group_count);
    let group = group.ok_or_else(|| refuse::<CallFailed>(implementation))?;
    factory_slot().set(Factory { implementation, group_count: group_count.strict_add(1) });
    owner_slot(group).set(owner);
    // Before the group's own logs, so that an indexer knows the group when they come.
    host::emit::<GroupCreated>((group, owner), (group_type, name));
    host::call::<IUserGroup::initializeCall>(group, (owner, group_type, session_auth_slot().get(), name))?;
    Ok(group)
}

fn sync_owner(new_owner: Address) -> Result {
    let group = host::sender();
    let previous_owner = owner_slot(group).get();
    ensure::<UnknownGroup>(!previous_owner.is_zero(), group)?;
    ensure::<ZeroAddress>(!new_owner.is_zero(), ())?;

    owner_slot(group).set(new_owner);
    host::emit::<GroupOwnerChanged>((group, previous_owner, new_owner), ());
    Ok(())
}

fn owner_of(group: Address) -> Result<Address> {
    Ok(owner_slot(group).get())
}

fn group_count() -> Result<Count> {
    Ok(Count(factory_slot().get().group_count.into()))
}

fn groups(offset: Count, limit: Count) -> Result<AddressPage> {
    let Factory { implementation, group_count } = factory_slot().get();
    Ok(AddressPage::page(group_count, offset, limit, Clones::of(implementation).addresses()))
}

fn group_implementation() -> Result<Address> {
    Ok(factory_slot().get().implementation)
}

fn session_auth() -> Result<Address> {
    Ok(session_auth_slot().get())
}

packed! {
    struct Factory {
        /// Zero until the store is initialised.
        implementation: Address,
        group_count: u32,
    }
}

enum Table {
    Factory,
    SessionAuth,
    Owners,
}

fn factory_slot() -> Slot<Factory> {
    Slot::only(Table::Factory as u8)
}

fn session_auth_slot() -> Slot<Address> {
    Slot::only(Table::SessionAuth as u8)
}

fn owner_slot(group: Address) -> Slot<Address> {
    Slot::row(Table::Owners as u8, group)
}

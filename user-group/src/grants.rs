//! The owner's changes to the ACLs.

use alloy_primitives::Address;
use roster_contracts::GroupType;
use roster_contracts::abi::{Addresses, Result, Str, ensure};
use roster_contracts::interface::{IRosterErrors::WrongGroupType, IUserGroup::RightsSet};
use roster_contracts::runtime::{Path, host};

use crate::members::require_member;
use crate::ownership::group_of_owner;
use crate::state::{self, Grant, SHARED};

pub(crate) fn set_rights(accounts: Addresses, resource: Str, rights: u32, expires_at: u64) -> Result {
    let group_type = group_of_owner()?.group_type;
    let has_own_acls =
        group_type == GroupType::OwnerDefined as u8 || group_type == GroupType::UserDefined as u8;
    ensure::<WrongGroupType>(has_own_acls, group_type)?;
    let path = Path::parse(resource)?;
    let grant = Grant::until(rights, expires_at)?;

    for account in accounts.iter() {
        let mut member = require_member(account)?;
        member.acl.set(member.membership, path, grant);
        state::member_slot(account).set(member);
        host::emit::<RightsSet>(account, (resource, rights, expires_at));
    }
    Ok(())
}

pub(crate) fn set_shared_rights(resource: Str, rights: u32, expires_at: u64) -> Result {
    let group_type = group_of_owner()?.group_type;
    ensure::<WrongGroupType>(group_type == GroupType::Anonymous as u8, group_type)?;
    let path = Path::parse(resource)?;
    let grant = Grant::until(rights, expires_at)?;

    let mut acl = state::shared_acl_slot().get();
    acl.set(SHARED, path, grant);
    state::shared_acl_slot().set(acl);
    host::emit::<RightsSet>(Address::default(), (resource, rights, expires_at));
    Ok(())
}

pub(crate) fn grant_of(account: Address, resource: Str) -> Result<(u32, u64)> {
    let path = Path::parse(resource)?;
    let grant = match state::member(account) {
        Some(member) => member.acl.grant_on(member.membership, path),
        None if account.is_zero() => state::shared_acl_slot().get().grant_on(SHARED, path),
        None => Grant::default(),
    };
    Ok((grant.rights, grant.expires_at))
}

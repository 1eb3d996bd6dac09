//! Changes to the ACLs: a member's own, the shared one and the teams'.

use alloy_primitives::Address;
use roster_contracts::GroupType;
use roster_contracts::abi::{Addresses, Result, Str, ensure};
use roster_contracts::interface::{
    IRosterErrors::WrongGroupType,
    IUserGroup::{RightsSet, TeamRightsSet},
};
use roster_contracts::runtime::Path;

use crate::act::Act;
use crate::members::require_member;
use crate::state::{self, Grant, Group, SHARED};
use crate::{team_acl, teams};

pub(crate) fn set_rights(
    act: &mut Act,
    accounts: Addresses,
    resource: Str,
    rights: u32,
    expires_at: u64,
) -> Result {
    act.as_admin()?.require_own_acls()?;
    let path = Path::parse(resource)?;
    let grant = Grant::until(rights, expires_at)?;

    for account in accounts.iter() {
        let mut member = require_member(account)?;
        member.acl.set(member.membership, path, grant);
        state::member_slot(account).set(member);
        act.log::<RightsSet>(account, (resource, rights, expires_at));
    }
    Ok(())
}

pub(crate) fn set_shared_rights(act: &mut Act, resource: Str, rights: u32, expires_at: u64) -> Result {
    let group_type = act.as_admin()?.group_type;
    ensure::<WrongGroupType>(group_type == GroupType::Anonymous as u8, group_type)?;
    let path = Path::parse(resource)?;
    let grant = Grant::until(rights, expires_at)?;

    let mut acl = state::shared_acl_slot().get();
    acl.set(SHARED, path, grant);
    state::shared_acl_slot().set(acl);
    act.log::<RightsSet>(Address::default(), (resource, rights, expires_at));
    Ok(())
}

pub(crate) fn set_team_rights(
    act: &mut Act,
    team: u8,
    resource: Str,
    rights: u32,
    expires_at: u64,
) -> Result {
    act.as_admin()?.require_own_acls()?;
    teams::require_known(team)?;
    let path = Path::parse(resource)?;
    let grant = Grant::until(rights, expires_at)?;

    team_acl::set(team, path, grant);
    act.log::<TeamRightsSet>(team, (resource, rights, expires_at));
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

pub(crate) fn team_grant_of(team: u8, resource: Str) -> Result<(u32, u64)> {
    teams::require_known(team)?;
    let grant = team_acl::grant_on(team, Path::parse(resource)?);
    Ok((grant.rights, grant.expires_at))
}

impl Group {
    /// Only these two types tell their members apart.
    pub(crate) fn require_own_acls(&self) -> Result {
        let has_own_acls = self.group_type == GroupType::OwnerDefined as u8
            || self.group_type == GroupType::UserDefined as u8;
        ensure::<WrongGroupType>(has_own_acls, self.group_type)
    }
}

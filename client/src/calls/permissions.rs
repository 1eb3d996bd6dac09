//! Who may call what.

use std::collections::BTreeSet;

use alloy::primitives::Address;

use super::{
    Scope,
    grants::{call_grants, scope_of},
};
use crate::{GroupType, NEVER, address::Holder, index::GroupState};

/// A holder's right to make some calls.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Permission {
    /// Which calls.
    pub scope: Scope,
    /// Whose it is.
    pub holder: Holder,
    /// The accounts that have it now.
    pub accounts: Vec<Address>,
    /// The member who lent it, if the holder is a guest or a signed-in key.
    pub sponsor: Option<Address>,
    /// When it ends; 0 for never.
    pub expires_at: u64,
}

/// All that gives anyone a call now, by scope. The owner's is among them.
pub fn permissions(state: &GroupState, now: u64) -> Vec<Permission> {
    let members: Vec<_> = state.members(now).into_iter().map(|member| member.account).collect();
    let mut holders = vec![(Holder::Everyone, members.clone())];
    holders.extend(state.teams(now).into_iter().map(|team| (Holder::Team(team.number), team.members)));
    holders.extend(members.iter().map(|&member| (Holder::Account(member), vec![member])));

    let unbounded = |holder, accounts| Permission {
        scope: Scope::Everything,
        holder,
        accounts,
        sponsor: None,
        expires_at: NEVER,
    };
    let mut all = vec![unbounded(Holder::Account(state.owner()), vec![state.owner()])];
    if state.group_type() == GroupType::Public {
        all.push(unbounded(Holder::Everyone, members));
    }
    for (holder, accounts) in holders {
        all.extend(call_grants(state, holder, now).map(|(scope, grant)| Permission {
            scope,
            expires_at: grant.expires_at,
            ..unbounded(holder, accounts.clone())
        }));
    }
    all.extend(lent(state, now, &all));
    all.sort_by_key(|permission| permission.scope);
    all
}

/// Those of the [`permissions`] that the holder has, or some account of it. The owner's counts only if it is named.
pub fn permissions_of(state: &GroupState, now: u64, holder: Holder) -> Vec<Permission> {
    let belongs = |account: Address| match holder {
        Holder::Account(named) => account == named,
        _ if account == state.owner() => false,
        Holder::Team(team) => state.teams_of(account).contains(&team),
        Holder::Everyone => state.is_member(account),
    };
    let mut theirs = permissions(state, now);
    theirs.retain_mut(|permission| {
        permission.accounts.retain(|&account| belongs(account));
        !permission.accounts.is_empty() || permission.holder == holder
    });
    theirs
}

/// What guests and signed-in keys may call: the part of their members' permissions that was lent.
fn lent(state: &GroupState, now: u64, of_members: &[Permission]) -> Vec<Permission> {
    let guests = state.guests(now).into_iter().map(|guest| (guest.account, guest.sponsor, guest.lent));
    let keys = state.sign_ins(now).into_iter().map(|sign_in| (sign_in.key, sign_in.member, sign_in.lent));
    let mut permissions = Vec::new();
    for (account, sponsor, lent) in guests.chain(keys) {
        let Some(lent_scope) = scope_of(&lent) else { continue };
        let held = of_members
            .iter()
            .filter(|held| held.accounts.contains(&sponsor) && held.scope.overlaps(lent_scope));
        let shared: BTreeSet<_> = held
            .map(|held| {
                let end = [held.expires_at, lent.expires_at].into_iter().filter(|&end| end != NEVER).min();
                (if held.scope.covers(lent_scope) { lent_scope } else { held.scope }, end.unwrap_or(NEVER))
            })
            .collect();
        permissions.extend(shared.into_iter().map(|(scope, expires_at)| Permission {
            scope,
            holder: Holder::Account(account),
            accounts: vec![account],
            sponsor: Some(sponsor),
            expires_at,
        }));
    }
    permissions
}

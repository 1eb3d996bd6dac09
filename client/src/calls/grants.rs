//! Grants of the right to call: making them and clearing them.

use roster_contracts::EVERYONE;

use super::{Scope, foresee};
use crate::{
    Change, GroupType, InputError, NEVER, Resource, Result,
    address::Holder,
    index::{Grant, GroupState},
    rights::{self, CALL},
};

/// The changes that let each holder make the calls.
pub fn allow(
    state: &GroupState,
    now: u64,
    holders: &[Holder],
    scopes: &[Scope],
    expires_at: u64,
) -> Result<Vec<Change>> {
    let mut changes = Vec::new();
    for &holder in holders {
        let grants = grants_of(state, holder, now);
        for path in scopes.iter().map(|scope| scope.path()) {
            // A holder has one grant on a path, so the call has to share its expiry with any other right there.
            let others = grants.iter().find(|grant| grant.path == *path && grant.rights != CALL);
            if let Some(other) = others.filter(|other| other.expires_at != expires_at) {
                let held = rights::format(other.rights & !CALL);
                let problem =
                    format!("a grant on {path} also gives {held}, with another expiry: revoke it first");
                return Err(InputError(problem).into());
            }
            let rights = others.map_or(0, |other| other.rights) | CALL;
            changes.push(setting(state.group_type(), holder, path, rights, expires_at));
        }
    }
    Ok(changes)
}

/// The changes that clear each holder's grants within the scopes, and the state that they lead to.
///
/// Wider grants and those of others stay, so ask [`permissions_of`](super::permissions_of) about that state.
pub fn disallow(
    state: &GroupState,
    now: u64,
    holders: &[Holder],
    scopes: &[Scope],
) -> Result<(Vec<Change>, GroupState)> {
    let mut changes = Vec::new();
    for &holder in holders {
        for (granted, grant) in call_grants(state, holder, now) {
            if scopes.iter().any(|scope| scope.covers(granted)) {
                let rest = grant.rights & !CALL;
                let expires_at = if rest == 0 { NEVER } else { grant.expires_at };
                changes.push(setting(
                    state.group_type(),
                    holder,
                    Resource::exact(&grant.path)?,
                    rest,
                    expires_at,
                ));
            }
        }
    }
    let after = foresee(state, &changes, now);
    Ok((changes, after))
}

/// The change that sets one holder's grant on a path, in a group of this type.
pub fn setting(
    group_type: GroupType,
    holder: Holder,
    path: Resource,
    rights: u32,
    expires_at: u64,
) -> Change {
    match holder {
        Holder::Account(member) => Change::Grant { members: vec![member], path, rights, expires_at },
        Holder::Team(team) => Change::GrantTeam { team, path, rights, expires_at },
        Holder::Everyone if group_type == GroupType::Anonymous => {
            Change::GrantShared { path, rights, expires_at }
        }
        Holder::Everyone => Change::GrantTeam { team: EVERYONE, path, rights, expires_at },
    }
}

pub(super) fn scope_of(grant: &Grant) -> Option<Scope> {
    Scope::of(&grant.path).filter(|_| grant.rights & CALL != 0)
}

pub(super) fn call_grants(
    state: &GroupState,
    holder: Holder,
    now: u64,
) -> impl Iterator<Item = (Scope, Grant)> {
    grants_of(state, holder, now).into_iter().filter_map(|grant| Some((scope_of(&grant)?, grant)))
}

fn grants_of(state: &GroupState, holder: Holder, now: u64) -> Vec<Grant> {
    match holder {
        Holder::Account(member) => state.grants(member, now),
        Holder::Team(team) => state.team_grants(team, now),
        Holder::Everyone if state.group_type() == GroupType::Anonymous => state.shared_grants(now),
        Holder::Everyone => state.team_grants(EVERYONE, now),
    }
}

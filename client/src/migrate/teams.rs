//! Roles as teams, and the changes that a group lacks of them.

use std::collections::BTreeSet;

use alloy::primitives::Address;
use roster_contracts::{MAX_TEAMS, text::MAX_NAME_BYTES};
use serde::Serialize;

use super::{
    Manager,
    interface::{ADMIN_ROLE, PUBLIC_ROLE},
};
use crate::{
    Change, InputError, NEVER, Result,
    address::{Holder, TeamName},
    calls::{self, Scope},
    index::GroupState,
    text::is_unprintable,
};

/// The team that stands for a role.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RoleTeam {
    /// The role's id. It is a string in JSON, whose numbers are too short for one.
    #[serde(with = "alloy::serde::displayfromstr")]
    pub role: u64,
    /// The team's number.
    pub number: u8,
    /// The role's label, or `role` and its id.
    pub name: String,
    /// Whether the group has a team of this name already, which is then added to.
    pub exists: bool,
    /// The team of the role's admin role; 0 for none.
    pub leads: u8,
    /// Those who hold the role with no delay.
    pub members: Vec<Address>,
    /// The functions that the role may call.
    pub calls: Vec<Scope>,
}

impl Manager {
    /// A role's label, if that can name its team and no other; otherwise `role 7`.
    pub(super) fn role_name(&self, id: u64) -> String {
        let label = |id| match id {
            ADMIN_ROLE => "ADMIN_ROLE",
            PUBLIC_ROLE => "PUBLIC_ROLE",
            _ => self.roles.get(&id).map_or("", |role| role.label.trim()),
        };
        let (own, lower) = (label(id), label(id).to_lowercase());
        let is_shared = self.roles.keys().any(|&other| other != id && label(other).to_lowercase() == lower);
        let is_fit = own.len() <= MAX_NAME_BYTES
            && own.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && !own.contains(is_unprintable)
            && !["role ", "team:", "everyone"].iter().any(|reserved| lower.starts_with(reserved));
        if id == ADMIN_ROLE || (is_fit && !is_shared) { own.to_owned() } else { format!("role {id}") }
    }

    fn calls_of(&self, role: u64) -> Vec<Scope> {
        let open = self.guarded().filter(|(_, target)| !target.closed);
        open.flat_map(|(contract, target)| {
            let assigned = target.functions.iter().filter(move |&(_, &assigned)| assigned == role);
            assigned.map(move |(&selector, _)| Scope::Function(contract, selector))
        })
        .collect()
    }
}

/// A team for each role that has members or functions.
pub(super) fn teams(manager: &Manager, state: &GroupState) -> Result<Vec<RoleTeam>> {
    let names = state.team_names();
    let (mut teams, mut count) = (Vec::new(), names.len());
    for (&role, known) in &manager.roles {
        let (members, calls): (Vec<_>, _) = (known.members().collect(), manager.calls_of(role));
        if members.is_empty() && calls.is_empty() {
            continue;
        }
        let name = manager.role_name(role);
        let exists = names.contains(&name);
        count += usize::from(!exists);
        if count > usize::from(MAX_TEAMS) {
            return Err(InputError(format!(
                "the roles need more teams than the {MAX_TEAMS} that a group can have"
            ))
            .into());
        }
        let number = if exists { name.parse::<TeamName>()?.find(&names)? } else { count as u8 };
        teams.push(RoleTeam { role, number, name, exists, leads: 0, members, calls });
    }
    for index in 0..teams.len() {
        let role = &manager.roles[&teams[index].role];
        let admins = teams.iter().find(|team| team.role == role.admin && role.grant_delay == 0);
        teams[index].leads = admins.map_or(0, |team| team.number);
    }
    Ok(teams)
}

/// What the group lacks. It takes nothing away, so no part of it gives more than the whole.
pub(super) fn changes(teams: &[RoleTeam], state: &GroupState, now: u64) -> Result<Vec<Change>> {
    let mut changes = Vec::new();
    let everyone: BTreeSet<_> = teams.iter().flat_map(|team| team.members.iter().copied()).collect();
    let newcomers: Vec<_> = everyone.into_iter().filter(|&account| !state.is_member(account)).collect();
    if !newcomers.is_empty() {
        changes.push(Change::AddMembers(newcomers));
    }
    let new_teams = teams.iter().filter(|team| !team.exists);
    changes.extend(new_teams.map(|team| Change::CreateTeam { team: team.number, name: team.name.clone() }));

    let (present, granted) = (state.teams(now), calls::permissions(state, now));
    for RoleTeam { number, name, leads, members, calls, .. } in teams {
        let (team, holder) = (*number, Holder::Team(*number));
        let has_leads = present.iter().any(|present| present.number == team && present.leads != 0);
        if *leads != 0 && !has_leads {
            changes.push(Change::UpdateTeam { team, name: name.clone(), leads: *leads });
        }
        let accounts: Vec<_> =
            members.iter().copied().filter(|&it| !state.teams_of(it).contains(&team)).collect();
        if !accounts.is_empty() {
            changes.push(Change::AddToTeam { team, accounts });
        }
        let is_granted =
            |scope| granted.iter().any(|it| (it.holder, it.scope, it.expires_at) == (holder, scope, NEVER));
        let lacking: Vec<_> = calls.iter().copied().filter(|&scope| !is_granted(scope)).collect();
        changes.extend(calls::allow(state, now, &[holder], &lacking, NEVER)?);
    }
    Ok(changes)
}

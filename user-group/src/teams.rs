//! Teams are numbers. A member's word says which they are in, so nothing here depends on a team's size.

use alloy_primitives::Address;
use roster_contracts::abi::{Addresses, EncodedString, Mask, Result, Str, ensure};
use roster_contracts::interface::IRosterErrors::{
    TeamIsEveryone, TooManyTeams, UnknownTeam, WrongTeamNumber,
};
use roster_contracts::interface::IUserGroup::{TeamMemberAdded, TeamMemberRemoved, TeamSet};
use roster_contracts::{EVERYONE, MAX_TEAMS};

use crate::act::Act;
use crate::admins::administers;
use crate::members::require_member;
use crate::names;
use crate::state::{self, Group, Member, Teams};

/// As a team's `leads`, 0 is not everyone.
const NOBODY: u8 = 0;

pub(crate) fn create_team(act: &mut Act, team: u8, name: Str) -> Result {
    act.as_admin()?.require_own_acls()?;
    let head = state::teams_slot().get();
    ensure::<TooManyTeams>(head.count < MAX_TEAMS, ())?;
    ensure::<WrongTeamNumber>(team == head.count + 1, (team, head.count + 1))?;

    names::set(team, name)?;
    state::teams_slot().set(Teams { count: team, ..head });
    act.log::<TeamSet>(team, (name, NOBODY));
    Ok(())
}

pub(crate) fn update_team(act: &mut Act, team: u8, name: Str, leads: u8) -> Result {
    require_changeable(act.as_admin()?, team)?;
    require_known(leads)?;

    names::set(team, name)?;
    state::leads_slot(team).set(leads);
    act.log::<TeamSet>(team, (name, leads));
    Ok(())
}

pub(crate) fn add_to_team(act: &mut Act, team: u8, accounts: Addresses) -> Result {
    require_changeable(act.as_lead(team)?, team)?;
    for account in accounts.iter() {
        let member = require_member(account)?;
        if !member.is_in(team) {
            state::member_slot(account).set(Member { teams: member.teams | 1 << team, ..member });
            act.log::<TeamMemberAdded>((team, account), ());
        }
    }
    Ok(())
}

pub(crate) fn remove_from_team(act: &mut Act, team: u8, accounts: Addresses) -> Result {
    require_changeable(act.as_lead(team)?, team)?;
    for account in accounts.iter() {
        if let Some(member) = state::member(account).filter(|member| member.is_in(team)) {
            state::member_slot(account).set(Member { teams: member.teams & !(1 << team), ..member });
            act.log::<TeamMemberRemoved>((team, account), ());
        }
    }
    Ok(())
}

pub(crate) fn team_count() -> Result<u8> {
    Ok(state::teams_slot().get().count)
}

pub(crate) fn team_of(team: u8) -> Result<(EncodedString, u8)> {
    require_known(team)?;
    Ok((names::get(team), state::leads_slot(team).get()))
}

pub(crate) fn teams_of(account: Address) -> Result<Mask> {
    Ok(Mask(state::member(account).map_or(0, |member| member.teams)))
}

/// Passes team 0 too.
pub(crate) fn require_known(team: u8) -> Result {
    ensure::<UnknownTeam>(team <= state::teams_slot().get().count, team)
}

fn require_changeable(group: Group, team: u8) -> Result {
    group.require_own_acls()?;
    ensure::<TeamIsEveryone>(team != EVERYONE, ())?;
    require_known(team)
}

impl Act {
    /// The group's word, for those who administer or lead the team.
    fn as_lead(&self, team: u8) -> Result<Group> {
        self.as_owner_or(|| {
            administers(self.actor) || {
                let leads = state::leads_slot(team).get();
                leads != NOBODY && state::member(self.actor).is_some_and(|member| member.is_in(leads))
            }
        })
    }
}

impl Member {
    fn is_in(&self, team: u8) -> bool {
        self.teams & 1 << team != 0
    }
}

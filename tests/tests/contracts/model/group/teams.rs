//! The changing methods of teams.

use roster_contracts::interface::{IRosterErrors::*, IUserGroup::*};

use super::{Act, Answer, Group, Holder, require};
use crate::reference::check_name;

impl Group {
    pub(super) fn check_team(&self, team: u8) -> Answer<()> {
        require(team == 0 || self.teams.contains_key(&team), UnknownTeam { team })
    }
}

impl Act<'_> {
    pub(super) fn change_team(&mut self, call: IUserGroupCalls) -> Answer<()> {
        use IUserGroupCalls as Call;
        let team_led = match &call {
            Call::addToTeam(addToTeamCall { team, .. })
            | Call::removeFromTeam(removeFromTeamCall { team, .. }) => self.group.leads(self.actor, *team),
            _ => false,
        };
        if !team_led {
            self.only_admin()?;
        }
        self.only_in(&[2, 3])?;
        match call {
            Call::createTeam(createTeamCall { team, name }) => {
                let next = self.group.teams.len() as u8 + 1;
                require(next < 64, TooManyTeams {})?;
                require(team == next, WrongTeamNumber { team, next })?;
                self.set_team(team, name, 0)?;
            }
            Call::updateTeam(updateTeamCall { team, name, leads }) => {
                self.only_named(team)?;
                self.group.check_team(leads)?;
                self.set_team(team, name, leads)?;
            }
            Call::addToTeam(addToTeamCall { team, accounts }) => {
                self.only_named(team)?;
                for account in accounts {
                    self.only_member(account)?;
                    if self.group.seats.insert((team, account)) {
                        self.log(TeamMemberAdded { team, account });
                    }
                }
            }
            Call::removeFromTeam(removeFromTeamCall { team, accounts }) => {
                self.only_named(team)?;
                for account in accounts {
                    if self.group.seats.remove(&(team, account)) {
                        self.log(TeamMemberRemoved { team, account });
                    }
                }
            }
            Call::setTeamRights(setTeamRightsCall { team, resource, rights, expiresAt }) => {
                self.group.check_team(team)?;
                self.check_terms(&resource, expiresAt)?;
                self.grant(Holder::Team(team), &resource, rights, expiresAt);
                self.log(TeamRightsSet { team, resource, rights, expiresAt });
            }
            _ => unreachable!("the model has no such change"),
        }
        Ok(())
    }

    fn only_named(&self, team: u8) -> Answer<()> {
        require(team != 0, TeamIsEveryone {})?;
        self.group.check_team(team)
    }

    fn set_team(&mut self, team: u8, name: String, leads: u8) -> Answer<()> {
        check_name(&name)?;
        self.group.teams.insert(team, (name.clone(), leads));
        self.log(TeamSet { team, name, leads });
        Ok(())
    }
}

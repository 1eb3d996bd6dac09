//! Teams: sets of members that take grants together.

use alloy::primitives::Address;
use futures::{StreamExt, TryStreamExt, stream};
use roster_contracts::{
    EVERYONE, MAX_TEAMS,
    interface::{IRosterErrors, IUserGroup},
};
use serde::Serialize;

use super::Group;
use crate::{
    Change, Error, InputError, Receipt, Resource, Result, Revert,
    address::{EVERYONE as EVERYONE_NAME, TeamName, check_team_name},
    chain::CONCURRENT_REQUESTS,
};

/// A team of a group.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Team {
    /// From 1 to 63; 0 is everyone.
    pub number: u8,
    /// Its name, which on chain need not be unique.
    pub name: String,
    /// The team whose members may change who is in this one; 0 for none.
    pub leads: u8,
}

impl Team {
    /// A team as a group reports it.
    pub fn new(number: u8, name: impl Into<String>, leads: u8) -> Self {
        Self { number, name: name.into(), leads }
    }

    fn everyone() -> Self {
        Self::new(EVERYONE, EVERYONE_NAME, 0)
    }

    /// The team that a person means among all of a group's: by a [`TeamName`], `everyone` or a bare number.
    ///
    /// ```
    /// # use roster_client::Team;
    /// let teams = [Team::new(1, "Editors", 0), Team::new(2, "Editors", 0)];
    /// assert_eq!(Team::find(&teams, "#2")?.number, 2);
    /// assert!(Team::find(&teams, "Editors").is_err());
    /// # Ok::<(), roster_client::InputError>(())
    /// ```
    pub fn find(teams: &[Self], typed: &str) -> Result<Self, InputError> {
        let names = names_of(teams);
        let name: TeamName = typed.parse()?;
        let named = name.look_up(&names)?;
        let number = match (named, typed.trim().to_lowercase().as_str()) {
            (Some(number), EVERYONE_NAME) => {
                let problem =
                    format!("is also the name of a team; write #{number} for that, or #0 for all members");
                return Err(InputError::about(typed, problem));
            }
            (Some(number), _) => number,
            (None, EVERYONE_NAME | "#0" | "0") => return Ok(Self::everyone()),
            (None, text) => match text.parse() {
                Ok(number) if (1..=teams.len()).contains(&usize::from(number)) => number,
                _ => name.find(&names)?,
            },
        };
        Ok(teams[usize::from(number) - 1].clone())
    }
}

fn names_of(teams: &[Team]) -> Vec<String> {
    teams.iter().map(|team| team.name.clone()).collect()
}

impl Group {
    /// Every team but [`EVERYONE`](crate::EVERYONE), by number.
    pub async fn teams(&self) -> Result<Vec<Team>> {
        self.require_version_2("teams").await?;
        let block = self.client().head().await?.number;
        let count = self.call_at(block, IUserGroup::teamCountCall {}).await?;
        let read = |team| async move {
            let found = self.call_at(block, IUserGroup::teamOfCall { team }).await?;
            Ok(Team::new(team, found.name, found.leads))
        };
        stream::iter(1..=count).map(read).buffered(CONCURRENT_REQUESTS).try_collect().await
    }

    /// The team with this number.
    pub async fn team(&self, number: u8) -> Result<Team> {
        self.require_version_2("teams").await?;
        let found = self.call(IUserGroup::teamOfCall { team: number }).await?;
        Ok(if number == EVERYONE { Team::everyone() } else { Team::new(number, found.name, found.leads) })
    }

    /// The team that a person means, as [`Team::find`] has it.
    pub async fn team_named(&self, typed: &str) -> Result<Team> {
        Ok(Team::find(&self.teams().await?, typed)?)
    }

    /// The numbers of an account's teams, without [`EVERYONE`](crate::EVERYONE).
    pub async fn teams_of(&self, account: Address) -> Result<Vec<u8>> {
        self.require_version_2("teams").await?;
        let mask = self.call(IUserGroup::teamsOfCall { account }).await?;
        Ok((1..=MAX_TEAMS).filter(|&team| mask.bit(team.into())).collect())
    }

    /// A team's members. It asks about each member of the group, so for a large one use the [index](crate::index).
    pub async fn team_members(&self, team: u8) -> Result<Vec<Address>> {
        self.team(team).await?;
        self.members_where(|account| IUserGroup::teamsOfCall { account }, |mask| mask.bit(team.into())).await
    }

    /// The change that creates the next team. It refuses a name that would not tell the team from another.
    pub async fn new_team(&self, name: &str) -> Result<Change> {
        let teams = self.teams().await?;
        let team = teams.len() as u8 + 1;
        if team > MAX_TEAMS {
            return Err(Error::Reverted(Revert::of(IRosterErrors::TooManyTeams)));
        }
        check_team_name(name, team, &names_of(&teams))?;
        Ok(Change::CreateTeam { team, name: name.to_owned() })
    }

    /// Creates an empty team.
    pub async fn create_team(&self, name: &str) -> Result<(Team, Receipt)> {
        let receipt = self.apply(&[self.new_team(name).await?]).await?;
        let created = receipt.events::<IUserGroup::TeamSet>().pop();
        let created =
            created.ok_or_else(|| Error::bad_answer("eth_getTransactionReceipt", "it names no new team"))?;
        Ok((Team::new(created.team, created.name, created.leads), receipt))
    }

    /// Sets a team's name, and the team that leads it: 0 for none.
    pub async fn update_team(&self, team: u8, name: &str, leads: u8) -> Result<Receipt> {
        self.apply(&[Change::UpdateTeam { team, name: name.to_owned(), leads }]).await
    }

    /// Puts members in a team.
    pub async fn add_to_team(&self, team: u8, accounts: &[Address]) -> Result<Receipt> {
        self.apply(&[Change::AddToTeam { team, accounts: accounts.to_vec() }]).await
    }

    /// Takes members out of a team.
    pub async fn remove_from_team(&self, team: u8, accounts: &[Address]) -> Result<Receipt> {
        self.apply(&[Change::RemoveFromTeam { team, accounts: accounts.to_vec() }]).await
    }

    /// Replaces a team's grant on the path. No rights clears it.
    pub async fn grant_team(
        &self,
        team: u8,
        path: &Resource,
        rights: u32,
        expires_at: u64,
    ) -> Result<Receipt> {
        self.apply(&[Change::GrantTeam { team, path: path.clone(), rights, expires_at }]).await
    }

    /// The rights and expiry of a team's grant on that very path, even an expired one.
    pub async fn team_grant_of(&self, team: u8, path: &Resource) -> Result<(u32, u64)> {
        self.require_version_2("teams").await?;
        Ok(self.call(IUserGroup::teamGrantOfCall { team, resource: path.to_string() }).await?.into())
    }
}

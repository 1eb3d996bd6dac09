//! What a sheet would change in a group, and the transactions that change it.

use alloy::primitives::{Address, Bytes};
use serde::Serialize;

use crate::{Change, Group, Receipt, Resource, Result, group::calldata_of, split};

/// At about 47,000 gas each, this many take under a third of the 32 million that a transaction may use.
pub(super) const ACCOUNTS_PER_CALL: usize = 200;

/// How a group differs from a sheet. As text it is one line for each change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Plan {
    /// Those to add.
    pub new_members: Vec<Address>,
    /// The members' grants to set or clear, or an anonymous group's shared ones.
    pub grants: Vec<PlannedGrant>,
    /// Those to remove.
    pub removed_members: Vec<Address>,
    /// Those to make admins.
    pub new_admins: Vec<Address>,
    /// Those who are to be admins no longer.
    pub removed_admins: Vec<Address>,
    /// The teams to create, at first without leads.
    pub new_teams: Vec<PlannedTeam>,
    /// The teams whose leads change.
    pub leads: Vec<PlannedTeam>,
    /// Those to put in each team.
    pub added_to_teams: Vec<PlannedMembers>,
    /// Those to take off each team.
    pub removed_from_teams: Vec<PlannedMembers>,
    /// The teams' grants to set or clear.
    pub team_grants: Vec<PlannedTeamGrant>,
    #[serde(skip)]
    pub(super) team_names: Vec<String>,
    #[serde(skip)]
    pub(super) has_batches: bool,
}

/// The same grant for several members.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PlannedGrant {
    /// The members; none for an anonymous group's shared grant.
    pub accounts: Vec<Address>,
    /// The path.
    pub path: Resource,
    /// The rights; 0 clears the grant.
    pub rights: u32,
    /// When it ends; 0 for never.
    pub expires_at: u64,
}

/// A team as it is to be.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PlannedTeam {
    /// Its number.
    pub team: u8,
    /// Its name.
    pub name: String,
    /// The team that leads it; 0 for none.
    pub leads: u8,
}

/// Some members of a team.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PlannedMembers {
    /// The team's number.
    pub team: u8,
    /// Its name.
    pub name: String,
    /// The members.
    pub accounts: Vec<Address>,
}

/// A grant to a team.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PlannedTeamGrant {
    /// The team's number; 0 is every member.
    pub team: u8,
    /// Its name; `everyone` for team 0.
    pub name: String,
    /// The path.
    pub path: Resource,
    /// The rights; 0 clears the grant.
    pub rights: u32,
    /// When it ends; 0 for never.
    pub expires_at: u64,
}

impl Plan {
    pub(super) fn nothing(version: u32, team_names: Vec<String>) -> Self {
        Self {
            new_members: Vec::new(),
            grants: Vec::new(),
            removed_members: Vec::new(),
            new_admins: Vec::new(),
            removed_admins: Vec::new(),
            new_teams: Vec::new(),
            leads: Vec::new(),
            added_to_teams: Vec::new(),
            removed_from_teams: Vec::new(),
            team_grants: Vec::new(),
            team_names,
            has_batches: version >= 2,
        }
    }

    /// The changes, in an order that is safe to stop in.
    ///
    /// What only the owner may do comes first, so that an admin's import is refused before anything is done. Then comes
    /// what takes away, so that nobody holds half way what neither the group nor the file gave them.
    pub fn changes(&self) -> Vec<Change> {
        let set_admin = |admin| move |&account| Change::SetAdmin { account, admin };
        let add = |accounts: &[Address]| Change::AddMembers(accounts.to_vec());
        let (new_admins, others): (Vec<_>, Vec<_>) =
            self.new_members.iter().partition(|account| self.new_admins.binary_search(account).is_ok());
        let own_grants =
            self.grants.iter().cloned().map(|PlannedGrant { accounts, path, rights, expires_at }| {
                match accounts.is_empty() {
                    true => Change::GrantShared { path, rights, expires_at },
                    false => Change::Grant { members: accounts, path, rights, expires_at },
                }
            });
        let team_grants = self.team_grants.iter().cloned().map(
            |PlannedTeamGrant { team, path, rights, expires_at, .. }| Change::GrantTeam {
                team,
                path,
                rights,
                expires_at,
            },
        );
        let is_revocation = |change: &Change| {
            matches!(
                change,
                Change::Grant { rights: 0, .. }
                    | Change::GrantShared { rights: 0, .. }
                    | Change::GrantTeam { rights: 0, .. }
            )
        };
        let (revocations, grants): (Vec<_>, Vec<_>) = team_grants.chain(own_grants).partition(is_revocation);
        let (own, common): (Vec<_>, Vec<_>) =
            grants.into_iter().partition(|grant| matches!(grant, Change::Grant { .. }));

        let mut changes: Vec<_> = self.removed_admins.iter().map(set_admin(false)).collect();
        changes.extend(new_admins.chunks(ACCOUNTS_PER_CALL).map(add));
        changes.extend(self.new_admins.iter().map(set_admin(true)));
        changes.extend(
            self.removed_members
                .chunks(ACCOUNTS_PER_CALL)
                .map(|accounts| Change::RemoveMembers(accounts.to_vec())),
        );
        changes.extend(
            self.removed_from_teams
                .iter()
                .cloned()
                .map(|PlannedMembers { team, accounts, .. }| Change::RemoveFromTeam { team, accounts }),
        );
        changes.extend(revocations);
        changes.extend(
            self.new_teams
                .iter()
                .cloned()
                .map(|PlannedTeam { team, name, .. }| Change::CreateTeam { team, name }),
        );
        changes.extend(
            self.leads.iter().cloned().map(|PlannedTeam { team, name, leads }| Change::UpdateTeam {
                team,
                name,
                leads,
            }),
        );
        changes.extend(common);
        changes.extend(others.chunks(ACCOUNTS_PER_CALL).map(add));
        changes.extend(own);
        changes.extend(
            self.added_to_teams
                .iter()
                .cloned()
                .map(|PlannedMembers { team, accounts, .. }| Change::AddToTeam { team, accounts }),
        );
        changes
    }

    /// How many transactions it takes: one, if that can hold it all. A version 1 group takes one for each change.
    pub fn transactions(&self) -> usize {
        self.parts().len()
    }

    /// The calldata of each transaction to the group, in order, for an owner or admin who signs elsewhere.
    pub fn calls(&self) -> Vec<Bytes> {
        self.parts().iter().map(|part| calldata_of(part)).collect()
    }

    /// Sends the transactions one after another, as the group's owner or an admin, and reports each.
    pub async fn apply(&self, group: &Group, mut report: impl FnMut(Receipt)) -> Result<()> {
        for part in self.parts() {
            report(group.apply(&part).await?);
        }
        Ok(())
    }

    fn parts(&self) -> Vec<Vec<Change>> {
        match self.has_batches {
            true => split(&self.changes()),
            false => self.changes().chunks(1).flat_map(split).collect(),
        }
    }
}

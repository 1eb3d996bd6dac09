//! A plan in words.

use std::fmt;

use super::Plan;
use crate::{
    Change, NEVER, Resource,
    address::{EVERYONE, team_label},
    rights,
    text::printable,
    time,
};

impl Plan {
    /// What it does, counted: "2 new members and 3 grants".
    pub fn summary(&self) -> String {
        let places = |teams: &[super::PlannedMembers]| teams.iter().map(|team| team.accounts.len()).sum();
        let grants = |are_cleared: bool| {
            let own = self.grants.iter().map(|grant| (grant.rights, grant.accounts.len().max(1)));
            let all = own.chain(self.team_grants.iter().map(|grant| (grant.rights, 1)));
            all.filter(|&(rights, _)| (rights == 0) == are_cleared).map(|(_, holders)| holders).sum()
        };
        let mut counted = vec![
            (self.new_members.len(), "new member", "new members"),
            (grants(false), "grant", "grants"),
            (self.new_admins.len(), "new admin", "new admins"),
            (self.new_teams.len(), "new team", "new teams"),
            (places(&self.added_to_teams), "addition to a team", "additions to teams"),
            (self.leads.len(), "change of leads", "changes of leads"),
            (self.removed_members.len(), "removed member", "removed members"),
            (self.removed_admins.len(), "dismissed admin", "dismissed admins"),
            (places(&self.removed_from_teams), "removal from a team", "removals from teams"),
            (grants(true), "revoked grant", "revoked grants"),
        ];
        if counted[2..].iter().any(|&(count, ..)| count > 0) {
            counted.retain(|&(count, ..)| count > 0);
        } else {
            counted.truncate(2);
        }
        let mut parts: Vec<_> = counted
            .into_iter()
            .map(|(count, one, many)| format!("{count} {}", if count == 1 { one } else { many }))
            .collect();
        let last = parts.pop().unwrap_or_default();
        if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) }
    }

    /// How many members, admins, places in teams, leads and grants it takes away.
    pub fn removals(&self) -> usize {
        let taken = |change: &Change| match change {
            Change::RemoveMembers(accounts)
            | Change::RemoveFromTeam { accounts, .. }
            | Change::Grant { members: accounts, rights: 0, .. } => accounts.len(),
            Change::SetAdmin { admin: false, .. }
            | Change::UpdateTeam { leads: 0, .. }
            | Change::GrantShared { rights: 0, .. }
            | Change::GrantTeam { rights: 0, .. } => 1,
            _ => 0,
        };
        self.changes().iter().map(taken).sum()
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = |team| team_label(team, &self.team_names);
        let each = |accounts: Vec<_>| accounts.iter().map(alloy::primitives::Address::to_string).collect();
        for change in self.changes() {
            let ((verb, what), holders): (_, Vec<String>) = match change {
                Change::AddMembers(accounts) => (("add", String::new()), each(accounts)),
                Change::RemoveMembers(accounts) => (("remove", String::new()), each(accounts)),
                Change::SetAdmin { account, admin } => (
                    (if admin { "appoint" } else { "dismiss" }, "as an admin".to_owned()),
                    each(vec![account]),
                ),
                Change::CreateTeam { team, .. } => (("create", String::new()), vec![label(team)]),
                Change::UpdateTeam { team, leads, .. } => {
                    let leads = if leads == 0 { "nobody".to_owned() } else { label(leads) };
                    (("have", format!("led by {leads}")), vec![label(team)])
                }
                Change::AddToTeam { team, accounts } => {
                    (("put", format!("in {}", label(team))), each(accounts))
                }
                Change::RemoveFromTeam { team, accounts } => {
                    (("take", format!("off {}", label(team))), each(accounts))
                }
                Change::Grant { members, path, rights, expires_at } => {
                    (terms(&path, rights, expires_at), each(members))
                }
                Change::GrantShared { path, rights, expires_at } => {
                    (terms(&path, rights, expires_at), vec![EVERYONE.to_owned()])
                }
                Change::GrantTeam { team, path, rights, expires_at } => {
                    (terms(&path, rights, expires_at), vec![label(team)])
                }
                other => (("", String::new()), vec![other.to_string()]),
            };
            let gap = if what.is_empty() { "" } else { "  " };
            holders.iter().try_for_each(|holder| {
                writeln!(f, "{}", printable(&format!("{verb:7} {holder}{gap}{what}")))
            })?;
        }
        Ok(())
    }
}

fn terms(path: &Resource, granted: u32, expires_at: u64) -> (&'static str, String) {
    let until =
        if expires_at == NEVER { String::new() } else { format!(" until {}", time::format(expires_at)) };
    match granted {
        0 => ("revoke", format!("the grant on {path}")),
        _ => ("grant", format!("{} on {path}{until}", rights::format_on(path, granted))),
    }
}

//! Holds what a sheet wants against what the group has.

use std::collections::{BTreeMap, BTreeSet};

use alloy::primitives::Address;
use roster_contracts::EVERYONE;

use super::{
    Plan, PlannedGrant, PlannedMembers, PlannedTeam, PlannedTeamGrant, Sheet, plan::ACCOUNTS_PER_CALL,
    wanted::Wanted,
};
use crate::{
    GroupType, InputError, NEVER, Resource, Result,
    address::Holder,
    index::{Grant, GroupState},
    time::When,
};

impl Sheet {
    /// What is left to do, or [`Error::BadRows`](crate::Error::BadRows) with every row that is wrong. What the file does
    /// not list is left alone.
    pub fn plan(&self, state: &GroupState, now: u64) -> Result<Plan> {
        Ok(difference(Wanted::of(self, state, now)?, state, now))
    }

    /// [`plan`](Self::plan), and also the removal of every member, admin, place in a team, lead and grant that the file
    /// does not list. The owner stays, and a team is emptied, since none can be deleted.
    pub fn plan_pruning(&self, state: &GroupState, now: u64) -> Result<Plan> {
        let mut wanted = Wanted::of(self, state, now)?;
        if self.rows.is_empty() {
            let problem =
                "the file has no rows, so pruning would remove everyone; if you mean that, list the owner";
            return Err(InputError(problem.to_owned()).into());
        }
        let stays = |account: &Address| wanted.members.contains(account) || *account == state.owner();
        let removed_members = state
            .members(now)
            .into_iter()
            .map(|member| member.account)
            .filter(|account| !stays(account))
            .collect();
        let mut removed_from_teams = Vec::new();
        for team in state.teams(now) {
            wanted.leads.entry(team.number).or_default();
            let mut accounts = team.members;
            accounts.retain(|account| stays(account) && !wanted.in_teams.contains(&(team.number, *account)));
            removed_from_teams.extend((!accounts.is_empty()).then_some(PlannedMembers {
                team: team.number,
                name: team.name,
                accounts,
            }));
        }
        for admin in state.admins() {
            wanted.admins.entry(admin).or_default();
        }
        for (holder, grant) in state.all_grants(now) {
            // A removal ends the member's grants by itself.
            if !matches!(holder, Holder::Account(account) if !stays(&account)) {
                wanted.grants.entry((holder, Resource::exact(&grant.path)?)).or_insert(((0, When::Never), 0));
            }
        }
        Ok(Plan { removed_members, removed_from_teams, ..difference(wanted, state, now) })
    }
}

fn difference(wanted: Wanted<'_>, state: &GroupState, now: u64) -> Plan {
    let name = |team: u8| {
        team.checked_sub(1)
            .map_or(crate::address::EVERYONE, |index| &wanted.team_names[usize::from(index)])
            .to_owned()
    };
    let mut plan = Plan::nothing(state.version(), wanted.team_names.clone());
    plan.new_members = wanted.members.iter().copied().filter(|&account| !state.is_member(account)).collect();
    for (&account, &(admin, _)) in &wanted.admins {
        if account != state.owner() && admin != state.is_admin(account) {
            if admin { &mut plan.new_admins } else { &mut plan.removed_admins }.push(account);
        }
    }

    let teams = state.teams(now);
    for (team, _) in (1..).zip(&wanted.team_names) {
        let known = teams.get(usize::from(team) - 1);
        if known.is_none() {
            plan.new_teams.push(PlannedTeam { team, name: name(team), leads: 0 });
        }
        if let Some(&(leads, _)) =
            wanted.leads.get(&team).filter(|(leads, _)| *leads != known.map_or(0, |known| known.leads))
        {
            plan.leads.push(PlannedTeam { team, name: name(team), leads });
        }
        let listed = wanted
            .in_teams
            .range((team, Address::ZERO)..(team + 1, Address::ZERO))
            .map(|&(_, account)| account);
        let accounts: Vec<_> = listed
            .filter(|account| known.is_none_or(|known| known.members.binary_search(account).is_err()))
            .collect();
        plan.added_to_teams.extend((!accounts.is_empty()).then(|| PlannedMembers {
            team,
            name: name(team),
            accounts,
        }));
    }

    let mut missing: BTreeMap<_, BTreeSet<Address>> = BTreeMap::new();
    for ((holder, path), &((rights, expiry), _)) in &wanted.grants {
        if is_in_place(state.grant_of(*holder, path, now), rights, expiry) {
            continue;
        }
        let expires_at = expiry.after(now);
        let to_team =
            |team| PlannedTeamGrant { team, name: name(team), path: path.clone(), rights, expires_at };
        match *holder {
            Holder::Account(account) => {
                missing.entry((path, rights, expires_at)).or_default().insert(account);
            }
            Holder::Everyone if state.group_type() == GroupType::Anonymous => {
                missing.insert((path, rights, expires_at), BTreeSet::new());
            }
            Holder::Everyone => plan.team_grants.push(to_team(EVERYONE)),
            Holder::Team(team) => plan.team_grants.push(to_team(team)),
        }
    }
    for ((path, rights, expires_at), accounts) in missing {
        let grant = |accounts: &[Address]| PlannedGrant {
            accounts: accounts.to_vec(),
            path: path.clone(),
            rights,
            expires_at,
        };
        match Vec::from_iter(accounts) {
            shared if shared.is_empty() => plan.grants.push(grant(&[])),
            accounts => plan.grants.extend(accounts.chunks(ACCOUNTS_PER_CALL).map(grant)),
        }
    }
    plan
}

fn is_in_place(live: Option<&Grant>, rights: u32, expiry: When) -> bool {
    let Some(live) = live else { return rights == 0 };
    live.rights == rights
        && match expiry {
            // An earlier run counted the span from its own start, a little before it made this grant.
            When::Span(span) => {
                live.expires_at != NEVER
                    && (live.expires_at - live.granted_at).abs_diff(span) <= (span / 10).min(3_600)
            }
            fixed => live.expires_at == fixed.after(0),
        }
}

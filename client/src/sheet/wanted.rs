//! What a sheet says that a group should have, with each name resolved and each row held against the group's rules.

use std::collections::{BTreeMap, BTreeSet};

use alloy::primitives::Address;
use roster_contracts::{MAX_TEAMS, text::MAX_NAME_BYTES};

use super::{BadRow, Sheet, row::Row};
use crate::{
    Error, GroupType, InputError, NEVER, Resource, Result,
    address::{EVERYONE, Holder, Named, TeamName},
    group_type_name,
    index::GroupState,
    time::{self, When},
};

/// Each value is kept with the line that first gave it.
pub(super) struct Wanted<'a> {
    state: &'a GroupState,
    /// Those of the group's teams, then those of the teams to create.
    pub(super) team_names: Vec<String>,
    pub(super) members: BTreeSet<Address>,
    pub(super) in_teams: BTreeSet<(u8, Address)>,
    pub(super) admins: BTreeMap<Address, (bool, u64)>,
    pub(super) leads: BTreeMap<u8, (u8, u64)>,
    pub(super) grants: BTreeMap<(Holder, Resource), ((u32, When), u64)>,
}

impl<'a> Wanted<'a> {
    /// Fails with every row that is wrong.
    pub(super) fn of(sheet: &Sheet, state: &'a GroupState, now: u64) -> Result<Self> {
        let (members, in_teams, admins, leads, grants) = Default::default();
        let mut wanted =
            Self { state, team_names: state.team_names(), members, in_teams, admins, leads, grants };
        // Teams come first, so that any row can name one that a later row makes. What is wrong is reported below.
        for row in &sheet.rows {
            drop(wanted.holder(&row.holder));
        }
        for cell in sheet.rows.iter().filter_map(|row| row.teams.as_deref()) {
            drop(wanted.teams_in(cell));
        }
        let mut bad_rows = sheet.bad_rows.clone();
        for row in &sheet.rows {
            if let Err(InputError(problem)) = wanted.add(row, now) {
                bad_rows.push(BadRow { line: row.line, problem });
            }
        }
        bad_rows.sort_by_key(|row| row.line);
        if bad_rows.is_empty() { Ok(wanted) } else { Err(Error::BadRows(bad_rows)) }
    }

    fn add(&mut self, row: &Row, now: u64) -> Result<(), InputError> {
        let holder = self.holder(&row.holder)?;
        if let Some((path, rights, expiry)) = &row.grant {
            // Another client may have put the path on chain as it is spelled here.
            let on_chain =
                row.uncomposed.as_ref().filter(|path| self.state.grant_of(holder, path, now).is_some());
            let path = on_chain.unwrap_or(path);
            let whom = if matches!(holder, Holder::Account(_)) {
                "the same address".to_owned()
            } else {
                row.holder.to_string()
            };
            let what = format_args!("gives {whom} other rights or another expiry on {path}");
            agree(&mut self.grants, (holder, path.clone()), (*rights, *expiry), row.line, what)?;
            self.check_grant(holder, expiry.after(now), now)?;
        }
        if let Holder::Account(account) = holder {
            self.members.insert(account);
            for team in row.teams.as_deref().map(|cell| self.teams_in(cell)).transpose()?.unwrap_or_default()
            {
                self.in_teams.insert((team, account));
            }
            if let Some(admin) = row.admin {
                agree(
                    &mut self.admins,
                    account,
                    admin,
                    row.line,
                    "says otherwise on whether this is an admin",
                )?;
                if admin && account != self.state.owner() {
                    self.require_version_2("admins")?;
                }
            }
        }
        if let (Holder::Team(team), Some(leads)) = (holder, &row.leads) {
            let leads = leads.as_ref().map_or(Ok(0), |leads| leads.find(&self.team_names))?;
            agree(&mut self.leads, team, leads, row.line, "gives the same team other leads")?;
        }
        Ok(())
    }

    fn holder(&mut self, named: &Named) -> Result<Holder, InputError> {
        match named {
            Named::Team(team) => self.team(team).map(Holder::Team),
            other => other.resolve(self.state.chain_id(), &[]),
        }
    }

    /// A cell is a list, unless all of it is the name of one team.
    fn teams_in(&mut self, cell: &str) -> Result<Vec<u8>, InputError> {
        if let Some(team) = cell.parse::<TeamName>()?.look_up(&self.team_names)? {
            return Ok(vec![team]);
        }
        let names = cell.split([',', ';', '|', '\n']).map(str::trim);
        let names = names.filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case(EVERYONE));
        names.map(|name| self.team(&name.parse()?)).collect()
    }

    /// The team's number. One that the group lacks is to be created.
    fn team(&mut self, team: &TeamName) -> Result<u8, InputError> {
        if !self.has_own_acls() {
            let group_type = group_type_name(self.state.group_type());
            return Err(InputError(format!(
                "the group is {group_type}, and only owner-defined and user-defined groups have teams"
            )));
        }
        self.require_version_2("teams")?;
        if let Some(number) = team.look_up(&self.team_names)? {
            return Ok(number);
        }
        let next = self.team_names.len() as u8 + 1;
        let is_new = |name: &&String| {
            team.number.map_or(!name.eq_ignore_ascii_case(EVERYONE), |number| number == next)
        };
        let Some(name) = team.name.as_ref().filter(is_new) else { return team.find(&self.team_names) };
        if name.len() > MAX_NAME_BYTES || name.contains(|character: char| character.is_ascii_control()) {
            let rule =
                format_args!("cannot be a team's name, which is one line of at most {MAX_NAME_BYTES} bytes");
            return Err(InputError::about(name, rule));
        }
        if next > MAX_TEAMS {
            let advice = format_args!("would be one team more than the {MAX_TEAMS} that a group can have");
            return Err(InputError::about(name, advice));
        }
        self.team_names.push(name.clone());
        Ok(next)
    }

    /// Says why the contract would refuse a grant.
    fn check_grant(&self, holder: Holder, expires_at: u64, now: u64) -> Result<(), InputError> {
        let group_type = self.state.group_type();
        let refuse = |advice: &str| {
            Err(InputError(format!("the group is {}, so {advice}", group_type_name(group_type))))
        };
        match (group_type, holder) {
            (GroupType::Public, _) => {
                return refuse("every member holds every right: leave the path and rights empty");
            }
            (GroupType::Anonymous, Holder::Account(_)) => {
                return refuse(&format!("all members share its grants: put them in rows for {EVERYONE}"));
            }
            (_, Holder::Everyone) if self.has_own_acls() => {
                self.require_version_2("grants to everyone, so each grant needs an address")?
            }
            _ => {}
        }
        if expires_at != NEVER && expires_at <= now {
            return Err(InputError(format!("the expiry {} is past", time::format(expires_at))));
        }
        Ok(())
    }

    fn has_own_acls(&self) -> bool {
        matches!(self.state.group_type(), GroupType::OwnerDefined | GroupType::UserDefined)
    }

    fn require_version_2(&self, what: &str) -> Result<(), InputError> {
        match self.state.version() {
            1 => Err(InputError(format!(
                "the group is of version 1, which has no {what}; docs/operations.md says how to move to a new group"
            ))),
            _ => Ok(()),
        }
    }
}

/// Notes a value, unless an earlier line gave another.
fn agree<K: Ord, V: PartialEq + Copy>(
    known: &mut BTreeMap<K, (V, u64)>,
    key: K,
    value: V,
    line: u64,
    disagreement: impl std::fmt::Display,
) -> Result<(), InputError> {
    match *known.entry(key).or_insert((value, line)) {
        (first, _) if first == value => Ok(()),
        (_, first_line) => Err(InputError(format!("line {first_line} {disagreement}"))),
    }
}

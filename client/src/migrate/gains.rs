//! Who would be able to make a call, or to give one away, that they cannot today.
//!
//! The judge of today is the manager for the contracts that move, and the group as it is for all others. The manager
//! may also guard contracts that neither names. They are all alike, so one spare address stands for them.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

use alloy::primitives::{Address, Selector};
use serde::Serialize;

use super::{
    Manager,
    interface::{ADMIN_ROLE, IAccessManager::canCallCall},
    manager::Target,
};
use crate::{
    NEVER, Result,
    address::{Holder, team_label},
    calls::{self, Permission, Scope},
    index::{GroupState, Team},
};

/// A power that a migration would give. Any of them stops it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's sentence describes it and its fields")]
pub enum Gain {
    Call {
        account: Address,
        #[serde(flatten)]
        scope: Scope,
        through: String,
    },
    Lead {
        account: Address,
        #[serde(flatten)]
        scope: Scope,
        team: String,
    },
    Admin {
        account: Address,
    },
    Nominee {
        account: Address,
    },
}

impl fmt::Display for Gain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Call { account, scope, through } => {
                write!(f, "{account} could call {scope}, through {through}")
            }
            Self::Lead { account, scope, team } => {
                write!(f, "{account} could put anyone in {team}, which may call {scope}")
            }
            Self::Admin { account } => write!(f, "{account} could grant any call, as an admin of the group"),
            Self::Nominee { account } => write!(f, "{account} could take the group over, as its nominee"),
        }
    }
}

pub(super) async fn gains(
    manager: &Manager,
    before: &GroupState,
    after: &GroupState,
    now: u64,
) -> Result<Vec<Gain>> {
    let permissions = calls::permissions(after, now);
    let is_named = |contract: &Address| {
        manager.targets.contains_key(contract)
            || permissions.iter().any(|permission| permission.scope.contract() == Some(*contract))
    };
    let mut spares = (0u64..).map(|number| Address::left_padding_from(&number.to_be_bytes()));
    let unnamed =
        (spares.find(|spare| !is_named(spare)).expect("few addresses are named"), Target::default());
    let comparison = Comparison { manager, before, after, now, permissions, unnamed };
    let mut gains = comparison.of_callers().await?;
    gains.extend(comparison.of_leads());
    gains.extend(comparison.of_administrators());
    Ok(gains.into_iter().collect())
}

struct Comparison<'a> {
    manager: &'a Manager,
    before: &'a GroupState,
    after: &'a GroupState,
    now: u64,
    /// Those after the migration.
    permissions: Vec<Permission>,
    /// Any other contract that asks the manager. All its functions are the admin role's.
    unnamed: (Address, Target),
}

impl Comparison<'_> {
    async fn of_callers(&self) -> Result<BTreeSet<Gain>> {
        let mut held_before: BTreeMap<Address, Vec<(Scope, u64)>> = BTreeMap::new();
        for Permission { scope, accounts, expires_at, .. } in calls::permissions(self.before, self.now) {
            accounts
                .into_iter()
                .for_each(|account| held_before.entry(account).or_default().push((scope, expires_at)));
        }
        let (mut gains, mut questions, mut at_stake) = (BTreeSet::new(), Vec::new(), Vec::new());
        for permission @ &Permission { scope, .. } in &self.permissions {
            let (through, moving) = (self.source(permission), self.moving_calls(scope));
            for &account in permission.accounts.iter().filter(|&&account| account != self.after.owner()) {
                let gain = Gain::Call { account, scope, through: through.clone() };
                let mut held = held_before.get(&account).into_iter().flatten();
                let had_it =
                    held.any(|&(held, until)| held.covers(scope) && lasts(until, permission.expires_at));
                if self.reaches_others(scope) && !had_it {
                    gains.insert(gain.clone());
                }
                for &(target, _, selector) in &moving {
                    questions.push(canCallCall { caller: account, target, selector });
                    at_stake.push(gain.clone());
                }
            }
        }
        let answers = self.manager.ask_all(questions).await?;
        gains.extend(
            at_stake.into_iter().zip(answers).filter(|(_, today)| !today.immediate).map(|(gain, _)| gain),
        );
        Ok(gains)
    }

    fn of_leads(&self) -> Vec<Gain> {
        let (teams_before, teams) = (self.before.teams(self.now), self.after.teams(self.now));
        let granted_before = calls::permissions(self.before, self.now);
        let mut gains = Vec::new();
        for permission @ &Permission { holder, scope, .. } in &self.permissions {
            let Holder::Team(team) = holder else { continue };
            let team_had_it = granted_before.iter().any(|it| it.holder == holder && it.scope.covers(scope));
            let (leads_before, moving) = (leads(&teams_before, team), self.moving_calls(scope));
            for account in leads(&teams, team).into_iter().filter(|&account| !self.after.is_admin(account)) {
                let can_grant = |&(_, target, selector): &(Address, &Target, Selector)| {
                    let role = target.functions.get(&selector).copied().unwrap_or(ADMIN_ROLE);
                    self.rules(account, target) || (!target.closed && self.manager.can_grant(account, role))
                };
                let is_new_elsewhere =
                    self.reaches_others(scope) && !(team_had_it && leads_before.contains(&account));
                if is_new_elsewhere || !moving.iter().all(can_grant) {
                    gains.push(Gain::Lead { account, scope, team: self.source(permission) });
                }
            }
        }
        gains
    }

    fn of_administrators(&self) -> Vec<Gain> {
        let is_new = |account: &Address| {
            *account != self.after.owner() && !self.moving().all(|(_, target)| self.rules(*account, target))
        };
        let admins = self.after.admins().into_iter().filter(is_new).map(|account| Gain::Admin { account });
        admins
            .chain(self.after.pending_owner().filter(is_new).map(|account| Gain::Nominee { account }))
            .collect()
    }

    /// The contracts that may move from the manager to the group.
    fn moving(&self) -> impl Iterator<Item = (Address, &Target)> {
        self.manager.guarded().chain([(self.unnamed.0, &self.unnamed.1)])
    }

    /// Whether the manager lets the account give any of the target's functions to anyone at once.
    fn rules(&self, account: Address, target: &Target) -> bool {
        self.manager.holds(account, ADMIN_ROLE) && target.admin_delay == 0
    }

    /// Whether the scope has calls on a contract that does not move.
    fn reaches_others(&self, scope: Scope) -> bool {
        !self.manager.guarded().any(|(contract, _)| scope.contract() == Some(contract))
    }

    /// The scope's calls on contracts that move. One spare selector stands for all that have no role.
    fn moving_calls(&self, scope: Scope) -> Vec<(Address, &Target, Selector)> {
        let mut calls = Vec::new();
        for (contract, target) in self.moving().filter(|&(it, _)| scope.overlaps(Scope::Contract(it))) {
            let spare =
                (0u32..).map(Selector::from).find(|selector| !target.functions.contains_key(selector));
            let all = || target.functions.keys().copied().chain(spare).collect();
            let selectors: Vec<_> = scope.selector().map_or_else(all, |only| vec![only]);
            calls.extend(selectors.into_iter().map(|selector| (contract, target, selector)));
        }
        calls
    }

    fn source(&self, permission: &Permission) -> String {
        match (permission.holder, permission.sponsor) {
            (_, Some(sponsor)) => format!("a delegation from {sponsor}"),
            (Holder::Account(_), _) => "a grant of its own".to_owned(),
            (Holder::Team(team), _) => team_label(team, &self.after.team_names()),
            (Holder::Everyone, _) => "a grant to everyone".to_owned(),
        }
    }
}

/// Whether what ends at one expiry lasts until another. Keeping a call for longer is a gain too.
fn lasts(expires_at: u64, until: u64) -> bool {
    expires_at == NEVER || (until != NEVER && expires_at >= until)
}

/// Those who can fill the team: its leads, their leads, and so on.
fn leads(teams: &[Team], team: u8) -> BTreeSet<Address> {
    let numbered = |number: u8| teams.iter().find(|team| team.number == number);
    let above = std::iter::successors(numbered(team), |team| numbered(team.leads)).skip(1);
    above.take(teams.len()).flat_map(|team| team.members.iter().copied()).collect()
}

//! What a sheet would change in a group, and the transactions that change it.

use std::collections::{BTreeMap, BTreeSet};

use alloy::primitives::Address;
use serde::Serialize;

use super::{BadRow, EVERYONE, Sheet, read::Row};
use crate::{
    Error, Group, GroupType, NEVER, Receipt, Resource, Result, group_type_name,
    index::{Grant, GroupState},
    time::{self, When},
};

/// At about 47,000 gas each, this many take under a third of the 32 million that a transaction may use.
const ACCOUNTS_PER_TRANSACTION: usize = 200;

/// What a group lacks of a sheet. An import adds and replaces; it removes no member.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Plan {
    /// Those to add.
    pub new_members: Vec<Address>,
    /// The grants to set, one transaction each.
    pub grants: Vec<PlannedGrant>,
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

impl Sheet {
    /// What is left to do, or [`Error::BadRows`] with every row that is wrong.
    pub fn plan(&self, state: &GroupState, now: u64) -> Result<Plan> {
        let mut bad_rows = self.bad_rows.clone();
        let mut first_mention = BTreeMap::new();
        let mut missing: BTreeMap<_, BTreeSet<Address>> = BTreeMap::new();
        for row in &self.rows {
            let Some((path, rights, expiry)) = &row.grant else { continue };
            let first: &Row = first_mention.entry((row.account, path)).or_insert(row);
            let problem = if first.grant == row.grant {
                unfit(row.account, *expiry, state.group_type(), now)
            } else {
                Some(format!(
                    "line {} gives the same address other rights or another expiry on {path}",
                    first.line
                ))
            };
            if let Some(problem) = problem {
                bad_rows.push(BadRow { line: row.line, problem });
            } else if !is_in_place(state.grant(row.account.unwrap_or_default(), path, now), *rights, *expiry)
            {
                missing.entry((path, *rights, expiry.after(now))).or_default().extend(row.account);
            }
        }
        if !bad_rows.is_empty() {
            bad_rows.sort_by_key(|row| row.line);
            return Err(Error::BadRows(bad_rows));
        }

        let mut grants = Vec::new();
        for ((path, rights, expires_at), accounts) in missing {
            let grant = |accounts: &[Address]| PlannedGrant {
                accounts: accounts.to_vec(),
                path: path.clone(),
                rights,
                expires_at,
            };
            match Vec::from_iter(accounts) {
                shared if shared.is_empty() => grants.push(grant(&[])),
                accounts => grants.extend(accounts.chunks(ACCOUNTS_PER_TRANSACTION).map(grant)),
            }
        }
        let listed: BTreeSet<_> = self.rows.iter().filter_map(|row| row.account).collect();
        Ok(Plan {
            new_members: listed.into_iter().filter(|&account| !state.is_member(account)).collect(),
            grants,
        })
    }
}

/// Why the contract would refuse a grant.
fn unfit(account: Option<Address>, expiry: When, group_type: GroupType, now: u64) -> Option<String> {
    let advice = match (group_type, account) {
        (GroupType::Public, _) => {
            "every member holds every right: leave the path and rights empty".to_owned()
        }
        (GroupType::Anonymous, Some(_)) => {
            format!("all members share its grants: put them in rows for {EVERYONE}")
        }
        (GroupType::OwnerDefined | GroupType::UserDefined, None) => "each grant needs an address".to_owned(),
        _ => {
            let expires_at = expiry.after(now);
            return (expires_at != NEVER && expires_at <= now)
                .then(|| format!("the expiry {} is past", time::format(expires_at)));
        }
    };
    Some(format!("the group is {}, so {advice}", group_type_name(group_type)))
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

impl Plan {
    /// How many transactions it takes.
    pub fn transactions(&self) -> usize {
        self.new_members.len().div_ceil(ACCOUNTS_PER_TRANSACTION) + self.grants.len()
    }

    /// Sends them one after another, as the group's owner, and reports each.
    pub async fn apply(&self, group: &Group, mut report: impl FnMut(Receipt)) -> Result<()> {
        for accounts in self.new_members.chunks(ACCOUNTS_PER_TRANSACTION) {
            report(group.add_members(accounts).await?);
        }
        for PlannedGrant { accounts, path, rights, expires_at } in &self.grants {
            report(match accounts.is_empty() {
                true => group.grant_shared(path, *rights, *expires_at).await?,
                false => group.grant(accounts, path, *rights, *expires_at).await?,
            });
        }
        Ok(())
    }
}

//! The state that administration will lead to, so that the index's rules can be asked about it beforehand.

use alloy::primitives::Address;

use crate::{
    Change,
    index::{Change as Logged, GroupState},
};

/// The state after changes that add members, make and fill teams, and set grants. It takes no others.
pub(crate) fn foresee(state: &GroupState, changes: &[Change], now: u64) -> GroupState {
    state.after(changes.iter().cloned().flat_map(logged), now)
}

fn logged(change: Change) -> Vec<Logged> {
    let each =
        |accounts: Vec<Address>, event: &dyn Fn(Address) -> Logged| accounts.into_iter().map(event).collect();
    match change {
        Change::AddMembers(accounts) => each(accounts, &|account| Logged::MemberAdded { account }),
        Change::CreateTeam { team, name } => vec![Logged::TeamSet { team, name, leads: 0 }],
        Change::UpdateTeam { team, name, leads } => vec![Logged::TeamSet { team, name, leads }],
        Change::AddToTeam { team, accounts } => {
            each(accounts, &|account| Logged::TeamMemberAdded { team, account })
        }
        Change::Grant { members, path, rights, expires_at } => each(members, &|account| Logged::RightsSet {
            account,
            path: path.to_string(),
            rights,
            expires_at,
        }),
        Change::GrantShared { path, rights, expires_at } => {
            vec![Logged::RightsSet { account: Address::ZERO, path: path.to_string(), rights, expires_at }]
        }
        Change::GrantTeam { team, path, rights, expires_at } => {
            vec![Logged::TeamRightsSet { team, path: path.to_string(), rights, expires_at }]
        }
        other => unreachable!("no plan of calls holds this change: {other}"),
    }
}

//! Groups that the workspace creates. The relayer owns each until its first owner claims it, and then leaves it.

use alloy::primitives::Address;
use roster_client::{
    Change, GroupType, NEVER, Resource, Store,
    rights::{READ, WRITE},
};
use roster_contracts::EVERYONE;
use rusqlite::params;

use crate::{
    StartError,
    database::Database,
    error::{Problem, Result},
    plan::Op,
};

/// A new group lets a browser be signed in for a day.
pub(crate) const SIGN_IN_SECONDS: u32 = 24 * 3600;

/// The groups that this workspace has created, by name, oldest first. `wanted` is created unless it is among them.
pub(crate) async fn found(
    register: &Database,
    store: &Store,
    wanted: Option<&str>,
) -> Result<Vec<(String, Address)>, StartError> {
    let failed = |problem: Problem| StartError::Storage(problem.message);
    let listed = register.run(|db| {
        let mut query = db.prepare("SELECT name, grp FROM founded ORDER BY rowid")?;
        let rows = query.query_map([], |row| Ok((row.get(0)?, Address::new(row.get(1)?))))?;
        Ok(rows.collect::<Result<Vec<(String, _)>, _>>()?)
    });
    let mut founded = listed.await.map_err(failed)?;
    if let Some(name) = wanted.filter(|wanted| founded.iter().all(|(name, _)| name != wanted)) {
        if store.version().await? == 1 {
            let advice = "--new-group needs version 2 of the contracts: deploy it with `roster deploy --fresh`, and use a new --data-dir";
            return Err(StartError::Settings(advice.into()));
        }
        let group = store.create_group(name, GroupType::UserDefined).await?.0.address();
        founded.push((name.to_owned(), group));
        let name = name.to_owned();
        let saved = register.run(move |db| {
            Ok(db.execute("INSERT INTO founded VALUES (?, ?)", params![group.into_array(), name])?)
        });
        saved.await.map_err(failed)?;
    }
    Ok(founded)
}

/// What the first owner approves: the group is theirs alone, and whoever they let in can work at once.
pub(super) fn claim(relayer: Address, owner: Address, name: String) -> Vec<Op> {
    let changes = [
        Change::AcceptOwnership,
        Change::RemoveMembers(vec![relayer]),
        Change::GrantTeam { team: EVERYONE, path: Resource::root(), rights: READ | WRITE, expires_at: NEVER },
        Change::SetSignInLimit(SIGN_IN_SECONDS),
    ];
    changes
        .iter()
        .map(|change| Op::Call { data: change.calldata() })
        .chain([Op::Name { account: owner, name }])
        .collect()
}

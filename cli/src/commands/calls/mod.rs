//! Guarding other contracts.

pub(super) mod allow;
pub(super) mod allowed;
pub(super) mod authority;
pub(super) mod migrate;
mod names;

use alloy::primitives::Address;
use anyhow::Result;
use roster_client::{
    Group, NEVER,
    calls::{self, Function, Permission, Scope},
    index::GroupState,
    time,
};
use serde_json::{Value, json};

use self::names::Names;
use crate::{holders::Teams, output};

/// What a version 1 group is told that it cannot do.
const GUARDING: &str = "guarding contracts";

/// The functions, or without any the whole contract.
fn scopes(contract: Address, functions: &[Function]) -> Vec<Scope> {
    let mut scopes: Vec<_> =
        functions.iter().map(|function| Scope::Function(contract, function.selector)).collect();
    scopes.sort();
    scopes.dedup();
    if scopes.is_empty() { vec![Scope::Contract(contract)] } else { scopes }
}

/// Warns of what would make the group's answer beside the point: another authority, or a mistyped function.
async fn warn_of_slips(group: &Group, contract: Address, functions: &[Function]) -> Result<()> {
    let code = group.client().code(contract).await?;
    if code.is_empty() {
        output::note(format!("warning: there is no contract at {contract} on this chain."));
        return Ok(());
    }
    if let Some(other) =
        calls::authority_of(group.client(), contract).await?.filter(|it| *it != group.address())
    {
        output::note(format!(
            "warning: {contract} asks {other} who may call it, and not this group. `roster authority` changes that."
        ));
    }
    // A Stylus program is compressed, so nothing can be seen in it.
    for function in functions.iter().filter(|function| code[0] != 0xef && !function.appears_in(&code)) {
        output::note(format!(
            "warning: {function} is not in the contract's code. Check its name and types, unless that is a proxy."
        ));
    }
    Ok(())
}

/// Whose a permission is, in a few words.
fn whose(permission: &Permission, state: &GroupState) -> String {
    let holder = Teams(state.team_names()).label(permission.holder);
    match permission.sponsor {
        Some(sponsor) => format!("{holder}, lent by {sponsor}"),
        None if permission.holder == roster_client::address::Holder::Account(state.owner()) => {
            format!("{holder}, the owner")
        }
        None => holder,
    }
}

fn until(expires_at: u64) -> String {
    if expires_at == NEVER { String::new() } else { format!(" until {}", time::format(expires_at)) }
}

fn scope_json(scope: Scope, names: &Names) -> Value {
    output::merged(json!({ "function": names.signature(scope) }), &scope)
}

fn permission_json(permission: &Permission, state: &GroupState, names: &Names) -> Value {
    let Permission { scope, holder, accounts, sponsor, expires_at, .. } = permission;
    let terms = json!({ "accounts": accounts, "sponsor": sponsor, "expiresAt": expires_at });
    output::merged(
        output::merged(scope_json(*scope, names), &Teams(state.team_names()).fields(*holder)),
        &terms,
    )
}

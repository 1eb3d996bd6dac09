//! `roster allowed` and `roster can-call`.

use anyhow::Result;
use roster_client::{
    address::{Holder, Pasted},
    calls::{self, Function, Scope},
    time,
};
use serde_json::json;

use super::{
    GUARDING,
    names::{self, AbiOption},
    permission_json, scopes, warn_of_slips, whose,
};
use crate::{
    context::Context,
    exit,
    options::GroupOption,
    output::{count, table},
};

/// List who may call what
///
/// The chain holds only selectors, so a function has its name once it was typed on this machine or given by --abi.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster allowed --group Lab
  roster allowed $TOKEN --abi out/Token.sol/Token.json --group Lab
  roster allowed $TOKEN 'mint(address,uint256)' --group Lab")]
pub(crate) struct Allowed {
    /// Only for this contract
    contract: Option<Pasted>,
    /// Only for these functions
    #[arg(value_name = "FUNCTION")]
    functions: Vec<Function>,
    #[command(flatten)]
    abi: AbiOption,
    #[command(flatten)]
    group: GroupOption,
}

/// Answer by exit status whether the group lets an account call a contract's function now
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  roster can-call $ALICE $TOKEN 'mint(address,uint256)' --group Lab")]
pub(crate) struct CanCall {
    /// The account in question
    address: Pasted,
    /// A contract that has the group as its authority
    contract: Pasted,
    /// Such as 'mint(address to, uint amount)', or a selector
    function: Function,
    #[command(flatten)]
    group: GroupOption,
}

impl Allowed {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let (names, group) =
            (self.abi.names(context, &self.functions)?, self.group.for_reading(context).await?);
        let (state, now) = context.version_2_state(&group, GUARDING).await?;
        let mut wanted = vec![Scope::Everything];
        if let Some(contract) = self.contract.map(|contract| contract.on(state.chain_id())).transpose()? {
            warn_of_slips(&group, contract, &self.functions).await?;
            wanted = scopes(contract, &self.functions);
        }
        let mut permissions = calls::permissions(&state, now);
        permissions.retain(|permission| wanted.iter().any(|scope| scope.overlaps(permission.scope)));

        let values: Vec<_> = permissions.iter().map(|it| permission_json(it, &state, &names)).collect();
        let rows = permissions.iter().map(|permission| {
            let size = match permission.holder {
                Holder::Account(_) => String::new(),
                _ => format!(" ({})", count(permission.accounts.len(), "member")),
            };
            let (scope, expires) = (permission.scope, time::format_expiry(permission.expires_at));
            [names::contract(scope), names.function(scope), expires, whose(permission, &state) + &size]
        });
        context.print(&values, table(["contract", "function", "expires", "who"], rows, "Nobody."))?;
        if let admins @ 1.. = state.admins().len() {
            context.remark(format!("The group's {} can grant any call too.", count(admins, "admin")));
        }
        Ok(())
    }
}

impl CanCall {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let group = self.group.for_reading(context).await?;
        let chain_id = group.client().chain_id();
        let (account, contract, selector) =
            (self.address.on(chain_id)?, self.contract.on(chain_id)?, self.function.selector);
        let allowed = group.can_call(account, contract, selector).await?;
        warn_of_slips(&group, contract, &[self.function]).await?;
        let value =
            json!({ "allowed": allowed, "account": account, "contract": contract, "selector": selector });
        context.print(&value, if allowed { "yes" } else { "no" })?;
        exit::answer(allowed)
    }
}

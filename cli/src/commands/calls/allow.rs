//! `roster allow` and `roster disallow`.

use std::sync::Arc;

use anyhow::{Context as _, Result};
use roster_client::{
    address::{Holder, Pasted},
    calls::{self, Function, Permission, Scope},
    index::GroupState,
    time::When,
};
use serde_json::json;

use super::{GUARDING, Names, permission_json, scope_json, scopes, until, warn_of_slips, whose};
use crate::{
    context::Context,
    delivery::{ChangeOptions, Editor},
    exit,
    holders::{Holders, Teams},
    output::{self, count},
};

#[derive(clap::Args)]
struct Subject {
    /// An address, team:NAME or everyone; or several, with commas between them
    holder: Holders,
    /// A contract that has the group as its authority
    contract: Pasted,
    /// Such as 'mint(address to, uint amount)', or a selector [default: every function]
    #[arg(value_name = "FUNCTION")]
    functions: Vec<Function>,
}

/// Let a member, a team or all members call a contract's functions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster allow team:Minters $TOKEN 'mint(address,uint256)' --group Lab
  roster allow $ALICE $TOKEN 'pause()' 'unpause()' --expires 7d --group Lab
  roster allow team:Ops $VAULT --group Lab")]
pub(crate) struct Allow {
    #[command(flatten)]
    subject: Subject,
    /// A span such as 7d, or a date, which means its beginning in UTC
    #[arg(long, value_name = "WHEN", default_value = "never")]
    expires: When,
    #[command(flatten)]
    options: ChangeOptions,
}

/// Take back what `roster allow` gave; without a function, all of it on that contract
///
/// The exit status is 1 if another grant still allows one of those calls, and that grant is named.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster disallow team:Minters $TOKEN 'mint(address,uint256)' --group Lab
  roster disallow $ALICE $TOKEN --group Lab")]
pub(crate) struct Disallow {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    options: ChangeOptions,
}

struct Resolved {
    state: Arc<GroupState>,
    now: u64,
    holders: Vec<Holder>,
    scopes: Vec<Scope>,
    names: Names,
}

impl Subject {
    async fn resolve(&self, context: &Context, editor: &Editor<'_>) -> Result<Resolved> {
        let (state, now) = context.version_2_state(&editor.group, GUARDING).await?;
        let (holders, contract) =
            (self.holder.in_group(&editor.group).await?, self.contract.on(state.chain_id())?);
        warn_of_slips(&editor.group, contract, &self.functions).await?;
        let (scopes, names) = (scopes(contract, &self.functions), Names::learning(context, &self.functions));
        Ok(Resolved { state, now, holders, scopes, names })
    }
}

impl Allow {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let editor = self.options.open(context).await?;
        let Resolved { state, now, holders, scopes, names } = self.subject.resolve(context, &editor).await?;
        let (teams, expires_at) = (Teams(state.team_names()), self.expires.after(now));
        let who: Vec<_> = holders.iter().map(|&holder| teams.label(holder)).collect();
        let what: Vec<_> = scopes.iter().map(|&scope| names.calls(scope)).collect();
        let done = format!("{} may call {}{}", who.join(", "), what.join(", "), until(expires_at));
        let allowed: Vec<_> = scopes.iter().map(|&scope| scope_json(scope, &names)).collect();
        if self.subject.functions.is_empty() {
            context.remark("Every function includes any that upgrades the contract, and solmate's setAuthority and transferOwnership.");
        }
        let changes = calls::allow(&state, now, &holders, &scopes, expires_at)?;
        editor.finish(&changes, json!({ "calls": allowed, "expiresAt": expires_at }), done).await
    }
}

impl Disallow {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let editor = self.options.open(context).await?;
        let Resolved { state, mut now, holders, scopes, names } =
            self.subject.resolve(context, &editor).await?;
        let (changes, foreseen) = calls::disallow(&state, now, &holders, &scopes)?;
        let (mut after, mut receipt) = (Arc::new(foreseen), None);
        if editor.sends() && !changes.is_empty() {
            receipt = Some(editor.group.apply(&changes).await?);
            let synced = context.version_2_state(&editor.group, GUARDING).await;
            (after, now) =
                synced.context("the grants are cleared, but whether others allow the calls is not known")?;
        }

        let mut left: Vec<_> =
            holders.iter().flat_map(|&holder| calls::permissions_of(&after, now, holder)).collect();
        left.retain(|permission| {
            permission.scope.contract().is_none_or(|it| Some(it) == scopes[0].contract())
        });
        let (still, besides): (Vec<_>, Vec<_>) = left
            .into_iter()
            .partition(|permission| scopes.iter().any(|scope| scope.overlaps(permission.scope)));
        let still_allowed: Vec<_> = still.iter().map(|it| permission_json(it, &after, &names)).collect();
        let fields = json!({ "cleared": changes.len(), "stillAllowed": still_allowed });
        match receipt {
            Some(receipt) => {
                context.print_sent(&receipt, fields, format!("Cleared {}", count(changes.len(), "grant")))?
            }
            None if changes.is_empty() => context.print_nothing_to_do(fields, "there is no such grant")?,
            None => editor.hand_over(&changes, &fields).await?,
        }
        let lines = |permissions: &[Permission]| -> String {
            permissions.iter().map(|permission| describe(permission, &after, &names)).collect()
        };
        if !still.is_empty() {
            output::note(format!("STILL ALLOWED, by:{}", lines(&still)));
        }
        if !besides.is_empty() {
            context.remark(format!("Other functions of this contract stay allowed:{}", lines(&besides)));
        }
        exit::answer(still.is_empty())
    }
}

fn describe(permission: &Permission, state: &GroupState, names: &Names) -> String {
    let accounts = match (permission.holder, &permission.accounts[..]) {
        (Holder::Account(_), _) => String::new(),
        (_, [only]) => format!(", and so {only}"),
        (_, several) => format!(", and so {} concerned", count(several.len(), "member")),
    };
    let (calls, until) = (names.calls(permission.scope), until(permission.expires_at));
    format!("\n  {calls}{until}: {}{accounts}", whose(permission, state))
}

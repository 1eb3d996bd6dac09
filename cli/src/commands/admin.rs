//! `roster admin`.

use anyhow::Result;
use roster_client::Change;
use serde_json::json;

use super::member::Accounts;
use crate::{context::Context, options::GroupOption, output::count};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Let members manage members, teams and grants, their own too; only the owner may do this
    #[command(after_help = "Examples:\n  roster admin add $ALICE --group Lab")]
    Add(Accounts),
    /// Make admins plain members again; the grants that they made stay
    #[command(after_help = "Examples:\n  roster admin remove $ALICE --group Lab")]
    Remove(Accounts),
    /// List the admins besides the owner, one address a line
    #[command(after_help = "Examples:\n  roster admin list --group Lab")]
    List(GroupOption),
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Add(who) => set(context, who, true).await,
            Self::Remove(who) => set(context, who, false).await,
            Self::List(group) => {
                context.print_accounts(&group.version_2_state(context, "admins").await?.0.admins())
            }
        }
    }
}

async fn set(context: &Context, who: Accounts, admin: bool) -> Result<()> {
    let editor = who.options.open(context).await?;
    let accounts = editor.accounts(&who.accounts)?;
    let changes: Vec<_> = accounts.iter().map(|&account| Change::SetAdmin { account, admin }).collect();
    let done = format!(
        "{} {} the group",
        count(accounts.len(), "member"),
        if admin { "may now administer" } else { "may not administer" }
    );
    editor.finish(&changes, json!({ "accounts": accounts, "admin": admin }), done).await
}

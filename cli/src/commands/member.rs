//! `roster member`.

use alloy::primitives::Address;
use anyhow::Result;
use roster_client::{Change, address::Pasted};
use roster_contracts::interface::IUserGroup::{MemberAdded, MemberRemoved};
use serde_json::json;

use crate::{
    context::Context,
    delivery::ChangeOptions,
    exit,
    options::GroupOption,
    output::{count, note},
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Add members; for hundreds, use `roster import`
    #[command(after_help = "Examples:\n  roster member add $ALICE $BOB --group Lab")]
    Add(Accounts),
    /// Remove members, which ends their grants and their guests for good
    #[command(after_help = "Examples:\n  roster member remove $BOB --group Lab")]
    Remove(Accounts),
    /// Leave a group, which ends your grants and your guests for good
    #[command(after_help = "Examples:\n  roster member leave --group $GROUP --account bob")]
    Leave(ChangeOptions),
    /// List the members, one address a line
    #[command(after_help = "Examples:\n  roster member list --group Lab")]
    List(GroupOption),
    /// Answer by exit status whether an account is a member, a live guest or a signed-in key
    #[command(after_help = "Examples:\n  roster member check $ALICE --group Lab && echo welcome")]
    Check {
        /// The account in question
        address: Pasted,
        #[command(flatten)]
        group: GroupOption,
    },
}

#[derive(clap::Args)]
pub(crate) struct Accounts {
    /// Their addresses
    #[arg(required = true, value_name = "ADDRESS", value_delimiter = ',')]
    pub(super) accounts: Vec<Pasted>,
    #[command(flatten)]
    pub(super) options: ChangeOptions,
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Add(Accounts { accounts, options }) => {
                let editor = options.open(context).await?;
                let accounts = editor.accounts(&accounts)?;
                let changes = [Change::AddMembers(accounts.clone())];
                let Some(receipt) = editor.apply(&changes, &json!({})).await? else { return Ok(()) };
                let added: Vec<_> =
                    receipt.events::<MemberAdded>().iter().map(|event| event.account).collect();
                context.print_sent(&receipt, json!({ "added": added }), outcome("Added", &added, &accounts))
            }
            Self::Remove(Accounts { accounts, options }) => {
                let editor = options.open(context).await?;
                let accounts = editor.accounts(&accounts)?;
                // Asked first, so that nothing can fail between the removal and its report.
                let nominee = editor.group.info().await?.pending_owner.filter(|it| accounts.contains(it));
                let changes = [Change::RemoveMembers(accounts.clone())];
                let Some(receipt) = editor.apply(&changes, &json!({})).await? else { return Ok(()) };
                let removed: Vec<_> =
                    receipt.events::<MemberRemoved>().iter().map(|event| event.account).collect();
                if let Some(nominee) = nominee.filter(|nominee| !removed.contains(nominee)) {
                    note(format!(
                        "{nominee} can still take the group over. Stop that with `roster group transfer --cancel`."
                    ));
                }
                context.print_sent(
                    &receipt,
                    json!({ "removed": removed }),
                    outcome("Removed", &removed, &accounts),
                )
            }
            Self::Leave(options) => {
                options
                    .open(context)
                    .await?
                    .finish(&[Change::Leave], json!({}), "You have left the group")
                    .await
            }
            Self::List(group) => context.print_accounts(&group.for_reading(context).await?.members().await?),
            Self::Check { address, group } => {
                let group = group.for_reading(context).await?;
                let address = address.on(group.client().chain_id())?;
                let belongs = group.belongs(address).await?;
                context.print(
                    &json!({ "account": address, "belongs": belongs }),
                    if belongs { "yes" } else { "no" },
                )?;
                exit::answer(belongs)
            }
        }
    }
}

pub(super) fn outcome(verb: &str, changed: &[Address], asked: &[Address]) -> String {
    let done = format!("{verb} {}", count(changed.len(), "member"));
    match asked.len() - changed.len() {
        0 => done,
        unchanged => format!("{done}; {unchanged} needed no change"),
    }
}

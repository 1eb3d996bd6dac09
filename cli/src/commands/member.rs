//! `roster member`.

use alloy::primitives::Address;
use anyhow::Result;
use roster_client::address;
use roster_contracts::interface::IUserGroup::{MemberAdded, MemberRemoved};
use serde_json::json;

use crate::{
    context::Context,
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
    Leave(GroupOption),
    /// List the members, one address a line
    #[command(after_help = "Examples:\n  roster member list --group Lab")]
    List(GroupOption),
    /// Answer by exit status whether an account is a member or a live guest
    #[command(after_help = "Examples:\n  roster member check $ALICE --group Lab && echo welcome")]
    Check {
        /// The account in question
        #[arg(value_parser = address::parse)]
        address: Address,
        #[command(flatten)]
        group: GroupOption,
    },
}

#[derive(clap::Args)]
pub(crate) struct Accounts {
    /// Their addresses
    #[arg(required = true, value_name = "ADDRESS", value_delimiter = ',', value_parser = address::parse)]
    accounts: Vec<Address>,
    #[command(flatten)]
    group: GroupOption,
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Add(Accounts { accounts, group }) => {
                let receipt = group.for_sending(context).await?.add_members(&accounts).await?;
                let added: Vec<_> =
                    receipt.events::<MemberAdded>().iter().map(|event| event.account).collect();
                context.print_sent(&receipt, json!({ "added": added }), outcome("Added", &added, &accounts))
            }
            Self::Remove(Accounts { accounts, group }) => {
                let group = group.for_sending(context).await?;
                let receipt = group.remove_members(&accounts).await?;
                if let Some(nominee) =
                    group.info().await?.pending_owner.filter(|nominee| accounts.contains(nominee))
                {
                    note(format!(
                        "{nominee} can still take the group over. Stop that with `roster group transfer --cancel`."
                    ));
                }
                let removed: Vec<_> =
                    receipt.events::<MemberRemoved>().iter().map(|event| event.account).collect();
                context.print_sent(
                    &receipt,
                    json!({ "removed": removed }),
                    outcome("Removed", &removed, &accounts),
                )
            }
            Self::Leave(group) => {
                let receipt = group.for_sending(context).await?.leave().await?;
                context.print_sent(&receipt, json!({}), "You have left the group")
            }
            Self::List(group) => {
                let members = group.for_reading(context).await?.members().await?;
                context.print(&members, members.iter().map(Address::to_string).collect::<Vec<_>>().join("\n"))
            }
            Self::Check { address, group } => {
                let belongs = group.for_reading(context).await?.belongs(address).await?;
                context.print(
                    &json!({ "account": address, "belongs": belongs }),
                    if belongs { "yes" } else { "no" },
                )?;
                exit::answer(belongs)
            }
        }
    }
}

fn outcome(verb: &str, changed: &[Address], asked: &[Address]) -> String {
    let done = format!("{verb} {}", count(changed.len(), "member"));
    match asked.len() - changed.len() {
        0 => done,
        unchanged => format!("{done}; {unchanged} needed no change"),
    }
}

//! `roster rights`.

use alloy::primitives::Address;
use anyhow::Result;
use roster_client::{
    Group, GroupType, NEVER, Receipt, Resource, address, rights,
    time::{self, When},
};
use serde_json::json;

use crate::{
    context::Context,
    options::{GroupOption, Holders, some_rights},
    output::{self, sentences, table},
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Give members rights on a path and all below it, in place of their grant on that path
    #[command(after_help = "Examples:
  roster rights grant $ALICE /docs read,write --group Lab
  roster rights grant $ALICE,$BOB /data read --expires 2027-01-31 --group Lab
  roster rights grant everyone / read --expires 7d --group $ANONYMOUS_GROUP")]
    Grant {
        /// Addresses with commas between them, or `everyone` in an anonymous group
        members: Holders,
        /// A file or folder; / is everything
        path: Resource,
        /// read, write, read,write, all, or the application's bit2 to bit31
        #[arg(value_parser = some_rights)]
        rights: u32,
        /// A span such as 7d, or a date, which means its beginning in UTC
        #[arg(long, value_name = "WHEN", default_value = "never")]
        expires: When,
        #[command(flatten)]
        group: GroupOption,
    },
    /// Clear members' grant on that very path
    #[command(after_help = "Examples:\n  roster rights revoke $ALICE /docs --group Lab")]
    Revoke {
        /// Addresses with commas between them, or `everyone` in an anonymous group
        members: Holders,
        /// The path of the grant
        path: String,
        #[command(flatten)]
        group: GroupOption,
    },
    /// List the live grants
    #[command(
        after_help = "Examples:\n  roster rights list --group Lab\n  roster rights list $ALICE --group Lab"
    )]
    List {
        /// Only those that apply to this member
        #[arg(value_parser = address::parse)]
        member: Option<Address>,
        #[command(flatten)]
        group: GroupOption,
    },
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Grant { members, path, rights, expires, group } => {
                let group = group.for_sending(context).await?;
                let expires_at = expires.after(group.client().now().await?);
                let receipt = set(&group, &members, &path, rights, expires_at).await?;
                let fields = json!({ "path": path, "rights": rights, "expiresAt": expires_at });
                context.print_sent(
                    &receipt,
                    fields,
                    format!("Granted {}", sentences::terms(&path, rights, expires_at)),
                )
            }
            Self::Revoke { members, path, group } => {
                revoke(context, &group.for_sending(context).await?, &members, &path).await
            }
            Self::List { member, group } => list(context, &group, member).await,
        }
    }
}

async fn set(
    group: &Group,
    holders: &Holders,
    path: &Resource,
    rights: u32,
    expires_at: u64,
) -> Result<Receipt> {
    Ok(match &holders.0 {
        Some(members) => group.grant(members, path, rights, expires_at).await?,
        None => group.grant_shared(path, rights, expires_at).await?,
    })
}

async fn revoke(context: &Context, group: &Group, holders: &Holders, typed: &str) -> Result<()> {
    let mut path: Resource = typed.parse()?;
    // Another client may have made the grant under a spelling that parsing composes into another path.
    let first_holder = holders.0.as_ref().map(|members| members[0]);
    if let Some(exact) = Resource::exact(typed).ok().filter(|exact| *exact != path)
        && group.grant_of(first_holder, &exact).await?.0 != 0
    {
        path = exact;
    }
    let receipt = set(group, holders, &path, 0, NEVER).await?;
    context.print_sent(&receipt, json!({ "path": path }), format!("Cleared any grant on {path}"))?;
    for &member in holders.0.iter().flatten() {
        if let held @ 1.. = group.rights_of(member, &path).await? {
            output::note(format!(
                "{member} still holds {} there; `roster explain` says why.",
                rights::format(held)
            ));
        }
    }
    Ok(())
}

async fn list(context: &Context, group: &GroupOption, only: Option<Address>) -> Result<()> {
    let (state, now) = group.state(context).await?;
    let shared =
        state.shared_grants(now).into_iter().filter(|_| only.is_none_or(|member| state.is_member(member)));
    let mut grants: Vec<_> = shared.map(|grant| (None, grant)).collect();
    for member in
        state.members(now).into_iter().filter(|member| only.is_none_or(|only| only == member.account))
    {
        grants.extend(member.grants.into_iter().map(|grant| (Some(member.account), grant)));
    }

    let values: Vec<_> =
        grants.iter().map(|(account, grant)| output::merged(json!({ "account": account }), grant)).collect();
    let rows = grants.into_iter().map(|(account, grant)| {
        let holder = account.map_or("everyone".to_owned(), |account| account.to_string());
        [holder, rights::format(grant.rights), time::format_expiry(grant.expires_at), grant.path]
    });
    let when_empty = match state.group_type() {
        GroupType::Public => "No grants: in a public group every member holds every right.",
        _ => "No grants. The owner holds every right without one.",
    };
    context.print(&values, table(["member", "rights", "expires", "path"], rows, when_empty))
}

//! `roster rights`.

use alloy::primitives::Address;
use anyhow::Result;
use roster_client::{
    Change, Group, GroupType, NEVER, Resource,
    address::{Holder, Pasted},
    calls,
    index::GroupState,
    rights,
    time::{self, When},
};
use roster_contracts::EVERYONE;
use serde_json::json;

use crate::{
    context::Context,
    delivery::{ChangeOptions, Editor},
    holders::{Holders, Teams},
    options::{GroupOption, some_rights},
    output::{self, count, sentences, table},
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Give members or teams rights on a path and all below it, in place of their grant on that path
    #[command(after_help = "Examples:
  roster rights grant $ALICE /docs read,write --group Lab
  roster rights grant team:Design,$BOB /data read --expires 2027-01-31 --group Lab
  roster rights grant everyone / read --expires 7d --group Lab")]
    Grant {
        /// An address, team:NAME or everyone; or several, with commas between them
        holders: Holders,
        /// A file or folder; / is everything
        path: Resource,
        /// read, write, read,write, all, or the application's bit2 to bit31
        #[arg(value_parser = some_rights)]
        rights: u32,
        /// A span such as 7d, or a date, which means its beginning in UTC
        #[arg(long, value_name = "WHEN", default_value = "never")]
        expires: When,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// Clear the holders' grant on that very path
    #[command(after_help = "Examples:\n  roster rights revoke $ALICE /docs --group Lab")]
    Revoke {
        /// An address, team:NAME or everyone; or several, with commas between them
        holders: Holders,
        /// The path of the grant
        path: String,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// List the live grants
    #[command(
        after_help = "Examples:\n  roster rights list --group Lab\n  roster rights list $ALICE --group Lab"
    )]
    List {
        /// Only those that apply to this member, through its teams too
        member: Option<Pasted>,
        #[command(flatten)]
        group: GroupOption,
    },
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Grant { holders, path, rights, expires, options } => {
                let editor = options.open(context).await?;
                let (group, holders) = (&editor.group, holders.in_group(&editor.group).await?);
                let expires_at = expires.after(group.client().now().await?);
                let fields = json!({ "path": path, "rights": rights, "expiresAt": expires_at });
                let done = format!("Granted {}", sentences::terms(&path, rights, expires_at));
                editor
                    .finish(&settings(group, &holders, &path, rights, expires_at).await?, fields, done)
                    .await
            }
            Self::Revoke { holders, path, options } => {
                let editor = options.open(context).await?;
                revoke(context, &editor, &holders.in_group(&editor.group).await?, &path).await
            }
            Self::List { member, group } => list(context, &group, member).await,
        }
    }
}

/// One change for all the members, and one for each other holder.
async fn settings(
    group: &Group,
    holders: &[Holder],
    path: &Resource,
    rights: u32,
    expires_at: u64,
) -> Result<Vec<Change>> {
    let (group_type, mut members, mut changes) = (group.group_type().await?, Vec::new(), Vec::new());
    for &holder in holders {
        match holder {
            Holder::Account(member) => members.push(member),
            other => changes.push(calls::setting(group_type, other, path.clone(), rights, expires_at)),
        }
    }
    if !members.is_empty() {
        changes.push(Change::Grant { members, path: path.clone(), rights, expires_at });
    }
    Ok(changes)
}

async fn revoke(context: &Context, editor: &Editor<'_>, holders: &[Holder], typed: &str) -> Result<()> {
    let (group, composed): (_, Resource) = (&editor.group, typed.parse()?);
    // Another client may have made a grant under a spelling that parsing composes into another path.
    let exact = Resource::exact(typed).ok().filter(|exact| *exact != composed);
    let (mut as_typed, mut others) = (Vec::new(), Vec::new());
    for &holder in holders {
        match &exact {
            Some(exact) if granted(group, holder, exact).await? != 0 => as_typed.push(holder),
            _ => others.push(holder),
        }
    }
    let spellings = exact.map(|exact| (exact, as_typed)).into_iter().chain([(composed, others)]);
    let spellings: Vec<_> = spellings.filter(|(_, holders)| !holders.is_empty()).collect();
    let mut changes = Vec::new();
    for (path, holders) in &spellings {
        changes.extend(settings(group, holders, path, 0, NEVER).await?);
    }
    let (path, _) = &spellings[0];
    let fields = json!({ "path": path });
    let Some(receipt) = editor.apply(&changes, &fields).await? else { return Ok(()) };
    context.print_sent(&receipt, fields, format!("Cleared any grant on {path}"))?;
    for (path, holders) in &spellings {
        if let Err(error) = warn_of_other_grants(context, group, holders, path).await {
            output::note(format!("warning: whether another grant covers the path is not known: {error:#}"));
        }
    }
    Ok(())
}

async fn granted(group: &Group, holder: Holder, path: &Resource) -> Result<u32> {
    let (rights, _) = match holder {
        Holder::Account(member) => group.grant_of(Some(member), path).await?,
        Holder::Team(team) => group.team_grant_of(team, path).await?,
        Holder::Everyone if group.group_type().await? == GroupType::Anonymous => {
            group.grant_of(None, path).await?
        }
        Holder::Everyone => group.team_grant_of(EVERYONE, path).await?,
    };
    Ok(rights)
}

async fn warn_of_other_grants(
    context: &Context,
    group: &Group,
    holders: &[Holder],
    path: &Resource,
) -> Result<()> {
    for &holder in holders {
        if let Holder::Account(member) = holder {
            if let held @ 1.. = group.rights_of(member, path).await? {
                let held = rights::format_on(path, held);
                output::note(format!("{member} still holds {held} there; `roster explain` says why."));
            }
        } else if group.version().await? > 1 {
            let (index, now) = context.index(group).await?;
            let state = index.state()?;
            let holding = state
                .who_can(path, now)
                .into_iter()
                .filter(|access| holds_through(&state, access.account, holder));
            if let others @ 1.. = holding.filter(|access| access.account != state.owner()).count() {
                let (others, holder) = (count(others, "member"), Teams(state.team_names()).label(holder));
                output::note(format!(
                    "Other grants still give rights there to {others} of {holder}; `roster who-can` says which."
                ));
            }
        }
    }
    Ok(())
}

/// Whether the holder's grants apply to the account.
fn holds_through(state: &GroupState, account: Address, holder: Holder) -> bool {
    match holder {
        Holder::Account(member) => member == account,
        Holder::Team(team) => state.teams_of(account).contains(&team),
        Holder::Everyone => state.is_member(account),
    }
}

async fn list(context: &Context, group: &GroupOption, only: Option<Pasted>) -> Result<()> {
    let (state, now) = group.state(context).await?;
    let (teams, only) = (Teams(state.team_names()), only.map(|only| only.on(state.chain_id())).transpose()?);
    let mut grants = state.all_grants(now);
    grants.retain(|(holder, _)| only.is_none_or(|only| holds_through(&state, only, *holder)));

    let values: Vec<_> =
        grants.iter().map(|(holder, grant)| output::merged(teams.fields(*holder), grant)).collect();
    let rows = grants.into_iter().map(|(holder, grant)| {
        let held = rights::format_on(&grant.path, grant.rights);
        [teams.label(holder), held, time::format_expiry(grant.expires_at), grant.path]
    });
    let when_empty = match state.group_type() {
        GroupType::Public => "No grants: in a public group every member holds every right.",
        _ => "No grants. The owner holds every right without one.",
    };
    context.print(&values, table(["member", "rights", "expires", "path"], rows, when_empty))
}

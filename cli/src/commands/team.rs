//! `roster team`.

use alloy::primitives::Address;
use anyhow::Result;
use roster_client::{
    Change,
    address::{Holder, Pasted, TeamName, check_team_name},
};
use roster_contracts::interface::IUserGroup::{TeamMemberAdded, TeamMemberRemoved};
use serde_json::json;

use super::member::outcome;
use crate::{
    context::Context,
    delivery::{ChangeOptions, Editor},
    holders::Teams,
    options::GroupOption,
    output::table,
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Create a team, which grants then name as team:NAME
    #[command(after_help = "Examples:
  roster team create Design --group Lab
  roster team create Interns --leads Design --group Lab")]
    Create {
        /// Up to 64 bytes
        name: String,
        /// The team whose members may add to this one and remove from it
        #[arg(long, value_name = "TEAM")]
        leads: Option<TeamName>,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// Put members in a team, as the owner, an admin or one of its leads
    #[command(after_help = "Examples:
  roster team add Design $ALICE $BOB --group Lab
  roster team add Design $NEWCOMER --join --group Lab")]
    Add {
        #[command(flatten)]
        who: Accounts,
        /// Also make them members of the group, in the same transaction
        #[arg(long)]
        join: bool,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// Take members off a team; they stay in the group
    #[command(after_help = "Examples:\n  roster team remove Design $BOB --group Lab")]
    Remove {
        #[command(flatten)]
        who: Accounts,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// Rename a team; it keeps its members and grants
    #[command(after_help = "Examples:\n  roster team rename Design 'Product design' --group Lab")]
    Rename {
        /// Its name, or its number as team:#3
        team: TeamName,
        /// Its new name
        name: String,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// Choose the team whose members may add to a team and remove from it
    #[command(after_help = "Examples:
  roster team leads Interns Design --group Lab
  roster team leads Interns --none --group Lab")]
    Leads {
        /// The team that is led
        team: TeamName,
        /// The team that leads it, which may be itself
        #[arg(required_unless_present = "none")]
        leads: Option<TeamName>,
        /// Leave it to the owner and the admins
        #[arg(long, conflicts_with = "leads")]
        none: bool,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// List the teams, or the members of one
    #[command(
        after_help = "Examples:\n  roster team list --group Lab\n  roster team list Design --group Lab"
    )]
    List {
        /// List this team's members, one address a line
        team: Option<TeamName>,
        #[command(flatten)]
        group: GroupOption,
    },
}

#[derive(clap::Args)]
pub(crate) struct Accounts {
    /// The team's name, or its number as team:#3
    team: TeamName,
    /// Their addresses
    #[arg(required = true, value_name = "ADDRESS", value_delimiter = ',')]
    accounts: Vec<Pasted>,
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Create { name, leads, options } => create(&options.open(context).await?, name, leads).await,
            Self::Add { who, join, options } => who.add(context, &options.open(context).await?, join).await,
            Self::Remove { who, options } => who.remove(context, &options.open(context).await?).await,
            Self::Rename { team, name, options } => {
                let editor = options.open(context).await?;
                let teams = Teams::of(&editor.group).await?;
                let old = editor.group.team(teams.find(&team)?).await?;
                check_team_name(&name, old.number, &teams.0)?;
                let (team, leads, done) = (old.number, old.leads, format!("Renamed {} to {name}", old.name));
                let fields = json!({ "team": team, "name": name, "leads": leads });
                editor.finish(&[Change::UpdateTeam { team, name, leads }], fields, done).await
            }
            Self::Leads { team, leads, options, .. } => {
                let editor = options.open(context).await?;
                let teams = Teams::of(&editor.group).await?;
                let (team, leads) = (teams.find(&team)?, leads.map_or(Ok(0), |leads| teams.find(&leads))?);
                let name = editor.group.team(team).await?.name;
                let done = format!("{name} is led by {}", leads_label(&teams, leads));
                let fields = json!({ "team": team, "name": name, "leads": leads });
                editor.finish(&[Change::UpdateTeam { team, name, leads }], fields, done).await
            }
            Self::List { team, group } => list(context, &group, team).await,
        }
    }
}

async fn create(editor: &Editor<'_>, name: String, leads: Option<TeamName>) -> Result<()> {
    let mut teams = Teams::of(&editor.group).await?;
    let team = teams.0.len() as u8 + 1;
    check_team_name(&name, team, &teams.0)?;
    teams.0.push(name.clone());
    let leads = leads.map_or(Ok(0), |leads| teams.find(&leads))?;
    let mut changes = vec![Change::CreateTeam { team, name: name.clone() }];
    changes.extend((leads != 0).then(|| Change::UpdateTeam { team, name: name.clone(), leads }));
    let fields = json!({ "team": team, "name": name, "leads": leads });
    editor.finish(&changes, fields, format!("Created the team {name}")).await
}

impl Accounts {
    async fn resolve(&self, editor: &Editor<'_>) -> Result<(u8, Vec<Address>)> {
        Ok((Teams::of(&editor.group).await?.find(&self.team)?, editor.accounts(&self.accounts)?))
    }

    async fn add(&self, context: &Context, editor: &Editor<'_>, join: bool) -> Result<()> {
        let (team, accounts) = self.resolve(editor).await?;
        let mut changes = Vec::from_iter(join.then(|| Change::AddMembers(accounts.clone())));
        changes.push(Change::AddToTeam { team, accounts: accounts.clone() });
        let Some(receipt) = editor.apply(&changes, &json!({ "team": team })).await? else { return Ok(()) };
        let added: Vec<_> = receipt.events::<TeamMemberAdded>().iter().map(|event| event.account).collect();
        context.print_sent(
            &receipt,
            json!({ "team": team, "added": added }),
            outcome("Added", &added, &accounts),
        )
    }

    async fn remove(&self, context: &Context, editor: &Editor<'_>) -> Result<()> {
        let (team, accounts) = self.resolve(editor).await?;
        let change = Change::RemoveFromTeam { team, accounts: accounts.clone() };
        let Some(receipt) = editor.apply(&[change], &json!({ "team": team })).await? else { return Ok(()) };
        let removed: Vec<_> =
            receipt.events::<TeamMemberRemoved>().iter().map(|event| event.account).collect();
        let done = outcome("Took off", &removed, &accounts);
        context.print_sent(&receipt, json!({ "team": team, "removed": removed }), done)
    }
}

async fn list(context: &Context, group: &GroupOption, only: Option<TeamName>) -> Result<()> {
    let (state, now) = group.version_2_state(context, "teams").await?;
    let (names, teams) = (Teams(state.team_names()), state.teams(now));
    if let Some(name) = only {
        return context.print_accounts(&teams[usize::from(names.find(&name)?) - 1].members);
    }
    let rows = teams.iter().map(|team| {
        let (members, grants) = (team.members.len().to_string(), team.grants.len().to_string());
        [format!("#{}", team.number), members, grants, leads_label(&names, team.leads), team.name.clone()]
    });
    context.print(&teams, table(["team", "members", "grants", "led by", "name"], rows, "No teams."))
}

pub(super) fn leads_label(teams: &Teams, leads: u8) -> String {
    if leads == 0 { "nobody".to_owned() } else { teams.label(Holder::Team(leads)) }
}

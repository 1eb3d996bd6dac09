//! `roster migrate`.

use alloy::primitives::Address;
use anyhow::{Result, ensure};
use roster_client::{
    address::Pasted,
    migrate::{Manager, Migration, RoleTeam},
};
use serde_json::json;

use super::{GUARDING, Names, names::AbiOption};
use crate::{
    context::Context,
    delivery::ChangeOptions,
    exit,
    output::{self, count},
};

/// Give a group the roles, members and function assignments of an OpenZeppelin AccessManager
///
/// It shows the plan and what has no equivalent, and goes on only if nobody but the group's owner would gain a call.
/// The contracts keep asking the manager until `roster authority` moves them.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster migrate $MANAGER --abi out/Token.sol/Token.json --dry-run --group Protocol
  roster migrate $MANAGER --from-block 250000000 --safe-file roles.json --group $GROUP")]
pub(crate) struct Args {
    /// The AccessManager
    manager: Pasted,
    /// Show the plan and send nothing
    #[arg(long, conflicts_with = "unsent")]
    dry_run: bool,
    /// Do not ask
    #[arg(long, short)]
    yes: bool,
    #[command(flatten)]
    abi: AbiOption,
    #[command(flatten)]
    options: ChangeOptions,
}

impl Args {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let (names, editor) = (self.abi.names(context, &[])?, self.options.open_for_planning(context).await?);
        let (group, client) = (&editor.group, editor.group.client());
        group.require_version_2(GUARDING).await?;
        let (manager, (index, _)) = (self.manager.on(client.chain_id())?, context.index(group).await?);
        let plan = async || Manager::read(client, manager, context.from_block).await?.migration(&index).await;

        let migration = plan().await?;
        let shown = describe(&migration, &names, index.state()?.owner());
        if self.dry_run && migration.gains.is_empty() {
            let text = format!("{shown}\n\nNobody else would gain a call. Nothing was sent.");
            return context.print(&output::merged(json!({ "sent": [] }), &migration), text);
        }
        if migration.gains.is_empty() && !self.yes && editor.sends() {
            output::note(shown);
        } else {
            context.remark(shown);
        }
        let changes = migration.changes()?;
        let fields = |sent| output::merged(json!({ "sent": sent }), &migration);
        if changes.is_empty() {
            context.print_nothing_to_do(fields(vec![]), "the group has all of it")?;
        } else if !editor.sends() {
            editor.hand_over(changes, &json!(migration)).await?;
        } else {
            if !self.yes {
                if !output::confirm("\nNobody else would gain a call. Go on?")? {
                    context.print(&fields(vec![]), "Nothing was sent.")?;
                    return exit::answer(false);
                }
                ensure!(
                    plan().await? == migration,
                    "the manager or the group changed meanwhile, so nothing was sent"
                );
            }
            let sent = editor.send_in_parts(changes, "migration").await?;
            let text = format!(
                "Set up {} in {}.",
                count(migration.teams.len(), "team"),
                count(sent.len(), "transaction")
            );
            context.print(&fields(sent), text)?;
        }
        let moves: String = migration
            .contracts
            .iter()
            .map(|it| format!("\n  roster authority {it} {}", group.address()))
            .collect();
        if !moves.is_empty() {
            context.remark(format!("An admin of the manager finishes the move with:{moves}"));
        }
        Ok(())
    }
}

fn describe(migration: &Migration, names: &Names, owner: Address) -> String {
    let mut lines = Vec::new();
    for RoleTeam { role, name, exists, leads, members, calls, .. } in &migration.teams {
        let kind = if *exists { "joins the group's team" } else { "becomes the team" };
        lines.push(format!("Role {role} {kind} {name}"));
        let leads = migration.teams.iter().find(|team| team.number == *leads);
        lines.extend(leads.map(|leads| format!("  led by    {}", leads.name)));
        lines.extend(members.iter().map(|member| format!("  member    {member}")));
        lines.extend(calls.iter().map(|&scope| format!("  may call  {}", names.calls(scope))));
    }
    lines.push("\nWhat has no equivalent:".to_owned());
    lines.extend(migration.omissions.iter().map(|omission| format!("- {}", names.spelled_out(omission))));
    lines.push(format!("\nThe group's owner, {owner}, may call everything."));
    if migration.members_can_lend {
        lines.push(
            "Members of this group can lend their calls to other accounts, which the manager does not allow. In an \
             owner-defined group with a sign-in limit of 0 they cannot."
                .to_owned(),
        );
    }
    lines.join("\n")
}

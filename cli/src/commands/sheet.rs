//! `roster import` and `roster export`.

use std::{
    fs::File,
    io::{IsTerminal, Read, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context as _, Result, ensure};
use roster_client::{
    Resource,
    sheet::{self, ReadOptions, Sheet},
    time::DateOrder,
};
use serde_json::json;

use crate::{
    context::Context,
    delivery::ChangeOptions,
    exit,
    options::GroupOption,
    output::{self, count},
};

/// Set members, teams, admins and rights from a spreadsheet's CSV
///
/// The columns are address, and optionally path, rights, expiry, in team, led by and group admin. Nothing is sent unless
/// every row is good. It goes out as one transaction where that fits; otherwise only what the group lacks is sent, so
/// an import that was interrupted can simply be run again.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster import team.csv --group Lab --dry-run
  roster import team.csv --group Lab --prune
  roster import team.csv --group Lab --date-order dmy --encoding euc-kr")]
pub(crate) struct Import {
    /// The CSV file, or - for standard input
    file: PathBuf,
    /// Show the plan and send nothing
    #[arg(long, conflicts_with = "unsent")]
    dry_run: bool,
    /// Also remove the members, grants, team places and admins that the file does not list, after showing the plan
    #[arg(long)]
    prune: bool,
    /// Do not ask before removing
    #[arg(long, short, requires = "prune")]
    yes: bool,
    /// How to read a date such as 01/02/2027
    #[arg(long, value_name = "dmy|mdy")]
    date_order: Option<DateOrder>,
    /// The code page of a file that is not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    options: ChangeOptions,
}

/// Write the members, teams, admins and live grants as CSV that `roster import` reads
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster export team.csv --group Lab
  roster export --group Lab | roster import - --group 'New lab'")]
pub(crate) struct Export {
    /// The file to write [default: standard output]
    file: Option<PathBuf>,
    #[command(flatten)]
    group: GroupOption,
}

impl Import {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let mut options = ReadOptions::default();
        (options.encoding, options.date_order) = (self.encoding, self.date_order);
        let bytes = read(&self.file).with_context(|| format!("cannot read {}", self.file.display()))?;
        let sheet = Sheet::read(&bytes, &options)?;
        sheet.notes().iter().for_each(output::note);

        let editor = self.options.open_for_planning(context).await?;
        let (index, now) = context.index(&editor.group).await?;
        let make_plan = || match self.prune {
            true => sheet.plan_pruning(&*index.state()?, now),
            false => sheet.plan(&*index.state()?, now),
        };
        let plan = make_plan()?;
        let (changes, steps) = (plan.changes(), plan.to_string());
        let transactions = editor.group.transactions(&changes).await?.len();
        let summary = format!("{} in {}", plan.summary(), count(transactions, "transaction"));
        let fields = |sent| output::merged(json!({ "transactions": transactions, "sent": sent }), &plan);

        if changes.is_empty() && editor.sends() {
            return context.print(&fields(vec![]), "Nothing to do: the group has all that the file lists.");
        } else if changes.is_empty() {
            return context.print_nothing_to_do(fields(vec![]), "the group has all that the file lists");
        } else if self.dry_run {
            let text = format!("{}\nWould send {summary}. Nothing was sent.", steps.trim_end());
            return context.print(&fields(vec![]), text);
        }
        if self.prune {
            output::note(steps.trim_end());
        }
        if !editor.sends() {
            return editor.hand_over(&changes, &fields(vec![])).await;
        }
        if self.prune && plan.removals() > 0 && !self.yes {
            ensure!(
                self.file != Path::new("-"),
                "the file is standard input, so nobody can confirm this; use --yes"
            );
            if !output::confirm(&format!("Send {summary}?"))? {
                context.print(&fields(vec![]), "Nothing was sent.")?;
                return exit::answer(false);
            }
            index.sync().await?;
            ensure!(make_plan()? == plan, "the group changed meanwhile, so nothing was sent; run this again");
        }
        context.print(&fields(editor.send_in_parts(&changes, "import").await?), format!("Sent {summary}."))
    }
}

/// One byte more than the limit is enough for the file to be refused.
fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path == "-" { Box::new(std::io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(sheet::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Export {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let (state, now) = self.group.state(context).await?;
        let (members, shared) = (state.members(now), state.shared_grants(now));
        for (_, grant) in state.all_grants(now) {
            if !grant.path.parse::<Resource>().is_ok_and(|composed| *composed == grant.path) {
                output::note(format!(
                    "{} is not in Unicode form NFC, so an import will grant it under that form.",
                    grant.path
                ));
            }
        }
        let (teams, for_everyone) = (state.teams(now), state.team_grants(roster_contracts::EVERYONE, now));
        let value = json!({ "members": members, "sharedGrants": shared, "teams": teams, "everyoneGrants": for_everyone });
        let csv = sheet::export(&state, now);
        match self.file.filter(|file| file != "-") {
            Some(file) => {
                std::fs::write(&file, csv).with_context(|| format!("cannot write {}", file.display()))?;
                context
                    .print(&value, format!("Wrote {} to {}.", count(members.len(), "member"), file.display()))
            }
            None if context.json || std::io::stdout().is_terminal() => {
                context.print(&value, csv.trim_start_matches('\u{feff}').trim_end())
            }
            // A file must hold the paths exactly, or it would import to other grants.
            None => Ok(std::io::stdout().write_all(csv.as_bytes())?),
        }
    }
}

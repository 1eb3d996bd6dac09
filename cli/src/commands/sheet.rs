//! `roster import` and `roster export`.

use std::{
    fs::File,
    io::{IsTerminal, Read, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context as _, Result};
use roster_client::{
    Resource,
    sheet::{self, Plan, ReadOptions, Sheet},
    time::DateOrder,
};
use serde_json::json;

use crate::{
    context::Context,
    options::{GroupOption, synced_index},
    output::{self, count, sentences},
};

/// Add members and set their rights from a spreadsheet's CSV
///
/// The columns are address, and optionally path, rights and expiry. Nothing is sent unless every row is good, and only
/// what the group lacks is sent, so an import that was interrupted can simply be run again. Nobody is removed.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster import team.csv --group Lab --dry-run
  roster import team.csv --group Lab --date-order dmy --encoding euc-kr")]
pub(crate) struct Import {
    /// The CSV file, or - for standard input
    file: PathBuf,
    /// Show the plan and send nothing
    #[arg(long)]
    dry_run: bool,
    /// How to read a date such as 01/02/2027
    #[arg(long, value_name = "dmy|mdy")]
    date_order: Option<DateOrder>,
    /// The code page of a file that is not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    group: GroupOption,
}

/// Write the members and their live grants as CSV that `roster import` reads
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
        if !sheet.ignored_columns().is_empty() {
            output::note(format!("These columns are not read: {}.", sheet.ignored_columns().join(", ")));
        }

        let group = self.group.for_reading(context).await?;
        let (index, now) = synced_index(context, &group).await?;
        let plan = sheet.plan(&*index.state()?, now)?;
        let mut receipts = Vec::new();
        let text = if plan.transactions() == 0 {
            "Nothing to do: the group has all that the file lists.".to_owned()
        } else if self.dry_run {
            format!("{}Would send {}. Nothing was sent.", steps(&plan), summary(&plan))
        } else {
            let group = group.with_client(&context.with_key(group.client())?);
            let bar = output::progress_bar("Importing", "transactions");
            bar.set_length(plan.transactions() as u64);
            let applied = plan
                .apply(&group, |receipt| {
                    bar.inc(1);
                    receipts.push(receipt);
                })
                .await;
            let stopped = || {
                format!(
                    "the import stopped after {} of {} transactions, and goes on from there when run again",
                    receipts.len(),
                    plan.transactions()
                )
            };
            applied.with_context(stopped)?;
            format!("Sent {}.", summary(&plan))
        };
        context.print(
            &output::merged(json!({ "transactions": plan.transactions(), "sent": receipts }), &plan),
            text,
        )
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

fn steps(plan: &Plan) -> String {
    let mut text: String = plan.new_members.iter().map(|account| format!("add     {account}\n")).collect();
    for grant in &plan.grants {
        let (verb, what) = match grant.rights {
            0 => ("revoke", format!("the grant on {}", grant.path)),
            rights => ("grant ", sentences::terms(&grant.path, rights, grant.expires_at)),
        };
        let shared = grant.accounts.is_empty().then(|| "everyone".to_owned());
        for holder in grant.accounts.iter().map(ToString::to_string).chain(shared) {
            text += &format!("{verb}  {holder}  {what}\n");
        }
    }
    text
}

fn summary(plan: &Plan) -> String {
    let grants = plan.grants.iter().map(|grant| grant.accounts.len().max(1)).sum();
    let (members, grants) = (count(plan.new_members.len(), "new member"), count(grants, "grant"));
    format!("{members} and {grants} in {}", count(plan.transactions(), "transaction"))
}

impl Export {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let (state, now) = self.group.state(context).await?;
        let (members, shared) = (state.members(now), state.shared_grants(now));
        for grant in members.iter().flat_map(|member| &member.grants).chain(&shared) {
            if !grant.path.parse::<Resource>().is_ok_and(|composed| *composed == grant.path) {
                output::note(format!(
                    "{} is not in Unicode form NFC, so an import will grant it under that form.",
                    grant.path
                ));
            }
        }
        let value = json!({ "members": members, "sharedGrants": shared });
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

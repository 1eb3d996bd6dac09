//! `roster contributions`.

use alloy::primitives::Address;
use anyhow::Result;
use roster_client::{
    index::{Contribution, Tally},
    sheet::CsvWriter,
};

use crate::{
    context::Context,
    options::{GroupOption, ReportOptions},
    output::table,
};

/// The width of the longest bar.
const BAR_CELLS: f64 = 24.0;

/// Show who contributed what: writes, reads, files touched, and share of the writes that changed content
///
/// A member's row includes the work of their guests, who are also shown apart below it. A signed-in
/// key's work is its member's own.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster contributions --group Lab
  roster contributions --folder /paper --since 30d --csv --group Lab")]
pub(crate) struct Args {
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    group: GroupOption,
}

impl Args {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let (index, now) = self.group.index(context).await?;
        let contributions = index.contributions(&self.report.filter(&index, now)?)?;
        if !self.report.csv {
            return context.print(&contributions, chart(&contributions, |account| account.to_string()));
        }
        let mut csv = CsvWriter::new(
            std::io::stdout(),
            &["member", "guest", "writes", "reads", "files", "changes", "share"],
        )?;
        for (member, guest, tally, share) in rows(&contributions) {
            let [writes, reads, files, changes] = numbers(tally);
            let guest = guest.map(|guest| guest.to_string()).unwrap_or_default();
            csv.row(&[member.to_string(), guest, writes, reads, files, changes, format!("{share:.4}")])?;
        }
        Ok(csv.finish()?)
    }
}

/// A table with bars, with each account called by `name`.
pub(super) fn chart(contributions: &[Contribution], name: impl Fn(Address) -> String) -> String {
    let largest =
        contributions.iter().map(|contribution| contribution.share).fold(f64::MIN_POSITIVE, f64::max);
    let lines = rows(contributions).map(|(member, guest, tally, share)| {
        let [writes, reads, files, changes] = numbers(tally);
        let (who, block) =
            guest.map_or((name(member), "█"), |guest| (format!("  guest {}", name(guest)), "░"));
        let bar = block.repeat((share / largest * BAR_CELLS).ceil() as usize);
        [who, writes, reads, files, changes, format!("{:5.1}% {bar}", share * 100.0)]
    });
    table(["member", "writes", "reads", "files", "changes", "share"], lines, "No work is recorded.")
}

/// Each member, then their guests.
fn rows(contributions: &[Contribution]) -> impl Iterator<Item = (Address, Option<Address>, Tally, f64)> {
    contributions.iter().flat_map(|Contribution { member, tally, share, guests, .. }| {
        let guests = guests.iter().map(|guest| (*member, Some(guest.account), guest.tally, guest.share));
        std::iter::once((*member, None, *tally, *share)).chain(guests)
    })
}

fn numbers(tally: Tally) -> [String; 4] {
    [tally.writes, tally.reads, tally.files, tally.changes].map(|number| number.to_string())
}

//! `roster history` and `roster reindex`.

use std::io::{BufWriter, Write};

use anyhow::Result;
use roster_client::{
    index::{Event, Filter, Index},
    sheet::CsvWriter,
    text::printable,
    time,
};
use serde_json::json;

use crate::{
    context::Context,
    options::{GroupOption, ReportOptions},
    output::{self, event_rows, events},
};

/// Show what happened in a group and who did it, oldest first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster history --group Lab --limit 20
  roster history --member $ALICE --folder /docs --operation write --since 7d --group Lab
  roster history --since 2027-01-01 --until 2027-02-01 --csv --group Lab > january.csv")]
pub(crate) struct History {
    #[command(flatten)]
    report: ReportOptions,
    /// Only the latest so many [default: all]
    #[arg(long, short = 'n', value_name = "COUNT")]
    limit: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    group: GroupOption,
}

/// Throw a group's index away and build it again from the chain
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  roster reindex --group Lab")]
pub(crate) struct Reindex {
    #[command(flatten)]
    group: GroupOption,
}

impl History {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let (index, now) = self.group.index(context).await?;
        let filter = self.report.filter(&index, now)?;
        // Each event is written as it is read, so that a long history takes no memory.
        let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
        if self.report.csv {
            let columns = event_rows::csv_columns(index.group().version().await?);
            let mut csv = CsvWriter::new(&mut out, columns)?;
            self.visit(&index, &filter, |event| Ok(csv.row(&event_rows::cells(&event)[..columns.len()])?))?;
            csv.finish()?;
        } else if context.json {
            let mut separator = "";
            write!(out, "[")?;
            self.visit(&index, &filter, |event| {
                Ok(write!(out, "{}{}", std::mem::replace(&mut separator, ","), output::to_json(&event)?)?)
            })?;
            writeln!(out, "]")?;
        } else {
            let mut is_empty = true;
            self.visit(&index, &filter, |event| {
                is_empty = false;
                let sentence = events::sentence(&event, |account| account.to_string());
                Ok(writeln!(out, "{}  {}", time::format(event.time), printable(&sentence))?)
            })?;
            if is_empty {
                output::note("No event matches.");
            }
        }
        Ok(out.flush()?)
    }

    fn visit(&self, index: &Index, filter: &Filter, visit: impl FnMut(Event) -> Result<()>) -> Result<()> {
        let Some(limit) = self.limit else { return index.for_each_event(filter, visit) };
        let page = index.history(filter, None, limit.get())?;
        if page.next.is_some() {
            output::note(format!("These are the latest {limit}; there are earlier ones."));
        }
        page.events.into_iter().rev().try_for_each(visit)
    }
}

impl Reindex {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let group = self.group.for_reading(context).await?;
        Index::delete(Index::path_in(context.home()?, &group))?;
        let events = context.index(&group).await?.0.event_count()?;
        context.print(&json!({ "events": events }), format!("Indexed {} events.", output::grouped(events)))
    }
}

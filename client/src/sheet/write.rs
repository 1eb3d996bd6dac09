//! CSV that a spreadsheet opens as text, and nothing else.

use std::io::{self, Write};

use roster_contracts::EVERYONE;

use super::{formula, layout::is_padding};
use crate::{
    NEVER,
    address::{Holder, team_label},
    index::{Grant, GroupState},
    rights, time,
};

/// Writes CSV in which no cell can become a formula.
#[derive(Debug)]
pub struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    /// Begins a file with its header.
    pub fn new(out: W, header: &[&str]) -> io::Result<Self> {
        let mut writer = Self(csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(out));
        writer.row(header)?;
        Ok(writer)
    }

    /// Adds a row, which has as many cells as the header.
    pub fn row(&mut self, cells: &[impl AsRef<str>]) -> io::Result<()> {
        let defused: Vec<_> = cells.iter().map(|cell| formula::defuse(cell.as_ref())).collect();
        let written = self.0.write_record(defused.iter().map(|cell| cell.as_bytes()));
        written.map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    }

    /// Writes what is still buffered.
    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The members, admins, teams and live grants, as a file that imports to the same. Guests and sign-ins are left out:
/// only their members can make them.
pub fn export(state: &GroupState, now: u64) -> String {
    let mut bytes = Vec::new();
    write_state(&mut bytes, state, now).expect("writing to memory cannot fail");
    let text = String::from_utf8(bytes).expect("every cell is UTF-8");
    // Without the mark, Excel takes UTF-8 for the local code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

/// Each row says one thing, so that a change to the group is a change of few lines.
fn write_state(out: impl Write, state: &GroupState, now: u64) -> io::Result<()> {
    const HEADER: [&str; 7] = ["address", "path", "rights", "expiry", "in team", "led by", "group admin"];
    let names = state.team_names();
    let width = if names.is_empty() && state.admins().is_empty() { 4 } else { HEADER.len() };
    let mut csv = CsvWriter::new(out, &HEADER[..width])?;
    let mut write = |cells: [&str; 7]| csv.row(&cells[..width]);

    for team in state.teams(now) {
        let leads = if team.leads == 0 { String::new() } else { team_label(team.leads, &names) };
        write([&team_label(team.number, &names), "", "", "", "", &leads, ""])?;
    }
    for member in state.members(now) {
        let account = member.account.to_string();
        if member.admin || (member.grants.is_empty() && member.teams.is_empty()) {
            write([&account, "", "", "", "", "", if member.admin { "yes" } else { "" }])?;
        }
        for team in member.teams {
            write([&account, "", "", "", &team_label(team, &names), "", ""])?;
        }
        for [path, rights, expiry] in member.grants.iter().map(grant_cells) {
            write([&account, &path, &rights, &expiry, "", "", ""])?;
        }
    }
    for (holder, grant) in state.all_grants(now) {
        let team = match holder {
            Holder::Account(_) => continue,
            Holder::Team(team) => team,
            Holder::Everyone => EVERYONE,
        };
        let [path, rights, expiry] = grant_cells(&grant);
        write([&team_label(team, &names), &path, &rights, &expiry, "", "", ""])?;
    }
    csv.finish()
}

fn grant_cells(grant: &Grant) -> [String; 3] {
    // Reading trims cells and drops a last slash, so the slash keeps a last space in the name.
    let guard = if grant.path.ends_with(is_padding) { "/" } else { "" };
    let expiry = if grant.expires_at == NEVER { String::new() } else { time::format(grant.expires_at) };
    [format!("{}{guard}", grant.path), rights::format_on(&grant.path, grant.rights), expiry]
}

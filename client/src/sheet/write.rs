//! CSV that a spreadsheet opens as text, and nothing else.

use std::io::{self, Write};

use super::{EVERYONE, formula, layout::is_padding};
use crate::{
    NEVER,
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

/// The members and live grants, as a file that imports to the same. Guests are left out: only their sponsors can
/// delegate to them.
pub fn export(state: &GroupState, now: u64) -> String {
    let mut bytes = Vec::new();
    write_state(&mut bytes, state, now).expect("writing to memory cannot fail");
    let text = String::from_utf8(bytes).expect("every cell is UTF-8");
    // Without the mark, Excel takes UTF-8 for the local code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

fn write_state(out: impl Write, state: &GroupState, now: u64) -> io::Result<()> {
    let mut csv = CsvWriter::new(out, &["address", "path", "rights", "expiry"])?;
    for member in state.members(now) {
        let account = member.account.to_string();
        if member.grants.is_empty() {
            csv.row(&[&account, "", "", ""])?;
        }
        member.grants.iter().try_for_each(|grant| csv.row(&grant_row(&account, grant)))?;
    }
    state.shared_grants(now).iter().try_for_each(|grant| csv.row(&grant_row(EVERYONE, grant)))?;
    csv.finish()
}

fn grant_row(account: &str, grant: &Grant) -> [String; 4] {
    // Reading trims cells and drops a last slash, so the slash keeps a last space in the name.
    let guard = if grant.path.ends_with(is_padding) { "/" } else { "" };
    let expiry = if grant.expires_at == NEVER { String::new() } else { time::format(grant.expires_at) };
    [account.to_owned(), format!("{}{guard}", grant.path), rights::format(grant.rights), expiry]
}

//! Finds the table in a file: its separator, its header and which column is which.

use super::EVERYONE;
use crate::{InputError, text::is_unprintable};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How far down the header may be, under titles and notes.
const SEARCHED_RECORDS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Address,
    Path,
    Rights,
    Expiry,
}

pub(super) struct Record {
    pub(super) line: u64,
    pub(super) cells: Vec<String>,
}

pub(super) struct Layout {
    pub(super) separator: u8,
    /// The first line that may hold data.
    pub(super) first_line: u64,
    /// Empty if the file has no header.
    pub(super) header: Vec<String>,
    /// What each cell of a row is; none for a column that means nothing to us.
    pub(super) columns: Vec<Option<Column>>,
}

impl Layout {
    pub(super) fn find(text: &str) -> Result<Self, InputError> {
        let candidates = SEPARATORS.iter().rev().filter_map(|&separator| {
            records(text, separator)
                .take(SEARCHED_RECORDS)
                .find_map(|record| Self::beginning_at(record, separator))
        });
        // The right separator finds the table soonest, and splits it into the most columns that we know.
        let best =
            candidates.max_by_key(|(line, known_columns, _)| (std::cmp::Reverse(*line), *known_columns));
        let (line, _, layout) = best.ok_or_else(|| {
            InputError(
                "the file has no address column; begin it with the header address,path,rights,expiry"
                    .to_owned(),
            )
        })?;
        for (index, column) in layout.columns.iter().enumerate().filter(|(_, column)| column.is_some()) {
            if let Some(earlier) = layout.columns[..index].iter().position(|other| other == column) {
                let (one, other) = (&layout.header[earlier], &layout.header[index]);
                let problem =
                    format!("and \"{other}\" in line {line} name the same column; rename one of them");
                return Err(InputError::about(one, problem));
            }
        }
        Ok(layout)
    }

    fn beginning_at(Record { line, cells }: Record, separator: u8) -> Option<(u64, usize, Self)> {
        let mut columns: Vec<_> = cells.iter().map(|cell| column_named(cell)).collect();
        // Beside a column of addresses, one headed "member" holds names.
        if !columns.contains(&Some(Column::Address))
            && let Some(index) = cells.iter().position(|cell| cell.eq_ignore_ascii_case("member"))
        {
            columns[index] = Some(Column::Address);
        }
        // A row of data may have a path such as /account.
        let is_data = cells.iter().any(|cell| is_holder(cell) || cell.starts_with(['/', '\\']));
        if columns.contains(&Some(Column::Address)) && !is_data {
            let known = columns.iter().flatten().count();
            return Some((line, known, Self { separator, first_line: line + 1, header: cells, columns }));
        }
        // Without a header every row is data, so that a bad first row is reported and not taken for a title.
        let columns = [Column::Address, Column::Path, Column::Rights, Column::Expiry].map(Some).to_vec();
        let layout = Self { separator, first_line: 1, header: Vec::new(), columns };
        is_holder(cells.first()?).then_some((line, cells.len(), layout))
    }

    /// The headers of the columns that mean nothing to us.
    pub(super) fn ignored(&self) -> impl Iterator<Item = &String> {
        let unknown = self.header.iter().zip(&self.columns).filter(|(_, column)| column.is_none());
        unknown.map(|(header, _)| header).filter(|header| !header.is_empty())
    }

    pub(super) fn has(&self, column: Column) -> bool {
        self.columns.contains(&Some(column))
    }

    pub(super) fn cell<'a>(&self, record: &'a Record, column: Column) -> &'a str {
        let index = self.columns.iter().position(|&known| known == Some(column));
        index.and_then(|index| record.cells.get(index)).map_or("", String::as_str)
    }
}

/// A header without its case, its punctuation and any remark in brackets.
pub(super) fn name_of(header: &str) -> String {
    let before_remark = header.split('(').next().unwrap_or_default();
    before_remark.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

fn column_named(header: &str) -> Option<Column> {
    let name = name_of(header);
    match name.as_str() {
        "address" | "addresses" | "account" | "wallet" | "walletaddress" | "memberaddress"
        | "accountaddress" | "ethaddress" | "ethereumaddress" => Some(Column::Address),
        "path" | "paths" | "resource" | "folder" | "filepath" | "folderpath" => Some(Column::Path),
        "rights" | "right" | "permission" | "permissions" | "access" | "accessrights" => Some(Column::Rights),
        "until" | "validuntil" | "enddate" => Some(Column::Expiry),
        _ if name.starts_with("expir") => Some(Column::Expiry),
        _ => None,
    }
}

fn is_holder(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['"', '\'', '=']).trim_start_matches("0x").trim_start_matches("0X");
    digits.bytes().take_while(u8::is_ascii_hexdigit).count() >= 30 || cell.eq_ignore_ascii_case(EVERYONE)
}

/// The records that are neither blank nor comments, with trimmed cells.
pub(super) fn records(text: &str, separator: u8) -> impl Iterator<Item = Record> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Reading valid UTF-8 from memory, with rows of any length, has no way to fail.
    let records = reader.into_records().map_while(Result::ok).filter_map(move |record| {
        let position = record.position()?;
        let blank_lines =
            text.bytes().skip(position.byte() as usize).take_while(|&byte| byte == b'\n').count();
        Some(Record { line: position.line() + blank_lines as u64, cells: record.iter().map(tidy).collect() })
    });
    records.filter(|Record { cells, .. }| {
        let is_comment =
            cells[0].starts_with("# ") || cells[0].starts_with("#0x") || cells[0].starts_with("sep=");
        !is_comment && cells.iter().any(|cell| !cell.is_empty())
    })
}

/// Takes off padding, and the marks with which people keep a spreadsheet from converting a cell.
fn tidy(cell: &str) -> String {
    let cell = cell.trim_matches(is_padding);
    let quoted =
        cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    quoted.or(cell.strip_prefix('\'')).unwrap_or(cell).to_owned()
}

pub(super) fn is_padding(character: char) -> bool {
    character.is_whitespace() || is_unprintable(character)
}

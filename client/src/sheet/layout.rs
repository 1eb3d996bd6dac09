//! Finds the table in a file: its separator, its header and which column is which.

use super::header::{self, Column};
use crate::{
    InputError,
    address::{EVERYONE, TeamName},
    text::is_unprintable,
};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How far down the header may be, under titles and notes.
const SEARCHED_RECORDS: usize = 50;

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
        // A title may begin with "Team:", so a team's row marks the table only where nothing else does.
        let found = Self::search(text, is_holder).or_else(|| Self::search(text, TeamName::is_marked));
        let (line, mut layout) = found.ok_or_else(|| no_table(text))?;
        for (index, column) in layout.columns.iter().enumerate().filter(|(_, column)| column.is_some()) {
            if let Some(earlier) = layout.columns[..index].iter().position(|other| other == column) {
                let (one, other) = (&layout.header[earlier], &layout.header[index]);
                let problem =
                    format!("and \"{other}\" in line {line} name the same column; rename one of them");
                return Err(InputError::about(one, problem));
            }
        }
        layout.take_loose_headers(text);
        Ok(layout)
    }

    fn search(text: &str, begins_row: fn(&str) -> bool) -> Option<(u64, Self)> {
        let candidates = SEPARATORS.iter().rev().filter_map(|&separator| {
            records(text, separator)
                .take(SEARCHED_RECORDS)
                .find_map(|record| Self::beginning_at(record, separator, begins_row))
        });
        // The right separator finds the table soonest, and splits it into the most columns that we know.
        let best =
            candidates.max_by_key(|(line, known_columns, _)| (std::cmp::Reverse(*line), *known_columns));
        best.map(|(line, _, layout)| (line, layout))
    }

    fn take_loose_headers(&mut self, text: &str) {
        let unread = self.header.iter().enumerate().filter(|&(index, _)| self.columns[index].is_none());
        let loose: Vec<_> =
            unread.filter_map(|(index, name)| Some((index, header::loosely_named(name)?.0))).collect();
        let is_a_teams = |record: Record| {
            record.line >= self.first_line && TeamName::is_marked(self.cell(&record, Column::Address))
        };
        let has_team_columns = self.has(Column::Teams) || self.has(Column::Leads);
        if !loose.is_empty() && (has_team_columns || records(text, self.separator).any(is_a_teams)) {
            for (index, column) in loose {
                self.columns[index] = Some(column).filter(|&column| !self.has(column));
            }
        }
    }

    fn beginning_at(
        Record { line, cells }: Record,
        separator: u8,
        begins_row: fn(&str) -> bool,
    ) -> Option<(u64, usize, Self)> {
        let mut columns: Vec<_> = cells.iter().map(|cell| header::named(cell)).collect();
        if !columns.contains(&Some(Column::Address)) {
            // Two that are as good are reported as a clash.
            let best = cells.iter().filter_map(|cell| header::address_rank(cell)).max();
            for (column, cell) in columns.iter_mut().zip(&cells) {
                if best.is_some() && header::address_rank(cell) == best {
                    *column = Some(Column::Address);
                }
            }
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
        begins_row(cells.first()?).then_some((line, cells.len(), layout))
    }

    /// The headers of the columns that mean nothing to us.
    pub(super) fn ignored(&self) -> impl Iterator<Item = &String> {
        let unknown = self.header.iter().zip(&self.columns).filter(|(_, column)| column.is_none());
        unknown.map(|(header, _)| header).filter(|header| !header.is_empty())
    }

    pub(super) fn has(&self, column: Column) -> bool {
        self.columns.contains(&Some(column))
    }

    pub(super) fn heading(&self, column: Column) -> &str {
        self.pick(&self.header, column)
    }

    pub(super) fn cell<'a>(&self, record: &'a Record, column: Column) -> &'a str {
        self.pick(&record.cells, column)
    }

    fn pick<'a>(&self, cells: &'a [String], column: Column) -> &'a str {
        let index = self.columns.iter().position(|&known| known == Some(column));
        index.and_then(|index| cells.get(index)).map_or("", String::as_str)
    }
}

fn no_table(text: &str) -> InputError {
    let advice = "begin it with the header address,path,rights,expiry";
    let widest = SEPARATORS.iter().filter_map(|&separator| records(text, separator).next());
    match widest.max_by_key(|first| first.cells.len()) {
        Some(Record { line, cells }) => InputError::about(
            &cells.join(", "),
            format_args!(
                "in line {line} is no header that is known, so the file has no address column; {advice}"
            ),
        ),
        None => InputError(format!("the file has no address column; {advice}")),
    }
}

fn is_holder(cell: &str) -> bool {
    let is_chain = |mark: &str| !mark.contains([' ', ',', ';', '\t', '|']);
    let unmarked =
        cell.split_once(":0x").filter(|(mark, _)| is_chain(mark)).map_or(cell, |(_, digits)| digits);
    let digits =
        unmarked.trim_start_matches(['"', '\'', '=']).trim_start_matches("0x").trim_start_matches("0X");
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

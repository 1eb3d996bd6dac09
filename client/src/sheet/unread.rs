//! Refuses a row of which something that matters would go unread. Passing over a path, an expiry or a whole row would
//! grant more than the file means to.

use super::{
    header::{Column, name_of},
    layout::{Layout, Record, is_padding},
};
use crate::{
    InputError,
    address::{EVERYONE, TeamName},
    text::longest_hex_run,
    time::{self, DateOrder, When},
};

/// Headers of columns that surely hold no paths.
const ABOUT_THE_PERSON: [&str; 10] =
    ["name", "fullname", "member", "email", "role", "note", "notes", "comment", "comments", "no"];
/// How the words of an expiry's header may begin.
const ABOUT_AN_END: [&str; 7] = ["end", "valid", "until", "till", "deadline", "due", "exp"];

/// For every row: no cell lies beyond the columns, and none has swallowed the next row.
pub(super) fn check_shape(layout: &Layout, Record { cells, .. }: &Record) -> Result<(), String> {
    let names_a_holder = |piece: &str| {
        longest_hex_run(piece) >= 30
            || piece.trim_matches(|c| is_padding(c) || c == '"').eq_ignore_ascii_case(EVERYONE)
    };
    let is_a_row = |line: &str| {
        let pieces: Vec<_> = line.split([',', ';', '\t', '|']).collect();
        let names_a_team =
            |piece: &str| TeamName::is_marked(piece.trim_matches(|c| is_padding(c) || c == '"'));
        pieces.iter().any(|piece| names_a_holder(piece) || (pieces.len() > 2 && names_a_team(piece)))
    };
    if cells.iter().flat_map(|cell| cell.lines().skip(1)).any(is_a_row) {
        return Err("a quote is not closed, so the following rows have become part of this one".to_owned());
    }
    if cells.iter().skip(layout.columns.len()).any(|cell| !cell.is_empty()) {
        return Err("the row has too many cells; quote one that has a comma, as in \"read,write\"".to_owned());
    }
    Ok(())
}

/// For a row with a grant: no other column stands in for a path or expiry column that the file lacks.
pub(super) fn check_grant(layout: &Layout, record: &Record) -> Result<(), String> {
    let columns = record.cells.iter().zip(&layout.header).zip(&layout.columns);
    let unread = columns.filter(|((cell, _), column)| column.is_none() && !cell.is_empty());
    for ((cell, header), _) in unread {
        let (suspicion, column) = if !layout.has(Column::Expiry) && could_be_expiry(header, cell) {
            ("looks like an expiry", "expiry")
        } else if !layout.has(Column::Path) && could_be_path(header, cell) {
            ("could be a path", "path")
        } else {
            continue;
        };
        let advice =
            format!("{suspicion}, but there is no {column} column; head its column {column}, or add one");
        return Err(InputError::about(cell, advice).to_string());
    }
    Ok(())
}

/// For a row of a file without a header: its columns cannot be anything else than a path and rights.
///
/// An address book has a name and a chain's number there, and a payment list a name and an amount. `has_paths` says that
/// the second cell of some row begins with a slash.
pub(super) fn check_guess(layout: &Layout, record: &Record, has_paths: bool) -> Result<(), String> {
    let (path, rights) = (layout.cell(record, Column::Path), layout.cell(record, Column::Rights));
    let is_number = rights.starts_with(|first: char| !first.is_alphabetic());
    let is_small = crate::rights::parse(rights).is_ok_and(|bits| bits <= 3);
    let (cell, suspicion) = if !path.is_empty() && !is_rooted(path) && (!has_paths || is_number) {
        (path, "may be a name and not a path")
    } else if is_number && !is_small {
        (rights, "may be a chain or an amount and not rights")
    } else {
        return Ok(());
    };
    let advice = "and the file has no header to say which; begin it with one, such as address,path,rights";
    Err(InputError::about(cell, format_args!("{suspicion}, {advice}")).to_string())
}

pub(super) fn is_rooted(cell: &str) -> bool {
    cell.starts_with(['/', '\\'])
}

fn could_be_path(header: &str, cell: &str) -> bool {
    cell.contains(['/', '\\']) || !(header == "#" || ABOUT_THE_PERSON.contains(&name_of(header).as_str()))
}

fn could_be_expiry(header: &str, cell: &str) -> bool {
    let header = header.to_lowercase();
    let mut words = header.split(|c: char| !c.is_alphanumeric());
    let is_about_an_end = words.any(|word| ABOUT_AN_END.iter().any(|start| word.starts_with(start)));
    // Under any other header a past date is when someone joined, and ten digits are a phone number.
    let is_coming =
        |order| When::parse(cell, Some(order)).is_ok_and(|when| when.after(time::clock()) > time::clock());
    let could_be_a_phone = cell.len() == 10 && cell.bytes().all(|byte| byte.is_ascii_digit());
    is_about_an_end
        || (!could_be_a_phone && (is_coming(DateOrder::DayFirst) || is_coming(DateOrder::MonthFirst)))
}

//! Reads every row of a file, and keeps what is wrong with each beside what is right.

use std::fmt;

use serde::Serialize;

use super::{
    decode::{Text, decode},
    header::{self, Column},
    layout::{Layout, records},
    row::{Row, RowReader},
    unread,
};
use crate::{InputError, Result, time::DateOrder};

/// The largest file that is read.
pub const MAX_BYTES: usize = 16 << 20;

/// What a file cannot say about itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The code page of a file that is not Unicode, such as `windows-1252` or `euc-kr`.
    pub encoding: Option<String>,
    /// How to read 01/02/2027.
    pub date_order: Option<DateOrder>,
}

/// A row that cannot be imported.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BadRow {
    /// The line on which it begins, counted from 1.
    pub line: u64,
    /// What is wrong, and how to mend it.
    pub problem: String,
}

impl fmt::Display for BadRow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.problem)
    }
}

/// The rows of a file.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub(super) rows: Vec<Row>,
    pub(super) bad_rows: Vec<BadRow>,
    ignored_columns: Vec<String>,
}

impl Sheet {
    /// Reads a CSV file. It fails only if there is no table in it: bad rows are reported by [`plan`](Self::plan).
    pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        if bytes.len() > MAX_BYTES {
            return Err(
                InputError(format!("the file is larger than {} MiB; split it", MAX_BYTES >> 20)).into()
            );
        }
        let Text { text, is_guess } = decode(bytes, options.encoding.as_deref())?;
        let layout = Layout::find(&text)?;
        let mut sheet = Self { ignored_columns: layout.ignored().cloned().collect(), ..Self::default() };

        let has_paths = layout.header.is_empty()
            && records(&text, layout.separator)
                .any(|record| unread::is_rooted(layout.cell(&record, Column::Path)));
        let has_zone = header::names_a_zone(layout.heading(Column::Expiry));
        let reader =
            RowReader { layout: &layout, date_order: options.date_order, is_guess, has_paths, has_zone };
        for record in records(&text, layout.separator) {
            if record.line < layout.first_line || record.cells == layout.header {
                continue;
            }
            match reader.read(&record) {
                Ok(row) => sheet.rows.push(row),
                Err(problem) => sheet.bad_rows.push(BadRow { line: record.line, problem }),
            }
        }
        Ok(sheet)
    }

    /// The headers of the columns that were not read. Show them: one may be a misspelt expiry.
    pub fn ignored_columns(&self) -> &[String] {
        &self.ignored_columns
    }

    /// Sentences to show before the plan: which columns were not read, and how to have those of teams and admins read.
    pub fn notes(&self) -> Vec<String> {
        let ignored = &self.ignored_columns;
        let unread =
            (!ignored.is_empty()).then(|| format!("These columns are not read: {}.", ignored.join(", ")));
        let hints = ignored.iter().filter_map(|name| {
            let (_, exact) = header::loosely_named(name)?;
            Some(format!("To import the column \"{name}\", head it \"{exact}\"."))
        });
        unread.into_iter().chain(hints).collect()
    }
}

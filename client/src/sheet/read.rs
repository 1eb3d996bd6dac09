//! Reads every row of a file, and keeps what is wrong with each beside what is right.

use std::fmt;

use alloy::primitives::Address;
use serde::Serialize;

use super::{
    EVERYONE,
    decode::{Text, decode},
    formula,
    layout::{Column, Layout, Record, records},
    unread,
};
use crate::{
    InputError, Resource, Result, address, rights,
    time::{DateOrder, When},
};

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

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) line: u64,
    /// None for everyone.
    pub(super) account: Option<Address>,
    pub(super) grant: Option<(Resource, u32, When)>,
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

        let reader = RowReader { layout: &layout, date_order: options.date_order, is_guess };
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
}

struct RowReader<'a> {
    layout: &'a Layout,
    date_order: Option<DateOrder>,
    is_guess: bool,
}

impl RowReader<'_> {
    fn read(&self, record: &Record) -> Result<Row, String> {
        unread::check_shape(self.layout, record)?;
        let cell = |column| Some(self.layout.cell(record, column)).filter(|cell| !cell.is_empty());
        let account = match cell(Column::Address) {
            None => Err(InputError("the address is missing".to_owned())),
            Some(word) if word.eq_ignore_ascii_case(EVERYONE) => Ok(None),
            Some(typed) => address::parse(typed).map(Some),
        };
        let path = cell(Column::Path).map(|typed| self.path(typed)).transpose();
        let rights = cell(Column::Rights).map(rights::parse).transpose();
        let expiry = cell(Column::Expiry).map(|typed| When::parse(typed, self.date_order)).transpose();
        let (Ok(account), Ok(path), Ok(rights), Ok(expiry)) = (&account, &path, &rights, &expiry) else {
            let problems = [account.err(), path.err(), rights.err(), expiry.err()];
            return Err(problems
                .iter()
                .flatten()
                .map(InputError::to_string)
                .collect::<Vec<_>>()
                .join(". Also, "));
        };

        let expiry = expiry.unwrap_or(When::Never);
        let grant = match (path.clone(), *rights) {
            (Some(path), Some(rights)) => Some((path, rights, expiry)),
            (None, Some(rights)) if !self.layout.has(Column::Path) => {
                Some((Resource::root(), rights, expiry))
            }
            (None, Some(_)) => return Err("the path is missing; write / for everything".to_owned()),
            (Some(_), None) => {
                return Err("the rights are missing; write read, write or read,write".to_owned());
            }
            (None, None) if expiry != When::Never => {
                return Err("only rights can expire, and the row has none".to_owned());
            }
            (None, None) if account.is_none() => {
                return Err(format!("a row for {EVERYONE} needs a path and rights"));
            }
            (None, None) => None,
        };
        if grant.is_some() {
            unread::check_grant(self.layout, record)?;
        }
        Ok(Row { line: record.line, account: *account, grant })
    }

    fn path(&self, typed: &str) -> Result<Resource, InputError> {
        if self.is_guess && !typed.is_ascii() {
            let advice = "is in an unknown code page; save the file as \"CSV UTF-8\", or name its encoding";
            return Err(InputError::about(typed, advice));
        }
        formula::restore(typed).parse()
    }
}

//! Reads one row, as far as that can be done without knowing the group.

use super::{
    formula,
    header::Column,
    layout::{Layout, Record},
    unread,
};
use crate::{
    InputError, Resource,
    address::{EVERYONE, Named, TeamName},
    rights,
    time::{self, DateOrder, When},
};

/// What people put in a cell to say that it is empty.
const NOTHING: [&str; 6] = ["none", "no", "nobody", "-", "n/a", "–"];

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) line: u64,
    pub(super) holder: Named,
    pub(super) grant: Option<(Resource, u32, When)>,
    /// The path as it was spelled, where reading it has composed its characters.
    pub(super) uncomposed: Option<Resource>,
    /// One team's name or a list: only the group can tell which.
    pub(super) teams: Option<String>,
    /// `Some(None)` says that nobody leads.
    pub(super) leads: Option<Option<TeamName>>,
    pub(super) admin: Option<bool>,
}

pub(super) struct RowReader<'a> {
    pub(super) layout: &'a Layout,
    pub(super) date_order: Option<DateOrder>,
    /// The file's code page is unknown.
    pub(super) is_guess: bool,
    /// The file has no header, and its second column surely holds paths.
    pub(super) has_paths: bool,
    /// The header of the expiries names a time zone.
    pub(super) has_zone: bool,
}

impl RowReader<'_> {
    pub(super) fn read(&self, record: &Record) -> Result<Row, String> {
        let is_headless = self.layout.header.is_empty();
        let cell = |column| Some(self.layout.cell(record, column)).filter(|cell| !cell.is_empty());
        let holder = cell(Column::Address).ok_or_else(|| InputError("the address is missing".to_owned()));
        let holder = holder.and_then(|typed| self.holder(typed));
        if let (Err(error), true, 1) = (&holder, is_headless, record.line)
            && record.cells[0].chars().all(|character| !character.is_ascii_digit())
        {
            return Err(format!(
                "{error}. If this line is a header, head the column of addresses \"address\""
            ));
        }
        unread::check_shape(self.layout, record)?;
        if is_headless && holder.is_ok() {
            unread::check_guess(self.layout, record, self.has_paths)?;
        }
        let spelled = cell(Column::Path).map(|typed| self.text(typed));
        let path = spelled.clone().map(|spelled| spelled?.parse::<Resource>()).transpose();
        let rights = cell(Column::Rights).map(rights::parse).transpose();
        let expiry = cell(Column::Expiry).map(|typed| self.expiry(typed)).transpose();
        let teams =
            cell(Column::Teams).filter(|typed| !is_nothing(typed)).map(|typed| self.text(typed)).transpose();
        let leads = cell(Column::Leads).map(|typed| self.leads(typed)).transpose();
        let admin = cell(Column::Admin).map(yes_or_no).transpose();
        let (holder, path, rights, expiry, teams, leads, admin) =
            match (holder, path, rights, expiry, teams, leads, admin) {
                (Ok(a), Ok(b), Ok(c), Ok(d), Ok(e), Ok(f), Ok(g)) => (a, b, c, d, e, f, g),
                (a, b, c, d, e, f, g) => {
                    let problems = [a.err(), b.err(), c.err(), d.err(), e.err(), f.err(), g.err()];
                    let problems: Vec<_> = problems.iter().flatten().map(InputError::to_string).collect();
                    return Err(problems.join(". Also, "));
                }
            };

        let as_spelled =
            spelled.and_then(|spelled| Resource::exact(spelled.ok()?.trim_end_matches('/')).ok());
        let uncomposed = as_spelled.filter(|exact| Some(exact) != path.as_ref());
        let grant = self.grant(path, rights, expiry.unwrap_or(When::Never))?;
        if grant.is_some() {
            unread::check_grant(self.layout, record)?;
        }
        Row { line: record.line, holder, grant, uncomposed, teams, leads, admin }.checked()
    }

    fn grant(
        &self,
        path: Option<Resource>,
        rights: Option<u32>,
        expiry: When,
    ) -> Result<Option<(Resource, u32, When)>, &'static str> {
        match (path, rights) {
            (Some(path), Some(rights)) => Ok(Some((path, rights, expiry))),
            (None, Some(rights)) if !self.layout.has(Column::Path) => {
                Ok(Some((Resource::root(), rights, expiry)))
            }
            (None, Some(_)) => Err("the path is missing; write / for everything"),
            (Some(_), None) => Err("the rights are missing; write read, write or read,write"),
            (None, None) if expiry != When::Never => Err("only rights can expire, and the row has none"),
            (None, None) => Ok(None),
        }
    }

    fn holder(&self, typed: &str) -> Result<Named, InputError> {
        if TeamName::is_marked(typed) { self.text(typed)?.parse() } else { typed.parse() }
    }

    fn expiry(&self, typed: &str) -> Result<When, InputError> {
        let when = When::parse(typed, self.date_order)?;
        if self.has_zone && matches!(when, When::At(_)) && !time::is_absolute(typed) {
            let advice = "would be read as UTC, and its column is headed with another zone; write the zone in the \
                          cell, as in 2027-01-31T18:00+09:00";
            return Err(InputError::about(typed, advice));
        }
        Ok(when)
    }

    fn leads(&self, typed: &str) -> Result<Option<TeamName>, InputError> {
        (!is_nothing(typed)).then(|| self.text(typed)?.parse()).transpose()
    }

    /// A path or a name, as it was before it was made safe for a spreadsheet.
    fn text(&self, typed: &str) -> Result<String, InputError> {
        if self.is_guess && !typed.is_ascii() {
            let advice = "is in an unknown code page; save the file as \"CSV UTF-8\", or name its encoding";
            return Err(InputError::about(typed, advice));
        }
        Ok(formula::restore(typed))
    }
}

impl Row {
    /// Refuses cells that are not for this kind of holder.
    fn checked(self) -> Result<Self, String> {
        let (is_account, is_team) =
            (matches!(self.holder, Named::Account(_)), matches!(self.holder, Named::Team(_)));
        if !is_account && (self.teams.is_some() || self.admin == Some(true)) {
            Err(format!(
                "only an address can be in a team or be an admin, and the row is for {}",
                self.holder
            ))
        } else if !is_team && matches!(self.leads, Some(Some(_))) {
            Err("only a team has leads; name them in a row for team:NAME".to_owned())
        } else if self.holder == Named::Everyone && self.grant.is_none() {
            Err(format!("a row for {EVERYONE} needs a path and rights"))
        } else {
            Ok(self)
        }
    }
}

fn is_nothing(cell: &str) -> bool {
    NOTHING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

fn yes_or_no(typed: &str) -> Result<bool, InputError> {
    // A cross is a tick to some and a no to others, so it is neither.
    match typed.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "admin" => Ok(true),
        "n" | "false" | "0" => Ok(false),
        other if is_nothing(other) => Ok(false),
        _ => Err(InputError::about(typed, "does not say whether this is an admin; write yes or no")),
    }
}

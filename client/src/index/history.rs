//! Reading events back, filtered.

use std::collections::BTreeMap;

use alloy::primitives::Address;
use rusqlite::named_params;
use serde::Serialize;

use super::{Event, Index, row::bound};
use crate::{Error, Resource, Result};

/// Which events to read. The default is all of them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Filter {
    /// Those that name this account or that it made; for a sponsor that includes its guests' work.
    pub member: Option<Address>,
    /// Those on this path or below it, and moves from there.
    pub folder: Option<Resource>,
    /// Work whose operation has any of these bits.
    pub operation: Option<u32>,
    /// Those at this time or later.
    pub since: Option<u64>,
    /// Those before this time.
    pub until: Option<u64>,
    /// Each key that was replaced, with the one that replaced it. Reports count them as one person, under the newest.
    pub aliases: BTreeMap<Address, Address>,
}

impl Filter {
    /// The newest key of whoever had this one.
    pub(super) fn person(&self, key: Address) -> Address {
        let keys: Vec<_> = std::iter::successors(Some(key), |key| self.aliases.get(key).copied())
            .take(2 * self.aliases.len() + 1)
            .collect();
        let last = keys[keys.len() - 1];
        // Keys that replace each other in a ring have no newest, and are one person all the same.
        if self.aliases.contains_key(&last) {
            keys[self.aliases.len()..].iter().copied().min().unwrap_or(last)
        } else {
            last
        }
    }

    /// An SQL condition that holds for the events of `member`, under any of their keys.
    fn member_condition(&self) -> String {
        let Some(member) = self.member else { return String::new() };
        let person = self.person(member);
        let old_keys = self.aliases.keys().copied().filter(|&key| self.person(key) == person);
        let keys = sql_list(old_keys.chain([person]));
        format!("AND (account IN {keys} OR other IN {keys} OR made_by IN {keys})")
    }
}

pub(super) fn sql_list(accounts: impl Iterator<Item = Address>) -> String {
    format!("({})", accounts.map(|account| format!("x'{account:x}'")).collect::<Vec<_>>().join(", "))
}

/// Some events, newest first.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HistoryPage {
    /// The events.
    pub events: Vec<Event>,
    /// The `before` of the next page, if there are more.
    pub next: Option<u64>,
}

impl Index {
    /// Up to `limit` events with ids below `before`, newest first.
    pub fn history(&self, filter: &Filter, before: Option<u64>, limit: usize) -> Result<HistoryPage> {
        let (before, one_more) = (bound(before.unwrap_or(u64::MAX)), bound((limit as u64).saturating_add(1)));
        let mut events = Vec::new();
        self.scan::<Error>(
            filter,
            &format!("AND id < {before} ORDER BY id DESC LIMIT {one_more}"),
            |event| {
                events.push(event);
                Ok(())
            },
        )?;
        let has_more = events.len() > limit;
        events.truncate(limit);
        Ok(HistoryPage { next: events.last().filter(|_| has_more).map(|event| event.id), events })
    }

    /// Visits every event that passes the filter, oldest first, in constant memory. `visit` must not use the index.
    pub fn for_each_event<E: From<Error>>(
        &self,
        filter: &Filter,
        visit: impl FnMut(Event) -> Result<(), E>,
    ) -> Result<(), E> {
        self.scan(filter, "ORDER BY id", visit)
    }

    /// Up to `limit` events that follow the one with this id, or 0, oldest first. None if a reorg has taken that event
    /// away: then begin again from 0.
    pub fn events_after(&self, id: u64, limit: usize) -> Result<Option<Vec<Event>>> {
        let anchors = usize::from(id != 0);
        let limit = bound(limit.saturating_add(anchors) as u64);
        let mut events = Vec::new();
        self.scan::<Error>(
            &Filter::default(),
            &format!("AND id >= {} ORDER BY id LIMIT {limit}", bound(id)),
            |event| {
                events.push(event);
                Ok(())
            },
        )?;
        Ok((id == 0 || events.first().is_some_and(|first| first.id == id)).then(|| events.split_off(anchors)))
    }

    /// `rest` continues the WHERE clause, and holds nothing but numbers of ours.
    pub(super) fn scan<E: From<Error>>(
        &self,
        filter: &Filter,
        rest: &str,
        mut visit: impl FnMut(Event) -> Result<(), E>,
    ) -> Result<(), E> {
        // '0' follows '/', so the range holds exactly the paths below the folder, whatever characters they have.
        let sql = format!(
            "SELECT {} FROM events
             WHERE {} {}
               AND (:folder IS NULL OR path = :folder OR (path >= :folder || '/' AND path < :folder || '0')
                    OR moved = :folder OR (moved >= :folder || '/' AND moved < :folder || '0'))
               AND (:operation IS NULL OR (kind = 0 AND rights & :operation))
               AND time >= :since AND time < :until {rest}",
            Event::COLUMNS,
            Event::SHOWN,
            filter.member_condition()
        );
        let values = named_params! {
            ":folder": filter.folder.as_ref().map(|folder| folder.trim_end_matches('/')),
            ":operation": filter.operation,
            ":since": bound(filter.since.unwrap_or(0)),
            ":until": bound(filter.until.unwrap_or(u64::MAX)),
        };
        let db = self.whole()?;
        let mut query = db.prepare(&sql).map_err(Error::from)?;
        query
            .query_map(values, Event::from_row)
            .map_err(Error::from)?
            .try_for_each(|event| visit(event.map_err(Error::from)?))
    }
}

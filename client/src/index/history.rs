//! Reading events back: filtered history, and the files that the writes add up to.

use alloy::primitives::{Address, B256};
use rusqlite::{Row, named_params};
use serde::Serialize;

use super::{
    Event, Index,
    event::{bound, unsigned},
};
use crate::{Error, Resource, Result};

/// Which events to read. The default is all of them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Filter {
    /// Those that name this account; for a sponsor that includes its guests' work.
    pub member: Option<Address>,
    /// Those on this path or below it.
    pub folder: Option<Resource>,
    /// Work whose operation has any of these bits.
    pub operation: Option<u32>,
    /// Those at this time or later.
    pub since: Option<u64>,
    /// Those before this time.
    pub until: Option<u64>,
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

/// One write of a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Version {
    /// The content; zero for a deletion.
    pub hash: B256,
    /// When it was written.
    pub time: u64,
    /// Who wrote it.
    pub actor: Address,
    /// Who gets the credit: the actor, or its sponsor.
    pub member: Address,
    /// In which transaction.
    pub transaction: B256,
    /// Through which session, if any.
    pub session: Option<B256>,
}

/// A path that has content.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct File {
    /// The path.
    pub path: String,
    /// How often it has been written.
    pub versions: u64,
    /// The last write.
    #[serde(flatten)]
    pub current: Version,
}

impl Version {
    const COLUMNS: &str = "hash, time, account, other, tx, session";

    fn from_row(row: &Row<'_>) -> rusqlite::Result<Self> {
        Ok(Self {
            hash: B256::new(row.get(0)?),
            time: unsigned(row, 1)?,
            actor: Address::new(row.get(2)?),
            member: Address::new(row.get(3)?),
            transaction: B256::new(row.get(4)?),
            session: row.get::<_, Option<_>>(5)?.map(B256::new),
        })
    }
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

    /// Every path that has content, in order.
    pub fn files(&self) -> Result<Vec<File>> {
        let db = self.db();
        let mut query = db.prepare_cached(&format!(
            "SELECT {}, path, versions FROM events
             JOIN (SELECT max(id) AS id, count(*) AS versions FROM events WHERE is_write GROUP BY path) USING (id)
             WHERE hash != zeroblob(32) ORDER BY path",
            Version::COLUMNS
        ))?;
        let file = |row: &Row<'_>| {
            Ok(File { current: Version::from_row(row)?, path: row.get(6)?, versions: unsigned(row, 7)? })
        };
        Ok(query.query_map([], file)?.collect::<Result<_, _>>()?)
    }

    /// Every write of a path, newest first.
    pub fn versions(&self, path: &Resource) -> Result<Vec<Version>> {
        let db = self.db();
        let sql =
            format!("SELECT {} FROM events WHERE is_write AND path = ? ORDER BY id DESC", Version::COLUMNS);
        let mut query = db.prepare_cached(&sql)?;
        Ok(query.query_map([path.as_str()], Version::from_row)?.collect::<Result<_, _>>()?)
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
             WHERE (:member IS NULL OR account = :member OR other = :member)
               AND (:folder IS NULL OR path = :folder OR (path >= :folder || '/' AND path < :folder || '0'))
               AND (:operation IS NULL OR (kind = 0 AND rights & :operation))
               AND time >= :since AND time < :until {rest}",
            Event::COLUMNS
        );
        let values = named_params! {
            ":member": filter.member.map(Address::into_array),
            ":folder": filter.folder.as_ref().map(|folder| folder.trim_end_matches('/')),
            ":operation": filter.operation,
            ":since": bound(filter.since.unwrap_or(0)),
            ":until": bound(filter.until.unwrap_or(u64::MAX)),
        };
        let db = self.db();
        let mut query = db.prepare(&sql).map_err(Error::from)?;
        query
            .query_map(values, Event::from_row)
            .map_err(Error::from)?
            .try_for_each(|event| visit(event.map_err(Error::from)?))
    }
}

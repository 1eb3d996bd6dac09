//! The files that a group's writes add up to.

use alloy::primitives::{Address, B256};
use rusqlite::{Connection, Params, Row};
use serde::Serialize;

use super::{Index, lineage, row::unsigned};
use crate::{Resource, Result};

/// One write of a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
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
    /// Whether the actor was a signed-in key of the member.
    pub signed_in: bool,
    /// Where the file came from, if this write is a move.
    pub moved_from: Option<String>,
    /// Where the file went, if this deletion is a move.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moved_to: Option<String>,
    /// Where it was written, which is not where the file is now if it was moved since.
    #[serde(skip)]
    pub path: String,
    /// Its place in this index: later writes have larger ids.
    #[serde(skip)]
    pub id: u64,
    /// For a move, the id of the last write at the old path.
    #[serde(skip)]
    pub(super) source: Option<u64>,
}

/// A path that has content.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct File {
    /// The path.
    pub path: String,
    /// How often it has been written, at its earlier paths too. A move does not count.
    pub versions: u64,
    /// The last write that was not a move.
    #[serde(flatten)]
    pub current: Version,
}

/// A path whose content was deleted, and not moved away.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DeletedFile {
    /// The path.
    pub path: String,
    /// The deletion.
    pub deletion: Version,
    /// The version that it deleted.
    pub last: Version,
}

impl Version {
    pub(super) const COLUMNS: &str =
        "hash, time, account, other, tx, session, signed_in, moved, source, path, id";

    pub(super) fn from_row(row: &Row<'_>) -> rusqlite::Result<Self> {
        let (moved, source): (Option<String>, Option<i64>) = (row.get(7)?, row.get(8)?);
        let (moved_from, moved_to) = if source.is_some() { (moved, None) } else { (None, moved) };
        Ok(Self {
            hash: B256::new(row.get(0)?),
            time: unsigned(row, 1)?,
            actor: Address::new(row.get(2)?),
            member: Address::new(row.get(3)?),
            transaction: B256::new(row.get(4)?),
            session: row.get::<_, Option<_>>(5)?.map(B256::new),
            signed_in: row.get(6)?,
            moved_from,
            moved_to,
            path: row.get(9)?,
            id: unsigned(row, 10)?,
            source: source.map(i64::cast_unsigned),
        })
    }
}

impl Index {
    /// Every path that has content, in order.
    pub fn files(&self) -> Result<Vec<File>> {
        let db = self.whole()?;
        let mut files = Vec::new();
        for (current, versions, has_moves) in last_writes(&db, "hash != zeroblob(32)")? {
            match has_moves {
                true => files.extend(file(&db, &current.path)?),
                false => files.push(File { path: current.path.clone(), versions, current }),
            }
        }
        Ok(files)
    }

    /// The file at a path, if it has content.
    pub fn file(&self, path: &Resource) -> Result<Option<File>> {
        file(&*self.whole()?, path)
    }

    /// Whether any path below this one has content.
    pub fn has_files_under(&self, folder: &Resource) -> Result<bool> {
        // '0' follows '/', so the range holds exactly the paths below the folder.
        let sql = "SELECT EXISTS (SELECT 1 FROM events AS write
                   WHERE is_write AND path > ?1 || '/' AND path < ?1 || '0' AND hash != zeroblob(32)
                     AND id = (SELECT max(id) FROM events WHERE is_write AND path = write.path))";
        exists(&*self.whole()?, sql, [folder.trim_end_matches('/')])
    }

    /// The files that were deleted and not written again, by path.
    pub fn deleted_files(&self) -> Result<Vec<DeletedFile>> {
        let db = self.whole()?;
        let mut files = Vec::new();
        for (Version { path, .. }, ..) in last_writes(&db, "hash = zeroblob(32) AND moved IS NULL")? {
            let mut writes = lineage::of(&db, &path)?;
            writes.retain(|write| write.moved_from.is_none());
            // Deleting again what is already gone is no deletion.
            if let Some([deletion, last]) = writes.windows(2).find(|pair| !pair[1].hash.is_zero()) {
                files.push(DeletedFile { path, deletion: deletion.clone(), last: last.clone() });
            }
        }
        Ok(files)
    }

    /// Every write at this very path, newest first, moves included. [`lineage`](Self::lineage) follows the file.
    pub fn versions(&self, path: &Resource) -> Result<Vec<Version>> {
        lineage::writes_at(&*self.whole()?, path, u64::MAX)
    }
}

fn file(db: &Connection, path: &str) -> Result<Option<File>> {
    let mut writes = lineage::of(db, path)?;
    writes.retain(|write| write.moved_from.is_none());
    let versions = writes.len() as u64;
    let current = writes.into_iter().next().filter(|current| !current.hash.is_zero());
    Ok(current.map(|current| File { path: path.to_owned(), versions, current }))
}

/// Each path's last write if it meets the condition, with how many it has had and whether a move was among them.
fn last_writes(db: &Connection, condition: &str) -> Result<Vec<(Version, u64, bool)>> {
    let mut query = db.prepare_cached(&format!(
        "SELECT {}, versions, path IN (SELECT path FROM events WHERE source IS NOT NULL
                                       UNION SELECT moved FROM events WHERE source IS NOT NULL)
         FROM events
         JOIN (SELECT max(id) AS id, count(*) AS versions FROM events WHERE is_write GROUP BY path) USING (id)
         WHERE {condition} ORDER BY path",
        Version::COLUMNS
    ))?;
    let rows = query.query_map([], |row| Ok((Version::from_row(row)?, unsigned(row, 11)?, row.get(12)?)))?;
    Ok(rows.collect::<Result<_, _>>()?)
}

fn exists(db: &Connection, sql: &str, values: impl Params) -> Result<bool> {
    Ok(db.prepare_cached(sql)?.query_row(values, |row| row.get(0))?)
}

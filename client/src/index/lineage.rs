//! Follows a file through its moves.

use alloy::primitives::{Address, B256};
use rusqlite::{Connection, OptionalExtension, params};

use super::{Index, Version, history::sql_list, row::bound};
use crate::{
    Resource, Result,
    rights::{READ, WRITE},
};

impl Index {
    /// The writes of the file that is at this path, or was deleted there, newest first and back through its moves.
    ///
    /// Each move is among them, with its `moved_from`. A file that was moved away has taken its writes along. One that
    /// took a deleted file's path has that file's writes after its own, whether it was written or moved there.
    pub fn lineage(&self, path: &Resource) -> Result<Vec<Version>> {
        of(&*self.whole()?, path)
    }

    /// Where the file that was last moved away from this path has got to; none if the path was written since.
    pub fn moved_to(&self, path: &Resource) -> Result<Option<String>> {
        let db = self.whole()?;
        let (mut departure, mut place) = (writes_at(&db, path, u64::MAX)?.into_iter().next(), None);
        while let Some(Version { moved_to: Some(next), id, .. }) = departure {
            // The arrival is the first of the later writes there. The next move, if any, is of this file or onto it.
            let later = writes_at(&db, &next, u64::MAX)?.into_iter().rev().filter(|write| write.id > id);
            departure = later.skip(1).find(|write| write.moved_to.is_some() || write.moved_from.is_some());
            place = Some(next);
        }
        Ok(place)
    }

    /// Whether a write of this content at this path belongs to a file that was moved away.
    pub fn was_moved_away(&self, path: &Resource, hash: B256) -> Result<bool> {
        let mut carried = self.versions(path)?.into_iter().skip_while(|write| write.moved_to.is_none());
        Ok(carried.any(|write| write.hash == hash))
    }

    /// The content that a person last read or wrote of the file at this path, at its earlier paths too; zero if that was
    /// its deletion.
    ///
    /// `keys` are the person's addresses. What their signed-in keys saw counts, and what their guests saw does not.
    /// Moving a file is not seeing it.
    pub fn last_seen(&self, keys: &[Address], path: &Resource) -> Result<Option<B256>> {
        let (db, keys) = (self.whole()?, sql_list(keys.iter().copied()));
        let last = |rows: &str| {
            format!(
                "SELECT * FROM (SELECT id, hash FROM events
                 WHERE {rows} AND path = ?1 AND id > ?2 AND id < ?3 AND moved IS NULL AND rights & {}
                   AND (account IN {keys} OR (signed_in AND other IN {keys})) ORDER BY id DESC LIMIT 1)",
                READ | WRITE
            )
        };
        let sql =
            format!("{} UNION ALL {} ORDER BY id DESC", last("is_write"), last("kind = 0 AND NOT is_write"));
        let (mut query, mut place, mut before) = (db.prepare_cached(&sql)?, path.to_string(), u64::MAX);
        let mut last_write = u64::MAX;
        loop {
            let writes = writes_at(&db, &place, last_write)?;
            let edge =
                writes.into_iter().find(|write| write.moved_from.is_some() || write.moved_to.is_some());
            let after = edge.as_ref().map_or(0, |edge| edge.id);
            let seen =
                query.query_row(params![place, bound(after), bound(before)], |row| row.get(1).map(B256::new));
            match (seen.optional()?, edge) {
                (None, Some(Version { moved_from: Some(from), source: Some(source), id, .. })) => {
                    (place, last_write, before) = (from, source, id);
                }
                (seen, _) => return Ok(seen),
            }
        }
    }
}

pub(super) fn of(db: &Connection, path: &str) -> Result<Vec<Version>> {
    let stay = |place: &str, last_write| -> Result<_> {
        Ok(writes_at(db, place, last_write)?.into_iter().take_while(|write| write.moved_to.is_none()))
    };
    let (mut lineage, mut stays) = (Vec::new(), vec![stay(path, u64::MAX)?]);
    while let Some(writes) = stays.last_mut() {
        let Some(write) = writes.next() else {
            stays.pop();
            continue;
        };
        if let Some((from, source)) = write.moved_from.as_deref().zip(write.source) {
            stays.push(stay(from, source)?);
        }
        lineage.push(write);
    }
    Ok(lineage)
}

/// Newest first, from the write with the id `last`.
pub(super) fn writes_at(db: &Connection, path: &str, last: u64) -> Result<Vec<Version>> {
    let sql = format!(
        "SELECT {} FROM events WHERE is_write AND path = ? AND id <= ? ORDER BY id DESC",
        Version::COLUMNS
    );
    let mut query = db.prepare_cached(&sql)?;
    Ok(query.query_map(params![path, bound(last)], Version::from_row)?.collect::<Result<_, _>>()?)
}

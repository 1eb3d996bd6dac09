//! What a group keeps here and not on chain: names, replaced keys, and who erased what.

mod erasures;
mod passes;
mod standing;

use std::collections::BTreeMap;

use alloy::primitives::{Address, B256};
use roster_contracts::text;
use rusqlite::{Connection, OptionalExtension, params};

pub(crate) use self::{
    erasures::Erasure,
    passes::PASS_SECONDS,
    standing::{Standing, principal},
};
use crate::{
    database::Database,
    error::{Code, Result},
    plan::Note,
};

#[derive(Clone)]
pub(crate) struct People(pub(crate) Database);

/// The off-chain part of an approved batch.
pub(crate) struct Approved {
    pub(crate) group: Address,
    pub(crate) signer: Address,
    pub(crate) notes: Vec<Note>,
    /// The SHA-256 of the batch's secret.
    pub(crate) secret: B256,
    pub(crate) erased: Vec<Erasure>,
}

impl People {
    pub(crate) async fn names(&self, group: Address) -> Result<BTreeMap<Address, String>> {
        self.0
            .run(move |db| {
                let mut query = db.prepare_cached("SELECT account, name FROM names WHERE grp = ?")?;
                let rows = query
                    .query_map([group.into_array()], |row| Ok((Address::new(row.get(0)?), row.get(1)?)))?;
                Ok(rows.collect::<Result<_, _>>()?)
            })
            .await
    }

    /// Who last gave the account a name. Blocks.
    pub(crate) fn named_by(&self, group: Address, account: Address) -> Result<Option<Address>> {
        self.0.read(|db| {
            let mut query = db.prepare_cached("SELECT named_by FROM names WHERE grp = ? AND account = ?")?;
            Ok(query
                .query_row([group.into_array(), account.into_array()], |row| row.get(0))
                .optional()?
                .map(Address::new))
        })
    }

    /// Each replaced key, with its person's newest one. Blocks.
    pub(crate) fn replaced(&self, group: Address) -> Result<BTreeMap<Address, Address>> {
        self.0.read(|db| {
            let mut query = db.prepare_cached("SELECT old, new FROM replaced WHERE grp = ?")?;
            let pair = |row: &rusqlite::Row| Ok((Address::new(row.get(0)?), Address::new(row.get(1)?)));
            Ok(query.query_map([group.into_array()], pair)?.collect::<Result<_, _>>()?)
        })
    }

    /// A number that grows whenever anything here changes for the group.
    pub(crate) async fn revision(&self, group: Address) -> Result<i64> {
        let query = "SELECT coalesce((SELECT revision FROM revisions WHERE grp = ?), 0)";
        self.0
            .run(move |db| Ok(db.prepare_cached(query)?.query_row([group.into_array()], |row| row.get(0))?))
            .await
    }

    /// All or nothing, and harmless to repeat after a crash.
    pub(crate) async fn apply(&self, approved: Approved) -> Result<()> {
        self.0
            .run(move |db| {
                for note in &approved.notes {
                    match note {
                        Note::Identify { until } => passes::issue(db, &approved, *until)?,
                        Note::Name { account, name } => set_name(db, &approved, *account, name)?,
                        Note::ReplaceKey { old, new } => replace_key(db, approved.group, *old, *new)?,
                        Note::Erase { .. } => touch(db, approved.group)?,
                    }
                }
                erasures::note(db, &approved)
            })
            .await
    }
}

pub(crate) fn check_name(name: &str) -> Result<()> {
    if text::is_name(name.as_bytes()) && !name.trim().is_empty() {
        return Ok(());
    }
    Err(Code::BadRequest.because("A name has 1 to 64 bytes, is not blank, and has no control character."))
}

/// Tells the pages that watch the group to look again.
pub(crate) fn touch(db: &Connection, group: Address) -> Result<()> {
    let count = "INSERT INTO revisions VALUES (?, 1) ON CONFLICT DO UPDATE SET revision = revision + 1";
    db.prepare_cached(count)?.execute([group.into_array()])?;
    Ok(())
}

fn set_name(db: &Connection, approved: &Approved, account: Address, name: &str) -> Result<()> {
    let (group, account, signer) =
        (approved.group.into_array(), account.into_array(), approved.signer.into_array());
    if name.is_empty() {
        db.execute("DELETE FROM names WHERE grp = ? AND account = ?", [group, account])?;
    } else {
        db.execute(
            "INSERT OR REPLACE INTO names VALUES (?, ?, ?, ?)",
            params![group, account, name, signer],
        )?;
    }
    touch(db, approved.group)
}

fn replace_key(db: &Connection, group: Address, old: Address, new: Address) -> Result<()> {
    for statement in [
        // A key that is found again may replace its successor.
        "DELETE FROM replaced WHERE grp = ?1 AND old IN (?2, ?3)",
        "UPDATE replaced SET new = ?3 WHERE grp = ?1 AND new = ?2",
        "INSERT INTO replaced VALUES (?1, ?2, ?3)",
        "INSERT OR REPLACE INTO names SELECT grp, ?3, name, named_by FROM names WHERE grp = ?1 AND account = ?2",
    ] {
        db.execute(statement, [group, old, new].map(Address::into_array))?;
    }
    touch(db, group)
}

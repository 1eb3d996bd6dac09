//! Turns the waiting pages into events, oldest first, and notes with each what only its past can tell: whether a write
//! changed anything or was a move, whether its actor was signed in, and what a team was called.

use std::collections::HashMap;

use alloy::primitives::{Address, B256};
use rusqlite::{CachedStatement, Connection, OptionalExtension, TransactionBehavior::Immediate, params};

use super::{
    checkpoints::{self, Checkpoint, Mark},
    entry::Entry,
    pages,
    row::kind,
};
use crate::{
    Result,
    rights::{READ, WRITE},
};

/// How many paths' contents are remembered; the rest are looked up again.
const REMEMBERED_PATHS: usize = 50_000;

/// Stores all from `stored` up to `top`, or nothing if another process has changed the file meanwhile.
pub(super) fn append(db: &mut Connection, stored: Option<Checkpoint>, top: Checkpoint) -> Result<bool> {
    let tx = db.transaction_with_behavior(Immediate)?;
    if checkpoints::newest(&tx)? != stored {
        return Ok(false);
    }
    let (mut chain, mut cursor) = (Vec::new(), top.mark);
    while cursor != Mark::of(stored) {
        let Some(page) = pages::at(&tx, cursor)? else { return Ok(false) };
        cursor = page.below;
        chain.push(page);
    }
    if chain.first().and_then(|page| page.checkpoint()) != Some(top) {
        return Ok(false);
    }
    let mut writer = Writer::new(&tx)?;
    for page in chain.iter().rev() {
        writer.add_all(&pages::take(&tx, page)?)?;
        page.checkpoint().map_or(Ok(()), |checkpoint| checkpoints::add(&tx, checkpoint))?;
    }
    drop(writer);
    pages::forget_all(&tx)?;
    tx.commit()?;
    Ok(true)
}

struct Writer<'a> {
    db: &'a Connection,
    insert: CachedStatement<'a>,
    /// The hash and the id of each path's last write.
    contents: HashMap<String, (B256, i64)>,
    /// Whether each temporary account is a signed-in key.
    is_key: HashMap<Address, bool>,
    team_names: HashMap<u8, String>,
}

impl<'a> Writer<'a> {
    fn new(db: &'a Connection) -> Result<Self> {
        let insert = db.prepare_cached(&format!("INSERT INTO events VALUES (NULL{})", ", ?".repeat(19)))?;
        Ok(Self { db, insert, contents: HashMap::new(), is_key: HashMap::new(), team_names: HashMap::new() })
    }

    fn add_all(&mut self, mut entries: &[Entry]) -> Result<()> {
        while let [entry, rest @ ..] = entries {
            entries = rest;
            if let [write, deletion, rest @ ..] = rest
                && is_move(entry, write, deletion)
                && let (content, source) = self.content(&entry.text)?
                && content == entry.hash
            {
                // The write goes last, since it stands for all three in a history.
                self.add(entry, Some(&write.text), None)?;
                self.add(deletion, Some(&write.text), None)?;
                self.add(write, Some(&entry.text), Some(source))?;
                entries = rest;
            } else {
                self.add(entry, None, None)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, entry: &Entry, moved: Option<&str>, source: Option<i64>) -> Result<()> {
        let is_work = entry.kind == kind::WORK;
        let is_write = is_work && entry.rights & WRITE != 0;
        let changed = is_write && moved.is_none() && self.content(&entry.text)?.0 != entry.hash;
        let signed_in = is_work && entry.account != entry.other && self.is_key(entry.account)?;
        match entry.kind {
            kind::DELEGATED | kind::SIGNED_IN => {
                self.is_key.insert(entry.account, entry.kind == kind::SIGNED_IN);
            }
            kind::TEAM_SET => drop(self.team_names.insert(entry.team, entry.text.clone())),
            _ => {}
        }
        let team_name = (entry.team != 0).then(|| self.team_name(entry.team)).transpose()?;
        let unless_zero = |address: Address| (!address.is_zero()).then_some(address.into_array());
        let id = self.insert.insert(params![
            entry.time.cast_signed(),
            entry.block.cast_signed(),
            entry.transaction.0,
            entry.kind,
            entry.account.into_array(),
            unless_zero(entry.other),
            Some(&entry.text).filter(|text| !text.is_empty() && entry.kind != kind::TEAM_SET),
            entry.rights,
            entry.expires_at.cast_signed(),
            is_work.then_some(entry.hash.0),
            (!entry.session.is_zero()).then_some(entry.session.0),
            is_write,
            changed,
            unless_zero(entry.by),
            signed_in,
            entry.team,
            team_name,
            moved,
            source,
        ])?;
        if is_write {
            if self.contents.len() >= REMEMBERED_PATHS {
                self.contents.clear();
            }
            self.contents.insert(entry.text.clone(), (entry.hash, id));
        }
        Ok(())
    }

    fn content(&self, path: &str) -> Result<(B256, i64)> {
        if let Some(&known) = self.contents.get(path) {
            return Ok(known);
        }
        let sql = "SELECT hash, id FROM events WHERE is_write AND path = ? ORDER BY id DESC";
        let found =
            self.db.prepare_cached(sql)?.query_row([path], |row| Ok((B256::new(row.get(0)?), row.get(1)?)));
        Ok(found.optional()?.unwrap_or_default())
    }

    fn is_key(&mut self, account: Address) -> Result<bool> {
        if let Some(&known) = self.is_key.get(&account) {
            return Ok(known);
        }
        let sql = "SELECT kind FROM events WHERE kind IN (4, 14) AND account = ? ORDER BY id DESC";
        let last = self.db.prepare_cached(sql)?.query_row([account.into_array()], |row| row.get(0));
        Ok(*self.is_key.entry(account).or_insert(last.optional()? == Some(kind::SIGNED_IN)))
    }

    fn team_name(&mut self, team: u8) -> Result<String> {
        if let Some(known) = self.team_names.get(&team) {
            return Ok(known.clone());
        }
        let sql = "SELECT team_name FROM events WHERE kind != 0 AND team = ? ORDER BY id DESC";
        let name = self.db.prepare_cached(sql)?.query_row([team], |row| row.get(0))?;
        Ok(self.team_names.entry(team).or_insert(name).clone())
    }
}

/// The read proves that the actor may have the content. Without it, knowing a hash would carry a file off.
fn is_move(read: &Entry, write: &Entry, deletion: &Entry) -> bool {
    let does = |entry: &Entry, operation, hash| {
        (entry.kind, entry.rights, entry.hash) == (kind::WORK, operation, hash)
            && (entry.transaction, entry.account) == (read.transaction, read.account)
    };
    does(read, READ, read.hash)
        && does(write, WRITE, read.hash)
        && does(deletion, WRITE, B256::ZERO)
        && !read.hash.is_zero()
        && deletion.text == read.text
        && write.text != read.text
}

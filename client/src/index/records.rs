//! What the state remembers. What has ended is kept, with its cause, so that a refusal can be explained.

use std::collections::BTreeMap;

use alloy::primitives::Address;
use roster_contracts::{holds_at, path::ancestors};

use super::{Cause, End, Grant};

/// When an event happened, and its place among them all.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tick {
    pub(super) time: u64,
    pub(super) step: u64,
}

/// From one event to the one that ended what it began, if any has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    began: Tick,
    ended: Option<(Tick, Cause)>,
}

impl Span {
    pub(super) fn from(began: Tick) -> Self {
        Self { began, ended: None }
    }

    pub(super) fn close(&mut self, cause: Cause, now: Tick) {
        self.ended.get_or_insert((now, cause));
    }

    /// What the two have in common, if anything.
    fn within(self, other: Self) -> Option<Self> {
        let began = std::cmp::max_by_key(self.began, other.began, |tick| tick.step);
        let ended = self.ended.into_iter().chain(other.ended).min_by_key(|(tick, _)| tick.step);
        ended.is_none_or(|(tick, _)| began.step < tick.step).then_some(Self { began, ended })
    }
}

/// A grant or delegation, live or not.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub(super) grant: Grant,
    pub(super) span: Span,
}

impl Record {
    pub(super) fn new(path: String, rights: u32, expires_at: u64, now: Tick) -> Self {
        Self { grant: Grant { path, rights, expires_at, granted_at: now.time }, span: Span::from(now) }
    }

    /// Whichever came first, of its expiry and the event that ended it.
    pub(super) fn end(&self, now: u64) -> Option<End> {
        let (expires_at, ended) = (self.grant.expires_at, self.span.ended);
        if !holds_at(expires_at, ended.map_or(now, |(tick, _)| tick.time)) {
            return Some(End { cause: Cause::Expired, ended_at: expires_at });
        }
        ended.map(|(tick, cause)| End { cause, ended_at: tick.time })
    }

    /// A team's grant as it was for someone who was in the team for `stint`; none if they never had it.
    pub(super) fn during(&self, stint: Span) -> Option<Self> {
        let span = self.span.within(stint).filter(|span| holds_at(self.grant.expires_at, span.began.time))?;
        Some(Self { grant: self.grant.clone(), span })
    }
}

/// One holder's grants. For each path they are oldest first, and only the last can be live.
#[derive(Clone, Debug, Default)]
pub(super) struct Grants(BTreeMap<String, Vec<Record>>);

impl Grants {
    pub(super) fn set(&mut self, path: String, rights: u32, expires_at: u64, now: Tick) {
        let records = self.0.entry(path.clone()).or_default();
        if let Some(last) = records.last_mut() {
            last.span.close(if rights == 0 { Cause::Revoked } else { Cause::Replaced }, now);
        }
        if rights != 0 {
            records.push(Record::new(path, rights, expires_at, now));
        }
    }

    pub(super) fn close_all(&mut self, cause: Cause, now: Tick) {
        self.0
            .values_mut()
            .filter_map(|records| records.last_mut())
            .for_each(|last| last.span.close(cause, now));
    }

    pub(super) fn live(&self, now: u64) -> Vec<Grant> {
        self.0.keys().filter_map(|path| self.live_on(path, now)).cloned().collect()
    }

    pub(super) fn live_on(&self, path: &str, now: u64) -> Option<&Grant> {
        self.0.get(path)?.last().filter(|last| last.end(now).is_none()).map(|last| &last.grant)
    }

    /// All that there have been on the path or above it.
    pub(super) fn over(&self, path: &str) -> impl Iterator<Item = &Record> {
        ancestors(path).filter_map(|folder| self.0.get(folder)).flatten()
    }
}

/// A delegation to a guest or a signed-in key.
#[derive(Clone, Debug)]
pub(super) struct Loan {
    pub(super) sponsor: Address,
    pub(super) is_sign_in: bool,
    pub(super) record: Record,
}

/// Everything that an address has been to the group. The zero address holds the shared grants.
#[derive(Clone, Debug, Default)]
pub(super) struct Account {
    pub(super) member_since: Option<u64>,
    pub(super) left_at: Option<u64>,
    pub(super) owner_until: Option<u64>,
    pub(super) is_admin: bool,
    pub(super) grants: Grants,
    /// Each time that it was in a team. A membership is one in team 0.
    pub(super) stints: Vec<(u8, Span)>,
    /// The last delegation to it.
    pub(super) loan: Option<Loan>,
    /// Whom it has delegated to in this membership. Some may have another sponsor by now.
    pub(super) sponsored: Vec<Address>,
}

impl Account {
    pub(super) fn teams(&self) -> impl Iterator<Item = u8> {
        self.stints.iter().filter(|(_, span)| span.ended.is_none()).map(|&(team, _)| team)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct TeamRecord {
    pub(super) name: String,
    pub(super) leads: u8,
    pub(super) grants: Grants,
}

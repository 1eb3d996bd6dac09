//! Who did how much: the analysis of a group's work.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap, HashSet},
};

use alloy::primitives::Address;
use serde::Serialize;

use super::{Change, Filter, Index};
use crate::{
    Error, Result,
    rights::{READ, WRITE},
};

const DAY: u64 = 86_400;

/// Counts of work. A move is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// Operations that include write.
    pub writes: u64,
    /// Operations that include read.
    pub reads: u64,
    /// Different paths worked on.
    pub files: u64,
    /// Writes that changed the content. Saving the same bytes again is a write and no change.
    pub changes: u64,
}

/// A member's work.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Contribution {
    /// The member, who may have left since.
    pub member: Address,
    /// The member's own work and that of their guests.
    #[serde(flatten)]
    pub tally: Tally,
    /// Their part of everyone's changes, from 0 to 1.
    pub share: f64,
    /// The part that each guest did.
    pub guests: Vec<GuestContribution>,
    /// The part that their signed-in keys did, which is their own.
    pub signed_in: Tally,
}

/// A guest's work, which is credited to its sponsor.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GuestContribution {
    /// The temporary account.
    pub account: Address,
    /// Its work.
    #[serde(flatten)]
    pub tally: Tally,
    /// Its part of everyone's changes, from 0 to 1.
    pub share: f64,
}

/// A member's work on one day, with that of their guests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Activity {
    /// The time at which the day begins, in UTC.
    pub day: u64,
    /// The member.
    pub member: Address,
    /// Operations that include write.
    pub writes: u64,
    /// Operations that include read.
    pub reads: u64,
}

#[derive(Default)]
struct Counter {
    tally: Tally,
    files: HashSet<usize>,
}

/// One member's.
#[derive(Default)]
struct Counters {
    all: Counter,
    signed_in: Counter,
    guests: BTreeMap<Address, Counter>,
}

impl Counter {
    fn count(&mut self, file: usize, operation: u32, changed: bool) {
        self.tally.writes += u64::from(operation & WRITE != 0);
        self.tally.reads += u64::from(operation & READ != 0);
        self.tally.files += u64::from(self.files.insert(file));
        self.tally.changes += u64::from(changed);
    }
}

impl Index {
    /// The work of each member who did any, most changes first.
    ///
    /// The filter's `member` picks rows and leaves the shares as they are among everyone.
    pub fn contributions(&self, filter: &Filter) -> Result<Vec<Contribution>> {
        let (mut file_numbers, mut people) = (HashMap::new(), BTreeMap::new());
        let mut members: BTreeMap<Address, Counters> = BTreeMap::new();
        self.scan::<Error>(&Filter { member: None, ..filter.clone() }, "AND kind = 0", |event| {
            if let Change::Work { actor, member, path, operation, changed, .. } = event.change {
                let next_number = file_numbers.len();
                let file = *file_numbers.entry(path).or_insert(next_number);
                let person = *people.entry(member).or_insert_with(|| filter.person(member));
                let Counters { all, signed_in, guests } = members.entry(person).or_default();
                all.count(file, operation, changed);
                if event.signed_in {
                    signed_in.count(file, operation, changed);
                } else if actor != member {
                    guests.entry(actor).or_default().count(file, operation, changed);
                }
            }
            Ok(())
        })?;

        let all_changes: u64 = members.values().map(|counters| counters.all.tally.changes).sum();
        let share = |tally: Tally| tally.changes as f64 / all_changes.max(1) as f64;
        let guest =
            |(account, Counter { tally, .. })| GuestContribution { account, tally, share: share(tally) };
        let mut contributions: Vec<_> = members
            .into_iter()
            .filter(|(member, Counters { guests, .. })| {
                filter.member.is_none_or(|one| filter.person(one) == *member || guests.contains_key(&one))
            })
            .map(|(member, Counters { all, signed_in, guests })| Contribution {
                member,
                tally: all.tally,
                share: share(all.tally),
                signed_in: signed_in.tally,
                guests: guests.into_iter().map(guest).collect(),
            })
            .collect();
        contributions
            .sort_by_key(|Contribution { tally, .. }| Reverse((tally.changes, tally.writes, tally.reads)));
        Ok(contributions)
    }

    /// Work by day and member, oldest first. Days without work are left out.
    pub fn activity(&self, filter: &Filter) -> Result<Vec<Activity>> {
        let (mut days, mut people) = (BTreeMap::new(), BTreeMap::new());
        self.scan::<Error>(filter, "AND kind = 0", |event| {
            if let Change::Work { member, operation, .. } = event.change {
                let member = *people.entry(member).or_insert_with(|| filter.person(member));
                let day = event.time / DAY * DAY;
                let activity =
                    days.entry((day, member)).or_insert(Activity { day, member, writes: 0, reads: 0 });
                activity.writes += u64::from(operation & WRITE != 0);
                activity.reads += u64::from(operation & READ != 0);
            }
            Ok(())
        })?;
        Ok(days.into_values().collect())
    }
}

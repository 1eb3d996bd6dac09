//! Why an account holds what it holds, and who holds anything on a path.

use alloy::primitives::Address;
use roster_contracts::{
    GroupType,
    path::{ancestors, covers},
};
use serde::Serialize;

use super::{Cause, End, Grant, GroupState};
use crate::{Resource, rights};

/// A source of rights.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
#[non_exhaustive]
pub enum Reason {
    /// Owning the group.
    Owner,
    /// Being a member of a public group.
    Public,
    /// A member's own grant.
    Grant(Grant),
    /// An anonymous group's grant to all members.
    Shared(Grant),
    /// What a sponsor lent. The reasons after it are the sponsor's.
    Delegation(Grant),
}

/// What an account is to the group.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment describes its fields")]
pub enum Standing {
    /// A member, or the owner, `since` that time.
    Member { since: u64 },
    /// A guest to whom `sponsor` has `lent` rights, on the path in question or elsewhere.
    Guest { sponsor: Address, lent: Grant },
    /// A member who left or was removed at `ended_at`.
    FormerMember { ended_at: u64 },
    /// A guest whose delegation came to this `end`.
    FormerGuest { sponsor: Address, lent: Grant, end: End },
    /// It has never been anything.
    Stranger,
}

/// An account's rights on a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Access {
    /// The account.
    pub account: Address,
    /// All that it holds there.
    pub rights: u32,
    /// Its sponsor, if it is a guest.
    pub sponsor: Option<Address>,
    /// Where the rights come from.
    pub reasons: Vec<Reason>,
}

/// A source of rights that is no more.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Lapse {
    /// What it was.
    #[serde(flatten)]
    pub reason: Reason,
    /// How and when it ended.
    #[serde(flatten)]
    pub end: End,
}

/// An account's rights on a path, and the story of those that it lacks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// What it holds, and why.
    #[serde(flatten)]
    pub access: Access,
    /// What it is to the group.
    pub standing: Standing,
    /// What once gave it, or a guest's sponsor, rights there that are now lacking; the latest first.
    pub lapses: Vec<Lapse>,
}

impl Reason {
    /// The rights that it gives.
    pub fn rights(&self) -> u32 {
        match self {
            Self::Owner | Self::Public => rights::ALL,
            Self::Grant(grant) | Self::Shared(grant) | Self::Delegation(grant) => grant.rights,
        }
    }
}

impl GroupState {
    /// Everyone who holds any right on the path: members, then guests, each by address.
    pub fn who_can(&self, path: &Resource, now: u64) -> Vec<Access> {
        let everyone = self.accounts.keys().map(|&account| self.access(account, path, now));
        let mut holders: Vec<_> = everyone.filter(|access| access.rights != 0).collect();
        holders.sort_by_key(|access| access.sponsor.is_some());
        holders
    }

    /// What the account holds on the path, and why.
    pub fn explain(&self, account: Address, path: &Resource, now: u64) -> Explanation {
        let (access, standing) = (self.access(account, path, now), self.standing(account, now));
        let lapses = match &standing {
            Standing::Member { .. } | Standing::FormerMember { .. } => {
                self.lapses(account, path, !access.rights, now)
            }
            Standing::Guest { sponsor, lent } if covers(&lent.path, path) => {
                self.lapses(*sponsor, path, lent.rights & !access.rights, now)
            }
            _ => Vec::new(),
        };
        Explanation { access, standing, lapses }
    }

    fn standing(&self, account: Address, now: u64) -> Standing {
        let Some(known) = self.accounts.get(&account) else { return Standing::Stranger };
        if let Some(since) = known.member_since {
            return Standing::Member { since };
        }
        let Some((sponsor, record)) = &known.delegation else {
            return known.left_at.map_or(Standing::Stranger, |ended_at| Standing::FormerMember { ended_at });
        };
        let (sponsor, lent) = (*sponsor, record.grant.clone());
        match record.end(now) {
            None => Standing::Guest { sponsor, lent },
            Some(end) => Standing::FormerGuest { sponsor, lent, end },
        }
    }

    fn access(&self, account: Address, path: &Resource, now: u64) -> Access {
        let nothing = Access { account, rights: 0, sponsor: None, reasons: Vec::new() };
        match self.standing(account, now) {
            Standing::Member { .. } => {
                let reasons = self.live_reasons(account, path, now);
                Access {
                    rights: reasons.iter().fold(0, |held, reason| held | reason.rights()),
                    reasons,
                    ..nothing
                }
            }
            Standing::Guest { sponsor, lent } if covers(&lent.path, path) => {
                let Access { rights, mut reasons, .. } = self.access(sponsor, path, now);
                let rights = rights & lent.rights;
                reasons.retain(|reason| reason.rights() & rights != 0);
                reasons.insert(0, Reason::Delegation(lent));
                Access { account, rights, sponsor: Some(sponsor), reasons }
            }
            Standing::Guest { sponsor, .. } => Access { sponsor: Some(sponsor), ..nothing },
            _ => nothing,
        }
    }

    fn live_reasons(&self, member: Address, path: &Resource, now: u64) -> Vec<Reason> {
        if member == self.owner {
            vec![Reason::Owner]
        } else if self.group_type == GroupType::Public {
            vec![Reason::Public]
        } else {
            self.grants_over(member, path, now)
                .filter(|(_, end)| end.is_none())
                .map(|(reason, _)| reason)
                .collect()
        }
    }

    /// For each of the `lacking` rights, the last thing that gave it to the member.
    fn lapses(&self, member: Address, path: &Resource, mut lacking: u32, now: u64) -> Vec<Lapse> {
        let ownership = self.accounts.get(&member).and_then(|account| account.owner_until);
        let ownership =
            ownership.map(|ended_at| (Reason::Owner, Some(End { cause: Cause::Replaced, ended_at })));
        let sources = ownership.into_iter().chain(self.grants_over(member, path, now));
        let mut lapses: Vec<_> =
            sources.filter_map(|(reason, end)| Some(Lapse { reason, end: end? })).collect();
        lapses.sort_by_key(|lapse| lapse.end.ended_at);
        lapses.reverse();
        lapses.retain(|lapse| {
            let explains = lapse.reason.rights() & lacking != 0;
            lacking &= !lapse.reason.rights();
            explains
        });
        lapses
    }

    /// Every grant there has been for the member on the path or above it, with its end unless it is live.
    fn grants_over(
        &self,
        member: Address,
        path: &Resource,
        now: u64,
    ) -> impl Iterator<Item = (Reason, Option<End>)> {
        let (holder, reason): (_, fn(Grant) -> Reason) = match self.group_type {
            GroupType::Anonymous => (Address::ZERO, Reason::Shared),
            _ => (member, Reason::Grant),
        };
        let records = ancestors(path)
            .filter_map(move |folder| self.accounts.get(&holder)?.grants.get(folder))
            .flatten();
        records.map(move |record| (reason(record.grant.clone()), record.end(now)))
    }
}

//! Why an account holds what it holds, and who holds anything on a path.

use alloy::primitives::Address;
use roster_contracts::{EVERYONE, GroupType, path::covers};

use super::{Access, Cause, End, Explanation, Grant, GroupState, Lapse, Lent, Reason, Standing};
use crate::{
    Resource,
    address::{self, Holder},
};

impl GroupState {
    /// Everyone who holds any right on the path: members, then guests and signed-in keys, each by address.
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
            Standing::Guest { sponsor, lent } | Standing::SignedIn { member: sponsor, lent }
                if covers(&lent.path, path) =>
            {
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
        let Some(loan) = &known.loan else {
            return known.left_at.map_or(Standing::Stranger, |ended_at| Standing::FormerMember { ended_at });
        };
        let (sponsor, lent) = (loan.sponsor, loan.record.grant.clone());
        match (loan.record.end(now), loan.is_sign_in) {
            (None, false) => Standing::Guest { sponsor, lent },
            (None, true) => Standing::SignedIn { member: sponsor, lent },
            (Some(end), false) => Standing::FormerGuest { sponsor, lent, end },
            (Some(end), true) => Standing::FormerSignIn { member: sponsor, lent, end },
        }
    }

    fn access(&self, account: Address, path: &Resource, now: u64) -> Access {
        let nothing = Access { account, rights: 0, sponsor: None, signed_in: false, reasons: Vec::new() };
        if self.is_member(account) {
            let reasons = self.live_reasons(account, path, now);
            return Access {
                rights: reasons.iter().fold(0, |held, reason| held | reason.rights()),
                reasons,
                ..nothing
            };
        }
        let Some(Lent { sponsor, signed_in, lent }) = self.delegation(account, now) else { return nothing };
        let nothing = Access { sponsor: Some(sponsor), signed_in, ..nothing };
        if !covers(&lent.path, path) {
            return nothing;
        }
        let Access { rights, mut reasons, .. } = self.access(sponsor, path, now);
        let rights = rights & lent.rights;
        reasons.retain(|reason| reason.rights() & rights != 0);
        reasons.insert(0, if signed_in { Reason::SignIn(lent) } else { Reason::Delegation(lent) });
        Access { rights, reasons, ..nothing }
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

    /// Every grant that the member has had on the path or above it, with its end unless it is live.
    fn grants_over(
        &self,
        member: Address,
        path: &Resource,
        now: u64,
    ) -> impl Iterator<Item = (Reason, Option<End>)> {
        let over = move |holder| self.grants_of(holder).into_iter().flat_map(move |grants| grants.over(path));
        let (holder, reason): (_, fn(Grant) -> Reason) = match self.group_type {
            GroupType::Anonymous => (Holder::Everyone, Reason::Shared),
            _ => (Holder::Account(member), Reason::Grant),
        };
        let own = over(holder).map(move |record| (reason(record.grant.clone()), record.end(now)));
        let stints = self.accounts.get(&member).into_iter().flat_map(|account| &account.stints);
        own.chain(stints.flat_map(move |&(team, stint)| {
            over(Holder::Team(team)).filter_map(move |record| record.during(stint)).map(move |record| {
                let name = if team == EVERYONE { address::EVERYONE } else { &self.teams[&team].name };
                let end = record.end(now);
                (Reason::Team { team, name: name.to_owned(), grant: record.grant }, end)
            })
        }))
    }
}

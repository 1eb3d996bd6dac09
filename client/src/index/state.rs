//! A group's owner, members, grants and guests, rebuilt from its events. What has ended is kept, with its cause.

use std::collections::BTreeMap;

use alloy::primitives::Address;
use roster_contracts::holds_at;
use serde::Serialize;

use super::{Change, Event};

/// Rights on a path and all below it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Grant {
    /// The path, as the chain spells it.
    pub path: String,
    /// The rights.
    pub rights: u32,
    /// When it ends; 0 for never.
    pub expires_at: u64,
    /// When it was made.
    pub granted_at: u64,
}

/// A temporary account, and what was lent to it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Guest {
    /// The temporary account.
    pub account: Address,
    /// The member who answers for it.
    pub sponsor: Address,
    /// What was lent. The guest holds only as much of it as the sponsor still does.
    #[serde(flatten)]
    pub lent: Grant,
}

/// A member, with what is live.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Member {
    /// The member.
    pub account: Address,
    /// When this membership began.
    pub since: u64,
    /// The member's own grants.
    pub grants: Vec<Grant>,
    /// The member's guests.
    pub guests: Vec<Guest>,
}

/// How and when something ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct End {
    /// How.
    pub cause: Cause,
    /// When.
    pub ended_at: u64,
}

/// What ends a grant, a delegation or an ownership.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Cause {
    /// Its time ran out.
    Expired,
    /// It was cleared or revoked.
    Revoked,
    /// Another took its place.
    Replaced,
    /// The membership of its holder, or of the guest's sponsor, ended.
    MembershipEnded,
    /// The guest became a member.
    BecameMember,
}

/// A grant or delegation, live or not.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub(super) grant: Grant,
    /// The event that ended it, if one did before it expired.
    ended: Option<End>,
}

impl Record {
    pub(super) fn end(&self, now: u64) -> Option<End> {
        let expiry = End { cause: Cause::Expired, ended_at: self.grant.expires_at };
        self.ended.or((!holds_at(self.grant.expires_at, now)).then_some(expiry))
    }

    fn close(&mut self, cause: Cause, now: u64) {
        self.ended = self.end(now).or(Some(End { cause, ended_at: now }));
    }
}

/// Everything that an address has been to the group. The zero address holds the shared grants.
#[derive(Clone, Debug, Default)]
pub(super) struct Account {
    pub(super) member_since: Option<u64>,
    pub(super) left_at: Option<u64>,
    pub(super) owner_until: Option<u64>,
    /// For each path, oldest first; only the last can be live.
    pub(super) grants: BTreeMap<String, Vec<Record>>,
    /// The last delegation to it, with the sponsor.
    pub(super) delegation: Option<(Address, Record)>,
    /// Whom it has delegated to in this membership. Some may have another sponsor by now.
    sponsored: Vec<Address>,
}

/// A group as its events describe it. Each question takes the time, because expiry logs nothing.
#[derive(Clone, Debug)]
pub struct GroupState {
    pub(super) group_type: crate::GroupType,
    pub(super) owner: Address,
    pending_owner: Address,
    pub(super) accounts: BTreeMap<Address, Account>,
}

impl GroupState {
    pub(super) fn new(group_type: crate::GroupType) -> Self {
        Self { group_type, owner: Address::ZERO, pending_owner: Address::ZERO, accounts: BTreeMap::new() }
    }

    /// The group's type.
    pub fn group_type(&self) -> crate::GroupType {
        self.group_type
    }

    /// The owner.
    pub fn owner(&self) -> Address {
        self.owner
    }

    /// Who may accept the ownership.
    pub fn pending_owner(&self) -> Option<Address> {
        Some(self.pending_owner).filter(|nominee| !nominee.is_zero())
    }

    /// Whether the account is a member. Guests are not.
    pub fn is_member(&self, account: Address) -> bool {
        self.accounts.get(&account).is_some_and(|account| account.member_since.is_some())
    }

    /// The members, by address.
    pub fn members(&self, now: u64) -> Vec<Member> {
        let mut guests: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for guest in self.guests(now) {
            guests.entry(guest.sponsor).or_default().push(guest);
        }
        let members = self.accounts.iter().filter_map(|(&account, known)| {
            let (since, guests) = (known.member_since?, guests.remove(&account).unwrap_or_default());
            Some(Member { account, since, grants: self.grants(account, now), guests })
        });
        members.collect()
    }

    /// A member's live grants, by path.
    pub fn grants(&self, member: Address, now: u64) -> Vec<Grant> {
        let histories = self.accounts.get(&member).into_iter().flat_map(|account| account.grants.values());
        let live = histories.filter_map(|records| records.last()).filter(|record| record.end(now).is_none());
        live.map(|record| record.grant.clone()).collect()
    }

    /// A member's live grant on that very path.
    pub fn grant(&self, member: Address, path: &str, now: u64) -> Option<&Grant> {
        let record = self.accounts.get(&member)?.grants.get(path)?.last()?;
        record.end(now).is_none().then_some(&record.grant)
    }

    /// An anonymous group's live grants, by path.
    pub fn shared_grants(&self, now: u64) -> Vec<Grant> {
        self.grants(Address::ZERO, now)
    }

    /// The guests whose delegations are live, by address.
    pub fn guests(&self, now: u64) -> Vec<Guest> {
        let guests = self.accounts.iter().filter_map(|(&account, known)| {
            let (sponsor, record) =
                known.delegation.as_ref().filter(|(_, record)| record.end(now).is_none())?;
            Some(Guest { account, sponsor: *sponsor, lent: record.grant.clone() })
        });
        guests.collect()
    }

    pub(super) fn apply(&mut self, Event { time, change, .. }: Event) {
        let record = |path, rights, expires_at| Record {
            grant: Grant { path, rights, expires_at, granted_at: time },
            ended: None,
        };
        match change {
            Change::Work { .. } => {}
            Change::MemberAdded { account } => {
                self.end_delegation(account, None, Cause::BecameMember, time);
                self.account(account).member_since = Some(time);
            }
            Change::MemberRemoved { account } => self.remove_member(account, time),
            Change::RightsSet { account, path, rights, expires_at } => {
                let records = self.account(account).grants.entry(path.clone()).or_default();
                if let Some(last) = records.last_mut() {
                    last.close(if rights == 0 { Cause::Revoked } else { Cause::Replaced }, time);
                }
                if rights != 0 {
                    records.push(record(path, rights, expires_at));
                }
            }
            Change::Delegated { account, sponsor, path, rights, expires_at } => {
                self.account(account).delegation = Some((sponsor, record(path, rights, expires_at)));
                self.account(sponsor).sponsored.push(account);
            }
            Change::DelegationRevoked { account } => self.end_delegation(account, None, Cause::Revoked, time),
            Change::OwnerNominated { account, .. } => self.pending_owner = account,
            Change::OwnerChanged { account, previous_owner } => {
                if !previous_owner.is_zero() {
                    self.account(previous_owner).owner_until = Some(time);
                }
                (self.owner, self.pending_owner) = (account, Address::ZERO);
            }
        }
    }

    fn remove_member(&mut self, member: Address, time: u64) {
        if self.pending_owner == member {
            self.pending_owner = Address::ZERO;
        }
        let account = self.account(member);
        (account.member_since, account.left_at, account.delegation) = (None, Some(time), None);
        for record in account.grants.values_mut().filter_map(|records| records.last_mut()) {
            record.close(Cause::MembershipEnded, time);
        }
        for guest in std::mem::take(&mut account.sponsored) {
            self.end_delegation(guest, Some(member), Cause::MembershipEnded, time);
        }
    }

    fn end_delegation(&mut self, guest: Address, only_from: Option<Address>, cause: Cause, time: u64) {
        if let Some((sponsor, record)) = &mut self.account(guest).delegation
            && only_from.is_none_or(|member| member == *sponsor)
        {
            record.close(cause, time);
        }
    }

    fn account(&mut self, address: Address) -> &mut Account {
        self.accounts.entry(address).or_default()
    }
}

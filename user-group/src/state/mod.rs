//! The storage layout: where each word is.

mod words;

use alloy_primitives::{Address, B256};
use roster_contracts::runtime::storage::{Packed, Slot};

pub(crate) use self::words::*;

/// What an account's word says.
pub(crate) enum Account {
    Stranger,
    Guest(Guest),
    Member(Member),
}

pub(crate) fn account(address: Address) -> Account {
    let word = member_slot(address).holding::<B256>().get();
    match word[0] & ROLE_BITS {
        role::MEMBER | role::ADMIN | role::OWNER => Account::Member(Member::unpack(word.as_slice())),
        role::GUEST => Account::Guest(Guest::unpack(word.as_slice())),
        _ => Account::Stranger,
    }
}

pub(crate) fn member(address: Address) -> Option<Member> {
    match account(address) {
        Account::Member(member) => Some(member),
        _ => None,
    }
}

enum Table {
    Group,
    Store,
    Trail,
    PendingOwner,
    Names,
    SharedAcl,
    Accounts,
    MemberList,
    Loans,
    Grants,
    Contents,
    Teams,
    Leads,
    TeamMasks,
    TeamGrants,
}

pub(crate) fn group_slot() -> Slot<Group> {
    Slot::only(Table::Group as u8)
}

pub(crate) fn store_slot() -> Slot<Address> {
    Slot::only(Table::Store as u8)
}

pub(crate) fn trail_slot() -> Slot<Trail> {
    Slot::only(Table::Trail as u8)
}

pub(crate) fn pending_owner_slot() -> Slot<Address> {
    Slot::only(Table::PendingOwner as u8)
}

pub(crate) fn name_slot(holder: u8, half: u8) -> Slot<B256> {
    Slot::row(Table::Names as u8, [holder, half])
}

pub(crate) fn shared_acl_slot() -> Slot<Acl> {
    Slot::only(Table::SharedAcl as u8)
}

pub(crate) fn member_slot(address: Address) -> Slot<Member> {
    Slot::row(Table::Accounts as u8, address)
}

/// The same word as [`member_slot`], so no account can be both.
pub(crate) fn guest_slot(address: Address) -> Slot<Guest> {
    member_slot(address).holding()
}

pub(crate) fn list_slot(position: u32) -> Slot<Address> {
    Slot::row(Table::MemberList as u8, position)
}

pub(crate) fn loan_slot(guest: Address) -> Slot<Loan> {
    Slot::row(Table::Loans as u8, guest)
}

/// The row is the membership and 216 bits of the path's hash, so one hash serves every ACL and its filter.
pub(crate) fn grant_slot(membership: u32, mut path_hash: B256) -> Slot<Grant> {
    membership.pack(&mut path_hash[1..]);
    Slot::hashed(Table::Grants as u8, path_hash)
}

pub(crate) fn content_slot(path_hash: B256) -> Slot<B256> {
    Slot::hashed(Table::Contents as u8, path_hash)
}

pub(crate) fn teams_slot() -> Slot<Teams> {
    Slot::only(Table::Teams as u8)
}

pub(crate) fn leads_slot(team: u8) -> Slot<u8> {
    Slot::row(Table::Leads as u8, team)
}

pub(crate) fn team_masks_slot(path_hash: B256) -> Slot<TeamMasks> {
    Slot::hashed(Table::TeamMasks as u8, path_hash)
}

/// The row is the team and 240 bits of the path's hash.
pub(crate) fn team_grant_slot(team: u8, mut path_hash: B256) -> Slot<Grant> {
    path_hash[1] = team;
    Slot::hashed(Table::TeamGrants as u8, path_hash)
}

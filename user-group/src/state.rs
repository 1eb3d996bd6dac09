//! The storage layout. One word answers most checks, and a second one the rest.

use alloy_primitives::{Address, B256, FixedBytes};
use roster_contracts::packed;
use roster_contracts::runtime::storage::{Packed, Slot};

packed! {
    /// All that administration reads.
    pub(crate) struct Group {
        /// Zero until the group is initialised.
        pub(crate) owner: Address,
        pub(crate) group_type: u8,
        pub(crate) member_count: u32,
        pub(crate) last_membership: u32,
    }
}

packed! {
    /// The word of an account that is a member.
    pub(crate) struct Member {
        pub(crate) role: u8,
        /// A copy of the group's, which saves a check a read.
        pub(crate) group_type: u8,
        /// Never given out twice. Grants and delegations hang on it, so they all end when this word is erased.
        pub(crate) membership: u32,
        /// The place in the member list.
        pub(crate) position: u32,
        pub(crate) acl: Acl,
    }
}

packed! {
    /// The word of an account that was delegated to. The delegation may have ended since.
    pub(crate) struct Guest {
        pub(crate) role: u8,
        pub(crate) sponsor: Address,
        pub(crate) sponsor_membership: u32,
        pub(crate) path_length: u16,
    }
}

packed! {
    /// The rest of a delegation. It means nothing unless the account's word is a [`Guest`].
    pub(crate) struct Loan {
        pub(crate) grant: Grant,
        /// As much of the path's hash as an address has of its key's.
        pub(crate) path_hash: FixedBytes<20>,
    }
}

packed! {
    /// The head of an ACL: its grant on `/`, and hints at which other paths have one.
    pub(crate) struct Acl {
        pub(crate) root: Grant,
        pub(crate) depths: u16,
        pub(crate) bloom: u64,
    }
}

packed! {
    pub(crate) struct Grant {
        pub(crate) rights: u32,
        pub(crate) expires_at: u64,
    }
}

/// The first byte of an account's word. Zero is a stranger.
pub(crate) mod role {
    pub(crate) const GUEST: u8 = 1;
    pub(crate) const MEMBER: u8 = 2;
    pub(crate) const OWNER: u8 = 3;
}

/// The membership under which the shared ACL keeps its grants. Those of members count from 1.
pub(crate) const SHARED: u32 = 0;

/// What an account's word says.
pub(crate) enum Account {
    Stranger,
    Guest(Guest),
    Member(Member),
}

pub(crate) fn account(address: Address) -> Account {
    let word = member_slot(address).holding::<B256>().get();
    match word[0] {
        role::MEMBER | role::OWNER => Account::Member(Member::unpack(word.as_slice())),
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
    SessionAuth,
    PendingOwner,
    Name,
    SharedAcl,
    Accounts,
    MemberList,
    Loans,
    Grants,
    Contents,
}

pub(crate) fn group_slot() -> Slot<Group> {
    Slot::only(Table::Group as u8)
}

pub(crate) fn store_slot() -> Slot<Address> {
    Slot::only(Table::Store as u8)
}

pub(crate) fn session_auth_slot() -> Slot<Address> {
    Slot::only(Table::SessionAuth as u8)
}

pub(crate) fn pending_owner_slot() -> Slot<Address> {
    Slot::only(Table::PendingOwner as u8)
}

/// One of the name's two words. Text has no zero byte, so the padding tells its length.
pub(crate) fn name_slot(half: u8) -> Slot<B256> {
    Slot::row(Table::Name as u8, half)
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

//! Joining and leaving, at a cost that depends on neither the group's size nor what the member holds.

use alloy_primitives::Address;
use roster_contracts::abi::{AddressPage, Addresses, Count, Result, ensure, refuse};
use roster_contracts::interface::IRosterErrors::{NotMember, OwnerMustStay, ZeroAddress};
use roster_contracts::interface::IUserGroup::{MemberAdded, MemberRemoved};
use roster_contracts::runtime::host;

use crate::ownership::group_of_owner;
use crate::state::{self, Acl, Group, Member, role};

pub(crate) fn add_members(accounts: Addresses) -> Result {
    let mut group = group_of_owner()?;
    for account in accounts.iter() {
        ensure::<ZeroAddress>(!account.is_zero(), ())?;
        if state::member(account).is_none() {
            group.admit(account, role::MEMBER);
        }
    }
    state::group_slot().set(group);
    Ok(())
}

pub(crate) fn remove_members(accounts: Addresses) -> Result {
    let mut group = group_of_owner()?;
    for account in accounts.iter() {
        if let Some(member) = state::member(account) {
            group.dismiss(account, member.position)?;
        }
    }
    state::group_slot().set(group);
    Ok(())
}

pub(crate) fn leave() -> Result {
    let account = host::sender();
    let mut group = state::group_slot().get();
    group.dismiss(account, require_member(account)?.position)?;
    state::group_slot().set(group);
    Ok(())
}

pub(crate) fn is_member(account: Address) -> Result<bool> {
    Ok(state::member(account).is_some())
}

pub(crate) fn member_count() -> Result<Count> {
    Ok(Count(state::group_slot().get().member_count.into()))
}

pub(crate) fn members(offset: Count, limit: Count) -> Result<AddressPage> {
    let count = state::group_slot().get().member_count;
    Ok(AddressPage::page(count, offset, limit, |position| state::list_slot(position).get()))
}

pub(crate) fn require_member(account: Address) -> Result<Member> {
    state::member(account).ok_or_else(|| refuse::<NotMember>(account))
}

/// The caller stores the group's word, once for a whole batch.
impl Group {
    /// Starts a membership with an empty ACL. Its word replaces any delegation to the account.
    pub(crate) fn admit(&mut self, account: Address, role: u8) {
        // Wrapping round would revive the grants of the first members.
        self.last_membership = self.last_membership.strict_add(1);
        state::member_slot(account).set(Member {
            role,
            group_type: self.group_type,
            membership: self.last_membership,
            position: self.member_count,
            acl: Acl::default(),
        });
        state::list_slot(self.member_count).set(account);
        self.member_count += 1;
        host::emit::<MemberAdded>(account, ());
    }

    /// Ends a membership, and moves the last member into its place in the list.
    fn dismiss(&mut self, account: Address, position: u32) -> Result {
        ensure::<OwnerMustStay>(account != self.owner, account)?;

        self.member_count -= 1;
        if position != self.member_count {
            let last = state::list_slot(self.member_count).get();
            state::list_slot(position).set(last);
            state::member_slot(last).set(Member { position, ..state::member_slot(last).get() });
        }
        state::list_slot(self.member_count).clear();
        state::member_slot(account).clear();
        if state::pending_owner_slot().get() == account {
            state::pending_owner_slot().clear();
        }
        host::emit::<MemberRemoved>(account, ());
        Ok(())
    }
}

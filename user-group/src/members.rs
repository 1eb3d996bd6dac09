//! Joining and leaving, at a cost that depends on neither the group's size nor what the member holds.

use alloy_primitives::Address;
use roster_contracts::EVERYONE;
use roster_contracts::abi::{AddressPage, Addresses, Count, Result, ensure, refuse};
use roster_contracts::interface::IRosterErrors::{CannotRemoveAdmin, NotMember, OwnerMustStay, ZeroAddress};
use roster_contracts::interface::IUserGroup::{MemberAdded, MemberRemoved};

use crate::act::Act;
use crate::state::{self, Acl, Group, Member, role};

pub(crate) fn add_members(act: &mut Act, accounts: Addresses) -> Result {
    let mut group = act.as_admin()?;
    for account in accounts.iter() {
        ensure::<ZeroAddress>(!account.is_zero(), ())?;
        if state::member(account).is_none() {
            group.admit(act, account, role::MEMBER);
        }
    }
    state::group_slot().set(group);
    Ok(())
}

pub(crate) fn remove_members(act: &mut Act, accounts: Addresses) -> Result {
    let mut group = act.as_admin()?;
    for account in accounts.iter() {
        if let Some(member) = state::member(account) {
            let may_remove = member.role() != role::ADMIN || act.actor == group.owner;
            ensure::<CannotRemoveAdmin>(may_remove, (act.actor, account))?;
            group.dismiss(act, account, member.position)?;
        }
    }
    state::group_slot().set(group);
    Ok(())
}

pub(crate) fn leave(act: &mut Act) -> Result {
    let account = act.actor;
    let mut group = state::group_slot().get();
    group.dismiss(act, account, require_member(account)?.position)?;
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
    /// Starts a membership with an empty ACL and no team. Its word replaces any delegation to the account.
    pub(crate) fn admit(&mut self, act: &mut Act, account: Address, role: u8) {
        // Wrapping round would revive the grants of the first members.
        self.last_membership = self.last_membership.strict_add(1);
        state::member_slot(account).set(Member {
            kind: state::kind(role, self.group_type),
            membership: self.last_membership,
            position: self.member_count,
            teams: 1 << EVERYONE,
            acl: Acl::default(),
        });
        state::list_slot(self.member_count).set(account);
        self.member_count += 1;
        act.log::<MemberAdded>(account, ());
    }

    /// Ends a membership, and moves the last member into its place in the list.
    fn dismiss(&mut self, act: &mut Act, account: Address, position: u32) -> Result {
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
        act.log::<MemberRemoved>(account, ());
        Ok(())
    }
}

//! Temporary accounts: a member lends one path's rights, and never more than they still hold.

use alloy_primitives::{Address, FixedBytes};
use roster_contracts::abi::{Result, Str, ensure};
use roster_contracts::interface::IRosterErrors::*;
use roster_contracts::interface::IUserGroup::{Delegated, DelegationRevoked};
use roster_contracts::runtime::{Path, host, storage::Packed};
use roster_contracts::{GroupType, rights::allows};

use crate::members::require_member;
use crate::state::{self, Account, Grant, Guest, Loan, Member, role};

pub(crate) fn delegate(temporary: Address, resource: Str, rights: u32, expires_at: u64) -> Result {
    let sponsor = host::sender();
    let lender = require_member(sponsor)?;
    ensure::<WrongGroupType>(lender.group_type == GroupType::UserDefined as u8, lender.group_type)?;
    let path = Path::parse(resource)?;
    let grant = Grant::until(rights, expires_at)?;
    ensure::<ZeroAddress>(!temporary.is_zero(), ())?;
    ensure::<NoRights>(rights != 0, ())?;
    ensure::<PermissionDenied>(allows(lender.rights_on(path, rights), rights), (sponsor, resource, rights))?;
    ensure::<AlreadyMember>(state::member(temporary).is_none(), temporary)?;
    if let Some(Delegation { guest, .. }) = Delegation::to(temporary) {
        ensure::<AlreadyDelegated>(guest.sponsor == sponsor, (temporary, guest.sponsor))?;
    }

    state::guest_slot(temporary).set(Guest {
        role: role::GUEST,
        sponsor,
        sponsor_membership: lender.membership,
        path_length: path.length(),
    });
    state::loan_slot(temporary).set(Loan { grant, path_hash: short_hash(path) });
    host::emit::<Delegated>((sponsor, temporary), (resource, rights, expires_at));
    Ok(())
}

pub(crate) fn revoke_delegation(temporary: Address) -> Result {
    let Some(Delegation { guest, .. }) = Delegation::to(temporary) else { return Ok(()) };
    let caller = host::sender();
    let may_revoke =
        caller == guest.sponsor || caller == temporary || caller == state::group_slot().get().owner;
    ensure::<CannotRevoke>(may_revoke, (caller, temporary))?;

    state::guest_slot(temporary).clear();
    state::loan_slot(temporary).clear();
    host::emit::<DelegationRevoked>(temporary, ());
    Ok(())
}

pub(crate) fn delegation_of(temporary: Address) -> Result<(Address, u32, u64)> {
    let Delegation { guest, loan, .. } = Delegation::to(temporary).unwrap_or_default();
    Ok((guest.sponsor, loan.grant.rights, loan.grant.expires_at))
}

/// A delegation that is live now.
#[derive(Default)]
pub(crate) struct Delegation {
    guest: Guest,
    pub(crate) loan: Loan,
    /// The sponsor, as they stand now.
    pub(crate) lender: Member,
}

impl Delegation {
    fn to(temporary: Address) -> Option<Self> {
        match state::account(temporary) {
            Account::Guest(guest) => Self::if_live(temporary, guest),
            _ => None,
        }
    }

    /// The delegation in a guest's word, unless it has expired or the membership that made it has ended.
    pub(crate) fn if_live(temporary: Address, guest: Guest) -> Option<Self> {
        let lender = state::member(guest.sponsor).filter(|it| it.membership == guest.sponsor_membership)?;
        let loan = state::loan_slot(temporary).get();
        (loan.grant.rights_now() != 0).then_some(Self { guest, loan, lender })
    }

    pub(crate) fn covers(&self, path: Path) -> bool {
        path.ancestor(self.guest.path_length).is_some_and(|lent| short_hash(lent) == self.loan.path_hash)
    }
}

fn short_hash(path: Path) -> FixedBytes<20> {
    Packed::unpack(path.hash().as_slice())
}

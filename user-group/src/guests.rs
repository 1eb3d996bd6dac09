//! Temporary accounts, which are guests and signed-in keys: a member lends one path's rights, and never more than
//! they still hold.

use alloy_primitives::{Address, FixedBytes};
use roster_contracts::abi::{Result, Str, ensure};
use roster_contracts::interface::IRosterErrors::*;
use roster_contracts::interface::IUserGroup::{Delegated, DelegationRevoked, SignInLimitSet, SignedIn};
use roster_contracts::runtime::storage::{Narrow, Packed};
use roster_contracts::runtime::{Path, host};
use roster_contracts::{GroupType, MAX_SIGN_IN_SECONDS, NEVER, rights::allows};

use crate::act::Act;
use crate::admins::administers;
use crate::members::require_member;
use crate::state::{self, Account, Grant, Group, Guest, Loan, Member, role};

pub(crate) fn delegate(
    act: &mut Act,
    temporary: Address,
    resource: Str,
    rights: u32,
    expires_at: u64,
) -> Result {
    let sponsor = act.actor;
    let lender = require_member(sponsor)?;
    ensure::<WrongGroupType>(lender.group_type() == GroupType::UserDefined as u8, lender.group_type())?;
    let path = Path::parse(resource)?;
    let grant = Grant::until(rights, expires_at)?;
    require_something_lent(temporary, rights)?;
    ensure::<PermissionDenied>(allows(lender.rights_on(path, rights), rights), (sponsor, resource, rights))?;

    lend(sponsor, lender.membership, temporary, path, grant)?;
    act.log::<Delegated>((sponsor, temporary), (resource, rights, expires_at));
    Ok(())
}

pub(crate) fn sign_in(act: &mut Act, key: Address, resource: Str, rights: u32, expires_at: u64) -> Result {
    let member = act.actor;
    let membership = require_member(member)?.membership;
    let limit = state::group_slot().get().sign_in_limit.0;
    ensure::<SignInDisabled>(limit != 0, ())?;
    let path = Path::parse(resource)?;
    let grant = Grant::until(rights, expires_at)?;
    let latest = host::now().saturating_add(limit);
    ensure::<SignInTooLong>(expires_at != NEVER && expires_at <= latest, (expires_at, latest))?;
    require_something_lent(key, rights)?;

    lend(member, membership, key, path, grant)?;
    act.log::<SignedIn>((member, key), (resource, rights, expires_at));
    Ok(())
}

pub(crate) fn revoke_delegation(act: &mut Act, temporary: Address) -> Result {
    let Some(Delegation { guest, .. }) = Delegation::to(temporary) else { return Ok(()) };
    let may_revoke = act.actor == guest.sponsor || act.actor == temporary || administers(act.actor);
    ensure::<CannotRevoke>(may_revoke, (act.actor, temporary))?;

    state::guest_slot(temporary).clear();
    state::loan_slot(temporary).clear();
    act.log::<DelegationRevoked>(temporary, ());
    Ok(())
}

pub(crate) fn set_sign_in_limit(act: &mut Act, limit: u32) -> Result {
    let group = act.as_owner()?;
    ensure::<SignInLimitTooLong>(limit <= MAX_SIGN_IN_SECONDS, (limit, MAX_SIGN_IN_SECONDS))?;

    state::group_slot().set(Group { sign_in_limit: Narrow(limit.into()), ..group });
    act.log::<SignInLimitSet>((), limit);
    Ok(())
}

pub(crate) fn sign_in_limit() -> Result<u32> {
    Ok(state::group_slot().get().sign_in_limit.0 as u32)
}

fn require_something_lent(temporary: Address, rights: u32) -> Result {
    ensure::<ZeroAddress>(!temporary.is_zero(), ())?;
    ensure::<NoRights>(rights != 0, ())
}

/// Refuses an account that is a member, or someone else's temporary account.
fn lend(sponsor: Address, sponsor_membership: u32, temporary: Address, path: Path, grant: Grant) -> Result {
    ensure::<AlreadyMember>(state::member(temporary).is_none(), temporary)?;
    if let Some(Delegation { guest, .. }) = Delegation::to(temporary) {
        ensure::<AlreadyDelegated>(guest.sponsor == sponsor, (temporary, guest.sponsor))?;
    }

    let guest = Guest { role: role::GUEST, sponsor, sponsor_membership, path_length: path.length() };
    state::guest_slot(temporary).set(guest);
    state::loan_slot(temporary).set(Loan { grant, path_hash: short_hash(path) });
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

//! Who may do what. Every guard, the group's own included, comes down to [`access`].

use alloy_primitives::Address;
use roster_contracts::abi::{Result, Str};
use roster_contracts::runtime::Path;
use roster_contracts::{GroupType, rights};

use crate::guests::Delegation;
use crate::state::{self, Account, Member, SHARED, role};
use crate::team_acl;

pub(crate) fn verify_permission(account: Address, resource: Str, asked: u32) -> Result<bool> {
    Ok(rights::allows(access(&account, Path::parse(resource)?, asked).rights, asked))
}

pub(crate) fn rights_of(account: Address, resource: Str) -> Result<u32> {
    Ok(access(&account, Path::parse(resource)?, rights::ALL).rights)
}

pub(crate) fn verify_group_member(account: Address) -> Result<bool> {
    Ok(match state::account(account) {
        Account::Stranger => false,
        Account::Member(_) => true,
        Account::Guest(guest) => Delegation::if_live(account, guest).is_some(),
    })
}

/// What an account holds, and through whom.
#[derive(Default)]
pub(crate) struct Access {
    pub(crate) rights: u32,
    /// Only for a temporary account.
    pub(crate) sponsor: Option<Address>,
}

/// Those of the `wanted` rights that the account holds on the path now.
pub(crate) fn access(account: &Address, path: Path, wanted: u32) -> Access {
    match state::account(*account) {
        Account::Stranger => Access::default(),
        Account::Member(member) => Access { rights: member.rights_on(path, wanted), sponsor: None },
        Account::Guest(guest) => match Delegation::if_live(*account, guest) {
            Some(delegation) if delegation.covers(path) => Access {
                rights: delegation.lender.rights_on(path, wanted & delegation.loan.grant.rights),
                sponsor: Some(guest.sponsor),
            },
            _ => Access::default(),
        },
    }
}

impl Member {
    /// Those of the `wanted` rights that the member holds on the path now.
    pub(crate) fn rights_on(&self, path: Path, wanted: u32) -> u32 {
        if self.role() == role::OWNER || self.group_type() == GroupType::Public as u8 {
            wanted
        } else if self.group_type() == GroupType::Anonymous as u8 {
            state::shared_acl_slot().get().rights_on(SHARED, path, wanted)
        } else {
            let own = self.acl.rights_on(self.membership, path, wanted);
            if own == wanted { own } else { own | team_acl::rights_on(self.teams, path, wanted & !own) }
        }
    }
}

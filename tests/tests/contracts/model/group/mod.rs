//! The model of one group: what it holds, and what follows from that.

mod acts;
mod changes;
mod teams;
mod views;

use std::collections::{BTreeMap, BTreeSet};

use alloy::{
    primitives::{Address, B256},
    sol_types::SolError,
};
use roster_contracts::interface::IUserGroup::Delegated;

pub(super) use self::acts::{Act, Moment};
use crate::reference::covers;

/// The output, or the revert data.
pub(super) type Answer<T = Vec<u8>> = Result<T, Vec<u8>>;

pub(super) fn require(holds: bool, error: impl SolError) -> Answer<()> {
    if holds { Ok(()) } else { Err(error.abi_encode()) }
}

fn unexpired(expires_at: u64, now: u64) -> bool {
    expires_at == 0 || now < expires_at
}

/// Whom a grant is for. The shared ACL is the zero account's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holder {
    Account(Address),
    Team(u8),
}

/// What a group is given when it is made, and no event tells.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Setup {
    pub(super) address: Address,
    pub(super) name: String,
    pub(super) kind: u8,
    pub(super) store: Address,
    pub(super) auth: Address,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Group {
    pub(super) setup: Setup,
    pub(super) owner: Address,
    pub(super) nominee: Address,
    pub(super) members: BTreeSet<Address>,
    pub(super) admins: BTreeSet<Address>,
    /// Each team's name and leads.
    pub(super) teams: BTreeMap<u8, (String, u8)>,
    pub(super) seats: BTreeSet<(u8, Address)>,
    pub(super) grants: BTreeMap<(Holder, String), (u32, u64)>,
    /// Sign-ins too.
    pub(super) delegations: BTreeMap<Address, Delegated>,
    pub(super) sign_in_limit: u32,
    pub(super) contents: BTreeMap<String, B256>,
    /// The block and the count of the last `Changed`.
    pub(super) trail: (u64, u64),
}

impl Group {
    pub(super) fn live(&self, temporary: Address, now: u64) -> Option<&Delegated> {
        self.delegations.get(&temporary).filter(|delegation| unexpired(delegation.expiresAt, now))
    }

    pub(super) fn administers(&self, account: Address) -> bool {
        account == self.owner || self.admins.contains(&account)
    }

    pub(super) fn leads(&self, account: Address, team: u8) -> bool {
        self.teams.get(&team).is_some_and(|&(_, leads)| self.seats.contains(&(leads, account)))
    }

    fn rights(&self, account: Address, resource: &str, now: u64) -> u32 {
        if let Some(lent) = self.live(account, now).filter(|lent| covers(&lent.resource, resource)) {
            return lent.rights & self.rights(lent.sponsor, resource, now);
        }
        if !self.members.contains(&account) {
            return 0;
        }
        if account == self.owner || self.setup.kind == 0 {
            return u32::MAX;
        }
        let reaches = |holder: Holder| match holder {
            Holder::Account(holder) => holder == account || holder.is_zero(),
            Holder::Team(team) => team == 0 || self.seats.contains(&(team, account)),
        };
        self.grants
            .iter()
            .filter(|((holder, path), (_, end))| {
                reaches(*holder) && covers(path, resource) && unexpired(*end, now)
            })
            .fold(0, |sum, (_, (rights, _))| sum | rights)
    }

    fn permits(&self, account: Address, resource: &str, rights: u32, now: u64) -> bool {
        rights != 0 && rights & !self.rights(account, resource, now) == 0
    }
}

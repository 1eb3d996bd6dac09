//! Random views, changes and batches for one group.

use alloy::{
    primitives::{Address, Bytes, FixedBytes, U256},
    sol_types::SolCall,
};
use rand::Rng;
use roster_contracts::interface::IUserGroup::*;

use super::{Calls, TEAMS};
use crate::model::group::{Group, Moment};
use crate::model::invariants::{FUNCTION, TARGET};

/// Who would mostly get away with a call, and the call.
type Attempt = (Address, Vec<u8>);

impl Calls {
    pub(super) fn view(&mut self, group: &Group) -> Vec<u8> {
        let account = if self.one_in(2) { self.account() } else { self.insider(group) };
        let (resource, team) = (self.path(), self.team(group));
        match self.rng.random_range(0..34) {
            0..4 => self
                .pick(&[
                    nameCall::SELECTOR,
                    groupTypeCall::SELECTOR,
                    storeCall::SELECTOR,
                    sessionAuthCall::SELECTOR,
                    ownerCall::SELECTOR,
                    pendingOwnerCall::SELECTOR,
                    memberCountCall::SELECTOR,
                    versionCall::SELECTOR,
                    teamCountCall::SELECTOR,
                    signInLimitCall::SELECTOR,
                    lastChangeCall::SELECTOR,
                ])
                .into(),
            4 => {
                let offset = self.number().saturating_add(U256::from(group.members.len()));
                membersCall { offset, limit: self.number() }.abi_encode()
            }
            5 => isMemberCall { account }.abi_encode(),
            6 => isAdminCall { account }.abi_encode(),
            7 => teamOfCall { team }.abi_encode(),
            8 => teamsOfCall { account }.abi_encode(),
            9 => teamGrantOfCall { team, resource }.abi_encode(),
            10 => contentOfCall { resource }.abi_encode(),
            11..13 => verifyGroupMemberCall { account }.abi_encode(),
            13..15 => delegationOfCall { temporary: account }.abi_encode(),
            15..17 => grantOfCall { account, resource }.abi_encode(),
            17..21 => {
                let (target, selector) =
                    (self.pick(&[TARGET, TARGET, account]), self.pick(&[FUNCTION, FixedBytes::ZERO]));
                canCallCall { caller: account, target, selector }.abi_encode()
            }
            21..26 => rightsOfCall { account, resource }.abi_encode(),
            _ => verifyPermissionCall { account, resource, rights: self.rights() }.abi_encode(),
        }
    }

    pub(super) fn multicall(&mut self, group: &Group, at: Moment) -> Attempt {
        let (actor, calls) = self.batch(group, at);
        (actor, multicallCall { calls }.abi_encode())
    }

    /// Mostly calls that the actor could make alone; now and then a batch within it, a view or no call at all.
    pub(super) fn batch(&mut self, group: &Group, at: Moment) -> (Address, Vec<Bytes>) {
        let (actor, first) = self.change(group, at);
        let mut calls = if self.one_in(30) { vec![] } else { vec![first] };
        for _ in 0..self.pick(&[0, 1, 1, 2, 4]) {
            calls.push(match self.rng.random_range(0..60) {
                0..3 => self.multicall(group, at).1,
                3 => self.view(group),
                4 => vec![0xee; self.pick(&[0, 3, 4])],
                5..15 => self.change(group, at).1,
                _ => {
                    let succeeds = |data: &Vec<u8>| {
                        let call = alloy::sol_types::SolInterface::abi_decode(data).unwrap();
                        group.clone().call(at, actor, call).is_ok()
                    };
                    let found = (0..8).map(|_| self.change(group, at).1).find(succeeds);
                    found.unwrap_or_else(|| revokeDelegationCall { temporary: actor }.abi_encode())
                }
            });
        }
        (actor, calls.into_iter().map(Bytes::from).collect())
    }

    pub(super) fn change(&mut self, group: &Group, at: Moment) -> Attempt {
        let (owner, account, member) = (group.owner, self.account(), self.one_of(&group.members));
        let admin = self.one_of(group.admins.iter().chain([&owner]));
        let (resource, rights, expiry) = (self.path(), self.rights(), self.expiry(at.now));
        let (content, previous) = (self.hash(), self.hash());
        match self.rng.random_range(0..160) {
            0 => (owner, initializeCall::from((account, 0, account, "Again".into())).abi_encode()),
            1 => (
                owner,
                recordSessionWorkCall::from((owner, resource, 1, content, previous, content)).abi_encode(),
            ),
            2 => (
                owner,
                actForCall::from((owner, vec![leaveCall {}.abi_encode().into()], content)).abi_encode(),
            ),
            3..7 => (owner, transferOwnershipCall { newOwner: account }.abi_encode()),
            7..10 => (self.one_of([&group.nominee]), acceptOwnershipCall {}.abi_encode()),
            10..13 => {
                (admin, updateAuthorityCall::from((self.pick(&[at.wallet, account]), account)).abi_encode())
            }
            13..20 => (admin, setAdminCall { account: member, admin: !self.one_in(3) }.abi_encode()),
            20..24 => {
                let limit = self.pick(&[0, 20, 2000, 2000, 2_592_000, 2_592_001]);
                (admin, setSignInLimitCall { limit }.abi_encode())
            }
            24..36 => (admin, addMembersCall { accounts: self.several(Self::account) }.abi_encode()),
            36..43 => (admin, removeMembersCall { accounts: self.several(Self::account) }.abi_encode()),
            43..45 => (self.insider(group), leaveCall {}.abi_encode()),
            45..65 if (group.setup.kind == 1) != self.one_in(20) => {
                (admin, setSharedRightsCall { resource, rights, expiresAt: expiry }.abi_encode())
            }
            45..65 => {
                (admin, setRightsCall::from((self.members(group), resource, rights, expiry)).abi_encode())
            }
            65..83 => (member, delegateCall::from((account, resource, rights, expiry)).abi_encode()),
            83..95 => {
                let latest = at.now + u64::from(group.sign_in_limit);
                let expiry = self.pick(&[expiry, expiry, at.now + 15, latest, latest, latest + 1]);
                (self.insider(group), signInCall::from((account, resource, rights, expiry)).abi_encode())
            }
            95..100 => {
                let temporary = self.one_of(group.delegations.keys());
                (self.sender(), revokeDelegationCall { temporary }.abi_encode())
            }
            100..115 => (
                self.insider(group),
                recordWorkCall::from((resource, rights, content, previous)).abi_encode(),
            ),
            115..133 => {
                (admin, setTeamRightsCall::from((self.team(group), resource, rights, expiry)).abi_encode())
            }
            _ => self.change_team(group, admin),
        }
    }

    fn change_team(&mut self, group: &Group, admin: Address) -> Attempt {
        let (team, name, accounts) = (self.team(group), self.name(), self.members(group));
        let next = group.teams.len() as u8 + 1;
        let lead = match self.rng.random_range(0..4) {
            0 => self.insider(group),
            1 => self.one_of(group.members.iter().filter(|&&member| group.leads(member, team))),
            _ => admin,
        };
        match self.rng.random_range(0..12) {
            0..4 if next <= TEAMS => (admin, createTeamCall { team: next, name }.abi_encode()),
            0 => (lead, createTeamCall { team: self.pick(&[0, 1, next + 1]), name }.abi_encode()),
            1..6 => (lead, updateTeamCall { team, name, leads: self.team(group) }.abi_encode()),
            6..10 => (lead, addToTeamCall { team, accounts }.abi_encode()),
            _ => (lead, removeFromTeamCall { team, accounts }.abi_encode()),
        }
    }

    fn members(&mut self, group: &Group) -> Vec<Address> {
        self.several(|it| if it.one_in(15) { it.account() } else { it.one_of(&group.members) })
    }

    /// The unknown ones include those whose bit would wrap round to a known team's.
    fn team(&mut self, group: &Group) -> u8 {
        let count = group.teams.len() as u8;
        if self.one_in(12) {
            self.pick(&[count + 1, 63, 64, 65, 255])
        } else {
            self.rng.random_range(0..=count)
        }
    }
}

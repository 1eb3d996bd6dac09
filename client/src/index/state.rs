//! A group's owner, admins, members, teams, grants and temporary accounts, as its events leave them.

use std::collections::BTreeMap;

use alloy::primitives::Address;
use roster_contracts::EVERYONE;

use super::{
    Change, Grant, Guest, Lent, Member, SignIn, Team,
    records::{Account, Grants, TeamRecord},
};
use crate::{GroupType, address::Holder};

/// A group as its events describe it. Each question takes the time, because expiry logs nothing.
#[derive(Clone, Debug)]
pub struct GroupState {
    pub(super) group_type: GroupType,
    version: u32,
    chain_id: u64,
    pub(super) owner: Address,
    pub(super) pending_owner: Address,
    pub(super) sign_in_limit: u32,
    pub(super) accounts: BTreeMap<Address, Account>,
    /// Team 0 is here once it has had a grant.
    pub(super) teams: BTreeMap<u8, TeamRecord>,
    /// How many events there have been. Many share a second, so this is what orders them.
    pub(super) step: u64,
}

impl GroupState {
    pub(crate) fn new(group_type: GroupType, version: u32, chain_id: u64) -> Self {
        Self {
            group_type,
            version,
            chain_id,
            owner: Address::ZERO,
            pending_owner: Address::ZERO,
            sign_in_limit: 0,
            accounts: BTreeMap::new(),
            teams: BTreeMap::new(),
            step: 0,
        }
    }

    /// What the group would be after these events at the time `now`. Nothing checks that the contract would log them.
    pub fn after(&self, changes: impl IntoIterator<Item = Change>, now: u64) -> Self {
        let mut state = self.clone();
        changes.into_iter().for_each(|change| state.apply(change, now));
        state
    }

    /// The group's type.
    pub fn group_type(&self) -> GroupType {
        self.group_type
    }

    /// The version of its contract.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// Its chain.
    pub fn chain_id(&self) -> u64 {
        self.chain_id
    }

    /// The owner.
    pub fn owner(&self) -> Address {
        self.owner
    }

    /// Who may accept the ownership.
    pub fn pending_owner(&self) -> Option<Address> {
        Some(self.pending_owner).filter(|nominee| !nominee.is_zero())
    }

    /// The admins besides the owner, by address.
    pub fn admins(&self) -> Vec<Address> {
        self.accounts.iter().filter(|(_, known)| known.is_admin).map(|(&account, _)| account).collect()
    }

    /// Whether the account may administer. The owner may.
    pub fn is_admin(&self, account: Address) -> bool {
        self.accounts.get(&account).is_some_and(|known| known.is_admin || account == self.owner)
    }

    /// Whether the account is a member. Guests are not.
    pub fn is_member(&self, account: Address) -> bool {
        self.accounts.get(&account).is_some_and(|account| account.member_since.is_some())
    }

    /// The members, by address.
    pub fn members(&self, now: u64) -> Vec<Member> {
        let mut lent: BTreeMap<_, (Vec<_>, Vec<_>)> = BTreeMap::new();
        self.guests(now).into_iter().for_each(|guest| lent.entry(guest.sponsor).or_default().0.push(guest));
        self.sign_ins(now).into_iter().for_each(|key| lent.entry(key.member).or_default().1.push(key));
        let members = self.accounts.iter().filter_map(|(&account, known)| {
            let (since, (guests, sign_ins)) =
                (known.member_since?, lent.remove(&account).unwrap_or_default());
            let (grants, teams) = (self.grants(account, now), self.teams_of(account));
            Some(Member { account, since, grants, guests, admin: known.is_admin, teams, sign_ins })
        });
        members.collect()
    }

    /// The teams, by number. Team 0, which is every member, is not among them.
    pub fn teams(&self, now: u64) -> Vec<Team> {
        let team = |(&number, known): (&u8, &TeamRecord)| {
            let members =
                self.accounts.iter().filter(|(_, account)| account.teams().any(|team| team == number));
            let (members, grants) = (members.map(|(&account, _)| account).collect(), known.grants.live(now));
            Team { number, name: known.name.clone(), leads: known.leads, members, grants }
        };
        self.teams.range(1..).map(team).collect()
    }

    /// The names of teams 1, 2 and so on.
    pub fn team_names(&self) -> Vec<String> {
        self.teams.range(1..).map(|(_, team)| team.name.clone()).collect()
    }

    /// The numbers of a member's teams in order, without 0.
    pub fn teams_of(&self, member: Address) -> Vec<u8> {
        let teams = self.accounts.get(&member).into_iter().flat_map(Account::teams);
        let mut teams: Vec<_> = teams.filter(|&team| team != EVERYONE).collect();
        teams.sort_unstable();
        teams
    }

    /// A member's own live grants, by path.
    pub fn grants(&self, member: Address, now: u64) -> Vec<Grant> {
        self.grants_of(Holder::Account(member)).map(|grants| grants.live(now)).unwrap_or_default()
    }

    /// A member's own live grant on that very path.
    pub fn grant(&self, member: Address, path: &str, now: u64) -> Option<&Grant> {
        self.grant_of(Holder::Account(member), path, now)
    }

    /// Any holder's live grant on that very path.
    pub fn grant_of(&self, holder: Holder, path: &str, now: u64) -> Option<&Grant> {
        self.grants_of(holder)?.live_on(path, now)
    }

    /// An anonymous group's live grants, by path.
    pub fn shared_grants(&self, now: u64) -> Vec<Grant> {
        self.grants(Address::ZERO, now)
    }

    /// A team's live grants, by path. Those of team 0 are every member's.
    pub fn team_grants(&self, team: u8, now: u64) -> Vec<Grant> {
        self.grants_of(Holder::Team(team)).map(|grants| grants.live(now)).unwrap_or_default()
    }

    /// The live grants that add up for a member: their own, their teams' and everyone's.
    pub fn usable_grants(&self, member: Address, now: u64) -> Vec<Grant> {
        let teams = self.teams_of(member).into_iter().map(Holder::Team);
        let holders = [Holder::Account(member)].into_iter().chain(teams).chain([Holder::Everyone]);
        let usable = holders.filter(|_| self.is_member(member)).filter_map(|holder| self.grants_of(holder));
        usable.flat_map(|grants| grants.live(now)).collect()
    }

    /// Every live grant: the members', the teams', then everyone's.
    pub fn all_grants(&self, now: u64) -> Vec<(Holder, Grant)> {
        let members = self.accounts.keys().filter(|account| !account.is_zero()).copied().map(Holder::Account);
        let teams = self.teams.range(1..).map(|(&team, _)| Holder::Team(team));
        let held = |holder| {
            let live = self.grants_of(holder).map(|grants| grants.live(now)).unwrap_or_default();
            live.into_iter().map(move |grant| (holder, grant))
        };
        members.chain(teams).chain([Holder::Everyone]).flat_map(held).collect()
    }

    /// The account's delegation, if it is a guest or a signed-in key now.
    pub fn delegation(&self, account: Address, now: u64) -> Option<Lent> {
        let loan =
            self.accounts.get(&account)?.loan.as_ref().filter(|loan| loan.record.end(now).is_none())?;
        Some(Lent { sponsor: loan.sponsor, signed_in: loan.is_sign_in, lent: loan.record.grant.clone() })
    }

    /// The guests whose delegations are live, by address. Signed-in keys are not guests.
    pub fn guests(&self, now: u64) -> Vec<Guest> {
        let guests = self.delegations(now).filter(|(_, lent)| !lent.signed_in);
        guests.map(|(account, Lent { sponsor, lent, .. })| Guest { account, sponsor, lent }).collect()
    }

    /// The live sign-ins, by key.
    pub fn sign_ins(&self, now: u64) -> Vec<SignIn> {
        let keys = self.delegations(now).filter(|(_, lent)| lent.signed_in);
        keys.map(|(key, Lent { sponsor, lent, .. })| SignIn { key, member: sponsor, lent }).collect()
    }

    /// For how many seconds a member may sign a key in; 0 if not at all.
    pub fn sign_in_limit(&self) -> u32 {
        self.sign_in_limit
    }

    fn delegations(&self, now: u64) -> impl Iterator<Item = (Address, Lent)> {
        self.accounts.keys().filter_map(move |&account| Some((account, self.delegation(account, now)?)))
    }

    pub(super) fn grants_of(&self, holder: Holder) -> Option<&Grants> {
        match holder {
            Holder::Account(account) => self.accounts.get(&account).map(|known| &known.grants),
            Holder::Team(team) => self.teams.get(&team).map(|known| &known.grants),
            Holder::Everyone if self.group_type == GroupType::Anonymous => {
                self.grants_of(Holder::Account(Address::ZERO))
            }
            Holder::Everyone => self.grants_of(Holder::Team(EVERYONE)),
        }
    }
}

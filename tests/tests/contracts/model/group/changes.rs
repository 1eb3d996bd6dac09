//! The changing methods, but for those of teams.

use alloy::{
    primitives::{Address, B256, Log},
    sol_types::SolEvent,
};
use roster_contracts::interface::{IGroupStore::GroupOwnerChanged, IRosterErrors::*, IUserGroup::*};

use super::{Act, Answer, Holder, require, unexpired};
use crate::reference::check_path;

impl Act<'_> {
    pub(super) fn change(&mut self, call: IUserGroupCalls) -> Answer<()> {
        use IUserGroupCalls as Call;
        let (caller, owner, now) = (self.actor, self.group.owner, self.at.now);
        let only_owner = require(caller == owner, NotOwner { caller, owner });
        match call {
            Call::transferOwnership(call) => {
                only_owner?;
                self.group.nominee = call.newOwner;
                self.log(OwnershipTransferStarted { previousOwner: caller, newOwner: call.newOwner });
            }
            Call::acceptOwnership(_) => {
                require(
                    caller == self.group.nominee,
                    NotPendingOwner { caller, pendingOwner: self.group.nominee },
                )?;
                self.crown();
                let event = GroupOwnerChanged {
                    group: self.group.setup.address,
                    previousOwner: owner,
                    newOwner: caller,
                };
                self.logs.push(Log { address: self.group.setup.store, data: event.encode_log_data() });
            }
            Call::setAdmin(setAdminCall { account, admin }) => {
                only_owner?;
                require(account != owner, OwnerIsAdmin { owner })?;
                self.only_member(account)?;
                self.group.admins.retain(|&other| other != account);
                self.group.admins.extend(admin.then_some(account));
                self.log(AdminSet { account, admin });
            }
            Call::setSignInLimit(setSignInLimitCall { limit }) => {
                only_owner?;
                require(limit <= 2_592_000, SignInLimitTooLong { limit, longest: 2_592_000 })?;
                self.group.sign_in_limit = limit;
                self.log(SignInLimitSet { limit });
            }
            Call::updateAuthority(updateAuthorityCall { target, newAuthority }) => {
                only_owner?;
                require(target == self.at.wallet, NoCode { target })?;
                self.log(AuthorityUpdated { target, newAuthority });
            }
            Call::addMembers(call) => {
                self.only_admin()?;
                require(!call.accounts.contains(&Address::ZERO), ZeroAddress {})?;
                call.accounts.into_iter().for_each(|account| self.add(account));
            }
            Call::removeMembers(call) => {
                self.only_admin()?;
                for account in call.accounts {
                    let may_remove = caller == owner || !self.group.admins.contains(&account);
                    require(may_remove, CannotRemoveAdmin { caller, admin: account })?;
                    self.remove(account)?;
                }
            }
            Call::leave(_) => {
                self.only_member(caller)?;
                self.remove(caller)?;
            }
            Call::setRights(setRightsCall { accounts, resource, rights, expiresAt }) => {
                self.only_admin()?;
                self.only_in(&[2, 3])?;
                self.check_terms(&resource, expiresAt)?;
                for account in accounts {
                    self.only_member(account)?;
                    self.grant(Holder::Account(account), &resource, rights, expiresAt);
                    self.log(RightsSet { account, resource: resource.clone(), rights, expiresAt });
                }
            }
            Call::setSharedRights(setSharedRightsCall { resource, rights, expiresAt }) => {
                self.only_admin()?;
                self.only_in(&[1])?;
                self.check_terms(&resource, expiresAt)?;
                self.grant(Holder::Account(Address::ZERO), &resource, rights, expiresAt);
                self.log(RightsSet { account: Address::ZERO, resource, rights, expiresAt });
            }
            Call::delegate(delegateCall { temporary, resource, rights, expiresAt }) => {
                self.only_member(caller)?;
                self.only_in(&[3])?;
                self.check_terms(&resource, expiresAt)?;
                let is_held = self.group.permits(caller, &resource, rights, now);
                let delegation = Delegated { sponsor: caller, temporary, resource, rights, expiresAt };
                self.lend(delegation.clone(), is_held)?;
                self.log(delegation);
            }
            Call::signIn(signInCall { key, resource, rights, expiresAt }) => {
                self.only_member(caller)?;
                require(self.group.sign_in_limit > 0, SignInDisabled {})?;
                self.check_terms(&resource, expiresAt)?;
                let latest = now + u64::from(self.group.sign_in_limit);
                require((1..=latest).contains(&expiresAt), SignInTooLong { expiresAt, latest })?;
                let loan = Delegated {
                    sponsor: caller,
                    temporary: key,
                    resource: resource.clone(),
                    rights,
                    expiresAt,
                };
                self.lend(loan, true)?;
                self.log(SignedIn { member: caller, key, resource, rights, expiresAt });
            }
            Call::revokeDelegation(revokeDelegationCall { temporary }) => {
                if let Some(delegation) = self.group.live(temporary, now) {
                    let may_revoke =
                        [delegation.sponsor, temporary].contains(&caller) || self.group.administers(caller);
                    require(may_revoke, CannotRevoke { caller, temporary })?;
                    self.group.delegations.remove(&temporary);
                    self.log(DelegationRevoked { temporary });
                }
            }
            Call::recordWork(work) => self.record(work)?,
            other => self.change_team(other)?,
        }
        Ok(())
    }

    pub(super) fn only_admin(&self) -> Answer<()> {
        require(self.group.administers(self.actor), NotOwner { caller: self.actor, owner: self.group.owner })
    }

    pub(super) fn only_member(&self, account: Address) -> Answer<()> {
        require(self.group.members.contains(&account), NotMember { account })
    }

    pub(super) fn only_in(&self, kinds: &[u8]) -> Answer<()> {
        require(kinds.contains(&self.group.setup.kind), WrongGroupType { groupType: self.group.setup.kind })
    }

    pub(super) fn check_terms(&self, resource: &str, expires_at: u64) -> Answer<()> {
        check_path(resource)?;
        require(
            unexpired(expires_at, self.at.now),
            ExpiryInPast { expiresAt: expires_at, currentTime: self.at.now },
        )
    }

    pub(super) fn grant(&mut self, holder: Holder, resource: &str, rights: u32, expires_at: u64) {
        match rights {
            0 => self.group.grants.remove(&(holder, resource.into())),
            _ => self.group.grants.insert((holder, resource.into()), (rights, expires_at)),
        };
    }

    /// Makes the actor the owner.
    pub(crate) fn crown(&mut self) {
        self.log(OwnershipTransferred { previousOwner: self.group.owner, newOwner: self.actor });
        (self.group.owner, self.group.nominee) = (self.actor, Address::ZERO);
        self.group.admins.remove(&self.actor);
        self.add(self.actor);
    }

    fn add(&mut self, account: Address) {
        if self.group.members.insert(account) {
            self.group.delegations.remove(&account);
            self.log(MemberAdded { account });
        }
    }

    fn remove(&mut self, account: Address) -> Answer<()> {
        let group = &mut *self.group;
        require(account != group.owner, OwnerMustStay { owner: account })?;
        if group.members.remove(&account) {
            group.admins.remove(&account);
            group.seats.retain(|&(_, member)| member != account);
            group.grants.retain(|(holder, _), _| *holder != Holder::Account(account));
            group.delegations.retain(|_, delegation| delegation.sponsor != account);
            if group.nominee == account {
                group.nominee = Address::ZERO;
            }
            self.log(MemberRemoved { account });
        }
        Ok(())
    }

    fn lend(&mut self, loan: Delegated, may_lend: bool) -> Answer<()> {
        let Delegated { sponsor, temporary, rights, .. } = loan;
        require(!temporary.is_zero(), ZeroAddress {})?;
        require(rights != 0, NoRights {})?;
        require(may_lend, PermissionDenied { account: sponsor, resource: loan.resource.clone(), rights })?;
        require(!self.group.members.contains(&temporary), AlreadyMember { account: temporary })?;
        if let Some(earlier) = self.group.live(temporary, self.at.now) {
            require(earlier.sponsor == sponsor, AlreadyDelegated { temporary, sponsor: earlier.sponsor })?;
        }
        self.group.delegations.insert(temporary, loan);
        Ok(())
    }

    pub(crate) fn record(&mut self, work: recordWorkCall) -> Answer<()> {
        let (recordWorkCall { resource, operation, contentHash, previousHash }, actor) = (work, self.actor);
        check_path(&resource)?;
        let denied = PermissionDenied { account: actor, resource: resource.clone(), rights: operation };
        require(self.group.permits(actor, &resource, operation, self.at.now), denied)?;
        if operation & 2 == 2 {
            let actual = self.group.contents.insert(resource.clone(), contentHash).unwrap_or_default();
            let changed = ContentChanged { resource: resource.clone(), expected: previousHash, actual };
            require(previousHash == actual || previousHash == !B256::ZERO, changed)?;
        }
        let member = self.group.live(actor, self.at.now).map_or(actor, |delegation| delegation.sponsor);
        self.log(WorkRecorded { actor, member, resource, operation, contentHash, sessionId: self.session });
        Ok(())
    }
}

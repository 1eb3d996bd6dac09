//! The model of one group.

use std::collections::{BTreeMap, BTreeSet};

use alloy::{
    primitives::{Address, B256, LogData, U256},
    sol_types::{SolError, SolEvent, SolValue},
};
use roster_contracts::interface::{IRosterErrors::*, IUserGroup::*};

use crate::reference::{check_path, covers};

/// The output, or the revert data.
pub(super) type Answer<T = Vec<u8>> = Result<T, Vec<u8>>;

pub(super) fn require(holds: bool, error: impl SolError) -> Answer<()> {
    if holds { Ok(()) } else { Err(error.abi_encode()) }
}

pub(super) fn unexpired(expires_at: u64, now: u64) -> bool {
    expires_at == 0 || now < expires_at
}

#[derive(Clone, Default)]
pub(super) struct Group {
    pub(super) name: String,
    pub(super) kind: u8,
    pub(super) store: Address,
    pub(super) auth: Address,
    pub(super) owner: Address,
    pub(super) nominee: Address,
    pub(super) members: BTreeSet<Address>,
    /// By account and path. The zero address has the shared ACL.
    pub(super) grants: BTreeMap<(Address, String), (u32, u64)>,
    pub(super) delegations: BTreeMap<Address, Delegated>,
    pub(super) contents: BTreeMap<String, B256>,
    /// What the current call has logged.
    pub(super) logs: Vec<LogData>,
}

impl Group {
    pub(super) fn live(&self, temporary: Address, now: u64) -> Option<&Delegated> {
        self.delegations.get(&temporary).filter(|delegation| unexpired(delegation.expiresAt, now))
    }

    pub(super) fn rights(&self, account: Address, resource: &str, now: u64) -> u32 {
        if let Some(lent) = self.live(account, now).filter(|lent| covers(&lent.resource, resource)) {
            return lent.rights & self.rights(lent.sponsor, resource, now);
        }
        if !self.members.contains(&account) {
            return 0;
        }
        if account == self.owner || self.kind == 0 {
            return u32::MAX;
        }
        let holder = if self.kind == 1 { Address::ZERO } else { account };
        self.grants
            .iter()
            .filter(|((who, path), (_, end))| {
                *who == holder && covers(path, resource) && unexpired(*end, now)
            })
            .fold(0, |sum, (_, (rights, _))| sum | rights)
    }

    fn permits(&self, account: Address, resource: &str, rights: u32, now: u64) -> bool {
        rights != 0 && rights & !self.rights(account, resource, now) == 0
    }

    fn log(&mut self, event: impl SolEvent) {
        self.logs.push(event.encode_log_data());
    }

    pub(super) fn crown(&mut self, owner: Address) {
        self.log(OwnershipTransferred { previousOwner: self.owner, newOwner: owner });
        (self.owner, self.nominee) = (owner, Address::ZERO);
        self.add(owner);
    }

    fn add(&mut self, account: Address) {
        if self.members.insert(account) {
            self.delegations.remove(&account);
            self.log(MemberAdded { account });
        }
    }

    fn remove(&mut self, account: Address) -> Answer<()> {
        require(account != self.owner, OwnerMustStay { owner: account })?;
        if self.members.remove(&account) {
            self.grants.retain(|(holder, _), _| *holder != account);
            self.delegations.retain(|_, delegation| delegation.sponsor != account);
            if self.nominee == account {
                self.nominee = Address::ZERO;
            }
            self.log(MemberRemoved { account });
        }
        Ok(())
    }

    fn grant(&mut self, account: Address, resource: &str, rights: u32, expires_at: u64) {
        match rights {
            0 => self.grants.remove(&(account, resource.into())),
            _ => self.grants.insert((account, resource.into()), (rights, expires_at)),
        };
        self.log(RightsSet { account, resource: resource.into(), rights, expiresAt: expires_at });
    }

    fn check_terms(&self, kinds: &[u8], resource: &str, expires_at: u64, now: u64) -> Answer<()> {
        require(kinds.contains(&self.kind), WrongGroupType { groupType: self.kind })?;
        check_path(resource)?;
        require(unexpired(expires_at, now), ExpiryInPast { expiresAt: expires_at, currentTime: now })
    }

    fn delegate(&mut self, sponsor: Address, call: delegateCall, now: u64) -> Answer<()> {
        let delegateCall { temporary, resource, rights, expiresAt } = call;
        require(self.members.contains(&sponsor), NotMember { account: sponsor })?;
        self.check_terms(&[3], &resource, expiresAt, now)?;
        require(!temporary.is_zero(), ZeroAddress {})?;
        require(rights != 0, NoRights {})?;
        let denied = PermissionDenied { account: sponsor, resource: resource.clone(), rights };
        require(self.permits(sponsor, &resource, rights, now), denied)?;
        require(!self.members.contains(&temporary), AlreadyMember { account: temporary })?;
        if let Some(earlier) = self.live(temporary, now) {
            require(earlier.sponsor == sponsor, AlreadyDelegated { temporary, sponsor: earlier.sponsor })?;
        }
        let delegation = Delegated { sponsor, temporary, resource, rights, expiresAt };
        self.delegations.insert(temporary, delegation.clone());
        self.log(delegation);
        Ok(())
    }

    pub(super) fn record(&mut self, work: recordSessionWorkCall, now: u64) -> Answer<Address> {
        let recordSessionWorkCall { actor, resource, operation, contentHash, previousHash, sessionId } = work;
        check_path(&resource)?;
        let denied = PermissionDenied { account: actor, resource: resource.clone(), rights: operation };
        require(self.permits(actor, &resource, operation, now), denied)?;
        if operation & 2 == 2 {
            let actual = self.contents.insert(resource.clone(), contentHash).unwrap_or_default();
            let changed = ContentChanged { resource: resource.clone(), expected: previousHash, actual };
            require(previousHash == actual || previousHash == !B256::ZERO, changed)?;
        }
        let member = self.live(actor, now).map_or(actor, |delegation| delegation.sponsor);
        self.log(WorkRecorded { actor, member, resource, operation, contentHash, sessionId });
        Ok(member)
    }

    /// Runs a call. After a refusal the caller throws the group away.
    pub(super) fn call(&mut self, caller: Address, call: IUserGroupCalls, now: u64) -> Answer {
        use IUserGroupCalls as Call;
        let only_owner = require(caller == self.owner, NotOwner { caller, owner: self.owner });
        match call {
            Call::initialize(_) => require(false, AlreadyInitialized {})?,
            Call::transferOwnership(call) => {
                only_owner?;
                self.nominee = call.newOwner;
                self.log(OwnershipTransferStarted { previousOwner: caller, newOwner: call.newOwner });
            }
            Call::acceptOwnership(_) => {
                require(caller == self.nominee, NotPendingOwner { caller, pendingOwner: self.nominee })?;
                self.crown(caller);
            }
            Call::addMembers(call) => {
                only_owner?;
                require(!call.accounts.contains(&Address::ZERO), ZeroAddress {})?;
                call.accounts.into_iter().for_each(|account| self.add(account));
            }
            Call::removeMembers(call) => {
                only_owner?;
                call.accounts.into_iter().try_for_each(|account| self.remove(account))?;
            }
            Call::leave(_) => {
                require(self.members.contains(&caller), NotMember { account: caller })?;
                self.remove(caller)?;
            }
            Call::setRights(call) => {
                only_owner?;
                self.check_terms(&[2, 3], &call.resource, call.expiresAt, now)?;
                for account in call.accounts {
                    require(self.members.contains(&account), NotMember { account })?;
                    self.grant(account, &call.resource, call.rights, call.expiresAt);
                }
            }
            Call::setSharedRights(call) => {
                only_owner?;
                self.check_terms(&[1], &call.resource, call.expiresAt, now)?;
                self.grant(Address::ZERO, &call.resource, call.rights, call.expiresAt);
            }
            Call::delegate(call) => self.delegate(caller, call, now)?,
            Call::revokeDelegation(revokeDelegationCall { temporary }) => {
                if let Some(delegation) = self.live(temporary, now) {
                    let allowed = [delegation.sponsor, self.owner, temporary];
                    require(allowed.contains(&caller), CannotRevoke { caller, temporary })?;
                    self.delegations.remove(&temporary);
                    self.log(DelegationRevoked { temporary });
                }
            }
            Call::recordWork(recordWorkCall { resource, operation, contentHash, previousHash }) => {
                let work = (caller, resource, operation, contentHash, previousHash, B256::ZERO);
                self.record(work.into(), now)?;
            }
            Call::recordSessionWork(_) => require(false, NotSessionAuth { caller })?,
            view => return self.view(view, now),
        }
        Ok(vec![])
    }

    fn view(&self, call: IUserGroupCalls, now: u64) -> Answer {
        use IUserGroupCalls as Call;
        Ok(match call {
            Call::name(_) => self.name.abi_encode(),
            Call::groupType(_) => U256::from(self.kind).abi_encode(),
            Call::store(_) => self.store.abi_encode(),
            Call::sessionAuth(_) => self.auth.abi_encode(),
            Call::owner(_) => self.owner.abi_encode(),
            Call::pendingOwner(_) => self.nominee.abi_encode(),
            Call::isMember(call) => self.members.contains(&call.account).abi_encode(),
            Call::memberCount(_) => U256::from(self.members.len()).abi_encode(),
            // The order is no rule, so the driver asks only for empty pages and `invariants` reads the rest.
            Call::members(_) => Vec::<Address>::new().abi_encode(),
            Call::verifyGroupMember(call) => {
                (self.members.contains(&call.account) || self.live(call.account, now).is_some()).abi_encode()
            }
            Call::delegationOf(call) => {
                let live = self.live(call.temporary, now);
                live.map(|it| (it.sponsor, it.rights, it.expiresAt)).unwrap_or_default().abi_encode()
            }
            Call::grantOf(call) => {
                check_path(&call.resource)?;
                self.grants.get(&(call.account, call.resource)).copied().unwrap_or_default().abi_encode()
            }
            Call::verifyPermission(call) => {
                check_path(&call.resource)?;
                self.permits(call.account, &call.resource, call.rights, now).abi_encode()
            }
            Call::rightsOf(call) => {
                check_path(&call.resource)?;
                self.rights(call.account, &call.resource, now).abi_encode()
            }
            Call::contentOf(call) => {
                check_path(&call.resource)?;
                self.contents.get(&call.resource).copied().unwrap_or_default().abi_encode()
            }
            _ => unreachable!("not a view"),
        })
    }
}

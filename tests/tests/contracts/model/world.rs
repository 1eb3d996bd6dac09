//! The model of the store and of SessionAuth, around the groups.

use std::collections::BTreeMap;

use alloy::{
    primitives::{Address, B256, FixedBytes, Log, Signature, U256},
    sol_types::{Eip712Domain, SolEvent, SolInterface, SolStruct, SolValue, eip712_domain},
};
use roster_contracts::interface::{
    Approval, IGroupStore::*, IRosterErrors::*, ISessionAuth::*, IUserGroup, Session,
};
use roster_devnode::CHAIN_ID;

use super::group::{Answer, Group, require};
use crate::reference::{check_path, is_text};

#[derive(Clone)]
pub(super) struct World {
    pub(super) now: u64,
    pub(super) store: Address,
    pub(super) auth: Address,
    implementation: Address,
    /// A contract that accepts every signature.
    wallet: Address,
    pub(super) order: Vec<Address>,
    pub(super) groups: BTreeMap<Address, Group>,
    sessions: BTreeMap<B256, (u8, Address)>,
    logs: Vec<Log>,
}

impl World {
    pub(super) fn new(sandbox: &roster_tests::Sandbox, wallet: Address) -> Self {
        let roster_tests::Sandbox { store, auth, implementation, .. } = *sandbox;
        let (order, groups, sessions, logs) = Default::default();
        Self {
            now: sandbox.chain.timestamp(),
            store,
            auth,
            implementation,
            wallet,
            order,
            groups,
            sessions,
            logs,
        }
    }

    pub(super) fn domain(&self) -> Eip712Domain {
        eip712_domain! { name: "Roster", version: "1", chain_id: CHAIN_ID, verifying_contract: self.auth, }
    }

    /// Runs a transaction: all of it or none. `created` is where a new group would be.
    pub(super) fn send(
        &mut self,
        from: Address,
        to: Address,
        data: &[u8],
        created: Address,
    ) -> Answer<(Vec<u8>, Vec<Log>)> {
        let mut next = self.clone();
        let output = if to == self.store {
            next.call_store(from, SolInterface::abi_decode(data).unwrap(), created)
        } else if to == self.auth {
            next.call_auth(from, SolInterface::abi_decode(data).unwrap())
        } else {
            next.call_group(from, to, SolInterface::abi_decode(data).unwrap())
        }?;
        *self = next;
        Ok((output, std::mem::take(&mut self.logs)))
    }

    fn log(&mut self, address: Address, event: impl SolEvent) {
        self.logs.push(Log { address, data: event.encode_log_data() });
    }

    fn in_group<T>(&mut self, address: Address, act: impl FnOnce(&mut Group, u64) -> T) -> T {
        let group = self.groups.get_mut(&address).unwrap();
        let outcome = act(group, self.now);
        self.logs.extend(group.logs.drain(..).map(|data| Log { address, data }));
        outcome
    }

    fn call_group(&mut self, caller: Address, group: Address, call: IUserGroup::IUserGroupCalls) -> Answer {
        let accepting = matches!(call, IUserGroup::IUserGroupCalls::acceptOwnership(_));
        let former = self.groups[&group].owner;
        let output = self.in_group(group, |group, now| group.call(caller, call, now))?;
        if accepting {
            self.log(self.store, GroupOwnerChanged { group, previousOwner: former, newOwner: caller });
        }
        Ok(output)
    }

    fn call_store(&mut self, caller: Address, call: IGroupStoreCalls, created: Address) -> Answer {
        use IGroupStoreCalls as Call;
        match call {
            Call::initialize(_) => require(false, AlreadyInitialized {}).map(|()| vec![]),
            Call::syncOwner(_) => require(false, UnknownGroup { caller }).map(|()| vec![]),
            Call::createGroup(createGroupCall { name, groupType }) => {
                require(groupType < 4, InvalidGroupType { groupType })?;
                let fits = !name.is_empty() && name.len() <= 64 && is_text(name.as_bytes());
                require(fits, InvalidName { length: U256::from(name.len()) })?;
                self.log(
                    self.store,
                    GroupCreated { group: created, owner: caller, groupType, name: name.clone() },
                );
                let group =
                    Group { name, kind: groupType, store: self.store, auth: self.auth, ..Group::default() };
                assert!(self.groups.insert(created, group).is_none(), "two groups at {created}");
                self.order.push(created);
                self.in_group(created, |group, _| group.crown(caller));
                Ok(created.abi_encode())
            }
            Call::groupCount(_) => Ok(U256::from(self.order.len()).abi_encode()),
            Call::groups(groupsCall { offset, limit }) => {
                let page = self.order.iter().skip(offset.saturating_to()).take(limit.saturating_to());
                Ok(Vec::from_iter(page.copied()).abi_encode())
            }
            Call::ownerOf(call) => {
                Ok(self.groups.get(&call.group).map(|it| it.owner).unwrap_or_default().abi_encode())
            }
            Call::groupImplementation(_) => Ok(self.implementation.abi_encode()),
            Call::sessionAuth(_) => Ok(self.auth.abi_encode()),
        }
    }

    fn call_auth(&mut self, caller: Address, call: ISessionAuthCalls) -> Answer {
        use ISessionAuthCalls as Call;
        let only_requester = |session: &Session| {
            require(caller == session.requester, NotRequester { caller, requester: session.requester })
        };
        match call {
            Call::sessionId(call) => Ok(self.look_up(&call.session).0.abi_encode()),
            Call::sessionOf(call) => {
                let (status, signer) = self.sessions.get(&call.id).copied().unwrap_or_default();
                Ok((U256::from(status), signer).abi_encode())
            }
            Call::eip712Domain(_) => {
                let domain =
                    (FixedBytes([15]), "Roster", "1", CHAIN_ID, self.auth, B256::ZERO, Vec::<U256>::new());
                Ok(domain.abi_encode_params())
            }
            Call::openSession(openSessionCall { session }) => {
                let (id, status) = self.look_up(&session);
                only_requester(&session)?;
                self.check_session(&session)?;
                require(status == 0, WrongSessionStatus { id, status })?;
                self.sessions.insert(id, (1, Address::ZERO));
                self.log(self.auth, SessionOpened { id, group: session.group, requester: caller, session });
                Ok(id.abi_encode())
            }
            Call::cancelSession(cancelSessionCall { session }) => {
                let (id, status) = self.look_up(&session);
                only_requester(&session)?;
                require(status < 2, WrongSessionStatus { id, status })?;
                self.sessions.insert(id, (3, Address::ZERO));
                self.log(self.auth, SessionCancelled { id });
                Ok(vec![])
            }
            Call::approveSession(call) => {
                let (id, status) = self.look_up(&call.session);
                require(status < 2, WrongSessionStatus { id, status })?;
                if status == 0 {
                    only_requester(&call.session)?;
                }
                self.approve(id, call).map(|()| id.abi_encode())
            }
        }
    }

    fn approve(
        &mut self,
        id: B256,
        approveSessionCall { session, signer, signature }: approveSessionCall,
    ) -> Answer<()> {
        self.check_session(&session)?;
        require(
            [Address::ZERO, signer].contains(&session.account),
            WrongSigner { signer, account: session.account },
        )?;
        let digest = Approval { signer, session: session.clone() }.eip712_signing_hash(&self.domain());
        let recovered =
            Signature::from_raw(&signature).and_then(|it| it.recover_address_from_prehash(&digest));
        require(signer == self.wallet || recovered.ok() == Some(signer), InvalidSignature { signer })?;
        let Session { group, resource, operation, contentHash, previousHash, requester, origin, .. } =
            session;
        require(self.groups.contains_key(&group), NoCode { target: group })?;

        self.sessions.insert(id, (2, signer));
        let work = (signer, resource, operation, contentHash, previousHash, id);
        self.in_group(group, |group, now| group.record(work.into(), now))?;
        self.log(self.auth, SessionApproved { id, group, signer, requester, origin });
        Ok(())
    }

    fn look_up(&self, session: &Session) -> (B256, u8) {
        let id = session.eip712_signing_hash(&self.domain());
        (id, self.sessions.get(&id).map_or(0, |&(status, _)| status))
    }

    fn check_session(&self, Session { resource, origin, expiresAt: end, .. }: &Session) -> Answer<()> {
        check_path(resource)?;
        let fits = origin.len() <= 256 && is_text(origin.as_bytes());
        require(fits, InvalidOrigin { length: U256::from(origin.len()) })?;
        require(*end > self.now, SessionExpired { expiresAt: *end, currentTime: self.now })?;
        require(*end <= self.now + 3600, SessionTooLong { expiresAt: *end, latest: self.now + 3600 })
    }
}

//! The model of the chain and the store, around the groups.

use std::collections::BTreeMap;

use alloy::{
    primitives::{Address, B256, Log, U256},
    sol_types::{SolEvent, SolInterface, SolValue},
};
use roster_contracts::interface::{IGroupStore::*, IRosterErrors::*};

use super::group::{Act, Answer, Group, Moment, Setup, require};
use crate::reference::check_name;

#[derive(Clone)]
pub(super) struct World {
    pub(super) at: Moment,
    pub(super) store: Address,
    pub(super) auth: Address,
    implementation: Address,
    pub(super) order: Vec<Address>,
    pub(super) groups: BTreeMap<Address, Group>,
    pub(super) sessions: BTreeMap<B256, (u8, Address)>,
    logs: Vec<Log>,
}

impl World {
    pub(super) fn new(sandbox: &roster_tests::Sandbox, at: Moment) -> Self {
        let roster_tests::Sandbox { store, auth, implementation, .. } = *sandbox;
        let (order, groups, sessions, logs) = Default::default();
        Self { at, store, auth, implementation, order, groups, sessions, logs }
    }

    /// Runs a transaction in a block of its own: all of it or none. `created` is where a new group would be.
    pub(super) fn send(
        &mut self,
        from: Address,
        to: Address,
        data: &[u8],
        created: Address,
    ) -> Answer<(Vec<u8>, Vec<Log>)> {
        self.at.block += 1;
        let mut next = self.clone();
        let output = if to == self.store {
            next.call_store(from, SolInterface::abi_decode(data).unwrap(), created)?
        } else if to == self.auth {
            next.call_auth(from, SolInterface::abi_decode(data).unwrap())?
        } else {
            let output;
            (output, next.logs) = next.groups.get_mut(&to).unwrap().call(
                self.at,
                from,
                SolInterface::abi_decode(data).unwrap(),
            )?;
            output
        };
        *self = next;
        Ok((output, std::mem::take(&mut self.logs)))
    }

    pub(super) fn log(&mut self, address: Address, event: impl SolEvent) {
        self.logs.push(Log { address, data: event.encode_log_data() });
    }

    /// Changes a group as an actor, under a session's id.
    pub(super) fn act(
        &mut self,
        group: Address,
        who: (Address, B256),
        change: impl FnOnce(&mut Act) -> Answer<()>,
    ) -> Answer<()> {
        let ((), logs) = self.groups.get_mut(&group).unwrap().act(self.at, who, change)?;
        self.logs.extend(logs);
        Ok(())
    }

    fn call_store(&mut self, caller: Address, call: IGroupStoreCalls, created: Address) -> Answer {
        use IGroupStoreCalls as Call;
        match call {
            Call::initialize(_) => require(false, AlreadyInitialized {}).map(|()| vec![]),
            Call::syncOwner(_) => require(false, UnknownGroup { caller }).map(|()| vec![]),
            Call::createGroup(createGroupCall { name, groupType }) => {
                require(groupType < 4, InvalidGroupType { groupType })?;
                check_name(&name)?;
                self.log(
                    self.store,
                    GroupCreated { group: created, owner: caller, groupType, name: name.clone() },
                );
                let setup =
                    Setup { address: created, name, kind: groupType, store: self.store, auth: self.auth };
                let group = Group { setup, ..Group::default() };
                assert!(self.groups.insert(created, group).is_none(), "two groups at {created}");
                self.order.push(created);
                self.act(created, (caller, B256::ZERO), |act| {
                    act.crown();
                    Ok(())
                })?;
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
            Call::version(_) => Ok(2u32.abi_encode()),
            Call::sessionAuth(_) => Ok(self.auth.abi_encode()),
        }
    }
}

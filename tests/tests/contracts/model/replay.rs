//! Each group's state, rebuilt from the chain's events and nothing else.

use std::collections::{BTreeMap, BTreeSet};

use alloy::{
    primitives::{Address, B256, Log},
    sol_types::{SolEvent, SolEventInterface},
};
use roster_contracts::interface::{ISessionAuth::SessionApproved, IUserGroup::IUserGroupEvents as Event};

use super::group::Group;

#[derive(Default)]
pub(super) struct Replay {
    pub(super) groups: BTreeMap<Address, Group>,
    approved: BTreeSet<B256>,
}

impl Replay {
    pub(super) fn apply(&mut self, log: &Log) {
        if let Ok(approval) = SessionApproved::decode_log_data(log) {
            assert!(self.approved.insert(approval.id), "session {} was approved twice", approval.id);
        }
        let Ok(event) = Event::decode_log(log) else { return };
        let group = self.groups.entry(log.address).or_default();
        match event.data {
            Event::OwnershipTransferStarted(_) => {}
            Event::OwnershipTransferred(event) => group.owner = event.newOwner,
            Event::MemberAdded(event) => {
                group.members.insert(event.account);
                group.delegations.remove(&event.account);
            }
            Event::MemberRemoved(event) => {
                group.members.remove(&event.account);
                group.grants.retain(|(holder, _), _| *holder != event.account);
                group.delegations.retain(|_, delegation| delegation.sponsor != event.account);
            }
            Event::RightsSet(event) => {
                let grant = if event.rights == 0 { (0, 0) } else { (event.rights, event.expiresAt) };
                group.grants.insert((event.account, event.resource), grant);
            }
            Event::Delegated(event) => {
                group.delegations.insert(event.temporary, event);
            }
            Event::DelegationRevoked(event) => {
                group.delegations.remove(&event.temporary);
            }
            Event::WorkRecorded(event) => {
                if event.operation & 2 == 2 {
                    group.contents.insert(event.resource, event.contentHash);
                }
            }
        }
    }
}

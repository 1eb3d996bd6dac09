//! Each group's state, rebuilt from the chain's events and nothing else.
//!
//! On the way it holds every event to the trail, and to the powers that its actor had at that moment.

use std::collections::{BTreeMap, BTreeSet};

use alloy::{
    primitives::{Address, B256, Log},
    sol_types::{SolEvent, SolEventInterface},
};
use roster_contracts::interface::ISessionAuth::{BatchApproved, SessionApproved};
use roster_contracts::interface::IUserGroup::{Delegated, IUserGroupEvents as Event};

use super::group::{Group, Holder};

#[derive(Clone, Default)]
pub(super) struct Replay {
    pub(super) groups: BTreeMap<Address, Group>,
    approved: BTreeSet<B256>,
}

impl Replay {
    /// Takes the logs of one transaction. The error names the invariant that they break.
    pub(super) fn apply(&mut self, block: u64, sender: Address, logs: &[Log]) -> Result<(), String> {
        let mut actor = sender;
        for log in logs {
            let session = SessionApproved::decode_log_data(log).map(|it| (it.id, it.signer));
            if let Ok((id, signer)) =
                session.or(BatchApproved::decode_log_data(log).map(|it| (it.id, it.signer)))
            {
                holds(self.approved.insert(id), "nothing is approved twice")?;
                actor = signer;
            }
        }
        let mut events = Vec::from_iter(logs.iter().filter_map(|log| Event::decode_log(log).ok()));
        let Some(last) = events.pop() else { return Ok(()) };
        let Event::Changed(changed) = last.data else { return Err("a call's logs end with Changed".into()) };
        let group = self.groups.entry(last.address).or_default();
        let expected = (actor, group.trail.0, group.trail.1 + events.len() as u64 + 1);
        holds(!events.is_empty(), "a call that logs nothing leaves no trail")?;
        holds(
            (changed.actor, changed.previousBlock, changed.eventCount) == expected,
            "the trail counts every log",
        )?;
        group.trail = (block, changed.eventCount);
        for event in events {
            holds(
                may_cause(group, actor, &event),
                &format!("{actor} has no power to cause {:?}", event.data),
            )?;
            rebuild(group, event.data);
        }
        Ok(())
    }
}

fn holds(is_true: bool, invariant: &str) -> Result<(), String> {
    if is_true { Ok(()) } else { Err(invariant.into()) }
}

/// Rights follow from events, so nobody gains a power that the owner, an admin or a lead did not give.
fn may_cause(group: &Group, actor: Address, event: &Event) -> bool {
    let administers = group.administers(actor);
    match event {
        Event::OwnershipTransferred(event) => {
            event.newOwner == actor && (group.owner.is_zero() || group.nominee == actor)
        }
        Event::OwnershipTransferStarted(_)
        | Event::AdminSet(_)
        | Event::SignInLimitSet(_)
        | Event::AuthorityUpdated(_) => actor == group.owner,
        Event::MemberAdded(_) | Event::RightsSet(_) | Event::TeamSet(_) | Event::TeamRightsSet(_) => {
            administers
        }
        Event::MemberRemoved(event) => {
            event.account == actor || actor == group.owner || administers && !group.administers(event.account)
        }
        Event::TeamMemberAdded(event) => administers || group.leads(actor, event.team),
        // A lead who takes themselves off goes on to the end of the list, and that gives nobody anything.
        Event::TeamMemberRemoved(event) => administers || group.teams[&event.team].1 != 0,
        Event::Delegated(event) => event.sponsor == actor && group.members.contains(&actor),
        Event::SignedIn(event) => {
            event.member == actor && group.members.contains(&actor) && group.sign_in_limit > 0
        }
        Event::DelegationRevoked(event) => {
            administers || [event.temporary, group.delegations[&event.temporary].sponsor].contains(&actor)
        }
        Event::WorkRecorded(event) => event.actor == actor,
        Event::Changed(_) => false,
    }
}

fn rebuild(group: &mut Group, event: Event) {
    let mut grant = |holder, resource, rights, expires_at| {
        group.grants.insert((holder, resource), (rights, expires_at));
        group.grants.retain(|_, (rights, _)| *rights != 0);
    };
    match event {
        Event::RightsSet(it) => grant(Holder::Account(it.account), it.resource, it.rights, it.expiresAt),
        Event::TeamRightsSet(it) => grant(Holder::Team(it.team), it.resource, it.rights, it.expiresAt),
        Event::OwnershipTransferStarted(it) => group.nominee = it.newOwner,
        Event::OwnershipTransferred(it) => {
            (group.owner, group.nominee) = (it.newOwner, Address::ZERO);
            group.admins.remove(&it.newOwner);
        }
        Event::MemberAdded(it) => {
            group.members.insert(it.account);
            group.delegations.remove(&it.account);
        }
        Event::MemberRemoved(it) => {
            group.members.remove(&it.account);
            group.admins.remove(&it.account);
            group.seats.retain(|&(_, member)| member != it.account);
            group.grants.retain(|(holder, _), _| *holder != Holder::Account(it.account));
            group.delegations.retain(|_, delegation| delegation.sponsor != it.account);
            if group.nominee == it.account {
                group.nominee = Address::ZERO;
            }
        }
        Event::AdminSet(it) if it.admin => _ = group.admins.insert(it.account),
        Event::AdminSet(it) => _ = group.admins.remove(&it.account),
        Event::TeamSet(it) => _ = group.teams.insert(it.team, (it.name, it.leads)),
        Event::TeamMemberAdded(it) => _ = group.seats.insert((it.team, it.account)),
        Event::TeamMemberRemoved(it) => _ = group.seats.remove(&(it.team, it.account)),
        Event::SignInLimitSet(it) => group.sign_in_limit = it.limit,
        Event::Delegated(it) => _ = group.delegations.insert(it.temporary, it),
        Event::SignedIn(it) => {
            let (sponsor, temporary, resource, rights) = (it.member, it.key, it.resource, it.rights);
            group.delegations.insert(
                temporary,
                Delegated { sponsor, temporary, resource, rights, expiresAt: it.expiresAt },
            );
        }
        Event::DelegationRevoked(it) => _ = group.delegations.remove(&it.temporary),
        Event::WorkRecorded(it) if it.operation & 2 == 2 => {
            _ = group.contents.insert(it.resource, it.contentHash)
        }
        Event::WorkRecorded(_) | Event::AuthorityUpdated(_) | Event::Changed(_) => {}
    }
}

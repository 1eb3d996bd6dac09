//! The views.

use alloy::{
    primitives::{Address, U256},
    sol_types::SolValue,
};
use roster_contracts::interface::IUserGroup::*;

use super::{Answer, Group, Holder};
use crate::reference::check_path;

impl Group {
    /// None for a method that is no view.
    pub(crate) fn view(&self, call: &IUserGroupCalls, now: u64) -> Option<Answer> {
        use IUserGroupCalls as Call;
        let on = |path: &str, answer: Vec<u8>| check_path(path).map(|()| answer);
        let grant = |holder, path: &str| {
            on(path, self.grants.get(&(holder, path.into())).copied().unwrap_or_default().abi_encode())
        };
        Some(match call {
            Call::version(_) => Ok(2u32.abi_encode()),
            Call::name(_) => Ok(self.setup.name.abi_encode()),
            Call::groupType(_) => Ok(U256::from(self.setup.kind).abi_encode()),
            Call::store(_) => Ok(self.setup.store.abi_encode()),
            Call::sessionAuth(_) => Ok(self.setup.auth.abi_encode()),
            Call::owner(_) => Ok(self.owner.abi_encode()),
            Call::pendingOwner(_) => Ok(self.nominee.abi_encode()),
            Call::lastChange(_) => Ok(self.trail.abi_encode()),
            Call::signInLimit(_) => Ok(self.sign_in_limit.abi_encode()),
            Call::isMember(call) => Ok(self.members.contains(&call.account).abi_encode()),
            Call::isAdmin(call) => Ok(self.administers(call.account).abi_encode()),
            Call::memberCount(_) => Ok(U256::from(self.members.len()).abi_encode()),
            // The order is no rule, so the driver asks only for empty pages and `invariants` reads the rest.
            Call::members(_) => Ok(Vec::<Address>::new().abi_encode()),
            Call::teamCount(_) => Ok(U256::from(self.teams.len()).abi_encode()),
            Call::teamOf(call) => self.check_team(call.team).map(|()| {
                let (name, leads) = self.teams.get(&call.team).cloned().unwrap_or_default();
                (name, U256::from(leads)).abi_encode_params()
            }),
            Call::teamsOf(teamsOfCall { account }) => {
                let seats = self.seats.iter().filter(|(_, member)| member == account);
                let bits = seats.map(|&(team, _)| 2u64.pow(team.into())).sum::<u64>();
                Ok((bits + u64::from(self.members.contains(account))).abi_encode())
            }
            Call::verifyGroupMember(verifyGroupMemberCall { account }) => {
                Ok((self.members.contains(account) || self.live(*account, now).is_some()).abi_encode())
            }
            Call::delegationOf(call) => {
                let live = self.live(call.temporary, now);
                Ok(live.map(|it| (it.sponsor, it.rights, it.expiresAt)).unwrap_or_default().abi_encode())
            }
            Call::grantOf(call) => grant(Holder::Account(call.account), &call.resource),
            Call::teamGrantOf(call) => {
                self.check_team(call.team).and(grant(Holder::Team(call.team), &call.resource))
            }
            Call::verifyPermission(call) => {
                on(&call.resource, self.permits(call.account, &call.resource, call.rights, now).abi_encode())
            }
            Call::canCall(canCallCall { caller, target, selector }) => Ok(self
                .permits(*caller, &format!("/calls/{target:#x}/{selector:#x}"), 1 << 31, now)
                .abi_encode()),
            Call::rightsOf(call) => {
                on(&call.resource, self.rights(call.account, &call.resource, now).abi_encode())
            }
            Call::contentOf(call) => on(
                &call.resource,
                self.contents.get(&call.resource).copied().unwrap_or_default().abi_encode(),
            ),
            _ => return None,
        })
    }
}

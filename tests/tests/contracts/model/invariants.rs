//! What must hold at any moment, read from the contracts for every account and path.

use alloy::primitives::{Address, U256};
use roster_contracts::interface::{IGroupStore::ownerOfCall, IUserGroup::*};
use roster_tests::Sandbox;

use super::{calls::PATHS, group::Group, replay::Replay, world::World};

pub(super) fn check(sandbox: &Sandbox, world: &World, replay: &Replay, accounts: &[Address], context: &str) {
    for (&address, model) in &world.groups {
        let sweep = Sweep { sandbox, address, accounts, now: world.now, context };
        let rebuilt = &replay.groups[&address];
        sweep.the_store_and_the_group_name_one_owner(rebuilt);
        sweep.the_list_is_the_membership(rebuilt);
        sweep.the_events_rebuild_grants_delegations_and_contents(rebuilt);
        sweep.rights_are_the_models_and_no_guest_holds_more_than_its_sponsor(model);
    }
}

struct Sweep<'a> {
    sandbox: &'a Sandbox,
    address: Address,
    accounts: &'a [Address],
    now: u64,
    context: &'a str,
}

impl Sweep<'_> {
    fn view<C: alloy::sol_types::SolCall>(&self, call: C) -> C::Return {
        self.sandbox.view(self.address, call)
    }

    fn the_store_and_the_group_name_one_owner(&self, rebuilt: &Group) {
        let listed = self.sandbox.view(self.sandbox.store, ownerOfCall { group: self.address });
        assert_eq!([self.view(ownerCall {}), listed], [rebuilt.owner; 2], "{}", self.context);
        assert!(rebuilt.members.contains(&rebuilt.owner), "{}", self.context);
    }

    fn the_list_is_the_membership(&self, rebuilt: &Group) {
        let page = |offset| self.view(membersCall { offset: U256::from(offset), limit: U256::from(3) });
        let mut list = Vec::from_iter([0, 3, 6].into_iter().flat_map(page));
        let mut flagged = self.accounts.to_vec();
        flagged.retain(|&account| self.view(isMemberCall { account }));
        list.sort();
        flagged.sort();
        assert_eq!(list, flagged, "{}", self.context);
        assert!(list.iter().eq(&rebuilt.members), "{}", self.context);
    }

    fn the_events_rebuild_grants_delegations_and_contents(&self, rebuilt: &Group) {
        for path in PATHS {
            let content = rebuilt.contents.get(path).copied().unwrap_or_default();
            assert_eq!(self.view(contentOfCall { resource: path.into() }), content, "{}", self.context);
        }
        for &account in self.accounts {
            let delegation = rebuilt.live(account, self.now).map(|it| (it.sponsor, it.rights, it.expiresAt));
            let seen: (Address, u32, u64) = self.view(delegationOfCall { temporary: account }).into();
            assert_eq!(seen, delegation.unwrap_or_default(), "{}", self.context);
            for path in PATHS {
                let grant = rebuilt.grants.get(&(account, path.into())).copied().unwrap_or_default();
                let seen: (u32, u64) = self.view(grantOfCall { account, resource: path.into() }).into();
                assert_eq!(seen, grant, "{account} on {path}; {}", self.context);
            }
        }
    }

    fn rights_are_the_models_and_no_guest_holds_more_than_its_sponsor(&self, model: &Group) {
        let rights = |account, path: &str| self.view(rightsOfCall { account, resource: path.into() });
        for &account in self.accounts {
            let sponsor = self.view(delegationOfCall { temporary: account }).sponsor;
            for path in PATHS {
                let held = rights(account, path);
                assert_eq!(
                    held,
                    model.rights(account, path, self.now),
                    "{account} on {path}; {}",
                    self.context
                );
                if !sponsor.is_zero() {
                    assert_eq!(held & !rights(sponsor, path), 0, "{account} on {path}; {}", self.context);
                }
            }
        }
    }
}

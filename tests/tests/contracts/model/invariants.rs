//! What must hold at any moment, read from the contracts for every account, team and path.

use alloy::{
    primitives::{Address, FixedBytes, U256},
    sol_types::{SolCall, SolInterface},
};
use roster_contracts::interface::{IGroupStore::ownerOfCall, IUserGroup::*};
use roster_tests::Sandbox;

use super::group::{Answer, Group};
use super::twins::{Twins, answer_of};

/// The contract and the function of the paths under `/calls` that the tests grant.
pub(super) const TARGET: Address = Address::repeat_byte(0xa9);
pub(super) const FUNCTION: FixedBytes<4> = FixedBytes([0x0f, 0xf0, 0x9a, 0x01]);
pub(super) const TARGET_PATH: &str = "/calls/0xa9a9a9a9a9a9a9a9a9a9a9a9a9a9a9a9a9a9a9a9";
pub(super) const FUNCTION_PATH: &str = "/calls/0xa9a9a9a9a9a9a9a9a9a9a9a9a9a9a9a9a9a9a9a9/0x0ff09a01";

/// The accounts, teams and paths about which a group is asked.
pub(super) struct Survey {
    accounts: Vec<Address>,
    paths: &'static [&'static str],
    views: Vec<IUserGroupCalls>,
}

impl Survey {
    pub(super) fn new(accounts: &[Address], teams: u8, paths: &'static [&'static str]) -> Self {
        use IUserGroupCalls as Call;
        let mut views = vec![
            Call::owner(ownerCall {}),
            Call::pendingOwner(pendingOwnerCall {}),
            Call::signInLimit(signInLimitCall {}),
        ];
        for &account in accounts {
            views.extend([
                Call::isAdmin(isAdminCall { account }),
                Call::teamsOf(teamsOfCall { account }),
                Call::delegationOf(delegationOfCall { temporary: account }),
                Call::canCall(canCallCall { caller: account, target: TARGET, selector: FUNCTION }),
            ]);
        }
        views.extend((1..=teams).map(|team| Call::teamOf(teamOfCall { team })));
        for &path in paths {
            views.push(Call::contentOf(contentOfCall { resource: path.into() }));
            views.extend(
                (0..=teams).map(|team| Call::teamGrantOf(teamGrantOfCall { team, resource: path.into() })),
            );
            for &account in accounts {
                views.push(Call::grantOf(grantOfCall { account, resource: path.into() }));
                views.push(Call::rightsOf(rightsOfCall { account, resource: path.into() }));
            }
        }
        Self { accounts: accounts.to_vec(), paths, views }
    }

    /// What the group answers to each view.
    pub(super) fn answers(&self, sandbox: &Sandbox, group: Address) -> Vec<Answer> {
        let ask =
            |view: &IUserGroupCalls| answer_of(sandbox.chain.call(Address::ZERO, group, view.abi_encode()));
        self.views.iter().map(|view| ask(view).map(|(output, _)| output)).collect()
    }

    pub(super) fn check(&self, twins: &Twins, context: &dyn Fn() -> String) {
        for (&address, model) in &twins.world.groups {
            let rebuilt = Group { setup: model.setup.clone(), ..twins.replay.groups[&address].clone() };
            assert_eq!(&rebuilt, model, "the events alone must rebuild the group; {}", context());
            for (view, answer) in self.views.iter().zip(self.answers(&twins.sandbox, address)) {
                assert_eq!(Some(answer), model.view(view, twins.world.at.now), "{view:?}; {}", context());
            }
            let sweep = Sweep { survey: self, sandbox: &twins.sandbox, model, context };
            sweep.the_store_names_the_owner_and_the_trail_is_whole();
            sweep.the_list_is_the_membership();
            sweep.no_guest_holds_more_than_its_sponsor(twins.world.at.now);
        }
    }
}

struct Sweep<'a> {
    survey: &'a Survey,
    sandbox: &'a Sandbox,
    model: &'a Group,
    context: &'a dyn Fn() -> String,
}

impl Sweep<'_> {
    fn view<C: SolCall>(&self, call: C) -> C::Return {
        self.sandbox.view(self.model.setup.address, call)
    }

    fn the_store_names_the_owner_and_the_trail_is_whole(&self) {
        let listed = self.sandbox.view(self.sandbox.store, ownerOfCall { group: self.model.setup.address });
        let trail: (u64, u64) = self.view(lastChangeCall {}).into();
        assert_eq!((listed, trail), (self.model.owner, self.model.trail), "{}", (self.context)());
    }

    fn the_list_is_the_membership(&self) {
        let offsets = (0..=self.survey.accounts.len()).step_by(3);
        let page = |offset| self.view(membersCall { offset: U256::from(offset), limit: U256::from(3) });
        let mut list = Vec::from_iter(offsets.flat_map(page));
        list.sort();
        assert!(
            list.iter().eq(&self.model.members) && list.contains(&self.model.owner),
            "{}",
            (self.context)()
        );
    }

    fn no_guest_holds_more_than_its_sponsor(&self, now: u64) {
        let rights = |account, path: &str| self.view(rightsOfCall { account, resource: path.into() });
        for guest in self.survey.accounts.iter().filter_map(|&account| self.model.live(account, now)) {
            for path in self.survey.paths {
                let excess = rights(guest.temporary, path) & !rights(guest.sponsor, path);
                assert_eq!(excess, 0, "{} on {path}; {}", guest.temporary, (self.context)());
            }
        }
    }
}

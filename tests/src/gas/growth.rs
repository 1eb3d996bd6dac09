//! The same operations in a small and a large setting, on the in-process chain.

use alloy::{primitives::Address, sol_types::SolCall};
use roster_contracts::interface::IUserGroup::*;
use roster_contracts::{GroupType, MAX_TEAMS, NEVER, rights::READ};

use super::{FILE, account, accounts, metered, reading};
use crate::{Sandbox, evm};

/// An operation's gas in two settings.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// The operation and the settings.
    pub label: String,
    /// In the small one.
    pub small: u64,
    /// In the large one.
    pub large: u64,
}

impl Comparison {
    /// Whether the two are within 2%.
    pub fn is_flat(&self) -> bool {
        self.small.abs_diff(self.large) * 50 <= self.small
    }
}

/// Measures every comparison.
pub fn measure() -> Vec<Comparison> {
    let small = Setting::new(100, 10).costs();
    let mut comparisons = Vec::new();
    for (setting, large) in [
        ("100 and 10,000 members", Setting::new(10_000, 10).costs()),
        ("10 and 1,000 groups", Setting::new(100, 1_000).costs()),
    ] {
        for ((operation, small), (_, large)) in small.into_iter().zip(large) {
            comparisons.push(Comparison { label: format!("{operation}, with {setting}"), small, large });
        }
    }
    let [small, large] = [100, 10_000].map(|members| Setting::new(members, 1).team_costs(members));
    for ((operation, small), (_, large)) in small.into_iter().zip(large) {
        comparisons.push(Comparison {
            label: format!("{operation}, in a team of 100 and of 10,000"),
            small,
            large,
        });
    }
    comparisons.push(Comparison {
        label: "remove a member, with nothing and with 500 grants, 63 teams and 100 guests".into(),
        small: Setting::new(100, 10).remove(account(2)),
        large: Setting::new(100, 10).burden(account(2)).remove(account(2)),
    });
    comparisons
}

struct Setting {
    sandbox: Sandbox,
    owner: Address,
    group: Address,
}

impl Setting {
    fn new(members: usize, groups: usize) -> Self {
        let (mut sandbox, owner) = (Sandbox::fresh(), account(usize::MAX));
        let mut group = Address::ZERO;
        for _ in 0..groups {
            (group, _) = sandbox.create_group(owner, GroupType::UserDefined);
        }
        for batch in accounts(1..members).chunks(500) {
            sandbox.send(owner, group, addMembersCall { accounts: batch.to_vec() });
        }
        Self { sandbox, owner, group }
    }

    fn costs(mut self) -> [(&'static str, u64); 4] {
        let (owner, newcomer) = (self.owner, account(0));
        let add = self.send(addMembersCall { accounts: vec![newcomer] });
        self.grant(newcomer, "/docs".into());
        let check = self.check(newcomer);
        let (_, create) = self.sandbox.create_group(owner, GroupType::UserDefined);
        let remove = self.remove(account(2));
        [("check", check), ("add a member", add), ("remove a member", remove), ("create a group", create)]
    }

    fn team_costs(mut self, members: usize) -> [(&'static str, u64); 4] {
        let (member, team) = (account(2), 1);
        self.send(createTeamCall { team, name: "Everybody".into() });
        for batch in accounts(1..members).chunks(500) {
            self.send(addToTeamCall { team, accounts: batch.to_vec() });
        }
        let grant = setTeamRightsCall { team, resource: "/docs".into(), rights: READ, expiresAt: NEVER };
        [
            ("grant the team", self.send(grant)),
            ("check through the team", self.check(member)),
            ("take a member off", self.send(removeFromTeamCall { team, accounts: vec![member] })),
            ("put a member in", self.send(addToTeamCall { team, accounts: vec![member] })),
        ]
    }

    fn send(&mut self, call: impl SolCall) -> u64 {
        self.sandbox.send(self.owner, self.group, call).gas_used
    }

    fn check(&mut self, account: Address) -> u64 {
        let meter = self.sandbox.chain.deploy(evm::gas_meter()).unwrap();
        let check = verifyPermissionCall { account, resource: FILE.into(), rights: READ };
        reading(&self.sandbox.chain.call(self.owner, meter, metered(self.group, &check)).output, true)
    }

    fn grant(&mut self, member: Address, resource: String) {
        let call = setRightsCall { accounts: vec![member], resource, rights: READ, expiresAt: NEVER };
        self.send(call);
    }

    fn burden(mut self, member: Address) -> Self {
        for number in 0..500 {
            self.grant(member, format!("/{number}"));
        }
        for team in 1..=MAX_TEAMS {
            self.send(createTeamCall { team, name: "Team".into() });
            self.send(addToTeamCall { team, accounts: vec![member] });
        }
        for temporary in accounts(1_000..1_100) {
            let call = delegateCall { temporary, resource: "/0".into(), rights: READ, expiresAt: NEVER };
            self.sandbox.send(member, self.group, call);
        }
        self
    }

    fn remove(mut self, member: Address) -> u64 {
        self.send(removeMembersCall { accounts: vec![member] })
    }
}

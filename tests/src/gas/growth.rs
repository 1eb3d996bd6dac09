//! The same operations in a small and a large setting, on the in-process chain.

use alloy::primitives::Address;
use roster_contracts::interface::IUserGroup::*;
use roster_contracts::{GroupType, NEVER, rights::READ};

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
    comparisons.push(Comparison {
        label: "remove a member, with nothing and with 500 grants and 100 guests".into(),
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
        let (owner, group, newcomer) = (self.owner, self.group, account(0));
        let add = self.sandbox.send(owner, group, addMembersCall { accounts: vec![newcomer] }).gas_used;
        self.grant(newcomer, "/docs".into());
        let meter = self.sandbox.chain.deploy(evm::gas_meter()).unwrap();
        let check = verifyPermissionCall { account: newcomer, resource: FILE.into(), rights: READ };
        let check = reading(&self.sandbox.chain.call(owner, meter, metered(group, &check)).output, true);
        let (_, create) = self.sandbox.create_group(owner, GroupType::UserDefined);
        let remove = self.remove(account(2));
        [("check", check), ("add a member", add), ("remove a member", remove), ("create a group", create)]
    }

    fn grant(&mut self, member: Address, resource: String) {
        let call = setRightsCall { accounts: vec![member], resource, rights: READ, expiresAt: NEVER };
        self.sandbox.send(self.owner, self.group, call);
    }

    fn burden(mut self, member: Address) -> Self {
        for number in 0..500 {
            self.grant(member, format!("/{number}"));
        }
        for temporary in accounts(1_000..1_100) {
            let call = delegateCall { temporary, resource: "/0".into(), rights: READ, expiresAt: NEVER };
            self.sandbox.send(member, self.group, call);
        }
        self
    }

    fn remove(mut self, member: Address) -> u64 {
        self.sandbox.send(self.owner, self.group, removeMembersCall { accounts: vec![member] }).gas_used
    }
}

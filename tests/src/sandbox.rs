//! A deployment on the in-process chain, where any address can send and a clone is a snapshot.

use std::sync::{Mutex, OnceLock};

use alloy::{primitives::Address, sol_types::SolCall};
use roster_contracts::{GroupType, interface::IGroupStore};
use roster_devnode::{Chain, DEV_ADDRESS, Outcome};

use crate::programs;

/// The three contracts, cached and wired.
#[derive(Clone)]
pub struct Sandbox {
    /// Their chain.
    pub chain: Chain,
    /// The GroupStore.
    pub store: Address,
    /// The UserGroup program.
    pub implementation: Address,
    /// The SessionAuth.
    pub auth: Address,
}

impl Sandbox {
    /// A chain with no group yet.
    pub fn fresh() -> Self {
        static DEPLOYED: OnceLock<Mutex<Sandbox>> = OnceLock::new();
        DEPLOYED.get_or_init(|| Mutex::new(Self::deploy())).lock().unwrap().clone()
    }

    fn deploy() -> Self {
        let mut chain = Chain::new();
        let [store, implementation, auth] = programs::NAMES.map(|name| {
            let program = chain.deploy_program(&programs::wasm(name)).unwrap();
            chain.set_cached(program, true).unwrap();
            program
        });
        let mut sandbox = Self { chain, store, implementation, auth };
        let wiring = IGroupStore::initializeCall { groupImplementation: implementation, sessionAuth: auth };
        sandbox.send(DEV_ADDRESS, store, wiring);
        sandbox
    }

    /// Sends a call that must succeed.
    #[track_caller]
    pub fn send(&mut self, from: Address, to: Address, call: impl SolCall) -> Outcome {
        let outcome = self.chain.send(from, to, call.abi_encode());
        assert!(outcome.succeeded(), "{outcome:?}");
        outcome
    }

    /// A view's answer.
    #[track_caller]
    pub fn view<C: SolCall>(&self, to: Address, call: C) -> C::Return {
        let outcome = self.chain.call(DEV_ADDRESS, to, call.abi_encode());
        assert!(outcome.succeeded(), "{outcome:?}");
        C::abi_decode_returns_validate(&outcome.output).unwrap()
    }

    /// A new group, and the gas that it took.
    pub fn create_group(&mut self, owner: Address, group_type: GroupType) -> (Address, u64) {
        let call = IGroupStore::createGroupCall { name: "Research team".into(), groupType: group_type as u8 };
        let outcome = self.send(owner, self.store, call);
        (Address::from_slice(&outcome.output[12..]), outcome.gas_used)
    }
}

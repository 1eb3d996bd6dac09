//! The WASM and the model side by side. A clone is a snapshot of both.

use alloy::{
    hex,
    primitives::{Address, Log},
    sol_types::SolCall,
};
use roster_contracts::interface::IArbSys::arbBlockNumberCall;
use roster_devnode::Outcome;
use roster_tests::{Sandbox, evm};

use super::group::{Answer, Moment};
use super::{replay::Replay, world::World};

/// Who sends, to whom, and what.
pub(super) type Transaction = (Address, Address, Vec<u8>);

#[derive(Clone)]
pub(super) struct Twins {
    pub(super) sandbox: Sandbox,
    pub(super) world: World,
    pub(super) replay: Replay,
}

pub(super) fn answer_of(outcome: Outcome) -> Answer<(Vec<u8>, Vec<Log>)> {
    if outcome.succeeded() { Ok((outcome.output.into(), outcome.logs)) } else { Err(outcome.output.into()) }
}

impl Twins {
    pub(super) fn new() -> Self {
        let mut sandbox = Sandbox::fresh();
        let wallet = sandbox.chain.deploy(evm::answering(&evm::MAGIC)).unwrap();
        let next_block: u64 = sandbox.view(Address::with_last_byte(0x64), arbBlockNumberCall {}).to();
        let at = Moment { now: sandbox.chain.timestamp(), block: next_block - 1, wallet };
        Self { world: World::new(&sandbox, at), sandbox, replay: Replay::default() }
    }

    pub(super) fn wait(&mut self, seconds: u64) {
        self.sandbox.chain.advance_time(seconds);
        self.world.at.now += seconds;
    }

    /// Sends to both, which must answer, refuse and log the same to the byte. Returns the logs, or the refusal.
    pub(super) fn send(
        &mut self,
        (from, to, data): &Transaction,
        context: &dyn Fn() -> String,
    ) -> Answer<Vec<Log>> {
        let outcome = self.sandbox.chain.send(*from, *to, data.clone());
        // The model does not say where a new group is, only that the place is new.
        let created = outcome.output.get(12..32).map(Address::from_slice).unwrap_or_default();
        let (actual, expected) = (answer_of(outcome), self.world.send(*from, *to, data, created));
        let context = || format!("{}: {from} sends {to} {}", context(), hex::encode(data));
        assert_eq!(actual, expected, "{}", context());

        let (_, logs) = actual?;
        if let Err(broken) = self.replay.apply(self.world.at.block, *from, &logs) {
            panic!("{broken}; {}", context());
        }
        Ok(logs)
    }

    /// Creates a group, and returns its address.
    pub(super) fn create_group(&mut self, owner: Address, group_type: u8) -> Address {
        let call = roster_contracts::interface::IGroupStore::createGroupCall {
            name: "Lab".into(),
            groupType: group_type,
        };
        self.send(&(owner, self.world.store, call.abi_encode()), &|| "creating a group".into()).unwrap();
        *self.world.order.last().unwrap()
    }
}

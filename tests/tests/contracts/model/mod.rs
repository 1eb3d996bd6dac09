//! The rules written a second time, as maps and sets, and driven beside the WASM by random calls.
//!
//! The model shares only the ABI's declarations with the contracts. Every answer, refusal and log must be the same
//! to the byte. `ROSTER_MODEL_OPS` sets the length of the run and `ROSTER_MODEL_SEED` its first seed.

mod calls;
mod group;
mod invariants;
mod replay;
mod world;

use std::collections::{BTreeMap, BTreeSet};

use alloy::{hex, primitives::Address};
use roster_contracts::interface::{IGroupStore, IRosterErrors, ISessionAuth, IUserGroup};
use roster_devnode::Status;
use roster_tests::{Sandbox, evm};

use self::{calls::Calls, replay::Replay, world::World};

/// Each episode starts from an empty store with a seed of its own, so a failure can be run again alone.
const EPISODE: u64 = 500;
const SWEEP_EVERY: u64 = 100;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name)
        .map_or(default, |value| value.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

#[test]
#[cfg_attr(external_node, ignore = "runs in process")]
fn the_contracts_behave_as_the_model_does() {
    let (first, episodes) =
        (setting("ROSTER_MODEL_SEED", 0), setting("ROSTER_MODEL_OPS", 12_000).div_ceil(EPISODE));
    let mut tally = Tally::default();
    for seed in first..first + episodes {
        episode(seed, &mut tally);
    }
    println!("{} operations\n{:#?}\n{:#?}", episodes * EPISODE, tally.successes, tally.refusals);
    if episodes >= 24 {
        tally.assert_reached_everything();
    }
}

fn episode(seed: u64, tally: &mut Tally) {
    let mut sandbox = Sandbox::fresh();
    let wallet = sandbox.chain.deploy(evm::answering(&evm::MAGIC)).unwrap();
    let mut world = World::new(&sandbox, wallet);
    let (mut calls, mut replay) = (Calls::new(seed, wallet), Replay::default());

    for step in 1..=EPISODE {
        let seconds = calls.pause();
        sandbox.chain.advance_time(seconds);
        world.now += seconds;

        let (from, to, data) = calls.next(&world);
        let outcome = sandbox.chain.send(from, to, data.clone());
        let actual = match outcome.status {
            Status::Success => Ok((outcome.output.to_vec(), outcome.logs.clone())),
            _ => Err(outcome.output.to_vec()),
        };
        // The model does not say where a new group is, only that the place is new.
        let created = outcome.output.get(12..32).map(Address::from_slice).unwrap_or_default();
        let expected = world.send(from, to, &data, created);
        let context =
            || format!("ROSTER_MODEL_SEED={seed}, step {step}: {from} sends {to} {}", hex::encode(&data));
        assert_eq!(actual, expected, "{}", context());

        tally.count(&data, expected.err());
        outcome.logs.iter().for_each(|log| replay.apply(log));
        if step % SWEEP_EVERY == 0 {
            invariants::check(&sandbox, &world, &replay, calls.accounts(), &context());
        }
    }
}

/// What the run reached. A generator that drifted into refusals alone would prove little.
#[derive(Default)]
struct Tally {
    successes: BTreeMap<&'static str, u64>,
    refusals: BTreeMap<&'static str, u64>,
}

impl Tally {
    fn count(&mut self, data: &[u8], refusal: Option<Vec<u8>>) {
        let selector = |bytes: &[u8]| *bytes.first_chunk().unwrap();
        let entry = match refusal {
            Some(error) => self
                .refusals
                .entry(IRosterErrors::IRosterErrorsErrors::name_by_selector(selector(&error)).unwrap()),
            None => self.successes.entry(
                IUserGroup::IUserGroupCalls::name_by_selector(selector(data))
                    .or(IGroupStore::IGroupStoreCalls::name_by_selector(selector(data)))
                    .or(ISessionAuth::ISessionAuthCalls::name_by_selector(selector(data)))
                    .unwrap(),
            ),
        };
        *entry.or_default() += 1;
    }

    fn assert_reached_everything(&self) {
        let missing = |names: Vec<String>, seen: &BTreeMap<&str, u64>| -> BTreeSet<String> {
            names.into_iter().filter(|name| !seen.contains_key(name.as_str())).collect()
        };
        let abis =
            [IGroupStore::abi::functions(), IUserGroup::abi::functions(), ISessionAuth::abi::functions()];
        let methods = abis.into_iter().flat_map(BTreeMap::into_keys).collect();
        // These succeed only inside another call.
        assert_eq!(
            Vec::from_iter(missing(methods, &self.successes)),
            ["initialize", "recordSessionWork", "syncOwner"]
        );
        // These need bad calldata, ether or bad wiring, which `rules` and `fuzz` bring.
        assert_eq!(
            Vec::from_iter(missing(IRosterErrors::abi::errors().into_keys().collect(), &self.refusals)),
            ["CallFailed", "EtherNotAccepted", "MalformedCalldata", "NotInitialized", "UnknownMethod"]
        );
    }
}

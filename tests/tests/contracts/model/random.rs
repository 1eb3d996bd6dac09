//! Random calls. `ROSTER_MODEL_OPS` sets the length of the run and `ROSTER_MODEL_SEED` its first seed.

use std::collections::{BTreeMap, BTreeSet};

use roster_contracts::interface::{IGroupStore, IRosterErrors, ISessionAuth, IUserGroup};

use super::calls::{Calls, PATHS, TEAMS};
use super::{invariants::Survey, one_by_one::Rehearsal, setting, twins::Twins};

/// Each episode starts from an empty store with a seed of its own, so a failure can be run again alone.
const EPISODE: u64 = 500;
const SWEEP_EVERY: u64 = 100;
/// A batch's logs and refusal are always compared with its calls', and what it leaves behind at these steps.
const SURVEY_BATCHES_EVERY: u64 = 16;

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
    let mut twins = Twins::new();
    let mut calls = Calls::new(seed, twins.world.at.wallet);
    let survey = Survey::new(calls.accounts(), TEAMS, &PATHS);

    for step in 1..=EPISODE {
        let context = || format!("ROSTER_MODEL_SEED={seed}, step {step}");
        twins.wait(calls.pause());
        let transaction = calls.next(&twins.world);
        let rehearsal = Rehearsal::of(&transaction, &twins.sandbox);
        let outcome = twins.send(&transaction, &context);
        if let Some(rehearsal) = rehearsal {
            let survey = (step % SURVEY_BATCHES_EVERY == 0).then_some(&survey);
            rehearsal.compare(&outcome, &twins.sandbox, survey, &context());
        }
        tally.count(&transaction.2, outcome.err());
        if step % SWEEP_EVERY == 0 {
            survey.check(&twins, &context);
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
            ["actFor", "initialize", "recordSessionWork", "syncOwner"]
        );
        // These need bad calldata, ether, bad wiring or 63 teams, which `rules` and `fuzz` bring.
        assert_eq!(
            Vec::from_iter(missing(IRosterErrors::abi::errors().into_keys().collect(), &self.refusals)),
            ["CallFailed", "EtherNotAccepted", "NotInitialized", "TooManyTeams", "UnknownMethod"]
        );
    }
}

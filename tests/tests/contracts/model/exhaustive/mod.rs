//! Every state of a small world that a bounded number of steps can reach, breadth first, on the WASM.
//!
//! Two states are the same only if the group's whole storage is, but for the trail, so marks and stale rows that no
//! view shows count too. Each step is held to the model, and each new state to the invariants.
//! `ROSTER_EXTRA_STEPS` adds to every bound.

mod worlds;

use std::collections::HashSet;

use alloy::primitives::{Address, B256, Keccak256};

use self::worlds::{ACCOUNTS, EXPIRY_SECONDS, PATHS, SmallWorld, Step};
use super::{invariants::Survey, setting, twins::Twins};

#[test]
#[cfg_attr(external_node, ignore = "runs in process")]
fn every_call_by_everyone_in_a_new_group() {
    explore(worlds::new_group, 2);
}

#[test]
#[cfg_attr(external_node, ignore = "runs in process")]
fn every_call_by_everyone_in_a_staffed_group() {
    explore(worlds::staffed_group, 1);
}

#[test]
#[cfg_attr(external_node, ignore = "runs in process")]
fn long_stories_of_a_member_a_team_and_a_guest() {
    explore(worlds::one_member, 3);
}

fn explore(world: fn(u64) -> SmallWorld, bound: u64) {
    let mut start = Twins::new();
    let group = start.create_group(ACCOUNTS[0], 3);
    let expiry = start.world.at.now + EXPIRY_SECONDS;
    let SmallWorld { prelude, steps } = world(expiry);
    let explorer = Explorer { group, expiry, steps, survey: Survey::new(&ACCOUNTS, 2, &PATHS) };
    for step in &prelude {
        assert!(
            explorer.take(&mut start, step, &|| "the prelude".into()),
            "the prelude does nothing at {step:?}"
        );
    }

    // A state is kept as the steps that lead to it, since a million snapshots would not fit in memory.
    let mut seen = HashSet::from([explorer.identify(&start)]);
    let (mut frontier, mut taken) = (vec![Vec::new()], 0);
    for depth in 1..=bound + setting("ROSTER_EXTRA_STEPS", 0) {
        taken += frontier.len() * explorer.steps.len();
        frontier = frontier.iter().flat_map(|route| explorer.expand(&start, route, &mut seen)).collect();
        println!(
            "within {depth} of {} possible steps: {} states, {taken} steps taken",
            explorer.steps.len(),
            seen.len()
        );
        assert!(!frontier.is_empty(), "nothing new is reached, so the world is too small to prove much");
    }
}

struct Explorer {
    group: Address,
    expiry: u64,
    steps: Vec<Step>,
    survey: Survey,
}

impl Explorer {
    /// Takes every step from the state at the route's end, and returns the routes to the states that are new.
    fn expand(&self, start: &Twins, route: &[usize], seen: &mut HashSet<B256>) -> Vec<Vec<usize>> {
        let mut here = start.clone();
        for &step in route {
            self.take(&mut here, &self.steps[step], &String::new);
        }
        let mut found = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            let context =
                || format!("after {:?}, {step:?}", Vec::from_iter(route.iter().map(|&it| &self.steps[it])));
            let mut next = here.clone();
            self.take(&mut next, step, &context);
            if seen.insert(self.identify(&next)) {
                self.survey.check(&next, &context);
                found.push([route, &[index]].concat());
            }
        }
        found
    }

    /// Whether the step logged anything or moved the time.
    fn take(&self, twins: &mut Twins, step: &Step, context: &dyn Fn() -> String) -> bool {
        match step {
            Step::Expire => {
                let left = self.expiry - twins.world.at.now;
                twins.wait(left);
                left > 0
            }
            Step::Call(from, data) => {
                twins.send(&(*from, self.group, data.to_vec()), context).is_ok_and(|logs| !logs.is_empty())
            }
        }
    }

    fn identify(&self, twins: &Twins) -> B256 {
        let mut hasher = Keccak256::new();
        hasher.update(twins.world.at.now.to_be_bytes());
        for (key, value) in twins.sandbox.chain.storage_of(self.group) {
            let value = value.to_be_bytes::<32>();
            // The trail shares its word with SessionAuth's address, and differs on every route.
            if !value.starts_with(twins.sandbox.auth.as_slice()) {
                hasher.update(key.to_be_bytes::<32>());
                hasher.update(value);
            }
        }
        hasher.finalize()
    }
}

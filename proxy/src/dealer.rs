//! Deciding which faults befall a request, and keeping count.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use alloy::primitives::{B256, keccak256};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::fault::is_for_tests;
use crate::rpc::Call;
use crate::{Behaviour, Fault};

/// What a proxy has been asked, and what it did.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    /// HTTP requests, of which a batch is one.
    pub requests: u64,
    /// JSON-RPC calls, which is what providers meter.
    pub calls: u64,
    /// The calls of each method.
    pub methods: BTreeMap<String, u64>,
    /// How often each fault changed an answer.
    pub faults: BTreeMap<Fault, u64>,
}

impl Counts {
    /// The calls of one method.
    pub fn of(&self, method: &str) -> u64 {
        self.methods.get(method).copied().unwrap_or(0)
    }

    /// How often a fault changed an answer.
    pub fn dealt(&self, fault: Fault) -> u64 {
        self.faults.get(&fault).copied().unwrap_or(0)
    }
}

/// A fault that a test has ordered.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Order {
    pub(crate) fault: Fault,
    /// Any method, if it is absent or `*`.
    pub(crate) method: Option<String>,
    #[serde(default = "once")]
    pub(crate) times: u64,
    /// How many matching calls go by first.
    #[serde(default)]
    pub(crate) after: u64,
}

fn once() -> u64 {
    1
}

/// The faults that one call is to meet, as far as they have something to work on.
pub(crate) struct Hand {
    held: BTreeSet<Fault>,
    ordered: BTreeSet<Fault>,
    played: BTreeSet<Fault>,
    /// Chooses among a fault's forms.
    pub(crate) variety: u64,
}

impl Hand {
    pub(crate) fn holds(&self, fault: Fault) -> bool {
        self.held.contains(&fault) || self.was_ordered(fault)
    }

    pub(crate) fn was_ordered(&self, fault: Fault) -> bool {
        self.ordered.contains(&fault)
    }

    /// Whether the fault is to be shown now, in which case it is counted.
    pub(crate) fn play(&mut self, fault: Fault) -> bool {
        self.holds(fault) && self.played.insert(fault)
    }
}

#[derive(Default)]
pub(crate) struct Dealer {
    pub(crate) behaviour: Behaviour,
    pub(crate) counts: Counts,
    pub(crate) orders: Vec<Order>,
    /// Numbering each method apart keeps its faults the same however it interleaves with others.
    turns: HashMap<String, u64>,
    /// How often in a row each request has been disturbed.
    streaks: HashMap<B256, u32>,
}

/// What makes two requests the same, whatever their ids.
pub(crate) fn identity(calls: &[Call]) -> B256 {
    keccak256(json!(Vec::from_iter(calls.iter().map(|call| (&call.method, &call.params)))).to_string())
}

impl Dealer {
    /// Starts the seed's sequence anew.
    pub(crate) fn set(&mut self, behaviour: Behaviour) {
        self.behaviour = behaviour;
        self.turns.clear();
        self.streaks.clear();
    }

    pub(crate) fn deal(&mut self, request: B256, calls: &[Call]) -> Vec<Hand> {
        self.counts.requests += 1;
        let spared = self.streaks.get(&request).copied().unwrap_or(0) >= self.behaviour.max_streak;
        (0..).zip(calls).map(|(position, call)| self.hand(&call.method, position, spared)).collect()
    }

    pub(crate) fn settle(&mut self, request: B256, hands: &[Hand]) {
        let played: Vec<_> = hands.iter().flat_map(|hand| &hand.played).collect();
        played.iter().for_each(|fault| *self.counts.faults.entry(**fault).or_default() += 1);
        if played.is_empty() {
            self.streaks.remove(&request);
        } else {
            *self.streaks.entry(request).or_default() += 1;
        }
    }

    fn hand(&mut self, method: &str, position: usize, spared: bool) -> Hand {
        self.counts.calls += 1;
        *self.counts.methods.entry(method.into()).or_default() += 1;
        let turn = self.turns.entry(method.into()).or_default();
        *turn += 1;
        let throw = format!("{} {method} {turn}", self.behaviour.seed);

        let applies = |fault: Fault| !is_for_tests(method) && fault.can_befall(method);
        let strikes = |fault: Fault, chance: f64| {
            let has_chance = !spared && (position == 0 || !fault.befalls_whole_request());
            chance >= 1.0
                || has_chance && (roll(&format!("{throw} {fault:?}")) as f64) < chance * u64::MAX as f64
        };
        let chances = self.behaviour.chances.iter();
        let held = chances.filter(|&(&fault, &chance)| applies(fault) && strikes(fault, chance));
        let held = held.map(|(&fault, _)| fault).collect();

        let mut ordered = BTreeSet::new();
        self.orders.retain(|order| order.times > 0);
        for order in &mut self.orders {
            let is_named = order.method.as_deref().is_none_or(|name| name == "*" || name == method);
            if !is_named || !applies(order.fault) {
                continue;
            }
            if order.after > 0 {
                order.after -= 1;
            } else if ordered.insert(order.fault) {
                order.times -= 1;
            }
        }
        Hand { held, ordered, played: BTreeSet::new(), variety: roll(&throw) }
    }
}

fn roll(throw: &str) -> u64 {
    u64::from_be_bytes(*keccak256(throw).first_chunk().expect("a hash has 32 bytes"))
}

//! The settings of a proxy.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Fault, Wording};

/// How the provider behaves. The default is a perfect one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Behaviour {
    /// With a call's method and how many of that method came before, it decides the call's faults.
    pub seed: u64,
    /// How likely each fault is, from 0 to 1, in a call that it can befall.
    pub chances: BTreeMap<Fault, f64>,
    /// How often in a row chance may disturb the same request. A fault whose chance is 1 has no such limit.
    pub max_streak: u32,
    /// How many blocks a lagging node is behind, at most.
    pub lag_blocks: u64,
    /// How many milliseconds a new block takes to reach a lagging node.
    pub lag_ms: u64,
    /// The block past which no node gets. Transactions are still passed on.
    pub stalled_at: Option<u64>,
    /// How much older than they are blocks look, to calls as well.
    pub backdate_seconds: u64,
    /// The most blocks that `eth_getLogs` takes.
    pub max_range: Option<u64>,
    /// The most logs that it gives.
    pub max_logs: Option<usize>,
    /// Whose words refuse a range.
    pub wording: Wording,
    /// Logs lack `blockTimestamp`.
    pub undated_logs: bool,
    /// The most calls in a batch. With 0, batches are refused.
    pub max_batch: Option<usize>,
    /// What `eth_chainId` answers. The node refuses transactions signed for that chain.
    pub chain_id: Option<u64>,
}

impl Default for Behaviour {
    fn default() -> Self {
        Self {
            seed: 0,
            chances: BTreeMap::new(),
            max_streak: 2,
            lag_blocks: 1,
            lag_ms: 300,
            stalled_at: None,
            backdate_seconds: 0,
            max_range: None,
            max_logs: None,
            wording: Wording::Geth,
            undated_logs: false,
            max_batch: None,
            chain_id: None,
        }
    }
}

impl Behaviour {
    /// A hosted provider on a bad day: every fault that a patient client can get past, and limits that the seed picks.
    pub fn hosted(seed: u64) -> Self {
        let chances = [
            (Fault::Lag, 0.3),
            (Fault::StaleNonce, 0.2),
            (Fault::RepeatLog, 0.2),
            (Fault::RemovedLog, 0.2),
            (Fault::IgnoreOverrides, 0.15),
            (Fault::RefuseOverrides, 0.05),
            (Fault::BadGateway, 0.04),
            (Fault::RateLimit, 0.02),
            (Fault::PassingError, 0.04),
            (Fault::CutAnswer, 0.02),
            (Fault::SendThenTimeOut, 0.15),
            (Fault::DropTransaction, 0.15),
            (Fault::Indexing, 0.2),
            (Fault::ShuffleBatch, 0.5),
        ];
        Self {
            seed,
            chances: chances.into(),
            lag_blocks: pick(seed, [1, 2]),
            max_range: Some(pick(seed, [5, 10_000, 10])),
            wording: pick(seed, Wording::ALL),
            undated_logs: pick(seed / 2, [false, true]),
            max_batch: pick(seed, [None, Some(10), Some(0), None, Some(3)]),
            ..Self::default()
        }
    }

    /// Gives a fault a chance.
    pub fn with(mut self, fault: Fault, chance: f64) -> Self {
        self.chances.insert(fault, chance);
        self
    }

    /// Has a fault befall every call that it can.
    pub fn always(self, fault: Fault) -> Self {
        self.with(fault, 1.0)
    }

    /// Takes a fault's chance away.
    pub fn without(mut self, fault: Fault) -> Self {
        self.chances.remove(&fault);
        self
    }

    /// Sets [`Self::max_range`].
    pub fn with_max_range(self, blocks: u64) -> Self {
        Self { max_range: Some(blocks), ..self }
    }
}

pub(crate) fn pick<T: Copy, const N: usize>(number: u64, choices: [T; N]) -> T {
    choices[(number % N as u64) as usize]
}

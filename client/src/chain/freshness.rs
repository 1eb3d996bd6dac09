//! How old a chain's last block may be. The TypeScript library keeps the same rule, and both read vectors/present.json.

/// Arbitrum One, Nova and Sepolia, which make blocks all the time.
const RESTLESS_CHAINS: [u64; 3] = [42_161, 42_170, 421_614];
const DEFAULT_MAX_HEAD_AGE: u64 = 60;
/// On such a chain, a block no older than this is the present.
const PRESENT_SECONDS: u64 = 5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Freshness {
    /// None for a chain that rests while nobody uses it.
    pub(super) max_head_age: Option<u64>,
}

impl Freshness {
    pub(super) fn of_chain(chain_id: u64) -> Self {
        Self { max_head_age: RESTLESS_CHAINS.contains(&chain_id).then_some(DEFAULT_MAX_HEAD_AGE) }
    }

    pub(super) fn is_stale(self, block_time: u64, clock: u64) -> bool {
        self.max_head_age.is_some_and(|limit| clock.saturating_sub(block_time) > limit)
    }

    /// Whether an answer for the block's own time will do for `time`.
    pub(super) fn block_is_present(self, block_time: u64, time: u64) -> bool {
        time.saturating_sub(block_time) <= self.max_head_age.map_or(0, |_| PRESENT_SECONDS)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::Freshness;

    #[test]
    fn heads_are_judged_as_the_vectors_say() {
        let vectors: Value = serde_json::from_str(include_str!("../../../vectors/present.json")).unwrap();
        for case in vectors["heads"].as_array().unwrap() {
            let [chain_id, block_time, clock] =
                ["chainId", "blockTime", "clock"].map(|name| case[name].as_u64().unwrap());
            let freshness = match case.get("maxHeadAge") {
                Some(bound) => Freshness { max_head_age: bound.as_u64() },
                None => Freshness::of_chain(chain_id),
            };
            let time = (!freshness.is_stale(block_time, clock)).then_some(block_time.max(clock));
            assert_eq!(time, case["time"].as_u64(), "{}", case["name"]);
            let is_present = time.is_some_and(|time| freshness.block_is_present(block_time, time));
            assert_eq!(is_present, case["blockIsPresent"], "{}", case["name"]);
        }
    }
}

//! The hand-written codec and parsers against alloy and plain references. Seeded; `ROSTER_FUZZ_CASES` runs more.

mod calldata;
mod damage;
mod encoding;
mod paths;

use proptest::test_runner::{Config, RngSeed};

fn config(cases: u32) -> Config {
    let cases = std::env::var("ROSTER_FUZZ_CASES").map_or(cases, |value| value.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

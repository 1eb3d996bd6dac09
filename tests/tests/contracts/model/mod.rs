//! The rules written a second time, as maps and sets, and driven beside the WASM: by random calls, and through
//! every state of a small world.
//!
//! The model shares only the ABI's declarations with the contracts. Every answer, refusal and log must be the same
//! to the byte.

mod auth;
mod calls;
mod exhaustive;
mod group;
mod invariants;
mod one_by_one;
mod random;
mod replay;
mod twins;
mod world;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name)
        .map_or(default, |value| value.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

//! The library against the compiled contracts on an embedded node, and through providers that misbehave.

mod batches;
mod changes;
mod delivery;
mod deploying;
mod fees;
mod journeys;
mod keystores;
mod present;
mod provider;
mod reading;
mod sending;
mod sessions;
mod spawning;
mod stand_ins;
mod teams;
mod vectors;
mod version_1;
mod wallets;
#[allow(dead_code, reason = "shared with the other test target")]
mod world;

//! The index and spreadsheets against the compiled contracts on an embedded node, and through providers that misbehave.

mod agreement;
mod history;
#[allow(dead_code, reason = "shared with the other test target")]
#[path = "../client/provider.rs"]
mod provider;
mod sheets;
mod syncing;
mod typed;
#[allow(dead_code, reason = "shared with the other test target")]
#[path = "../client/world.rs"]
mod world;

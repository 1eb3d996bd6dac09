//! The index and spreadsheets against the compiled contracts on an embedded node, and through providers that misbehave.

mod agreement;
mod files;
mod history;
mod hosted;
#[allow(dead_code, reason = "shared with the other test target")]
#[path = "../client/provider.rs"]
mod provider;
mod sheets;
#[allow(dead_code, reason = "shared with the other test target")]
#[path = "../client/stand_ins.rs"]
mod stand_ins;
mod support;
mod syncing;
mod team_sheets;
mod teams;
mod trail;
mod typed;
mod version_1;
#[allow(dead_code, reason = "shared with the other test target")]
#[path = "../client/world.rs"]
mod world;

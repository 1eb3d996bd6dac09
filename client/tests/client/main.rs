//! The library against the compiled contracts on an embedded node, and through providers that misbehave.

mod agreement;
mod deploying;
mod history;
mod present;
mod provider;
mod sending;
mod sessions;
mod sheets;
mod syncing;
mod typed;
mod vectors;
mod world;

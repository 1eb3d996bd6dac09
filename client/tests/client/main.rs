//! The library against the compiled contracts on an embedded node, and through providers that misbehave.

mod deploying;
mod present;
mod provider;
mod sending;
mod sessions;
mod spawning;
mod vectors;
mod world;

//! What the tests and the benchmark share: a chain with a group, a server on it, and a browser's requests.

mod batches;
mod browser;
mod bucket;
mod gate;
mod server;
mod world;

pub(crate) use alloy::{
    primitives::{Address, B256},
    signers::local::PrivateKeySigner as Key,
};
pub(crate) use batches::{Batch, op};
pub(crate) use browser::{Answer, Session, columns, sha256};
pub(crate) use bucket::Bucket;
pub(crate) use gate::{Cut, Gate};
pub(crate) use reqwest::Method;
pub(crate) use roster_client::{
    Change, NEVER, Resource, Work,
    rights::{READ, WRITE},
};
pub(crate) use serde_json::{Value, json};
pub(crate) use server::{Server, assert_refused, eventually, roster};
pub(crate) use world::World;

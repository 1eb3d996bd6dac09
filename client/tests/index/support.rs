//! What the tests of the index share.

use std::path::{Path, PathBuf};

use roster_client::{
    Group, GroupType, Store,
    index::{Event, Index},
};
use roster_proxy::{Behaviour, Proxy};
use serde_json::{Value, json};

use crate::world::*;

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/v1").join(name)
}

pub(crate) fn fixture_json(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(fixture(name)).unwrap()).unwrap()
}

/// A fresh chain with one user-defined group of this version.
pub(crate) async fn group_of_version(version: u32) -> (World, Group) {
    if version == 2 {
        return World::with_group().await;
    }
    let (node, client) = empty_chain().await;
    for transaction in fixture_json("deploy.json").as_array().unwrap() {
        client.request::<Value>("eth_sendRawTransaction", json!([transaction])).await.unwrap();
    }
    let address = fixture_json("contents.json")["store"].as_str().unwrap().parse().unwrap();
    let world = World { store: Store::open(&client, address).await.unwrap(), node, client };
    let group = world.group(GroupType::UserDefined).await;
    (world, group)
}

pub(crate) async fn mine(world: &World, blocks: u64) {
    world.rpc("anvil_mine", json!([format!("{blocks:#x}")])).await;
}

/// The group as a stranger to its changes sees it through a proxy, which has counted nothing yet.
pub(crate) async fn behind_proxy(world: &World, group: &Group, behaviour: Behaviour) -> (Proxy, Group) {
    let proxy = Proxy::start(&world.node.url(), behaviour).unwrap();
    let group = group.with_client(&connect(&proxy.url()).await);
    proxy.reset_counts();
    (proxy, group)
}

/// Without their ids, which a healed gap or a reorg skips.
pub(crate) fn events(index: &Index) -> Vec<Event> {
    let mut events = index.events_after(0, usize::MAX).unwrap().unwrap();
    events.iter_mut().for_each(|event| event.id = 0);
    events
}

/// The first and last block of an `eth_getLogs`.
pub(crate) fn range_asked(params: &Value) -> (u64, u64) {
    let block = |name| u64::from_str_radix(&params[0][name].as_str().unwrap()[2..], 16).unwrap();
    (block("fromBlock"), block("toBlock"))
}

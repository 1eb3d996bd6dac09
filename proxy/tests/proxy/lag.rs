//! Nodes that are behind, for a moment or for good.

use alloy::primitives::keccak256;
use roster_devnode::DEV_ADDRESS;
use roster_proxy::{Behaviour, Fault};
use serde_json::{Value, json};

use crate::support::{NUMBER, TIME, World, number, transaction};

/// The node has three blocks, and every answer must be that of a node with two.
async fn assert_one_behind(world: &World) {
    let newest = world.direct("eth_getBlockByNumber", json!(["0x3"])).await;
    assert_eq!(world.get("eth_blockNumber", json!([])).await, "0x2");
    assert_eq!(world.get("eth_getBlockByNumber", json!(["latest", false])).await["number"], "0x2");
    assert_eq!(world.get("eth_getTransactionCount", json!([DEV_ADDRESS, "pending"])).await, "0x2");
    assert_eq!(number(&world.get("eth_call", json!([{ "data": NUMBER }])).await), 2);
    assert_eq!(number(&world.get("eth_call", json!([{ "data": NUMBER }, "0x1"])).await), 1);
    for block in [json!("0x3"), json!({ "blockNumber": "0x3" }), json!({ "blockHash": newest["hash"] })] {
        let answer = world.ask("eth_call", json!([{ "data": NUMBER }, block])).await;
        assert_eq!(answer.unwrap_err(), "header not found");
    }
    for (method, name) in [
        ("eth_getBlockByNumber", &newest["number"]),
        ("eth_getBlockReceipts", &newest["number"]),
        ("eth_getBlockByHash", &newest["hash"]),
        ("eth_getTransactionReceipt", &newest["transactions"][0]),
        ("eth_getTransactionByHash", &newest["transactions"][0]),
    ] {
        assert_eq!(world.get(method, json!([name])).await, Value::Null, "{method}");
    }
    let earlier = world.get("eth_getTransactionReceipt", json!([keccak256(transaction(1))])).await;
    assert_eq!(earlier["blockNumber"], "0x2");
    assert_eq!(world.logs(1, 3).await.unwrap().len(), 2);
    assert_eq!(world.logs(3, 3).await.unwrap().len(), 0);
    let by_hash = world.ask("eth_getLogs", json!([{ "blockHash": newest["hash"] }])).await;
    assert_eq!(by_hash.unwrap_err(), "unknown block");
}

#[tokio::test]
async fn a_lagging_node_lacks_a_new_block_until_it_catches_up() {
    let world =
        World::new(2, Behaviour { lag_ms: 3_600_000, ..Behaviour::default() }.always(Fault::Lag)).await;
    assert_eq!(world.get("eth_blockNumber", json!([])).await, "0x2");
    assert_eq!(world.proxy.counts().dealt(Fault::Lag), 0);
    world.get("eth_sendRawTransaction", json!([transaction(2)])).await;
    assert_one_behind(&world).await;
    world.proxy.catch_up();
    assert_eq!(world.get("eth_blockNumber", json!([])).await, "0x3");
}

#[tokio::test]
async fn lag_passes_by_itself() {
    let world = World::new(0, Behaviour { lag_ms: 20, ..Behaviour::default() }.always(Fault::Lag)).await;
    world.get("eth_sendRawTransaction", json!([transaction(0)])).await;
    tokio::time::sleep(std::time::Duration::from_millis(21)).await;
    assert_eq!(world.get("eth_blockNumber", json!([])).await, "0x1");
}

#[tokio::test]
async fn an_ordered_lag_befalls_the_named_calls_however_old_the_block() {
    let world = World::new(3, Behaviour::default()).await;
    world.proxy.after(1, Fault::Lag, "eth_getLogs", 2);
    let mut lengths = Vec::new();
    for _ in 0..4 {
        assert_eq!(world.get("eth_blockNumber", json!([])).await, "0x3");
        lengths.push(world.logs(0, 3).await.unwrap().len());
    }
    assert_eq!(lengths, [3, 2, 2, 3]);
}

#[tokio::test]
async fn a_stalled_provider_still_passes_transactions_on() {
    let world = World::new(2, Behaviour { stalled_at: Some(2), ..Behaviour::default() }).await;
    world.get("eth_sendRawTransaction", json!([transaction(2)])).await;
    assert_one_behind(&world).await;
}

#[tokio::test]
async fn a_provider_can_pose_as_another_chain_an_hour_ago() {
    let behaviour = Behaviour { backdate_seconds: 3_600, chain_id: Some(42_161), ..Behaviour::default() };
    let world = World::new(1, behaviour).await;
    let then = number(&world.direct("eth_getBlockByNumber", json!(["latest"])).await["timestamp"]) - 3_600;
    assert_eq!(number(&world.get("eth_chainId", json!([])).await), 42_161);
    assert_eq!(number(&world.get("eth_getBlockByNumber", json!(["latest"])).await["timestamp"]), then);
    assert_eq!(number(&world.logs(1, 1).await.unwrap()[0]["blockTimestamp"]), then);
    assert_eq!(number(&world.get("eth_call", json!([{ "data": TIME }])).await), then);
    let overridden = json!([{ "data": TIME }, "latest", {}, { "time": "0x7" }]);
    assert_eq!(number(&world.get("eth_call", overridden).await), 7);
}

//! Past blocks, time, overrides, logs, filters and snapshots.

use alloy::primitives::{Address, Bytes};
use serde_json::{Value, json};

use crate::support::http::{CLOCK, REGISTER, Rpc, number, word};
use crate::support::{DAY, STRANGER, assert_mentions};

/// A register that was deployed in block 1, and set to n in each block n from 2 to 4.
async fn with_register() -> (Rpc, Address) {
    let rpc = Rpc::start().await;
    let register = rpc.put(REGISTER).await;
    for value in 2..=4 {
        rpc.send(register, word(value)).await;
    }
    (rpc, register)
}

fn topics(logs: Value) -> Vec<u64> {
    logs.as_array().unwrap().iter().map(|log| number(&log["topics"][0])).collect()
}

#[tokio::test]
async fn a_call_sees_the_state_of_the_block_that_it_names() {
    let (rpc, register) = with_register().await;
    let third = rpc.get("eth_getBlockByNumber", json!(["0x3", false])).await;
    for (block, value) in [
        (json!("0x1"), 0),
        (json!("0x2"), 2),
        (json!({ "blockHash": third["hash"] }), 3),
        (json!("pending"), 4),
    ] {
        assert_eq!(rpc.read(register, &block).await, value, "{block}");
    }
    assert_eq!(rpc.get("eth_getCode", json!([register, "earliest"])).await, "0x");
}

#[tokio::test]
async fn overrides_hold_for_one_call() {
    let (rpc, register) = with_register().await;
    let with = |account: Value| {
        rpc.get("eth_call", json!([{ "to": register }, "latest", { register.to_string(): account }]))
    };
    let slot = |key: u8| json!({ word(key).to_string(): word(9) });
    assert_eq!(number(&with(json!({ "stateDiff": slot(0) })).await), 9);
    assert_eq!(number(&with(json!({ "stateDiff": slot(1) })).await), 4);
    assert_eq!(number(&with(json!({ "state": slot(1) })).await), 0);
    assert_eq!(number(&with(json!({ "code": "0x475f5260205ff3", "balance": "0x7" })).await), 7);
    assert_eq!(rpc.read(register, "latest").await, 4);

    let at_time = json!([{ "data": Bytes::from(CLOCK) }, "latest", null, { "time": "0x1234" }]);
    assert_eq!(number(&rpc.get("eth_call", at_time).await), 0x1234);
}

#[tokio::test]
async fn moved_time_shows_from_the_next_block_on() {
    let rpc = Rpc::start().await;
    let clock = rpc.put(CLOCK).await;
    let start = rpc.read(clock, "latest").await;
    rpc.get("evm_increaseTime", json!([DAY])).await;
    assert_eq!(rpc.get("evm_increaseTime", json!(["0x15180"])).await, 2 * DAY);
    assert_eq!(rpc.read(clock, "latest").await, start);
    rpc.get("evm_mine", json!([])).await;
    assert_eq!((rpc.read(clock, "latest").await - start) / DAY, 2);
    rpc.get("evm_mine", json!([start + 9 * DAY])).await;
    assert_eq!(rpc.read(clock, "latest").await, start + 9 * DAY);
}

#[tokio::test]
async fn logs_are_found_by_range_address_topic_and_block_hash() {
    let (rpc, register) = with_register().await;
    let third = rpc.get("eth_getBlockByNumber", json!(["0x3"])).await;
    for (filter, expected) in [
        (json!({}), &[4][..]),
        (json!({ "fromBlock": "0x0", "toBlock": "0x3" }), &[2, 3]),
        (json!({ "fromBlock": "0x3", "toBlock": "0xffff", "address": [STRANGER, register] }), &[3, 4]),
        (json!({ "fromBlock": "earliest", "address": STRANGER }), &[]),
        (json!({ "fromBlock": "earliest", "topics": [[word(2), word(4)]] }), &[2, 4]),
        (json!({ "fromBlock": "earliest", "topics": [null, word(2)] }), &[]),
        (json!({ "fromBlock": "0x5" }), &[]),
        (json!({ "blockHash": third["hash"] }), &[3]),
    ] {
        assert_eq!(topics(rpc.get("eth_getLogs", json!([filter])).await), expected, "{filter}");
    }
}

#[tokio::test]
async fn a_filter_reports_each_change_once_until_it_is_uninstalled() {
    let (rpc, register) = with_register().await;
    let logs = json!([rpc.get("eth_newFilter", json!([{ "address": register, "fromBlock": "0x4" }])).await]);
    let blocks = json!([rpc.get("eth_newBlockFilter", json!([])).await]);
    let receipt = rpc.send(register, word(5)).await;
    assert_eq!(topics(rpc.get("eth_getFilterChanges", logs.clone()).await), [5]);
    assert_eq!(rpc.get("eth_getFilterChanges", logs.clone()).await, json!([]));
    assert_eq!(topics(rpc.get("eth_getFilterLogs", logs.clone()).await), [4, 5]);
    assert_eq!(rpc.get("eth_getFilterChanges", blocks).await, json!([receipt["blockHash"]]));
    assert_eq!(rpc.get("eth_uninstallFilter", logs.clone()).await, true);
    assert_mentions(rpc.error("eth_getFilterChanges", logs).await, "filter not found");
}

#[tokio::test]
async fn a_revert_drops_the_blocks_and_time_after_its_snapshot() {
    let (rpc, register) = with_register().await;
    let snapshot = json!([rpc.get("evm_snapshot", json!([])).await]);
    rpc.get("evm_increaseTime", json!([DAY])).await;
    let dropped = rpc.send(register, word(5)).await;
    let filter = json!([rpc.get("eth_newFilter", json!([{}])).await]);

    assert_eq!(rpc.get("evm_revert", snapshot.clone()).await, true);
    assert_eq!(rpc.get("evm_revert", snapshot).await, false);
    assert_eq!((rpc.height().await, rpc.read(register, "latest").await), (4, 4));
    assert_eq!(rpc.get("evm_increaseTime", json!([0])).await, 0);

    assert_eq!(rpc.send(register, word(6)).await["blockNumber"], dropped["blockNumber"]);
    assert!(rpc.get("eth_getTransactionReceipt", json!([dropped["transactionHash"]])).await.is_null());
    assert_eq!(topics(rpc.get("eth_getFilterChanges", filter).await), [6]);
}

//! `eth_estimateGas`.

use alloy::consensus::TxEip1559;
use alloy::primitives::Bytes;
use roster_devnode::DEV_ADDRESS;
use serde_json::json;

use crate::support::http::{Rpc, number};
use crate::support::wasm::recorded;
use crate::support::{DAY, STRANGER, assert_mentions};

#[tokio::test]
async fn a_transfer_needs_exactly_21_000() {
    let rpc = Rpc::start().await;
    let request = json!([{ "from": DEV_ADDRESS, "to": STRANGER, "value": "0x1" }, "pending"]);
    assert_eq!(number(&rpc.get("eth_estimateGas", request).await), 21_000);
}

#[tokio::test]
async fn an_estimate_suffices_through_callers_that_ignore_failure() {
    let rpc = Rpc::start().await;
    let (forward, storage) =
        (rpc.install(&recorded("forward")).await, rpc.install(&recorded("storage")).await);
    let hops = [&[0], forward.as_slice()].concat().repeat(7);
    let input = Bytes::from([&hops[..], &[0], storage.as_slice(), &[40, 9, 0]].concat());

    let estimate = number(&rpc.get("eth_estimateGas", json!([{ "to": forward, "data": input }])).await);
    let slot = || rpc.get("eth_getStorageAt", json!([storage, "0x1"]));
    rpc.submit(TxEip1559 { gas_limit: estimate * 97 / 100, ..rpc.draft(forward, input.clone()).await })
        .await
        .unwrap();
    assert_eq!(number(&slot().await), 0);
    rpc.submit(TxEip1559 { gas_limit: estimate, ..rpc.draft(forward, input).await }).await.unwrap();
    assert_eq!(number(&slot().await), 9);
}

#[tokio::test]
async fn an_estimate_covers_the_gas_that_is_refunded() {
    let rpc = Rpc::start().await;
    let storage = rpc.install(&recorded("storage")).await;
    rpc.send(storage, [20, 9, 0]).await;
    let gas_limit =
        number(&rpc.get("eth_estimateGas", json!([{ "to": storage, "input": "0x140000" }])).await);
    let receipt = rpc.submit(TxEip1559 { gas_limit, ..rpc.draft(storage, [20, 0, 0]).await }).await.unwrap();
    assert_eq!(receipt["status"], "0x1");
}

#[tokio::test]
async fn a_failure_says_what_kind_it_is() {
    let rpc = Rpc::start().await;
    let (echo, trap) = (rpc.install(&recorded("echo")).await, rpc.install(&recorded("trap")).await);
    let reverted = rpc.error("eth_estimateGas", json!([{ "to": echo, "data": "0xff01" }])).await;
    assert_eq!((&reverted["code"], &reverted["data"]), (&json!(3), &json!("0xff01")));
    let endless =
        rpc.error("eth_estimateGas", json!([{ "to": trap, "data": "0x01", "gas": "0x10000" }])).await;
    assert_mentions(endless, "gas required exceeds allowance (65536)");
    let penniless = json!([{ "from": STRANGER, "to": echo, "data": "0x01", "gasPrice": "0x5f5e100" }]);
    assert_mentions(rpc.error("eth_estimateGas", penniless).await, "insufficient funds");
}

#[tokio::test]
async fn an_estimate_is_for_the_present_and_a_call_for_the_last_block() {
    let rpc = Rpc::start().await;
    let request = json!([{ "to": rpc.install(&recorded("echo")).await }]);
    rpc.get("evm_increaseTime", json!([366 * DAY])).await;
    assert_eq!(rpc.get("eth_call", request.clone()).await, "0x");
    assert_mentions(rpc.error("eth_estimateGas", request).await, "program expired");
}

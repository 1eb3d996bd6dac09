//! Runs of empty blocks, and the block number that a contract sees.

use alloy::primitives::{Bytes, U64, U256};
use alloy::sol_types::{SolCall, SolError};
use roster_devnode::{Chain, Config};
use serde_json::{Value, json};

use crate::support::http::{REGISTER, Rpc, number, word};
use crate::support::*;

const MANY: u64 = 126_000_000;

async fn block(rpc: &Rpc, number: u64) -> Value {
    rpc.get("eth_getBlockByNumber", json!([U64::from(number)])).await
}

#[tokio::test]
async fn every_block_of_a_long_run_can_be_asked_about_also_after_a_restart() {
    let directory = tempfile::tempdir().unwrap();
    let open = || Rpc::with(Config::default().with_data_dir(directory.path()));
    let rpc = open().await;
    let register = rpc.put(REGISTER).await;
    rpc.send(register, word(1)).await;
    rpc.get("anvil_mine", json!([MANY])).await;
    assert_eq!(number(&rpc.send(register, word(2)).await["blockNumber"]), MANY + 3);
    let middle = block(&rpc, MANY / 2).await;
    drop(rpc);

    let rpc = open().await;
    assert_eq!(block(&rpc, MANY / 2).await, middle);
    for height in [3, 4, MANY / 2, MANY + 1, MANY + 2] {
        let (this, parent) = (block(&rpc, height).await, block(&rpc, height - 1).await);
        assert_eq!((number(&this["number"]), &this["parentHash"]), (height, &parent["hash"]));
        assert_eq!(rpc.get("eth_getBlockByHash", json!([this["hash"]])).await, this);
        assert_eq!(rpc.read(register, U64::from(height)).await, 1);
    }
    assert_eq!(rpc.get("eth_getBlockByHash", json!([word(9)])).await, Value::Null);
    assert_eq!(block(&rpc, MANY + 4).await, Value::Null);
    for (first, last, count) in [(0, MANY + 3, 2), (3, MANY + 2, 0), (2, 9, 1), (9, u64::MAX >> 1, 1)] {
        let filter = json!([{ "fromBlock": U64::from(first), "toBlock": U64::from(last) }]);
        assert_eq!(rpc.get("eth_getLogs", filter).await.as_array().unwrap().len(), count);
    }
    let fees = rpc.get("eth_feeHistory", json!(["0xa", "latest"])).await;
    assert_eq!(fees["gasUsedRatio"].as_array().unwrap().len(), 10);
}

#[tokio::test]
async fn a_run_can_move_the_clock_and_be_taken_back() {
    let rpc = Rpc::start().await;
    let snapshot = rpc.get("evm_snapshot", json!([])).await;
    rpc.get("anvil_mine", json!([0])).await;
    rpc.get("anvil_mine", json!(["0x3e8", DAY])).await;
    let [first, middle] = [block(&rpc, 0).await, block(&rpc, 500).await];
    assert_eq!((number(&middle["timestamp"]) - number(&first["timestamp"])) / DAY, 500);
    assert_eq!(rpc.height().await, 1_000);

    rpc.get("evm_revert", json!([snapshot])).await;
    assert_eq!(rpc.height().await, 0);
    rpc.get("anvil_mine", json!([1_000])).await;
    assert_eq!(rpc.get("eth_getBlockByHash", json!([middle["hash"]])).await, Value::Null);
}

#[tokio::test]
async fn arb_block_number_is_the_block_that_a_call_names_or_a_transaction_gets() {
    let rpc = Rpc::start().await;
    // Reverts unless arbBlockNumber() is the first word of its input.
    let code = alloy::hex!("63a3b1b31d5f52 60205f6004601c60645afa50 5f515f3514 601e57 5f5ffd 5b00");
    let checker = rpc.put(&code).await;
    rpc.get("anvil_mine", json!([MANY])).await;
    let expecting = |height: u64| Bytes::from(U256::from(height).to_be_bytes::<32>());
    for (method, block, seen) in
        [("eth_call", "latest", MANY + 1), ("eth_call", "0x7", 7), ("eth_estimateGas", "latest", MANY + 2)]
    {
        let ask = |height| rpc.ask(method, json!([{ "to": checker, "data": expecting(height) }, block]));
        assert!(ask(seen).await.is_ok() && ask(seen + 1).await.is_err(), "{method} at {block}");
    }
    assert_eq!(rpc.send(checker, expecting(MANY + 2)).await["status"], "0x1");
}

#[tokio::test]
async fn arb_block_hash_knows_the_256_blocks_before() {
    let rpc = Rpc::start().await;
    rpc.get("anvil_mine", json!([998])).await;
    rpc.send(STRANGER, []).await;
    rpc.send(STRANGER, []).await;
    for height in [744, 998, 999] {
        let hash = rpc.view(ARB_SYS, arbBlockHashCall { number: U256::from(height) }).await.unwrap();
        assert_eq!(json!(hash), block(&rpc, height).await["hash"]);
    }
    for requested in [U256::from(743), U256::from(1_000), U256::MAX] {
        let refusal = rpc.view(ARB_SYS, arbBlockHashCall { number: requested }).await.unwrap_err();
        let expected = InvalidBlockNumber { requested, current: U256::from(1_000) };
        assert_eq!(refusal["data"], json!(Bytes::from(expected.abi_encode())));
    }
}

#[test]
fn arb_block_number_costs_one_read_and_one_word() {
    let outcome = Chain::new().call(STRANGER, ARB_SYS, arbBlockNumberCall.abi_encode());
    assert_eq!(outcome.gas_used, 21_000 + 4 * 16 + 803);
}

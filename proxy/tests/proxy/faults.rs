//! Each fault and limit by itself.

use std::collections::BTreeSet;

use alloy::primitives::keccak256;
use roster_devnode::DEV_ADDRESS;
use roster_proxy::{Behaviour, Fault, Wording};
use serde_json::{Value, json};

use crate::support::{TIME, World, number, request, transaction};

#[tokio::test]
async fn a_perfect_provider_changes_nothing_and_counts() {
    let world = World::new(2, Behaviour::default()).await;
    let all = json!([{ "fromBlock": "earliest" }]);
    assert_eq!(world.get("eth_getLogs", all.clone()).await, world.direct("eth_getLogs", all).await);
    let reverting = request(7, "eth_call", json!([{ "data": "0x60015ffd" }]));
    let batch = json!([reverting, { "jsonrpc": "2.0", "id": "b", "method": "eth_blockNumber" }]);
    let answers: Value = world.post(&batch).await.unwrap().json().await.unwrap();
    assert_eq!(answers[0]["error"], json!({ "code": 3, "message": "execution reverted", "data": "0x00" }));
    assert_eq!(answers[1], json!({ "jsonrpc": "2.0", "id": "b", "result": "0x2" }));

    let counts = world.proxy.counts();
    assert_eq!((counts.requests, counts.calls, counts.of("eth_call"), counts.faults.len()), (2, 3, 1, 0));
    world.proxy.reset_counts();
    assert_eq!(world.proxy.counts().calls, 0);
}

#[tokio::test]
async fn a_transaction_is_mined_or_lost_as_each_fault_says() {
    let hash = json!(keccak256(transaction(0)));
    for (fault, answer, mined) in [
        (Fault::SendThenTimeOut, Err("request timed out"), 1),
        (Fault::CutAnswer, Err("cut"), 1),
        (Fault::DropTransaction, Err("502"), 0),
        (Fault::BadGateway, Err("502"), 0),
        (Fault::SwallowTransaction, Ok(hash), 0),
    ] {
        let world = World::new(0, Behaviour::default()).await;
        world.proxy.next(fault, "*", 1);
        let seen = world.ask("eth_sendRawTransaction", json!([transaction(0)])).await;
        assert_eq!((seen, world.true_height().await), (answer.map_err(String::from), mined), "{fault:?}");
        assert_eq!(world.proxy.counts().dealt(fault), 1);
    }
}

#[tokio::test]
async fn a_read_goes_wrong_once_and_is_then_right() {
    let world = World::new(2, Behaviour::default()).await;
    let time = world.get("eth_call", json!([{ "data": TIME }])).await;
    let overridden = json!([{ "data": TIME }, "latest", {}, { "time": "0x7" }]);
    let hash = json!([keccak256(transaction(0))]);
    for (fault, method, params, wrong) in [
        (Fault::IgnoreOverrides, "eth_call", overridden.clone(), Ok(time)),
        (Fault::RefuseOverrides, "eth_call", overridden.clone(), Err("too many arguments, want at most 2")),
        (Fault::PassingError, "eth_call", overridden, Err("header not found")),
        (Fault::PassingError, "eth_getLogs", json!([{}]), Err("invalid block range params")),
        (Fault::StaleNonce, "eth_getTransactionCount", json!([DEV_ADDRESS]), Ok(json!("0x1"))),
        (Fault::Indexing, "eth_getTransactionReceipt", hash, Err("transaction indexing is in progress")),
        (Fault::DropLog, "eth_getLogs", json!([{}]), Ok(json!([]))),
    ] {
        world.proxy.next(fault, method, 1);
        assert_eq!(world.ask(method, params.clone()).await, wrong.map_err(String::from), "{fault:?}");
        assert_eq!(world.get(method, params.clone()).await, world.direct(method, params).await, "{fault:?}");
    }
}

#[tokio::test]
async fn a_rate_limit_has_several_forms() {
    let world = World::new(0, Behaviour::default().always(Fault::RateLimit)).await;
    let mut forms = BTreeSet::new();
    for _ in 0..30 {
        forms.insert(world.ask("eth_chainId", json!([])).await.unwrap_err());
    }
    assert!(forms.len() == 3 && forms.contains("429"), "{forms:?}");
}

#[tokio::test]
async fn logs_are_repeated_forged_and_undated() {
    let world = World::new(1, Behaviour::default()).await;
    let log = world.logs(1, 1).await.unwrap().remove(0);
    world.proxy.set(Behaviour::default().always(Fault::RepeatLog).always(Fault::RemovedLog));
    let logs = world.logs(1, 1).await.unwrap();
    assert_eq!(logs[1..], [log.clone(), log.clone()]);
    assert_eq!((&logs[0]["removed"], &logs[0]["logIndex"]), (&json!(true), &log["logIndex"]));
    assert_eq!(logs[0]["topics"][0], log["topics"][0]);
    assert_ne!(logs[0]["topics"][1], log["topics"][1]);

    world.proxy.change(|behaviour| behaviour.undated_logs = true);
    assert!(world.logs(1, 1).await.unwrap().iter().all(|log| log.get("blockTimestamp").is_none()));
}

#[tokio::test]
async fn each_provider_refuses_a_range_in_its_own_words() {
    let world = World::new(6, Behaviour::default().with_max_range(5)).await;
    let mut refusals = BTreeSet::new();
    for wording in Wording::ALL {
        world.proxy.change(|behaviour| behaviour.wording = wording);
        assert_eq!(world.logs(2, 6).await.unwrap().len(), 5);
        refusals.insert(world.logs(1, 6).await.unwrap_err());
        assert!(world.ask("eth_getLogs", json!([{ "fromBlock": "earliest" }])).await.is_err());
    }
    assert_eq!(refusals.len(), Wording::ALL.len());

    world.proxy.set(Behaviour { max_logs: Some(2), wording: Wording::Infura, ..Behaviour::default() });
    assert_eq!(world.logs(1, 2).await.unwrap().len(), 2);
    assert_eq!(world.logs(1, 3).await.unwrap_err(), "query returned more than 2 results");
}

#[tokio::test]
async fn batches_are_shuffled_or_refused() {
    let world = World::new(0, Behaviour::default().always(Fault::ShuffleBatch)).await;
    let batch: Value = (0..3).map(|id| request(id, "eth_blockNumber", json!([]))).collect();
    let answer = async || world.post(&batch).await.unwrap().json::<Value>().await.unwrap();
    let answers = answer().await;
    assert_ne!(answers[0]["id"], 0);
    assert_eq!(answers.as_array().unwrap().iter().map(|answer| number(&answer["result"])).max(), Some(0));
    for (limit, refused) in [(0, true), (2, true), (3, false)] {
        world.proxy.change(|behaviour| behaviour.max_batch = Some(limit));
        assert_eq!(answer().await["error"].is_object(), refused, "{limit}");
    }
}

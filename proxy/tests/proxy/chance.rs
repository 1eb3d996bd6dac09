//! The seeded mix: repeatable, varied and fair.

use std::collections::BTreeSet;

use alloy::primitives::keccak256;
use roster_devnode::DEV_ADDRESS;
use roster_proxy::{Behaviour, Fault};
use serde_json::json;

use crate::support::{TIME, World, request, transaction};

#[tokio::test]
async fn a_seed_gives_the_same_faults_whatever_else_is_asked() {
    let world = World::new(0, Behaviour::default()).await;
    let failures = async |seed, interleaved| {
        world.proxy.set(Behaviour { seed, ..Behaviour::default() }.with(Fault::BadGateway, 0.5));
        let mut failures = Vec::new();
        for _ in 0..30 {
            failures.push(world.ask("eth_blockNumber", json!([])).await.is_err());
            if interleaved {
                let _ = world.ask("eth_chainId", json!([])).await;
            }
        }
        failures
    };
    let first = failures(1, false).await;
    assert_eq!(first, failures(1, true).await);
    assert_ne!(first, failures(2, false).await);
}

#[tokio::test]
async fn chance_disturbs_a_request_only_twice_in_a_row() {
    let likely = Behaviour::default().with(Fault::BadGateway, 0.999_999).with(Fault::PassingError, 0.999_999);
    let world = World::new(0, likely).await;
    for attempt in 1..=6 {
        assert_eq!(world.ask("eth_blockNumber", json!([])).await.is_ok(), attempt % 3 == 0);
    }
}

#[tokio::test]
async fn the_hosted_mix_shows_every_fault_and_lets_a_patient_client_through() {
    let mut seen = BTreeSet::new();
    for seed in 0..3 {
        let world = World::new(0, Behaviour { lag_ms: 3_600_000, ..Behaviour::hosted(seed) }).await;
        for nonce in 0..15 {
            let raw = transaction(nonce);
            for _ in 0..3 {
                let _ = world.ask("eth_sendRawTransaction", json!([raw])).await;
            }
            assert_eq!(world.true_height().await, nonce + 1);
            for (method, params) in [
                ("eth_getTransactionReceipt", json!([keccak256(raw)])),
                ("eth_getTransactionCount", json!([DEV_ADDRESS, "pending"])),
                ("eth_getLogs", json!([{}])),
                ("eth_call", json!([{ "data": TIME }, "latest", {}, { "time": "0x7" }])),
            ] {
                let mut truth = world.direct(method, params.clone()).await;
                if Behaviour::hosted(seed).undated_logs && method == "eth_getLogs" {
                    truth[0].as_object_mut().unwrap().remove("blockTimestamp");
                }
                let mut answers = Vec::new();
                for _ in 0..3 {
                    answers.push(world.ask(method, params.clone()).await);
                }
                assert!(answers.contains(&Ok(truth)), "seed {seed}, {method}: {answers:?}");
            }
            let batch = [0, 1].map(|id| request(id, "eth_chainId", json!([])));
            let _ = world.post(&json!(batch)).await;
        }
        seen.extend(world.proxy.counts().faults.into_keys());
    }
    assert_eq!(seen, Behaviour::hosted(0).chances.into_keys().collect());
}

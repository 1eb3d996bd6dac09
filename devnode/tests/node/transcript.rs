//! The answers that Nitro gave, step by step.

use serde_json::{Value, json};

use crate::support::http::{Rpc, number};

/// Runs a step, and reduces the answer to what the transcript records.
async fn observe(rpc: &Rpc, step: &Value) -> Value {
    let method = step["method"].as_str().unwrap();
    let result = match rpc.ask(method, step["params"].clone()).await {
        Ok(result) => result,
        Err(error) if error["data"].is_null() || error["data"] == "0x" => return json!({ "error": true }),
        Err(error) => return json!({ "error": true, "code": error["code"], "data": error["data"] }),
    };
    if method != "eth_sendRawTransaction" {
        return json!({ "result": result });
    }
    let receipt = rpc.get("eth_getTransactionReceipt", json!([result])).await;
    if step["anyGas"] == true {
        return json!({ "status": receipt["status"] });
    }
    let logs = receipt["logs"].as_array().unwrap().iter();
    let logs =
        logs.map(|log| json!({ "address": log["address"], "topics": log["topics"], "data": log["data"] }));
    json!({
        "status": receipt["status"],
        "contractAddress": receipt["contractAddress"],
        "gasUsed": number(&receipt["gasUsed"]),
        "logs": logs.collect::<Value>(),
    })
}

#[tokio::test]
async fn every_step_is_answered_as_nitro_did() {
    let rpc = Rpc::start().await;
    let steps: Vec<Value> = include_str!("../nitro/transcript.jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(steps.len(), 200);
    for step in steps {
        assert_eq!(observe(&rpc, &step).await, step["expect"], "{}", step["name"]);
    }
}

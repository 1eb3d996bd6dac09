//! A narrow window on the node, for pages that cannot reach it or must not learn its URL.

use axum::{Extension, Json, extract::State};
use futures::{StreamExt, stream};
use roster_client::Error;
use serde_json::{Value, json};

use super::{AppState, guard::Caller, reply::JsonBody};
use crate::{
    App,
    error::{Code, Problem, Result},
};

const MAX_BATCH: usize = 50;
const CONCURRENT_CALLS: usize = 8;
const READS: &[&str] = &[
    "eth_blockNumber",
    "eth_call",
    "eth_chainId",
    "eth_getBalance",
    "eth_getBlockByNumber",
    "eth_getCode",
    "eth_getTransactionByHash",
    "eth_getTransactionCount",
    "eth_getTransactionReceipt",
];
/// With which the sample's owner administers it. A real wallet has a node of its own.
const SAMPLE_WRITES: &[&str] = &[
    "eth_estimateGas",
    "eth_feeHistory",
    "eth_gasPrice",
    "eth_maxPriorityFeePerGas",
    "eth_sendRawTransaction",
];

pub(super) async fn forward(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    JsonBody(body): JsonBody<Value>,
) -> Result<Json<Value>> {
    let count = body.as_array().map_or(1, Vec::len);
    if !(1..=MAX_BATCH).contains(&count) {
        return Err(Code::BadRequest.because(format!("A batch has 1 to {MAX_BATCH} calls.")));
    }
    app.rates.count_requests(caller.address, count)?;
    Ok(Json(match body {
        Value::Array(calls) => {
            let answers = stream::iter(calls).map(|call| answer(&app, call)).buffered(CONCURRENT_CALLS);
            Value::Array(answers.collect().await)
        }
        call => answer(&app, call).await,
    }))
}

async fn answer(app: &App, call: Value) -> Value {
    match pass_on(app, &call).await {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": call["id"], "result": result }),
        Err(error) => json!({ "jsonrpc": "2.0", "id": call["id"], "error": error }),
    }
}

/// The request is built anew from the method that was checked, so the node cannot read another one into it.
async fn pass_on(app: &App, call: &Value) -> Result<Value, Value> {
    let method = call["method"].as_str().unwrap_or_default();
    if !(READS.contains(&method) || (app.settings.sample && SAMPLE_WRITES.contains(&method))) {
        return Err(json!({ "code": -32601, "message": "the workspace does not pass this method on" }));
    }
    let params = call.get("params").filter(|params| !params.is_null()).cloned().unwrap_or_else(|| json!([]));
    app.client().request(method, params).await.map_err(|error| match error {
        Error::Reverted(revert) => {
            json!({ "code": 3, "message": "execution reverted", "data": revert.data() })
        }
        Error::Rpc { code, message, .. } => json!({ "code": code, "message": message }),
        other => json!({ "code": -32603, "message": Problem::from(other).message }),
    })
}

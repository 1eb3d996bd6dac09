//! A narrow window on the node, for pages that cannot reach it or must not learn its URL.
//!
//! Each request is built anew from what was checked, so the node cannot read anything else into it. Few are under way
//! at once, so they can take neither the server's memory nor the provider's attention from the relayer.

use std::time::Duration;

use alloy::primitives::U64;
use axum::{Extension, Json, extract::State};
use futures::{StreamExt, stream};
use roster_client::{Client, Error};
use serde_json::{Map, Value, json};
use tokio::{sync::Semaphore, time::timeout};

use super::{AppState, guard::Caller, reply::JsonBody};
use crate::{
    error::{Code, Problem, Result},
    lanes::Lanes,
};

const MAX_BATCH: usize = 50;
/// Parsed JSON can take many times the memory of its text.
const MAX_VALUES: usize = 40 * MAX_BATCH;
/// For one address.
const CALLS_AT_ONCE: usize = 4;
/// How long a call waits for its turn.
const PATIENCE: Duration = Duration::from_secs(20);
/// Enough for the receipt of a large batch.
const MAX_ANSWER_BYTES: usize = 512 << 10;
/// For all of a request's answers, which stay in memory until its caller has read them.
const MAX_REPLY_BYTES: usize = 1 << 20;
/// Gas bounds how much a call can return. Only one that is long enough to be a large batch gets a transaction's worth,
/// and an address has only one of those running.
const SHORT_CALL_HEX: usize = 4096;
const SHORT_CALL_GAS: u64 = 5_000_000;
const LONG_CALL_GAS: u64 = 32_000_000;
/// Each with the number of its parameters.
const READS: &[(&str, usize)] = &[
    ("eth_blockNumber", 0),
    ("eth_call", 4),
    ("eth_chainId", 0),
    ("eth_getBalance", 2),
    ("eth_getBlockByNumber", 2),
    ("eth_getCode", 2),
    ("eth_getTransactionByHash", 1),
    ("eth_getTransactionCount", 2),
    ("eth_getTransactionReceipt", 1),
];
/// With which the sample's owner administers it. A real wallet has a node of its own.
const SAMPLE_WRITES: &[(&str, usize)] = &[
    ("eth_estimateGas", 4),
    ("eth_feeHistory", 3),
    ("eth_gasPrice", 0),
    ("eth_maxPriorityFeePerGas", 0),
    ("eth_sendRawTransaction", 1),
];

pub(crate) struct Window {
    client: Client,
    is_sample: bool,
    short_calls: Turns,
    long_calls: Turns,
}

/// There is one more than an address may take, so that no address can take them all.
struct Turns {
    lanes: Lanes,
    all: Semaphore,
}

impl Turns {
    fn new(each: usize) -> Self {
        Self { lanes: Lanes::new(each), all: Semaphore::new(each + 1) }
    }

    async fn take(&self) -> impl Sized {
        (self.lanes.enter().await, self.all.acquire().await)
    }
}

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
    if values_in(&body) > MAX_VALUES {
        return Err(Code::TooLarge.because("The calls have too many parameters."));
    }
    let (window, mut room) = (&app.window, MAX_REPLY_BYTES);
    let ask = |mut call: Value| async move {
        let outcome = window.pass_on(&call).await;
        (call.get_mut("id").map(Value::take), outcome)
    };
    let mut fit = |(id, outcome)| answer(id, outcome, &mut room);
    Ok(Json(match body {
        Value::Array(calls) => {
            Value::Array(stream::iter(calls).map(ask).buffered(CALLS_AT_ONCE).map(fit).collect().await)
        }
        call => fit(ask(call).await),
    }))
}

fn values_in(json: &Value) -> usize {
    1 + match json {
        Value::Array(items) => items.iter().map(values_in).sum(),
        Value::Object(fields) => fields.values().map(values_in).sum(),
        _ => 0,
    }
}

fn answer(id: Option<Value>, mut outcome: Result<Value, Value>, room: &mut usize) -> Value {
    let (Ok(value) | Err(value)) = &outcome;
    match value.to_string().len() {
        length if length <= MAX_ANSWER_BYTES.min(*room) => *room -= length,
        _ => outcome = Err(fault(-32005, "the answer is too long")),
    }
    match outcome {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err(error) => json!({ "jsonrpc": "2.0", "id": id, "error": error }),
    }
}

impl Window {
    pub(crate) fn new(client: Client, is_sample: bool) -> Self {
        Self { client, is_sample, short_calls: Turns::new(CALLS_AT_ONCE), long_calls: Turns::new(1) }
    }

    async fn pass_on(&self, call: &Value) -> Result<Value, Value> {
        let mut allowed = READS.iter().chain(if self.is_sample { SAMPLE_WRITES } else { &[] });
        let found = allowed.find(|(method, _)| call["method"] == *method);
        let &(method, most) =
            found.ok_or_else(|| fault(-32601, "the workspace does not pass this method on"))?;
        let mut params = match &call["params"] {
            Value::Null => Vec::new(),
            Value::Array(params) if params.len() <= most => params.clone(),
            _ => return Err(fault(-32602, "these are not the method's parameters")),
        };
        let is_long = match method {
            "eth_call" | "eth_estimateGas" => narrow_call(&mut params, method == "eth_call")?,
            "eth_getBlockByNumber" if params.get(1).is_some_and(|full| *full != false) => {
                return Err(fault(-32602, "the workspace passes on a block without its transactions"));
            }
            _ => false,
        };
        let turn = timeout(PATIENCE, if is_long { &self.long_calls } else { &self.short_calls }.take()).await;
        let _turn = turn.map_err(|_| fault(-32005, "the workspace is busy; try again"))?;
        self.client.request_once(method, params.into()).await.map_err(|error| match error {
            Error::Reverted(revert) => {
                json!({ "code": 3, "message": "execution reverted", "data": revert.data() })
            }
            Error::Rpc { code, message, .. } => fault(code, &message),
            other => fault(-32603, &Problem::from(other).message),
        })
    }
}

/// Leaves a plain call, at most at another time. Says whether it is a long one.
fn narrow_call(params: &mut [Value], caps_gas: bool) -> Result<bool, Value> {
    let holds_only = |position: usize, keys: &[&str]| match params.get(position) {
        None | Some(Value::Null) => true,
        Some(value) => {
            value.as_object().is_some_and(|fields| fields.keys().all(|key| keys.contains(&key.as_str())))
        }
    };
    if !holds_only(2, &[]) || !holds_only(3, &["time"]) {
        return Err(fault(-32602, "the workspace passes on no override but the block's time"));
    }
    let Some(Value::Object(asked)) = params.first_mut() else {
        return Err(fault(-32602, "a call is an object"));
    };
    let data = asked.get("data").or(asked.get("input")).cloned().unwrap_or_else(|| json!("0x"));
    let is_long = data.as_str().is_none_or(|hex| hex.len() > SHORT_CALL_HEX);
    let cap = U64::from(if is_long { LONG_CALL_GAS } else { SHORT_CALL_GAS });
    // To a node, no gas means as much as it allows.
    let gas = asked.get("gas").and_then(|gas| gas.as_str()?.parse::<U64>().ok()).filter(|gas| !gas.is_zero());
    let mut call: Map<_, _> =
        ["from", "to", "value"].into_iter().filter_map(|key| asked.remove_entry(key)).collect();
    call.insert("data".into(), data);
    call.extend(caps_gas.then(|| ("gas".into(), json!(gas.map_or(cap, |gas| gas.min(cap))))));
    *asked = call;
    Ok(is_long)
}

fn fault(code: i64, message: &str) -> Value {
    json!({ "code": code, "message": message })
}

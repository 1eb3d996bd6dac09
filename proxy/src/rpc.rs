//! JSON-RPC's calls and errors, as the proxy handles them.

use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub(crate) const GET_LOGS: &str = "eth_getLogs";
pub(crate) const SEND: &str = "eth_sendRawTransaction";

pub(crate) type Answer = Result<Value, Failure>;

#[derive(Deserialize)]
pub(crate) struct Call {
    #[serde(default)]
    pub(crate) id: Value,
    pub(crate) method: String,
    #[serde(default, deserialize_with = "list_or_null")]
    pub(crate) params: Vec<Value>,
}

fn list_or_null<'de, D: serde::Deserializer<'de>>(source: D) -> Result<Vec<Value>, D::Error> {
    Ok(Option::deserialize(source)?.unwrap_or_default())
}

impl Call {
    /// An argument, which is added as null if it was left out.
    pub(crate) fn argument(&mut self, index: usize) -> &mut Value {
        if self.params.len() <= index {
            self.params.resize(index + 1, Value::Null);
        }
        &mut self.params[index]
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Failure {
    code: i64,
    message: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    data: Option<Value>,
    /// Of the HTTP answer, if the call came alone. A server's error replaces the whole answer with a page.
    #[serde(skip)]
    pub(crate) status: StatusCode,
}

impl Failure {
    pub(crate) fn new(code: i64, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), data: None, status: StatusCode::OK }
    }

    pub(crate) fn of_gateway(status: StatusCode) -> Self {
        Self::new(-32603, status.to_string()).with_status(status)
    }

    pub(crate) fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }
}

pub(crate) fn envelope(id: &Value, answer: Answer) -> Value {
    match answer {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err(error) => json!({ "jsonrpc": "2.0", "id": id, "error": error }),
    }
}

pub(crate) fn number(quantity: &Value) -> Option<u64> {
    u64::from_str_radix(quantity.as_str()?.strip_prefix("0x")?, 16).ok()
}

pub(crate) fn quantity(number: u64) -> Value {
    format!("{number:#x}").into()
}

/// The block that a tag or number names on a node with this head. None for a hash, or for nonsense.
pub(crate) fn block_number(tag: &Value, head: u64) -> Option<u64> {
    match tag.as_str() {
        None if tag.is_null() => Some(head),
        None => block_number(tag.get("blockNumber")?, head),
        Some("latest" | "pending" | "safe" | "finalized") => Some(head),
        Some("earliest") => Some(0),
        Some(_) => number(tag),
    }
}

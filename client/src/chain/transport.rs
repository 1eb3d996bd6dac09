//! The HTTP under alloy's JSON-RPC client. Unlike alloy's own it bounds an answer, and no error holds the URL.

use std::{
    task::{Context, Poll},
    time::Duration,
};

use alloy::{
    rpc::json_rpc::{RequestPacket, ResponsePacket},
    transports::{
        TransportError, TransportErrorKind, TransportFut,
        http::reqwest::{self, StatusCode, header},
    },
};
use serde_json::Value;
use url::Url;

use crate::http;

/// A longer answer is dropped unread, which bounds memory however many logs a range holds.
const MAX_ANSWER_BYTES: usize = 16 << 20;

#[derive(Clone)]
pub(super) struct Transport {
    http: reqwest::Client,
    url: Url,
}

/// Why a request got no JSON-RPC answer.
#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum Breakdown {
    /// Nothing was sent.
    #[error("{0}")]
    NotConnected(String),
    #[error("{0}")]
    Broken(String),
    #[error("it did not answer in time")]
    TimedOut,
    /// With the pause that the node asked for.
    #[error("it limits the rate of requests")]
    Limited(Option<Duration>),
    #[error("HTTP {0}")]
    Status(StatusCode),
    #[error("it is larger than 16 MiB")]
    TooLong,
    #[error("what answers there is not a JSON-RPC node")]
    NotJsonRpc,
}

impl From<reqwest::Error> for Breakdown {
    fn from(error: reqwest::Error) -> Self {
        if error.is_connect() {
            Self::NotConnected(http::describe(error))
        } else if error.is_timeout() {
            Self::TimedOut
        } else {
            Self::Broken(http::describe(error))
        }
    }
}

impl Transport {
    pub(super) fn new(url: Url) -> Result<Self, Breakdown> {
        Ok(Self { http: http::client_for(&url)?, url })
    }

    async fn exchange(self, request: RequestPacket) -> Result<ResponsePacket, Breakdown> {
        let response = self.http.post(self.url).json(&request).send().await?;
        let status = response.status();
        if status == StatusCode::TOO_MANY_REQUESTS {
            let asked = response.headers().get(header::RETRY_AFTER);
            let seconds = asked.and_then(|value| value.to_str().ok()?.parse().ok());
            return Err(Breakdown::Limited(seconds.map(Duration::from_secs)));
        }
        let bytes = http::read_at_most(response, MAX_ANSWER_BYTES).await?.ok_or(Breakdown::TooLong)?;
        // Providers give JSON-RPC errors under any status.
        match serde_json::from_slice(&bytes).or_else(|_| parse_loosely(&bytes)) {
            Ok(answer) if status.is_success() || answer.is_error() => Ok(answer),
            Err(error) if status.is_success() && error.is_eof() => {
                Err(Breakdown::Broken("its answer was cut short".to_owned()))
            }
            _ if status.is_success() => Err(Breakdown::NotJsonRpc),
            _ => Err(Breakdown::Status(status)),
        }
    }
}

/// Some gateways give both `result` and `error`, of which one means nothing.
fn parse_loosely(bytes: &[u8]) -> serde_json::Result<ResponsePacket> {
    let mut answer: Value = serde_json::from_slice(bytes)?;
    if let Some(fields) = answer.as_object_mut() {
        let has_error = fields.get("error").is_some_and(|error| !error.is_null());
        fields.remove(if has_error { "result" } else { "error" });
    }
    serde_json::from_str(&answer.to_string())
}

impl tower::Service<RequestPacket> for Transport {
    type Response = ResponsePacket;
    type Error = TransportError;
    type Future = TransportFut<'static>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), TransportError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: RequestPacket) -> Self::Future {
        let exchange = self.clone().exchange(request);
        Box::pin(async { exchange.await.map_err(TransportErrorKind::custom) })
    }
}

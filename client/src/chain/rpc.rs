//! Requests through alloy's JSON-RPC client, asked again when that can help.
//!
//! alloy's retry layer would repeat transactions as it does reads, and turn the last error into a string.

use std::time::{Duration, Instant};

use alloy::{
    rpc::client::RpcClient,
    transports::{RpcError, TransportError},
};
use serde::de::DeserializeOwned;
use serde_json::{Value, value::RawValue};
use url::Url;

use super::{
    transport::{Breakdown, Transport},
    trouble::Trouble,
};
use crate::{Error, InputError, Result, Revert, text::printable};

const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// No attempt begins later than this after the first.
const RETRY_PATIENCE: Duration = Duration::from_secs(55);
/// A shorter part of a URL, such as `v2`, is no key.
const SHORTEST_SECRET: usize = 8;

pub(super) struct Rpc {
    client: RpcClient,
    url: Url,
}

pub(super) struct Failure {
    pub(super) error: Error,
    pub(super) trouble: Trouble,
}

impl Rpc {
    pub(super) fn new(url: &str) -> Result<Self> {
        let url = Url::parse(url).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url =
            url.ok_or_else(|| InputError("the node's URL must begin with http:// or https://".to_owned()))?;
        let transport = Transport::new(url.clone()).map_err(|breakdown| unreachable(&url, breakdown))?;
        Ok(Self { client: RpcClient::new(transport, false), url })
    }

    pub(super) fn url(&self) -> &Url {
        &self.url
    }

    /// The URL without the parts that often hold a provider's key.
    pub(super) fn origin(&self) -> String {
        self.url.origin().ascii_serialization()
    }

    pub(super) async fn request<T>(&self, method: &str, params: &Value, patience: Duration) -> Result<T>
    where
        T: DeserializeOwned,
    {
        let (started, mut failures) = (Instant::now(), 0);
        loop {
            let Failure { error, trouble } = match self.attempt(method, params).await {
                Ok(answer) => return Ok(answer),
                Err(failure) => failure,
            };
            let (retries, first_pause) = trouble.retries(method);
            let mut pause = first_pause * (1 << failures);
            if let Trouble::Limited(Some(asked)) = trouble {
                pause = pause.max(asked);
            }
            pause = pause.min(LONGEST_PAUSE);
            if failures >= retries || started.elapsed() + pause > patience.min(RETRY_PATIENCE) {
                return Err(error);
            }
            failures += 1;
            tokio::time::sleep(pause).await;
        }
    }

    pub(super) async fn attempt<T: DeserializeOwned>(
        &self,
        method: &str,
        params: &Value,
    ) -> Result<T, Failure> {
        let answer = self.client.request::<_, Box<RawValue>>(method.to_owned(), params.clone()).await;
        serde_json::from_str(answer.map_err(|error| self.failure(method, error))?.get()).map_err(|error| {
            let error = Error::bad_answer(method, self.presentable(&error.to_string()));
            Failure { error, trouble: Trouble::Unclear }
        })
    }

    /// One result for each set of parameters. What a batch does not bring is asked for by itself.
    pub(super) async fn batch<T>(
        &self,
        method: &'static str,
        each: &[Value],
        patience: Duration,
    ) -> Result<Vec<T>>
    where
        T: DeserializeOwned,
    {
        let mut batch = self.client.new_batch();
        let waiters: Vec<_> =
            each.iter().map(|params| batch.add_call::<_, Box<RawValue>>(method, params)).collect();
        let is_answered = !each.is_empty() && batch.send().await.is_ok();
        let mut results = Vec::new();
        for (waiter, params) in waiters.into_iter().zip(each) {
            let answer = match waiter {
                Ok(waiter) if is_answered => waiter.await.ok(),
                _ => None,
            };
            let result = answer.and_then(|answer| serde_json::from_str(answer.get()).ok());
            results.push(match result {
                Some(result) => result,
                None => self.request(method, params, patience).await?,
            });
        }
        Ok(results)
    }

    fn failure(&self, method: &str, error: TransportError) -> Failure {
        let refused = |code, message| Error::Rpc { method: method.to_owned(), code, message };
        let breakdown = match &error {
            RpcError::Transport(kind) => kind.as_custom().and_then(|cause| cause.downcast_ref::<Breakdown>()),
            _ => None,
        };
        let trouble = match (&error, breakdown) {
            (RpcError::ErrorResp(answer), _) => Trouble::of_answer(answer),
            (_, Some(breakdown)) => Trouble::of_breakdown(breakdown),
            _ => Trouble::Unclear,
        };
        let error = match (&error, breakdown) {
            _ if matches!(trouble, Trouble::Limited(_)) => Error::RateLimited { node: self.origin() },
            (RpcError::ErrorResp(answer), _) if answer.code == 3 || answer.message.contains("revert") => {
                Error::Reverted(Revert::new(answer.as_revert_data().unwrap_or_default()))
            }
            (RpcError::ErrorResp(answer), _) => refused(answer.code, self.presentable(&answer.message)),
            (_, Some(Breakdown::TooLong)) => Error::bad_answer(method, Breakdown::TooLong),
            (_, Some(breakdown @ Breakdown::Status(status))) if !status.is_server_error() => {
                refused(status.as_u16().into(), breakdown.to_string())
            }
            (_, Some(breakdown)) => unreachable(&self.url, breakdown),
            _ => Error::bad_answer(method, "it does not match the request"),
        };
        Failure { error, trouble }
    }

    /// A provider's own words, which may quote the key in its URL.
    fn presentable(&self, message: &str) -> String {
        let parts = [self.url.path(), self.url.query().unwrap_or_default(), self.url.username()];
        let secrets =
            parts.into_iter().chain(self.url.password()).flat_map(|part| part.split(['/', '&', '=']));
        let secrets = secrets.filter(|secret| secret.len() >= SHORTEST_SECRET);
        secrets.fold(printable(message).into_owned(), |message, secret| message.replace(secret, "…"))
    }
}

fn unreachable(url: &Url, reason: impl ToString) -> Error {
    Error::Unreachable { node: url.origin().ascii_serialization(), reason: reason.to_string() }
}

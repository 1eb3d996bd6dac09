//! JSON-RPC over HTTP: bounded in time and size, patient with rate limits, and silent about the URL's secrets.

use std::time::Duration;

use alloy::{
    rpc::json_rpc::ErrorPayload,
    transports::http::reqwest::{self, StatusCode, header},
};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json, value::RawValue};
use url::Url;

use crate::{Error, InputError, Result, Revert, http};

/// A longer answer is dropped unread, which bounds memory however many logs a range holds.
const MAX_ANSWER_BYTES: usize = 16 << 20;
const MAX_ATTEMPTS: u32 = 9;
const FIRST_PAUSE: Duration = Duration::from_millis(200);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

pub(crate) struct Rpc {
    http: reqwest::Client,
    url: Url,
}

#[derive(Deserialize)]
struct Answer {
    #[serde(default)]
    id: Option<usize>,
    result: Option<Box<RawValue>>,
    error: Option<ErrorPayload>,
}

enum Attempt {
    Answered(Vec<Answer>),
    /// With the pause that the node asked for.
    Limited(Option<Duration>),
}

impl Rpc {
    pub(crate) fn new(url: &str) -> Result<Self> {
        let url = Url::parse(url).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url =
            url.ok_or_else(|| InputError("the node's URL must begin with http:// or https://".to_owned()))?;
        let http = http::client_for(&url).map_err(|error| unreachable(&url, http::describe(error)))?;
        Ok(Self { http, url })
    }

    pub(crate) fn origin(&self) -> String {
        self.url.origin().ascii_serialization()
    }

    pub(crate) async fn request<T: DeserializeOwned>(&self, method: &str, params: Value) -> Result<T> {
        let answer = self.exchange(method, &envelope(0, method, params)).await?.pop();
        answer.ok_or_else(|| Error::bad_answer(method, "it is empty"))?.into_result(method)
    }

    /// One result for each set of parameters. For a node that takes no batches, it asks one by one.
    pub(crate) async fn batch<T: DeserializeOwned>(&self, method: &str, each: Vec<Value>) -> Result<Vec<T>> {
        let batch =
            each.iter().enumerate().map(|(id, params)| envelope(id, method, params.clone())).collect();
        let mut answers = match self.exchange(method, &batch).await {
            Err(Error::Rpc { .. } | Error::BadAnswer { .. }) => Vec::new(),
            other => other?,
        };
        answers.sort_by_key(|answer| answer.id);
        let succeeded = answers.iter().filter(|answer| answer.error.is_none()).map(|answer| answer.id);
        if succeeded.eq((0..each.len()).map(Some)) {
            return answers.into_iter().map(|answer| answer.into_result(method)).collect();
        }
        let mut results = Vec::new();
        for params in each {
            results.push(self.request(method, params).await?);
        }
        Ok(results)
    }

    async fn exchange(&self, method: &str, body: &Value) -> Result<Vec<Answer>> {
        let mut pause = FIRST_PAUSE;
        for _ in 0..MAX_ATTEMPTS {
            match self.attempt(method, body).await? {
                Attempt::Answered(answers) => return Ok(answers),
                Attempt::Limited(asked) => {
                    tokio::time::sleep(asked.unwrap_or_default().clamp(pause, LONGEST_PAUSE)).await
                }
            }
            pause = (pause * 2).min(LONGEST_PAUSE);
        }
        Err(Error::RateLimited { node: self.origin() })
    }

    async fn attempt(&self, method: &str, body: &Value) -> Result<Attempt> {
        let failed = |error| unreachable(&self.url, http::describe(error));
        let response = self.http.post(self.url.clone()).json(body).send().await.map_err(failed)?;
        let status = response.status();
        if status == StatusCode::TOO_MANY_REQUESTS {
            let asked = response
                .headers()
                .get(header::RETRY_AFTER)
                .and_then(|value| value.to_str().ok()?.parse().ok());
            return Ok(Attempt::Limited(asked.map(Duration::from_secs)));
        }
        let bytes = http::read_at_most(response, MAX_ANSWER_BYTES).await.map_err(failed)?;
        let bytes = bytes.ok_or_else(|| Error::bad_answer(method, "it is larger than 16 MiB"))?;
        let answers = match bytes.trim_ascii_start().first() {
            Some(b'[') => serde_json::from_slice(&bytes),
            _ => serde_json::from_slice(&bytes).map(|answer: Answer| vec![answer]),
        };
        match answers {
            Ok(answers) if answers.iter().filter_map(|answer| answer.error.as_ref()).any(is_rate_limit) => {
                Ok(Attempt::Limited(None))
            }
            Ok(answers) if answers.iter().all(|answer| answer.id.is_some() || answer.error.is_some()) => {
                Ok(Attempt::Answered(answers))
            }
            _ if status.is_success() => {
                Err(unreachable(&self.url, "what answers there is not a JSON-RPC node"))
            }
            _ if status.is_server_error() => Err(unreachable(&self.url, format!("HTTP {status}"))),
            _ => {
                let message = format!("HTTP {status}");
                Err(Error::Rpc { method: method.to_owned(), code: status.as_u16().into(), message })
            }
        }
    }
}

impl Answer {
    fn into_result<T: DeserializeOwned>(self, method: &str) -> Result<T> {
        match self.error {
            Some(error) if error.code == 3 || error.message.contains("revert") => {
                Err(Error::Reverted(Revert::new(error.as_revert_data().unwrap_or_default())))
            }
            Some(error) => {
                Err(Error::Rpc { method: method.to_owned(), code: error.code, message: error.message.into() })
            }
            None => serde_json::from_str(self.result.as_deref().map_or("null", RawValue::get))
                .map_err(|error| Error::bad_answer(method, error)),
        }
    }
}

fn envelope(id: usize, method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params })
}

fn unreachable(url: &Url, reason: impl Into<String>) -> Error {
    Error::Unreachable { node: url.origin().ascii_serialization(), reason: reason.into() }
}

fn is_rate_limit(error: &ErrorPayload) -> bool {
    // Providers use -32005 both for "slow down" and for "ask for less", and waiting cures only the first.
    let message = error.message.to_lowercase();
    let about_pace = ["rate", "too many requests", "per second", "request count"]
        .iter()
        .any(|words| message.contains(words));
    error.is_retry_err() && (error.code != -32005 || about_pace)
}

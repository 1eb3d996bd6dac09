//! What the requests of one proxy share, and its way to the node.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use axum::http::StatusCode;
use serde_json::{Value, json};
use url::Url;

use crate::Behaviour;
use crate::dealer::Dealer;
use crate::heads::{Head, Heads};
use crate::rpc::{Answer, Failure, number};

pub(crate) struct Provider {
    node: Url,
    http: reqwest::Client,
    dealer: Mutex<Dealer>,
    heads: Mutex<Heads>,
}

impl Provider {
    pub(crate) fn new(node: Url) -> reqwest::Result<Self> {
        // With no certificates to load it starts at once, and reaches only plain HTTP.
        let http = reqwest::Client::builder().no_proxy().tls_certs_only([]).build()?;
        Ok(Self { node, http, dealer: Mutex::default(), heads: Mutex::default() })
    }

    pub(crate) fn dealer(&self) -> MutexGuard<'_, Dealer> {
        self.dealer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn heads(&self) -> MutexGuard<'_, Heads> {
        self.heads.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A node that cannot be reached is a bad gateway.
    pub(crate) async fn ask(&self, method: &str, params: &[Value]) -> Answer {
        let request = json!({ "jsonrpc": "2.0", "id": 0, "method": method, "params": params });
        let answer = async { self.http.post(self.node.clone()).json(&request).send().await?.json().await };
        let unreachable = || Failure::of_gateway(StatusCode::BAD_GATEWAY);
        let mut answer: serde_json::Map<_, _> = answer.await.map_err(|_: reqwest::Error| unreachable())?;
        match answer.remove("error") {
            Some(error) => Err(serde_json::from_value(error).unwrap_or_else(|_| unreachable())),
            None => answer.remove("result").ok_or_else(unreachable),
        }
    }

    /// The block that an argument names, by tag, number or hash, if the node has it.
    pub(crate) async fn header(&self, block: &Value) -> Result<Option<Head>, Failure> {
        let (method, name) = match block.get("blockHash").or(block.get("blockNumber")).unwrap_or(block) {
            Value::Null => ("eth_getBlockByNumber", json!("latest")),
            hash if hash.as_str().is_some_and(|text| text.len() == 66) => {
                ("eth_getBlockByHash", hash.clone())
            }
            tag => ("eth_getBlockByNumber", tag.clone()),
        };
        let header = self.ask(method, &[name, false.into()]).await?;
        let fields = number(&header["number"]).zip(number(&header["timestamp"]));
        Ok(fields.map(|(number, timestamp)| Head { number, timestamp }))
    }

    pub(crate) async fn head(&self) -> Result<Head, Failure> {
        self.header(&Value::Null).await?.ok_or_else(|| Failure::of_gateway(StatusCode::BAD_GATEWAY))
    }

    /// The true head, and that of the slowest node.
    pub(crate) async fn heads_now(&self, behaviour: &Behaviour) -> Result<(u64, u64), Failure> {
        let head = self.head().await?;
        Ok((head.number, self.heads().slowest(head, Duration::from_millis(behaviour.lag_ms))))
    }

    /// Gives every node all the blocks so far. If the node is away there are none to give.
    pub(crate) async fn catch_up(&self) {
        if let Ok(Ok(head)) = tokio::time::timeout(Duration::from_secs(10), self.head()).await {
            self.heads().settle(head.number);
        }
    }
}

//! A node with a proxy, and plain JSON-RPC to either.

use alloy::consensus::{SignableTransaction, TxEip1559, TxEnvelope};
use alloy::eips::Encodable2718;
use alloy::primitives::{Bytes, U256, hex};
use alloy::signers::{SignerSync, local::PrivateKeySigner};
use roster_devnode::{CHAIN_ID, Config, DEV_KEY, Node};
use roster_proxy::{Behaviour, Proxy};
use serde_json::{Value, json};

/// Creation code that returns the block's number, and its time.
pub(crate) const NUMBER: &str = "0x435f5260205ff3";
pub(crate) const TIME: &str = "0x425f5260205ff3";

pub(crate) struct World {
    pub(crate) node: Node,
    pub(crate) proxy: Proxy,
    pub(crate) http: reqwest::Client,
}

impl World {
    /// With `blocks` blocks after the first, each with one log.
    pub(crate) async fn new(blocks: u64, behaviour: Behaviour) -> Self {
        let node = Node::start(Config::default()).await.unwrap();
        let proxy = Proxy::start(&node.url(), Behaviour::default()).unwrap();
        let http = reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
        let world = Self { node, proxy, http };
        for nonce in 0..blocks {
            world.direct("eth_sendRawTransaction", json!([transaction(nonce)])).await;
        }
        world.proxy.set(behaviour);
        world
    }

    pub(crate) async fn post(&self, body: &Value) -> reqwest::Result<reqwest::Response> {
        self.http.post(format!("{}/v2/key", self.proxy.url())).json(body).send().await
    }

    /// The result; or else the error's message, the HTTP status, or "cut".
    pub(crate) async fn ask(&self, method: &str, params: Value) -> Result<Value, String> {
        let response = self.post(&request(0, method, params)).await.map_err(|_| "cut")?;
        let status = response.status();
        let body = response.bytes().await.map_err(|_| "cut")?;
        let mut answer: Value = serde_json::from_slice(&body).map_err(|_| status.as_str().to_owned())?;
        match answer["error"]["message"].as_str() {
            Some(message) => Err(message.to_owned()),
            None => Ok(answer["result"].take()),
        }
    }

    pub(crate) async fn get(&self, method: &str, params: Value) -> Value {
        self.ask(method, params).await.unwrap()
    }

    pub(crate) async fn logs(&self, first: u64, last: u64) -> Result<Vec<Value>, String> {
        let filter = json!({ "fromBlock": format!("{first:#x}"), "toBlock": format!("{last:#x}") });
        Ok(serde_json::from_value(self.ask("eth_getLogs", json!([filter])).await?).unwrap())
    }

    pub(crate) async fn direct(&self, method: &str, params: Value) -> Value {
        let response = self.http.post(self.node.url()).json(&request(0, method, params)).send().await;
        response.unwrap().json::<Value>().await.unwrap()["result"].take()
    }

    pub(crate) async fn true_height(&self) -> u64 {
        number(&self.direct("eth_blockNumber", json!([])).await)
    }
}

pub(crate) fn request(id: u64, method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params })
}

/// A transaction of the dev account that logs two topics.
pub(crate) fn transaction(nonce: u64) -> Bytes {
    let tx = TxEip1559 {
        chain_id: CHAIN_ID,
        nonce,
        gas_limit: 100_000,
        max_fee_per_gas: 1_000_000_000,
        input: hex!("600160025f5fa2").into(),
        ..Default::default()
    };
    let signature = DEV_KEY.parse::<PrivateKeySigner>().unwrap().sign_hash_sync(&tx.signature_hash());
    TxEnvelope::from(tx.into_signed(signature.unwrap())).encoded_2718().into()
}

pub(crate) fn number(value: &Value) -> u64 {
    value.as_str().unwrap().parse::<U256>().unwrap().to()
}

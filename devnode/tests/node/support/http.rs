//! A node, and plain JSON-RPC to it.

use alloy::consensus::{SignableTransaction, TxEip1559, TxEnvelope};
use alloy::eips::Encodable2718;
use alloy::primitives::{Address, Bytes, TxKind, U64, utils::Unit};
use alloy::signers::{SignerSync, local::PrivateKeySigner};
use alloy::sol_types::SolCall;
use roster_devnode::{CHAIN_ID, Config, DEV_ADDRESS, DEV_KEY, Node};
use serde_json::{Value, json};

use super::wasm::pack;
use super::{ARB_WASM, activateProgramCall, deploying};

/// EVM code that stores its first word of input in slot 0 and logs it as a topic. Without input, it
/// returns slot 0.
pub(crate) const REGISTER: &[u8] = &alloy::hex!("36600d575f545f5260205ff3005b5f35805f555f5fa100");
/// EVM code that returns `block.timestamp`.
pub(crate) const CLOCK: &[u8] = &alloy::hex!("425f5260205ff3");

pub(crate) struct Rpc {
    pub(crate) node: Node,
    pub(crate) http: reqwest::Client,
}

impl Rpc {
    pub(crate) async fn start() -> Self {
        Self::with(Config::default()).await
    }

    pub(crate) async fn with(config: Config) -> Self {
        let http = reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
        Self { node: Node::start(config).await.unwrap(), http }
    }

    pub(crate) async fn post(&self, body: &Value) -> Value {
        self.http.post(self.node.url()).json(body).send().await.unwrap().json().await.unwrap()
    }

    /// The result, or the error object.
    pub(crate) async fn ask(&self, method: &str, params: Value) -> Result<Value, Value> {
        let mut answer = self.post(&request(method, params)).await;
        answer.get("error").cloned().map_or_else(|| Ok(answer["result"].take()), Err)
    }

    pub(crate) async fn get(&self, method: &str, params: Value) -> Value {
        self.ask(method, params).await.unwrap()
    }

    pub(crate) async fn error(&self, method: &str, params: Value) -> Value {
        self.ask(method, params).await.unwrap_err()
    }

    /// The dev account's next transaction.
    pub(crate) async fn draft(&self, to: impl Into<TxKind>, input: impl Into<Bytes>) -> TxEip1559 {
        let nonce = number(&self.get("eth_getTransactionCount", json!([DEV_ADDRESS])).await);
        let (to, input) = (to.into(), input.into());
        let fee = 1_000_000_000;
        TxEip1559 {
            chain_id: CHAIN_ID,
            nonce,
            gas_limit: 8_000_000,
            max_fee_per_gas: fee,
            to,
            input,
            ..Default::default()
        }
    }

    /// Sends a transaction of the dev account, and gives its receipt.
    pub(crate) async fn submit(&self, tx: TxEip1559) -> Result<Value, Value> {
        let hash = self.ask("eth_sendRawTransaction", json!([signed(tx)])).await?;
        self.ask("eth_getTransactionReceipt", json!([hash])).await
    }

    pub(crate) async fn send(&self, to: impl Into<TxKind>, input: impl Into<Bytes>) -> Value {
        self.submit(self.draft(to, input).await).await.unwrap()
    }

    pub(crate) async fn put(&self, code: &[u8]) -> Address {
        let mut receipt = self.send(TxKind::Create, deploying(code)).await;
        serde_json::from_value(receipt["contractAddress"].take()).unwrap()
    }

    pub(crate) async fn install(&self, wasm: &[u8]) -> Address {
        let program = self.put(&pack(wasm)).await;
        let draft = self.draft(ARB_WASM, activateProgramCall { program }.abi_encode()).await;
        assert_eq!(
            self.submit(TxEip1559 { value: Unit::ETHER.wei(), ..draft }).await.unwrap()["status"],
            "0x1"
        );
        program
    }

    /// Calls a contract without input, and reads its answer as a number.
    pub(crate) async fn read(&self, contract: Address, block: impl serde::Serialize) -> u64 {
        number(&self.get("eth_call", json!([{ "to": contract }, block])).await)
    }

    pub(crate) async fn view<C: SolCall>(&self, to: Address, call: C) -> Result<C::Return, Value> {
        let output =
            self.ask("eth_call", json!([{ "to": to, "data": Bytes::from(call.abi_encode()) }])).await?;
        Ok(C::abi_decode_returns(&serde_json::from_value::<Bytes>(output).unwrap()).unwrap())
    }

    pub(crate) async fn height(&self) -> u64 {
        number(&self.get("eth_blockNumber", json!([])).await)
    }
}

pub(crate) fn request(method: &str, params: Value) -> Value {
    json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params })
}

pub(crate) fn signed(tx: TxEip1559) -> Bytes {
    let key: PrivateKeySigner = DEV_KEY.parse().unwrap();
    let signature = key.sign_hash_sync(&tx.signature_hash()).unwrap();
    TxEnvelope::from(tx.into_signed(signature)).encoded_2718().into()
}

pub(crate) fn number(value: &Value) -> u64 {
    value.as_str().unwrap().parse::<U64>().unwrap().to()
}

pub(crate) fn word(value: u8) -> alloy::primitives::B256 {
    alloy::primitives::B256::with_last_byte(value)
}

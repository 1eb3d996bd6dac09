//! Transactions: rehearse, sign, submit, wait.
//!
//! The first three steps take turns for each key, so any number of tasks may send at once. The nonce is asked of the
//! node every time, which keeps it right after a failure, a reset dev chain or another process's transaction.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError, Weak},
    time::{Duration, Instant},
};

use alloy::{
    consensus::{SignableTransaction, TxEip1559, TxEnvelope},
    eips::Encodable2718,
    primitives::{Address, B256, Bytes, Log, TxKind, U64, U256},
    signers::{SignerSync, local::PrivateKeySigner},
    sol_types::{SolCall, SolEvent},
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Client, Moment, without_nulls};
use crate::{Error, Result, Revert};

const RECEIPT_PATIENCE: Duration = Duration::from_secs(120);
/// How long to look for a receipt once the node has stopped answering.
const OUTAGE_PATIENCE: Duration = Duration::from_secs(5);
const NONCE_ATTEMPTS: u32 = 20;

/// A transaction that succeeded.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Receipt {
    /// The transaction's hash.
    #[serde(rename(serialize = "transaction", deserialize = "transactionHash"))]
    pub hash: B256,
    /// The block that holds it.
    #[serde(rename(deserialize = "blockNumber"), deserialize_with = "alloy::serde::quantity::deserialize")]
    pub block: u64,
    /// The gas that it used.
    #[serde(deserialize_with = "alloy::serde::quantity::deserialize")]
    pub gas_used: u64,
    /// What it logged.
    #[serde(skip_serializing)]
    pub logs: Vec<Log>,
    /// The contract that it created.
    #[serde(skip_serializing)]
    pub contract_address: Option<Address>,
    #[serde(skip_serializing)]
    status: U64,
}

impl Receipt {
    /// The events of one type that it logged, in order.
    pub fn events<E: SolEvent>(&self) -> Vec<E> {
        self.logs.iter().filter_map(|log| E::decode_log_data(&log.data).ok()).collect()
    }
}

/// A key on one node.
pub(super) struct Sender {
    pub(super) key: PrivateKeySigner,
    turn: tokio::sync::Mutex<()>,
}

impl Sender {
    /// All clients in the process that have the same key and node share a sender, and so its turns.
    pub(super) fn shared(node: String, key: PrivateKeySigner) -> Arc<Self> {
        static SENDERS: Mutex<BTreeMap<(String, Address), Weak<Sender>>> = Mutex::new(BTreeMap::new());
        let mut senders = SENDERS.lock().unwrap_or_else(PoisonError::into_inner);
        senders.retain(|_, sender| sender.strong_count() > 0);
        let known = senders.entry((node, key.address())).or_default();
        known.upgrade().unwrap_or_else(|| {
            let sender = Arc::new(Self { key, turn: Default::default() });
            *known = Arc::downgrade(&sender);
            sender
        })
    }
}

impl Client {
    /// Sends a call and waits for its receipt. One that would revert is refused before it costs anything.
    pub async fn send<C: SolCall>(&self, to: Address, call: &C) -> Result<Receipt> {
        self.transact(Some(to), U256::ZERO, call.abi_encode().into()).await
    }

    /// Sends ether.
    pub async fn transfer(&self, to: Address, wei: U256) -> Result<Receipt> {
        self.transact(Some(to), wei, Bytes::new()).await
    }

    /// Sends any transaction; without `to` it creates a contract.
    pub async fn transact(&self, to: Option<Address>, value: U256, data: Bytes) -> Result<Receipt> {
        let from = self.address()?;
        let request = without_nulls(json!({ "from": from, "to": to, "value": value, "data": data }));
        let transaction = TxEip1559 {
            chain_id: self.chain_id,
            to: TxKind::from(to),
            value,
            input: data,
            ..Default::default()
        };
        let hash = match self.submit(transaction, &request).await {
            Err(Error::Rpc { message, .. }) if message.to_lowercase().contains("insufficient funds") => {
                return Err(Error::InsufficientFunds { account: from, balance: self.balance(from).await? });
            }
            outcome => outcome?,
        };
        let receipt = self.wait_for(hash).await?;
        if receipt.status == U64::from(1) {
            return Ok(receipt);
        }
        // A receipt holds no reason, but what changed since the rehearsal most likely gives the same one again.
        match self.request::<Bytes>("eth_call", json!([request, U64::from(receipt.block)])).await {
            Err(error @ Error::Reverted(_)) => Err(error),
            _ => Err(Error::Reverted(Revert::new(Bytes::new()))),
        }
    }

    async fn submit(&self, mut transaction: TxEip1559, request: &Value) -> Result<B256> {
        let Sender { key, turn } = self.sender()?;
        let _turn = turn.lock().await;
        let mut attempts = 0;
        loop {
            let nonce = self.request::<U64>("eth_getTransactionCount", json!([key.address(), "pending"]));
            let (head, nonce) = tokio::try_join!(self.head(), nonce)?;
            let gas: u64 =
                self.rehearse::<U64>("eth_estimateGas", request.clone(), Moment::of(&head)).await?.to();
            if gas > self.gas_cap {
                return Err(Error::OverGasCap { gas, cap: self.gas_cap });
            }
            transaction.nonce = nonce.to();
            transaction.gas_limit = gas.saturating_add((gas / 4).min(1_000_000)).min(self.gas_cap);
            // Arbitrum charges the base fee alone, so the margin costs nothing and a tip would buy nothing.
            transaction.max_fee_per_gas = head.base_fee_per_gas.to::<u128>().saturating_mul(2);

            let signature = key.sign_hash_sync(&transaction.signature_hash()).map_err(|_| Error::NoKey)?;
            let signed = TxEnvelope::from(transaction.clone().into_signed(signature));
            let hash = *signed.tx_hash();
            let raw = Bytes::from(signed.encoded_2718());
            match self.request::<B256>("eth_sendRawTransaction", json!([raw])).await {
                // When the connection breaks the node may have the transaction. Only a receipt can tell.
                Ok(_) | Err(Error::Unreachable { .. } | Error::BadAnswer { .. }) => return Ok(hash),
                Err(Error::Rpc { message, .. }) if message.contains("already known") => return Ok(hash),
                Err(Error::Rpc { message, .. })
                    if message.contains("nonce too low") && attempts < NONCE_ATTEMPTS =>
                {
                    // A provider that retried by itself refuses the second copy of a transaction that went through.
                    if self.receipt(hash).await.map_err(|_| Error::Unconfirmed { hash })?.is_some() {
                        return Ok(hash);
                    }
                    attempts += 1;
                    tokio::time::sleep(Duration::from_millis(
                        rand::random_range(0..50) * u64::from(attempts),
                    ))
                    .await;
                }
                Err(error) => return Err(error),
            }
        }
    }

    async fn receipt(&self, hash: B256) -> Result<Option<Receipt>> {
        self.request("eth_getTransactionReceipt", json!([hash])).await
    }

    async fn wait_for(&self, hash: B256) -> Result<Receipt> {
        let sent = Instant::now();
        let mut last_answer = sent;
        let mut pause = Duration::from_millis(5);
        while sent.elapsed() < RECEIPT_PATIENCE {
            match self.receipt(hash).await {
                Ok(Some(receipt)) => return Ok(receipt),
                Ok(None) => last_answer = Instant::now(),
                Err(_) if last_answer.elapsed() > OUTAGE_PATIENCE => break,
                Err(_) => {}
            }
            tokio::time::sleep(pause).await;
            pause = (pause * 2).min(Duration::from_millis(500));
        }
        Err(Error::Unconfirmed { hash })
    }
}

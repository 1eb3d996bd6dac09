//! Transactions: rehearse, choose a nonce, sign, deliver. Any number of tasks may send from one key at once.

use std::{
    sync::atomic::Ordering,
    time::{Duration, Instant},
};

use alloy::{
    consensus::TxEip1559,
    eips::Encodable2718,
    primitives::{Address, Bytes, TxKind, U64, U256},
    rpc::types::{TransactionInput, TransactionRequest},
    sol_types::SolCall,
};
use serde::Serialize;
use serde_json::json;

use super::{
    Client, Moment, Receipt, Revert,
    deliver::{Fate, Signed},
    node::Queue,
    trouble::mentions,
};
use crate::{Error, Result};

/// A transaction as any wallet takes it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Unsent {
    /// The contract.
    pub to: Address,
    /// The ether to send, in wei.
    pub value: U256,
    /// The calldata.
    pub data: Bytes,
}

impl Unsent {
    /// One that sends no ether.
    pub fn new(to: Address, data: impl Into<Bytes>) -> Self {
        Self { to, value: U256::ZERO, data: data.into() }
    }

    /// One that calls a method.
    pub fn call<C: SolCall>(to: Address, call: &C) -> Self {
        Self::new(to, call.abi_encode())
    }

    pub(super) fn request(&self, from: Option<Address>) -> TransactionRequest {
        request_of(from, Some(self.to), self.value, self.data.clone())
    }
}

pub(super) fn request_of(
    from: Option<Address>,
    to: Option<Address>,
    value: U256,
    data: Bytes,
) -> TransactionRequest {
    TransactionRequest {
        from,
        to: to.map(TxKind::Call),
        value: Some(value).filter(|value| !value.is_zero()),
        // Every node reads `data`, and not all read `input`.
        input: TransactionInput { input: None, data: Some(data) },
        ..Default::default()
    }
}

impl Client {
    /// Sends a call and waits for its receipt. One that would revert is refused before it costs anything.
    pub async fn send<C: SolCall>(&self, to: Address, call: &C) -> Result<Receipt> {
        self.send_unsent(&Unsent::call(to, call)).await
    }

    /// [`send`](Self::send) for a transaction that is ready.
    pub async fn send_unsent(&self, transaction: &Unsent) -> Result<Receipt> {
        self.transact(Some(transaction.to), transaction.value, transaction.data.clone()).await
    }

    /// Sends ether.
    pub async fn transfer(&self, to: Address, wei: U256) -> Result<Receipt> {
        self.transact(Some(to), wei, Bytes::new()).await
    }

    /// Sends any transaction; without `to` it creates a contract.
    ///
    /// It takes effect at most once. After any error but an [unconfirmed](Error::unconfirmed) one, it has taken none.
    pub async fn transact(&self, to: Option<Address>, value: U256, data: Bytes) -> Result<Receipt> {
        let from = self.wallet().and(self.address())?;
        let request = request_of(Some(from), to, value, data);
        let receipt = match self.mine(from, &request).await {
            Err(Error::Rpc { message, .. }) if mentions(&message, &["insufficient funds"]) => {
                return Err(Error::InsufficientFunds { account: from, balance: self.balance(from).await? });
            }
            outcome => outcome?,
        };
        if receipt.succeeded {
            return Ok(receipt);
        }
        // A receipt holds no reason, but what changed since the rehearsal most likely gives the same one again.
        let reason = match self.request::<Bytes>("eth_call", json!([request, U64::from(receipt.block)])).await
        {
            Err(Error::Reverted(revert)) => revert,
            _ => Revert::new(Bytes::new()),
        };
        Err(Error::Reverted(reason.having_cost(receipt.fee)))
    }

    async fn mine(&self, from: Address, request: &TransactionRequest) -> Result<Receipt> {
        let queue = self.node.queue_of(from);
        let mut first_attempt = None;
        loop {
            let turn = queue.turn.lock().await;
            let started = *first_attempt.get_or_insert_with(Instant::now);
            let signed = self.prepare(from, request, &queue).await?;
            let reservation = queue.reserve(signed.nonce);
            let fate = self.deliver(&signed, turn).await?;
            match fate {
                // The nonce may have been too high because a dev chain was reset.
                Fate::Void(_) => queue.first_unused.store(0, Ordering::SeqCst),
                _ => _ = queue.first_unused.fetch_max(signed.nonce + 1, Ordering::SeqCst),
            }
            match fate {
                Fate::Mined(receipt) => {
                    self.read_from(receipt.block);
                    return Ok(receipt);
                }
                Fate::Displaced(error) | Fate::Void(error) if started.elapsed() > self.patience => {
                    return Err(error);
                }
                _ => drop(reservation),
            }
            // If another process has the same key, chance keeps the two from meeting again.
            let pause = Duration::from_millis(rand::random_range(0..100));
            tokio::time::sleep(pause).await;
        }
    }

    async fn prepare(&self, from: Address, request: &TransactionRequest, queue: &Queue) -> Result<Signed> {
        // Whatever has left this set by now is in the head, which is read after it.
        let in_flight = queue.in_flight();
        let head = self.head().await?;
        let (count, gas_limit) =
            tokio::try_join!(self.count_at(from, head.number), self.gas_limit(request, Moment::of(&head)))?;
        let first_unused = count.max(queue.first_unused.load(Ordering::SeqCst));
        let nonce = (first_unused..).find(|nonce| !in_flight.contains(nonce)).unwrap_or(first_unused);
        // Arbitrum charges the base fee alone, so the margin costs nothing and a tip would buy nothing. The random
        // part keeps two like transactions from sharing a hash, and so one from passing for the other.
        let bid = head
            .base_fee_per_gas
            .to::<u128>()
            .saturating_mul(2)
            .saturating_add(rand::random_range(0..1 << 20));
        let transaction = TxEip1559 {
            chain_id: self.chain_id,
            nonce,
            gas_limit,
            max_fee_per_gas: bid,
            to: request.to.unwrap_or_default(),
            value: request.value.unwrap_or_default(),
            input: request.input.input().cloned().unwrap_or_default(),
            ..Default::default()
        };
        let envelope = self.sign_transaction(transaction).await?;
        Ok(Signed {
            from,
            nonce,
            after_block: head.number,
            follows_another: nonce > first_unused,
            hash: *envelope.tx_hash(),
            raw: envelope.encoded_2718().into(),
        })
    }

    /// How many transactions an account had sent by the end of a block.
    pub(super) async fn count_at(&self, account: Address, block: u64) -> Result<u64> {
        Ok(self.request::<U64>("eth_getTransactionCount", json!([account, U64::from(block)])).await?.to())
    }
}

//! Sending transactions, and finding them and their receipts.

use std::sync::Arc;
use std::time::Duration;

use alloy::consensus::Transaction as _;
use alloy::consensus::transaction::Recovered;
use alloy::primitives::{B256, U64};
use alloy::rpc::types::{Transaction, TransactionReceipt};
use serde::Serialize;
use tokio::time::{Instant, timeout_at};

use super::logs::locate;
use super::{Methods, Params, RpcError, Shared};
use crate::ledger::{Block, LedgerError, Submitted};
use crate::params::BASE_FEE;
use crate::vm::Rejection;

/// Transactions sent at once can arrive out of order, so one that is early waits this long.
const NONCE_PATIENCE: Duration = Duration::from_secs(1);

pub(super) fn register(methods: &mut Methods) {
    let sending = methods.0.register_async_method("eth_sendRawTransaction", |params, shared, _| async move {
        send(shared, Params::parse(&params)?).await
    });
    sending.expect("each method has its own name");
    methods.add("eth_getTransactionByHash", |shared, params| by_hash(shared, &params, transaction));
    methods.add("eth_getTransactionReceipt", |shared, params| by_hash(shared, &params, receipt));
    methods.add("eth_getRawTransactionByHash", |shared, params| {
        by_hash(shared, &params, |block| Some(block.transaction.as_ref()?.raw().clone()))
    });
}

/// Answers once the transaction is in a block, so its receipt is there at the first asking.
async fn send(shared: Arc<Shared>, params: Params) -> Result<B256, RpcError> {
    // Quicker than waking a worker for it.
    let submitted = Arc::new(Submitted::decode(params.required(0)?)?);
    let mut included = shared.included.subscribe();
    let mut deadline = Instant::now() + NONCE_PATIENCE;
    let mut last_expected = None;
    loop {
        let (node, tx) = (shared.clone(), submitted.clone());
        let result =
            on_worker(move || node.write().submit(&tx).inspect(|()| node.included.send_replace(()))).await?;
        if let Err(LedgerError::Rejected(Rejection::NonceTooHigh { expected, .. })) = result {
            // The wait begins anew while the sender's earlier transactions keep coming.
            if last_expected.replace(expected) != Some(expected) {
                deadline = Instant::now() + NONCE_PATIENCE;
            }
            if Instant::now() < deadline && timeout_at(deadline, included.changed()).await.is_ok() {
                continue;
            }
        }
        return Ok(result.map(|()| submitted.hash())?);
    }
}

async fn on_worker<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, RpcError> {
    tokio::task::spawn_blocking(work).await.map_err(|panic| RpcError::Internal(panic.to_string()))
}

fn by_hash<T>(
    shared: &Shared,
    params: &Params,
    read: fn(&Block) -> Option<T>,
) -> Result<Option<T>, RpcError> {
    Ok(shared.read().blocks().by_transaction(params.required(0)?).and_then(read))
}

pub(super) fn transaction(block: &Block) -> Option<Transaction> {
    let included = block.transaction.as_ref()?;
    Some(Transaction {
        inner: Recovered::new_unchecked(included.envelope(), included.sender),
        block_hash: Some(block.hash),
        block_number: Some(block.number),
        block_timestamp: Some(block.timestamp),
        transaction_index: Some(0),
        effective_gas_price: Some(BASE_FEE.into()),
    })
}

/// Ethereum's receipt, with what Nitro adds.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Receipt {
    #[serde(flatten)]
    ethereum: TransactionReceipt,
    gas_used_for_l1: U64,
}

pub(super) fn receipt(block: &Block) -> Option<Receipt> {
    let included = block.transaction.as_ref()?;
    let tx = included.envelope();
    let mut indices = 0..;
    let ethereum = TransactionReceipt {
        inner: included.receipt().map_logs(|log| locate(block, indices.next().unwrap_or_default(), log)),
        transaction_hash: included.hash,
        transaction_index: Some(0),
        block_hash: Some(block.hash),
        block_number: Some(block.number),
        gas_used: included.gas_used,
        effective_gas_price: BASE_FEE.into(),
        blob_gas_used: None,
        blob_gas_price: None,
        from: included.sender,
        to: tx.to(),
        // As in geth, a creation has an address even if it failed.
        contract_address: tx.is_create().then(|| included.sender.create(tx.nonce())),
    };
    Some(Receipt { ethereum, gas_used_for_l1: U64::from(included.l1_gas.unwrap_or(0)) })
}

//! Fees, nonces and the errors of sending, and alloy as a client.

use alloy::consensus::{TxEip1559, TxType, proofs::calculate_transaction_root};
use alloy::eips::eip7702::Authorization;
use alloy::network::{TransactionBuilder, TransactionBuilder7702};
use alloy::primitives::{B256, U64, U256};
use alloy::providers::{Provider, ProviderBuilder};
use alloy::rpc::client::BatchRequest;
use alloy::rpc::types::{AccessList, AccessListItem, Filter, Log, TransactionRequest};
use alloy::signers::{SignerSync, local::PrivateKeySigner};
use futures::future::join_all;
use roster_devnode::{CHAIN_ID, DEV_ADDRESS, DEV_KEY};
use serde_json::json;

use crate::support::http::{REGISTER, Rpc, number, word};
use crate::support::wasm::recorded;
use crate::support::{STRANGER, assert_mentions};

fn provider(rpc: &Rpc) -> impl Provider + use<> {
    let key: PrivateKeySigner = DEV_KEY.parse().unwrap();
    ProviderBuilder::new().wallet(key).connect_reqwest(rpc.http.clone(), rpc.node.url().parse().unwrap())
}

#[tokio::test]
async fn alloy_sends_every_kind_and_reads_back_what_it_sent() {
    let rpc = Rpc::start().await;
    let (register, echo) = (rpc.put(REGISTER).await, rpc.install(&recorded("echo")).await);
    let provider = provider(&rpc);
    let account = PrivateKeySigner::random();
    let delegation = Authorization { chain_id: U256::from(CHAIN_ID), address: echo, nonce: 0 };
    let signature = account.sign_hash_sync(&delegation.signature_hash()).unwrap();
    let access = AccessList(vec![AccessListItem { address: register, storage_keys: vec![word(0)] }]);

    let plain = TransactionRequest::default().with_to(register).with_input(word(1));
    for (kind, request) in [
        (TxType::Legacy, plain.clone().with_gas_price(1_000_000_000)),
        (TxType::Eip2930, plain.clone().with_gas_price(1_000_000_000).with_access_list(access)),
        (TxType::Eip1559, plain.clone()),
        (TxType::Eip7702, plain.with_authorization_list(vec![delegation.into_signed(signature)])),
    ] {
        let receipt = provider.send_transaction(request).await.unwrap().get_receipt().await.unwrap();
        assert_eq!((receipt.status(), receipt.transaction_type()), (true, kind));
        let block = provider.get_block_by_hash(receipt.block_hash.unwrap()).full().await.unwrap().unwrap();
        assert_eq!(block.header.inner.hash_slow(), block.header.hash);
        let envelopes: Vec<_> = block.transactions.txns().map(|tx| tx.inner.inner()).collect();
        assert_eq!(calculate_transaction_root(&envelopes), block.header.transactions_root);
        let sent = provider.get_transaction_by_hash(receipt.transaction_hash).await.unwrap().unwrap();
        assert_eq!(block.transactions.as_transactions().unwrap(), [sent]);
    }
    let filter = Filter::new().from_block(0).address(register).event_signature(word(1));
    assert_eq!(provider.get_logs(&filter).await.unwrap().len(), 4);
    // The account now runs the program that it delegated to.
    let echoed = provider.call(TransactionRequest::default().with_to(account.address()).with_input([7]));
    assert_eq!(echoed.await.unwrap()[..], [7]);
}

#[tokio::test]
async fn alloy_polls_filters_calls_past_blocks_batches_and_reads_errors() {
    let rpc = Rpc::start().await;
    let register = rpc.put(REGISTER).await;
    let provider = provider(&rpc);
    let filter = provider.new_filter(&Filter::new().address(register)).await.unwrap();
    for value in [2, 3] {
        rpc.send(register, word(value)).await;
    }
    let logs: Vec<Log> = provider.get_filter_changes(filter).await.unwrap();
    assert_eq!(logs.iter().map(|log| log.topics()[0]).collect::<Vec<_>>(), [word(2), word(3)]);

    let read = TransactionRequest::default().with_to(register);
    assert_eq!(provider.call(read.clone()).number(2).await.unwrap()[..], word(2));

    let mut batch = BatchRequest::new(provider.client());
    let height = batch.add_call::<_, U64>("eth_blockNumber", &()).unwrap();
    let latest = batch.add_call::<_, B256>("eth_call", &(&read, "latest")).unwrap();
    batch.send().await.unwrap();
    assert_eq!((height.await.unwrap(), latest.await.unwrap()), (U64::from(3), word(3)));

    let next = read.with_nonce(3).with_gas_limit(100_000);
    for (request, words) in [
        (next.clone().with_nonce(0), "nonce too low"),
        (next.clone().with_chain_id(1), "invalid chain id"),
        (next.with_value(U256::MAX), "insufficient funds"),
    ] {
        let error = provider.send_transaction(request).await.unwrap_err();
        assert_mentions(&error.as_error_resp().unwrap().message, words);
    }
}

#[tokio::test]
async fn the_base_fee_is_charged_and_the_tip_is_not() {
    let rpc = Rpc::start().await;
    let provider = provider(&rpc);
    let before = provider.get_balance(DEV_ADDRESS).await.unwrap();
    let generous = TxEip1559 { max_priority_fee_per_gas: 500_000_000, ..rpc.draft(STRANGER, []).await };
    assert_eq!(number(&rpc.submit(generous).await.unwrap()["effectiveGasPrice"]), 100_000_000);
    assert_eq!(
        before - provider.get_balance(DEV_ADDRESS).await.unwrap(),
        U256::from(21_000 * 100_000_000u64)
    );
}

#[tokio::test]
async fn an_invalid_transaction_is_refused_in_geths_words_and_makes_no_block() {
    let rpc = Rpc::start().await;
    rpc.send(STRANGER, []).await;
    let valid = || async { rpc.draft(STRANGER, []).await };
    for (tx, words) in [
        (TxEip1559 { nonce: 0, ..valid().await }, "nonce too low"),
        (TxEip1559 { nonce: 5, ..valid().await }, "nonce too high"),
        (TxEip1559 { chain_id: 1, ..valid().await }, "invalid chain id"),
        (TxEip1559 { value: U256::MAX, ..valid().await }, "insufficient funds"),
        (TxEip1559 { gas_limit: u64::MAX, ..valid().await }, "insufficient funds"),
        (TxEip1559 { gas_limit: 20_999, ..valid().await }, "intrinsic gas too low"),
        (TxEip1559 { max_fee_per_gas: 1, ..valid().await }, "less than block base fee"),
        (TxEip1559 { max_priority_fee_per_gas: u128::MAX, ..valid().await }, "higher than max fee"),
    ] {
        assert_mentions(rpc.submit(tx).await.unwrap_err(), words);
    }
    assert_eq!(rpc.height().await, 1);
}

#[tokio::test]
async fn transactions_sent_at_once_may_arrive_out_of_order() {
    let rpc = Rpc::start().await;
    let draft = rpc.draft(STRANGER, []).await;
    let receipts = join_all([2, 1, 0].map(|nonce| rpc.submit(TxEip1559 { nonce, ..draft.clone() }))).await;
    let blocks: Vec<_> =
        receipts.into_iter().map(|receipt| number(&receipt.unwrap()["blockNumber"])).collect();
    assert_eq!(blocks, [3, 2, 1]);
}

#[tokio::test]
async fn what_does_not_exist_is_null() {
    let rpc = Rpc::start().await;
    for (method, argument) in [
        ("eth_getTransactionReceipt", json!(word(1))),
        ("eth_getTransactionByHash", json!(word(1))),
        ("eth_getBlockByHash", json!(word(1))),
        ("eth_getBlockByNumber", json!("0x1")),
    ] {
        assert!(rpc.get(method, json!([argument])).await.is_null(), "{method}");
    }
}

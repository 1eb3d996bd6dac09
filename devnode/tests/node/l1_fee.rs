//! The fee for a transaction's data on the parent chain.

use alloy::consensus::TxEip1559;
use alloy::primitives::{Address, Bytes, TxKind, U256};
use alloy::sol_types::SolCall;
use rand::{RngCore, SeedableRng, rngs::StdRng};
use roster_devnode::{Config, DEV_ADDRESS};
use serde_json::{Value, json};

use crate::support::http::{REGISTER, Rpc, number, signed, word};
use crate::support::*;

const NODE_INTERFACE: Address = Address::with_last_byte(0xc8);
const BASE_FEE: u64 = 100_000_000;
const PRICE: u64 = 50_000_000_000;
const GAS_PER_BYTE: u64 = 16 * PRICE / BASE_FEE;

alloy::sol! {
    function gasEstimateComponents(address to, bool creation, bytes data)
        returns (uint64 all, uint64 l1, uint256 baseFee, uint256 price);
    function gasEstimateL1Component(address to, bool creation, bytes data)
        returns (uint64 l1, uint256 baseFee, uint256 price);
}

async fn priced() -> Rpc {
    Rpc::with(Config::default().with_l1_price(PRICE.into())).await
}

fn noise(length: usize) -> Bytes {
    let mut bytes = vec![0; length];
    StdRng::seed_from_u64(length as u64).fill_bytes(&mut bytes);
    bytes.into()
}

/// Execution's gas, and L1's.
fn parts(receipt: &Value) -> (u64, u64) {
    let l1 = number(&receipt["gasUsedForL1"]);
    (number(&receipt["gasUsed"]) - l1, l1)
}

async fn balance(rpc: &Rpc) -> U256 {
    serde_json::from_value(rpc.get("eth_getBalance", json!([DEV_ADDRESS])).await).unwrap()
}

#[tokio::test]
async fn the_owner_sets_the_price_from_the_next_transaction_on() {
    let rpc = Rpc::start().await;
    let set = |price| setL1PricePerUnitCall { price: U256::from(price) }.abi_encode();
    assert_eq!(parts(&rpc.send(ARB_OWNER, set(PRICE)).await).1, 0);

    let (before, draft) = (balance(&rpc).await, rpc.draft(STRANGER, []).await);
    let bytes = signed(draft.clone()).len() as u64;
    let (execution, l1) = parts(&rpc.submit(draft).await.unwrap());
    assert_eq!((execution, l1 % GAS_PER_BYTE), (21_000, 0));
    assert!((bytes..bytes + 8).contains(&(l1 / GAS_PER_BYTE)), "{l1} gas for {bytes} bytes");
    assert_eq!(before - balance(&rpc).await, U256::from((execution + l1) * BASE_FEE));

    rpc.send(ARB_OWNER, set(0)).await;
    assert_eq!(parts(&rpc.send(STRANGER, []).await), (21_000, 0));
}

#[tokio::test]
async fn an_estimate_covers_the_fee_with_a_margin_whatever_the_data() {
    let rpc = priced().await;
    let mut fees = Vec::new();
    for data in [noise(0), noise(100), noise(10_000), vec![7; 10_000].into(), noise(94_000)] {
        let gas_limit = number(&rpc.get("eth_estimateGas", json!([{ "to": STRANGER, "data": data }])).await);
        let receipt = rpc.submit(TxEip1559 { gas_limit, ..rpc.draft(STRANGER, data).await }).await.unwrap();
        let (execution, l1) = parts(&receipt);
        let margin = gas_limit - execution - l1;
        assert!((l1 / 10..l1 / 8 + 60 * GAS_PER_BYTE).contains(&margin), "{margin} above {l1}");
        fees.push(l1);
    }
    assert!(fees[3] < fees[2] / 20, "repeated bytes must compress: {fees:?}");
}

#[tokio::test]
async fn the_fee_comes_out_of_the_gas_limit_before_the_cap_applies() {
    let rpc = priced().await;
    let burner = rpc.put(&[0xfe]).await;
    let draft = rpc.draft(burner, noise(100)).await;
    let refusal = rpc.submit(TxEip1559 { gas_limit: 1_000_000, ..draft.clone() }).await.unwrap_err();
    assert_mentions(refusal, "intrinsic gas too low: have 1000000, want 1");
    let before = balance(&rpc).await;
    let receipt = rpc.submit(TxEip1559 { gas_limit: 3_000_000, ..draft.clone() }).await.unwrap();
    assert_eq!(number(&receipt["gasUsed"]), 3_000_000);
    assert_eq!(before - balance(&rpc).await, U256::from(3_000_000 * BASE_FEE));
    assert_mentions(rpc.submit(TxEip1559 { gas_limit: 21_000, ..draft }).await.unwrap_err(), "nonce too low");

    let receipt = rpc.submit(TxEip1559 { gas_limit: 1 << 40, ..rpc.draft(burner, []).await }).await.unwrap();
    assert_eq!(parts(&receipt).0, 32_000_000);
}

#[tokio::test]
async fn a_call_pays_no_fee_and_an_estimate_says_what_is_lacking() {
    let rpc = priced().await;
    let capped = json!([{ "to": STRANGER, "gas": "0x5208" }]);
    assert_eq!(rpc.get("eth_call", capped.clone()).await, "0x");
    assert_mentions(rpc.error("eth_estimateGas", capped).await, "intrinsic gas too low: have 21000");
    let request = json!({ "from": STRANGER, "to": DEV_ADDRESS, "gasPrice": U256::from(BASE_FEE) });
    let poor = json!({ STRANGER.to_string(): { "balance": U256::from(100_000 * BASE_FEE) } });
    assert_mentions(
        rpc.error("eth_estimateGas", json!([request, "latest", poor])).await,
        "insufficient funds",
    );

    rpc.send(ARB_OWNER, setL1PricePerUnitCall { price: U256::MAX }.abi_encode()).await;
    assert!(rpc.ask("eth_estimateGas", json!([{ "to": STRANGER }])).await.is_err());
    assert_mentions(rpc.submit(rpc.draft(STRANGER, []).await).await.unwrap_err(), "intrinsic gas too low");
}

#[tokio::test]
async fn node_interface_tells_the_two_parts_of_an_estimate() {
    let rpc = priced().await;
    let (register, burner) = (rpc.put(REGISTER).await, rpc.put(&[0xfe]).await);
    for (kind, data) in [(TxKind::Call(register), word(1).into()), (TxKind::Create, deploying(REGISTER))] {
        let (to, creation) = (kind.into_to().unwrap_or_default(), kind.is_create());
        let estimate = number(&rpc.get("eth_estimateGas", json!([{ "to": kind, "data": data }])).await);
        let both = gasEstimateComponentsCall { to, creation, data: Bytes::clone(&data) };
        let both = rpc.view(NODE_INTERFACE, both).await.unwrap();
        let alone = gasEstimateL1ComponentCall { to, creation, data: data.clone() };
        let alone = rpc.view(NODE_INTERFACE, alone).await.unwrap();
        assert_eq!((both.all, both.l1), (estimate, alone.l1));
        assert_eq!([both.baseFee, both.price, alone.price], [BASE_FEE, PRICE, PRICE].map(U256::from));
        assert_eq!(both.all - both.l1, parts(&rpc.send(kind, data).await).0);
    }

    let (to, creation, data) = (burner, false, Bytes::new());
    let failing = gasEstimateComponentsCall { to, creation, data: data.clone() };
    assert!(rpc.view(NODE_INTERFACE, failing).await.is_err());
    assert!(rpc.view(NODE_INTERFACE, gasEstimateL1ComponentCall { to, creation, data }).await.is_ok());
    assert_mentions(rpc.error("eth_call", json!([{ "to": NODE_INTERFACE }])).await, "no method");
    assert_eq!(rpc.get("eth_getCode", json!([NODE_INTERFACE])).await, "0x");
}

#[tokio::test]
async fn a_kept_chain_keeps_its_price_and_receipts_until_it_is_told_another() {
    let directory = tempfile::tempdir().unwrap();
    let kept = || Config::default().with_data_dir(directory.path());
    let receipt = Rpc::with(kept().with_l1_price(PRICE.into())).await.send(STRANGER, []).await;
    for (config, height, has_fee) in [
        (kept(), 1, true),
        (kept().with_l1_price(PRICE.into()), 2, true),
        (kept().with_l1_price(0), 4, false),
    ] {
        let rpc = Rpc::with(config).await;
        assert_eq!(rpc.height().await, height);
        assert_eq!(rpc.get("eth_getTransactionReceipt", json!([receipt["transactionHash"]])).await, receipt);
        assert_eq!(parts(&rpc.send(STRANGER, []).await).1 > 0, has_fee);
    }
}

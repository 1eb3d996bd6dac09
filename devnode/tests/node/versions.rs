//! What ArbOS 60 changed, and that a stored chain stays at 51.

use std::fs;
use std::path::Path;

use alloy::consensus::TxEip1559;
use alloy::primitives::{Address, B256, Bytes, U64, U256, utils::Unit};
use alloy::rpc::types::Header;
use alloy::sol_types::SolCall;
use roster_devnode::{Chain, Config};
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::support::http::{Rpc, number};
use crate::support::wasm::{Programs, host, module, pack, recorded};
use crate::support::*;

fn fixture(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/v1").join(name)).unwrap()
}

fn stored_chain() -> TempDir {
    let directory = tempdir().unwrap();
    fs::write(directory.path().join("chain.log"), fixture("data/chain/chain.log")).unwrap();
    directory
}

async fn open(directory: &TempDir) -> Rpc {
    Rpc::with(Config::default().with_data_dir(directory.path())).await
}

async fn versions(rpc: &Rpc) -> (u64, u16) {
    let arbos = rpc.view(ARB_SYS, arbOSVersionCall).await.unwrap().to::<u64>() - 55;
    (arbos, rpc.view(ARB_WASM, stylusVersionCall).await.unwrap())
}

#[test]
fn a_block_remembers_the_32_programs_last_called() {
    let mut chain = Chain::new();
    let programs: Vec<Address> =
        (0..32).map(|mark| chain.install(&module(&format!("(global i32 (i32.const {mark}))"), ""))).collect();
    let call = |index: usize| {
        format!(
            "(drop (call $static_call_contract (i32.const {}) (i32.const 0) (i32.const 0) (i64.const -1) (i32.const 0)))",
            1024 + 20 * index
        )
    };
    let input: Vec<u8> = programs.iter().flat_map(|program| program.into_array()).collect();
    let mut gas_of_first_after = |earlier: Vec<usize>| {
        let before = host("account_balance", &[1024, 0]) + &earlier.into_iter().map(call).collect::<String>();
        chain.ink_of("", &before, &call(0), &input) / 10_000
    };
    let (cold, again) = (gas_of_first_after(vec![]), gas_of_first_after(vec![0]));
    assert!(cold > again + 8_832);
    // The caller was the first of them, and is the one that a 33rd pushes out.
    assert_eq!(gas_of_first_after((0..32).collect()), again);

    let extra = chain.install(&module("", ""));
    let input = [&input[..], extra.as_slice()].concat();
    let mut gas_of_first_after = |earlier: Vec<usize>| {
        chain.ink_of("", &earlier.into_iter().map(call).collect::<String>(), &call(0), &input) / 10_000
    };
    assert_eq!(gas_of_first_after((0..33).collect()), cold);
    assert_eq!(gas_of_first_after((0..32).chain([0, 32]).collect()), again);
}

#[tokio::test]
async fn a_stored_chain_opens_with_the_history_that_it_had() {
    let (directory, contents) = (stored_chain(), fixture("contents.json"));
    let contents: Value = serde_json::from_slice(&contents).unwrap();
    let rpc = open(&directory).await;
    let head = contents["head"]["number"].as_u64().unwrap();
    assert_eq!((rpc.height().await, versions(&rpc).await), (head, (51, 2)));

    // A header's hash covers its transaction, its receipt and all the blocks before.
    let mut expected: B256 = serde_json::from_value(contents["head"]["hash"].clone()).unwrap();
    for height in (0..=head).rev() {
        let block = rpc.get("eth_getBlockByNumber", json!([U64::from(height)])).await;
        let header: Header = serde_json::from_value(block).unwrap();
        assert_eq!((header.hash, header.inner.hash_slow()), (expected, expected));
        expected = header.parent_hash;
    }
    // Each transaction can be run again on the state before it, programs and all.
    for height in 1..=head {
        let block = rpc.get("eth_getBlockByNumber", json!([U64::from(height), true])).await;
        let tx = &block["transactions"][0];
        let used = number(&block["gasUsed"]);
        let request =
            json!({ "from": tx["from"], "to": tx["to"], "value": tx["value"], "input": tx["input"] });
        let params = json!([request, U64::from(height - 1), {}, { "time": block["timestamp"] }]);
        let estimate = number(&rpc.get("eth_estimateGas", params).await);
        assert!((used..used * 11 / 10 + 20_000).contains(&estimate), "block {height}: {estimate} for {used}");
    }
    drop(rpc);
    assert_eq!(fs::read(directory.path().join("chain.log")).unwrap(), fixture("data/chain/chain.log"));
}

#[tokio::test]
async fn a_stored_chain_keeps_the_rules_of_arbos_51() {
    let directory = stored_chain();
    let (old, new) = (open(&directory).await, Rpc::start().await);
    assert_eq!(versions(&new).await, (60, 3));
    assert!(old.view(ARB_WASM, activationGasCall).await.is_err());

    let multi_value = module("(func (result i32 i32) (i32.const 1) (i32.const 2))", "");
    let large = module(&format!(r#"(@custom "padding" "{}")"#, "x".repeat(128 << 10)), "");
    let mut gas = Vec::new();
    for (rpc, statuses) in [(&old, ["0x1", "0x0"]), (&new, ["0x0", "0x1"])] {
        for (wasm, status) in [&multi_value, &large].into_iter().zip(statuses) {
            let program = rpc.put(&pack(wasm)).await;
            let draft = rpc.draft(ARB_WASM, activateProgramCall { program }.abi_encode()).await;
            let receipt = rpc.submit(TxEip1559 { value: Unit::ETHER.wei(), ..draft }).await.unwrap();
            assert_eq!(receipt["status"], status);
        }
        let forward = rpc.install(&recorded("forward")).await;
        let to_itself = Bytes::from([&[0], forward.as_slice(), &[0], STRANGER.as_slice()].concat());
        gas.push(number(&rpc.send(forward, to_itself).await["gasUsed"]));
    }
    assert!(gas[0] > gas[1] + 8_832, "only ArbOS 60 remembers a program that it has just called: {gas:?}");
}

#[tokio::test]
async fn a_stored_file_changes_its_format_only_for_what_the_old_one_cannot_hold() {
    for l1_fee in [true, false] {
        let directory = stored_chain();
        let first_line = || fs::read(directory.path().join("chain.log")).unwrap()[..17].to_vec();
        let rpc = open(&directory).await;
        rpc.send(STRANGER, []).await;
        rpc.get("evm_mine", json!([])).await;
        assert_eq!(first_line(), b"roster-devnode 1\n");
        if l1_fee {
            rpc.send(ARB_OWNER, setL1PricePerUnitCall { price: U256::from(1e9) }.abi_encode()).await;
            rpc.send(STRANGER, []).await;
        } else {
            rpc.get("anvil_mine", json!([2])).await;
        }
        assert_eq!(first_line(), b"roster-devnode 2\n");
        let head = rpc.get("eth_getBlockByNumber", json!(["latest"])).await;
        drop(rpc);
        let rpc = open(&directory).await;
        assert_eq!(rpc.get("eth_getBlockByNumber", json!(["latest"])).await, head);
        assert_eq!(versions(&rpc).await, (51, 2));
    }
}

#[tokio::test]
async fn the_first_releases_deploy_still_runs_on_a_new_chain() {
    let rpc = Rpc::start().await;
    for raw in serde_json::from_slice::<Vec<Bytes>>(&fixture("deploy.json")).unwrap() {
        let hash = rpc.get("eth_sendRawTransaction", json!([raw])).await;
        assert_eq!(rpc.get("eth_getTransactionReceipt", json!([hash])).await["status"], "0x1");
    }
}

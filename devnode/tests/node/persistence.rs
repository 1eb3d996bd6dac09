//! The data directory.

use std::fs;
use std::path::Path;

use roster_devnode::{Config, DataDirError, Node, StartError};
use serde_json::json;
use tempfile::tempdir;

use crate::support::http::{REGISTER, Rpc, word};
use crate::support::wasm::recorded;
use crate::support::{DAY, STRANGER};

async fn open(directory: &Path) -> Rpc {
    Rpc::with(Config::default().with_data_dir(directory)).await
}

async fn refusal(directory: &Path) -> DataDirError {
    match Node::start(Config::default().with_data_dir(directory)).await {
        Err(StartError::DataDir(error)) => error,
        other => panic!("{other:?}"),
    }
}

/// The file of a chain of two transfers, and its length before each of them.
async fn two_blocks() -> (Vec<u8>, [usize; 2]) {
    let directory = tempdir().unwrap();
    let rpc = open(directory.path()).await;
    let contents = || fs::read(directory.path().join("chain.log")).unwrap();
    let mut lengths = [0; 2];
    for length in &mut lengths {
        *length = contents().len();
        rpc.send(STRANGER, []).await;
    }
    (contents(), lengths)
}

#[tokio::test]
async fn a_restart_keeps_receipts_history_programs_reverts_and_the_clock() {
    let directory = tempdir().unwrap();
    let rpc = open(directory.path()).await;
    let (register, echo) = (rpc.put(REGISTER).await, rpc.install(&recorded("echo")).await);
    let receipt = rpc.send(register, word(1)).await;
    rpc.send(register, word(2)).await;
    rpc.get("evm_increaseTime", json!([DAY])).await;
    let snapshot = rpc.get("evm_snapshot", json!([])).await;
    rpc.send(register, word(3)).await;
    rpc.get("evm_revert", json!([snapshot])).await;
    let head = rpc.get("eth_getBlockByNumber", json!(["latest", true])).await;
    drop(rpc);

    let rpc = open(directory.path()).await;
    assert_eq!(rpc.get("eth_getBlockByNumber", json!(["latest", true])).await, head);
    assert_eq!(rpc.get("eth_getTransactionReceipt", json!([receipt["transactionHash"]])).await, receipt);
    assert_eq!(
        (rpc.read(register, &receipt["blockNumber"]).await, rpc.read(register, "latest").await),
        (1, 2)
    );
    assert_eq!(rpc.get("eth_call", json!([{ "to": echo, "data": "0x07" }])).await, "0x07");
    assert_eq!(rpc.get("evm_increaseTime", json!([0])).await, DAY);
}

#[tokio::test]
async fn a_file_cut_anywhere_keeps_its_whole_blocks_and_goes_on() {
    let (file, [first, second]) = two_blocks().await;
    let in_last = [0, 1, 11, 12, 13, 100].map(|bytes| (second + bytes, 1));
    for (length, height) in
        [(0, 0), (5, 0), (first - 1, 0), (first + 1, 0), (file.len() - 1, 1)].into_iter().chain(in_last)
    {
        let directory = tempdir().unwrap();
        fs::write(directory.path().join("chain.log"), &file[..length]).unwrap();
        let rpc = open(directory.path()).await;
        assert_eq!(rpc.height().await, height, "cut at {length}");
        rpc.send(STRANGER, []).await;
        drop(rpc);
        assert_eq!(open(directory.path()).await.height().await, height + 1, "cut at {length}");
    }
}

#[tokio::test]
async fn damage_is_reported_and_the_file_left_alone() {
    let (file, [first, _]) = two_blocks().await;
    for at in [first, first + 9, first + 50] {
        let directory = tempdir().unwrap();
        let path = directory.path().join("chain.log");
        let mut damaged = file.clone();
        damaged[at] ^= 0x40;
        fs::write(&path, &damaged).unwrap();
        let error = refusal(directory.path()).await;
        assert!(matches!(error, DataDirError::Damaged { offset, .. } if offset == first as u64), "{error}");
        assert_eq!(fs::read(path).unwrap(), damaged);
    }
}

#[tokio::test]
async fn a_newer_or_foreign_file_is_refused() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("chain.log");
    fs::write(&path, "roster-devnode 12\n").unwrap();
    assert!(matches!(refusal(directory.path()).await, DataDirError::Newer { version: 12, .. }));
    fs::write(&path, "my notes").unwrap();
    assert!(matches!(refusal(directory.path()).await, DataDirError::Foreign { .. }));
    assert_eq!(fs::read(path).unwrap(), b"my notes");
}

#[tokio::test]
async fn a_directory_and_a_port_serve_one_node_at_a_time() {
    let directory = tempdir().unwrap();
    let first = open(directory.path()).await;
    assert!(matches!(refusal(directory.path()).await, DataDirError::InUse { .. }));
    let same_port = Node::start(Config::default().with_port(first.node.address().port())).await;
    assert!(matches!(same_port, Err(StartError::Listen { .. })));
}

/// The fixture was written by release 0.1.0. Every later release must still read it.
#[tokio::test]
async fn format_1_is_still_read() {
    let directory = tempdir().unwrap();
    fs::write(directory.path().join("chain.log"), include_bytes!("../format-1.chain")).unwrap();
    let rpc = open(directory.path()).await;
    let logs = rpc.get("eth_getLogs", json!([{ "fromBlock": "0x0", "topics": [word(7)] }])).await;
    let register = serde_json::from_value(logs[0]["address"].clone()).unwrap();
    assert_eq!(rpc.read(register, "latest").await, 7);
    assert_eq!(rpc.get("evm_increaseTime", json!([0])).await, 60);
}

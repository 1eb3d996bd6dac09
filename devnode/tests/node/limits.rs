//! Input that tries to bring the node down gets an error, and the node goes on.

use std::io::Write;

use alloy::consensus::TxEip1559;
use alloy::hex;
use alloy::primitives::U256;
use rand::{Rng, SeedableRng, rngs::StdRng};
use roster_devnode::{Chain, DEV_ADDRESS, Message, Status};
use serde_json::{Value, json};

use crate::support::http::{Rpc, number, request};
use crate::support::wasm::{Programs, host, module, pack, recorded};
use crate::support::{STRANGER, assert_mentions};

#[test]
fn endless_loops_run_out_of_gas() {
    let mut chain = Chain::new();
    for work in [
        "".into(),
        host("msg_sender", &[0]),
        "(memory.fill (i32.const 0) (i32.const 0) (i32.const 65536))".into(),
    ] {
        let program = chain.install(&module("", &format!("(loop {work} (br 0))")));
        let outcome = chain.call_message(Message::new(DEV_ADDRESS, program, []).with_gas(100_000)).unwrap();
        assert_eq!((outcome.fault.as_deref(), outcome.gas_used), (Some("out of gas"), 100_000), "{work}");
    }
}

#[test]
fn writes_that_are_never_flushed_cannot_fill_the_memory() {
    let mut chain = Chain::new();
    let mut write = |count: u32, key: &str| {
        let body = format!(
            "(loop (i32.store (i32.const 0) {key}) {}
                (br_if 0 (i32.lt_u (local.tee $n (i32.add (local.get $n) (i32.const 1))) (i32.const {count}))))",
            host("storage_cache_bytes32", &[0, 32])
        );
        chain.run_body(&body, &[]).fault
    };
    assert_eq!(write(500_000, "(local.get $n)"), None);
    assert_eq!(write(500_001, "(local.get $n)").as_deref(), Some("out of gas"));
    assert_eq!(write(500_001, "(i32.const 7)"), None);
}

#[test]
fn a_huge_length_runs_out_of_gas_or_traps_before_anything_is_allocated() {
    let mut chain = Chain::new();
    for call in [host("write_result", &[0, u32::MAX]), host("create1", &[0, 1 << 30, 0, 0, 0])] {
        assert!(!chain.run_body(&call, &[]).succeeded(), "{call}");
    }
}

#[test]
fn endless_recursion_in_wasm_runs_out_of_stack() {
    let mut chain = Chain::new();
    let program = chain.install(&module("(func $again (call $again))", "(call $again)"));
    assert_mentions(chain.run(program, &[]).fault.unwrap(), "out of stack");
}

#[test]
fn endless_recursion_through_calls_needs_no_native_stack() {
    let source = r#"(module
        (import "vm_hooks" "contract_address" (func $address (param i32)))
        (import "vm_hooks" "delegate_call_contract" (func $call (param i32 i32 i32 i64 i32) (result i32)))
        (memory (export "memory") 1 1)
        (func (export "user_entrypoint") (param i32) (result i32)
            (call $address (i32.const 0))
            (call $call (i32.const 0) (i32.const 0) (i32.const 0) (i64.const -1) (i32.const 32))))"#;
    let mut chain = Chain::new();
    let program = chain.install(&wat::parse_str(source).unwrap());
    // Adds one to transient slot 0, calls itself, and returns that slot.
    let contract = chain.put(&hex!("60015f5c015f5d5f5f5f5f5f305af15f5c5f5260205ff3"));
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let run = move || (chain.run(program, &[]), chain.run(contract, &[]));
    let (wasm, evm) = small_stack.spawn(run).unwrap().join().unwrap();
    assert_eq!(wasm.status, Status::Revert);
    assert!(U256::from_be_slice(&evm.output) > U256::from(300));
}

#[test]
fn a_brotli_bomb_is_refused() {
    let mut packer = brotli::CompressorWriter::new(vec![0xef, 0xf0, 0, 0], 4096, 2, 24);
    packer.write_all(&vec![0; 4 << 20]).unwrap();
    let mut chain = Chain::new();
    let bomb = chain.put(&packer.into_inner());
    assert_mentions(chain.activate(bomb).fault.unwrap(), "more than 262144 bytes");
}

#[test]
fn damaged_modules_are_refused_or_run_without_harm() {
    let mut random = StdRng::seed_from_u64(4);
    let originals = ["compute", "forward", "storage", "create", "grow", "account"].map(recorded);
    let mut chain = Chain::new();
    let mut activated = 0;
    for original in originals.iter().cycle().take(600) {
        let mut wasm = original.clone();
        let at = random.random_range(8..wasm.len());
        wasm[at] = if random.random() { random.random() } else { wasm[at] ^ 1 };
        let program = chain.put(&pack(&wasm));
        if chain.activate(program).succeeded() {
            activated += 1;
            let input: [u8; 32] = random.random();
            chain.call_message(Message::new(DEV_ADDRESS, program, input).with_gas(100_000)).unwrap();
        }
    }
    assert!((50..550).contains(&activated), "{activated} is no fair mix of the two");
}

#[tokio::test]
async fn a_transaction_is_given_at_most_32_million_gas() {
    let rpc = Rpc::start().await;
    let burner = rpc.put(&[0xfe]).await;
    let receipt = rpc.submit(TxEip1559 { gas_limit: 1 << 40, ..rpc.draft(burner, []).await }).await.unwrap();
    assert_eq!(number(&receipt["gasUsed"]), 32_000_000);

    let reporter = rpc.put(&hex!("5a5f5260205ff3")).await;
    let given = rpc.get("eth_call", json!([{ "to": reporter, "gas": "0xffffffffffffffff" }])).await;
    assert_eq!(number(&given), 50_000_000 - 21_002);
}

#[tokio::test]
async fn oversized_input_is_refused() {
    let rpc = Rpc::start().await;
    let large = rpc.submit(rpc.draft(STRANGER, vec![0; 95_000]).await).await;
    assert_mentions(large.unwrap_err(), "oversized data");
    let batch = Value::Array(vec![request("eth_chainId", json!([])); 1_001]);
    assert_mentions(rpc.post(&batch).await, "batch request was too large");

    // The node may hang up before the client has sent it all.
    let body = request("web3_sha3", json!([format!("0x{}", "00".repeat(3 << 20))]));
    if let Ok(answer) = rpc.http.post(rpc.node.url()).json(&body).send().await {
        assert_eq!(answer.status(), 413);
        assert_eq!(answer.headers()["connection"], "close");
    }
    assert_eq!(rpc.height().await, 0);
}

#[tokio::test]
async fn a_refusal_that_leaves_the_body_unread_says_that_the_connection_ends() {
    let rpc = Rpc::start().await;
    let post = || rpc.http.post(rpc.node.url());
    let body = request("eth_chainId", json!([]));
    for (sent, status, connection) in [
        (post().json(&body), 200, None),
        (post().json(&body).header("origin", "null"), 403, Some("close")),
        (post().body(body.to_string()), 415, Some("close")),
    ] {
        let answer = sent.send().await.unwrap();
        let said = answer.headers().get("connection").map(|value| value.to_str().unwrap());
        assert_eq!((answer.status().as_u16(), said), (status, connection));
    }
}

#[tokio::test]
async fn malformed_requests_get_errors() {
    let rpc = Rpc::start().await;
    for (method, params, code) in [
        ("eth_nothing", json!([]), -32601),
        ("eth_getBalance", json!([]), -32602),
        ("eth_getBalance", json!(["0x12"]), -32602),
        ("eth_call", json!({ "to": STRANGER }), -32602),
        ("eth_call", json!([{ "to": STRANGER }, "0x7fffffffffffffff"]), -32000),
        ("eth_sendRawTransaction", json!(["0x"]), -32000),
        ("eth_sendRawTransaction", json!(["0x02ffffffffffffffffff"]), -32000),
        ("eth_getLogs", json!([{ "fromBlock": "0x2", "toBlock": "0x1" }]), -32602),
        ("evm_increaseTime", json!([u64::MAX]), -32602),
        ("evm_increaseTime", json!([-1]), -32602),
        ("evm_mine", json!([1]), -32602),
        ("anvil_mine", json!([u64::MAX]), -32602),
        ("anvil_mine", json!([1_000, u64::MAX]), -32602),
    ] {
        assert_eq!(rpc.error(method, params.clone()).await["code"], code, "{method} {params}");
    }
    for body in ["{".to_owned(), "[".repeat(100_000)] {
        let sent = rpc.http.post(rpc.node.url()).header("content-type", "application/json").body(body).send();
        assert_mentions(sent.await.unwrap().text().await.unwrap(), "-32700");
    }
}
